// Builds cones, draws their points, and decides membership straight from the definition.
#pragma once

#include <gtest/gtest.h>

#include "certify/definite_samples.hpp"
#include "domain/cone.hpp"
#include "numeric/range.hpp"

namespace ellcone::domain {

using namespace samples;

inline Shape shape_of(SparseMatrix matrix) {
  return std::make_shared<const SparseMatrix>(std::move(matrix));
}

inline SparseVector scalar(const Rational& value) {
  return SparseVector::unit(0, value);
}

/// The paper's cone on a line, of radius one, with counter 0. It has no slope unless it is extrapolated.
inline Cone line_cone(const Rational& shape, const Rational& centre, const Rational& slope,
                      const Rational& drift, const Rational& base_level, bool extrapolated = true) {
  return {
      shape_of({scalar(shape)}), scalar(centre), 1, {{0, base_level, extrapolated, slope, scalar(drift)}}};
}

inline Cone interval(const Rational& low, const Rational& high) {
  return {shape_of(identity_matrix(1)), scalar((low + high) / 2), (high - low) / 2, {}};
}

/// One iteration of a loop with counter 0.
inline Cone iteration(const Cone& cone, const LinearPart& linear, const Shift& shift) {
  return increment_counter(image(cone, linear, shift), 0, 1);
}

inline LinearPart self_map(const SparseMatrix& matrix, const Shape& shape) {
  return LinearPart::certified(matrix, shape, shape).value();
}

inline CounterBounds between(const Rational& low, const Rational& high) {
  return {LinearForm::number(low), LinearForm::number(high)};
}

struct Point {
  SparseVector variables;
  std::vector<Rational> counters;
};

inline Cone slice(const Cone& cone, const std::vector<Rational>& counters) {
  Cone result{cone.shape, cone.centre, cone.radius, {}};
  for (std::size_t i = 0; i < cone.axes.size(); ++i) {
    const Rational rise = counters.at(i) - cone.axes[i].base_level;
    result.centre.add_scaled(cone.axes[i].drift, rise);
    result.radius += rise * cone.axes[i].slope;
  }
  return result;
}

inline bool contains(const Cone& cone, const Point& point) {
  for (std::size_t i = 0; i < cone.axes.size(); ++i) {
    const int side = cmp(point.counters.at(i), cone.axes[i].base_level);
    if (side < 0 || (side > 0 && !cone.axes[i].extrapolated)) return false;
  }
  const Cone section = slice(cone, point.counters);
  const SparseVector gap = point.variables - section.centre;
  return section.radius >= 0 && dot(gap, multiply(*cone.shape, gap)) <= section.radius * section.radius;
}

inline bool contains(const Cone& cone, const Rational& variable, const std::vector<Rational>& counters = {}) {
  return contains(cone, Point{scalar(variable), counters});
}

/// The ends of a slice of a cone on a line, whose shape is a square.
inline Range extent(const Cone& cone, const std::vector<Rational>& counters = {}) {
  const Cone section = slice(cone, counters);
  const Rational half_width = section.radius / sqrt_up(cone.shape->front()[0]);
  return {Rational(section.centre[0] - half_width), Rational(section.centre[0] + half_width)};
}

/// A point of the cone within 1e-20 of the edge of the slice at `counters`.
inline Point edge_point(Random& random, const Cone& cone, const std::vector<Rational>& counters) {
  Cone section = slice(cone, counters);
  if (const SparseVector direction = random.vector(cone.shape->size()); !direction.empty()) {
    const Rational length = sqrt_up(dot(direction, multiply(*cone.shape, direction)), 20);
    section.centre.add_scaled(direction, section.radius / length);
  }
  return {section.centre, counters};
}

inline Point edge_point(Random& random, const Cone& cone) {
  std::vector<Rational> counters;
  for (const Axis& axis : cone.axes) {
    counters.push_back(axis.base_level);
    if (axis.extrapolated && random.coin()) counters.back() += ten_to(random.integer(0, 9));
  }
  return edge_point(random, cone, counters);
}

inline testing::AssertionResult holds_samples(Random& random, const Cone& outer, const Cone& inner) {
  for (int draw = 0; draw < 16; ++draw) {
    if (!contains(outer, edge_point(random, inner))) return testing::AssertionFailure() << "a point is lost";
  }
  return testing::AssertionSuccess();
}

inline Shape random_shape(Random& random, std::size_t size) {
  return shape_of(plus_identity(random.gram(size, size), fraction(1, 4)));
}

/// Its counters are 0, 1 and so on. Radii and slopes are often zero.
inline Cone random_cone(Random& random, const Shape& shape, std::size_t counters) {
  const auto size = [&]() -> Rational {
    return random.integer(0, 3) == 0 ? Rational(0) : random.number(0, 3);
  };
  Cone cone{shape, random.vector(shape->size()), size(), {}};
  for (Var counter = 0; counter < counters; ++counter) {
    Axis& axis = cone.axes.emplace_back(Axis{counter, random.integer(-1, 1), random.coin(), 0, {}});
    if (!axis.extrapolated) continue;
    axis.slope = size();
    axis.drift = random.vector(shape->size());
  }
  return cone;
}

}  // namespace ellcone::domain
