#include "domain/alignment.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>

#include "domain/norm.hpp"

namespace ellcone::domain {

void require_well_formed(const Cone& cone) {
  if (!cone.shape || cone.radius < 0) throw std::invalid_argument("a cone needs a shape and a radius >= 0");
  for (const Axis& axis : cone.axes) {
    if (axis.slope < 0) throw std::invalid_argument("a cone has a negative slope");
    if (!axis.extrapolated && (axis.slope != 0 || !axis.drift.empty())) {
      throw std::invalid_argument("a cone has a slope or a drift along a counter that is not extrapolated");
    }
  }
}

void require_comparable(const Cone& first, const Cone& second) {
  require_well_formed(first);
  require_well_formed(second);
  if (first.shape->size() != second.shape->size() ||
      !std::ranges::equal(first.axes, second.axes, {}, &Axis::counter, &Axis::counter)) {
    throw std::invalid_argument("two cones differ in their dimension or their counters");
  }
}

bool same_shape(const Shape& first, const Shape& second) {
  return first == second || *first == *second;
}

std::optional<std::vector<Cone>> reshaped(std::span<const Cone> cones, const Shape& shape) {
  std::map<Shape, std::optional<LinearPart>> ratios{{shape, LinearPart::identity(shape)}};
  std::vector<Cone> result;
  result.reserve(cones.size());
  for (const Cone& cone : cones) {
    std::optional<LinearPart>& ratio = ratios[cone.shape];
    if (!ratio) ratio = LinearPart::certified(identity_matrix(shape->size()), cone.shape, shape);
    if (!ratio) return std::nullopt;
    result.push_back(image(cone, *ratio, {}));
  }
  return result;
}

Ball base_in(const Cone& frame, const Cone& cone) {
  Ball base{cone.centre, cone.radius};
  for (std::size_t i = 0; i < frame.axes.size(); ++i) {
    const Rational rise = cone.axes[i].base_level - frame.axes[i].base_level;
    base.centre.add_scaled(frame.axes[i].drift, -rise);
    base.radius -= rise * frame.axes[i].slope;
  }
  return base;
}

std::vector<Ball> axis_balls(std::span<const Cone> cones, std::size_t axis) {
  std::vector<Ball> balls;
  balls.reserve(cones.size());
  for (const Cone& cone : cones) {
    const Axis& own = cone.axes[axis];
    // The images of one cone under many translations all have the same axis.
    const bool repeats =
        !balls.empty() && balls.back().radius == own.slope && balls.back().centre == own.drift;
    if (own.extrapolated && !repeats) balls.push_back({own.drift, own.slope});
  }
  return balls;
}

Rational covering_slope(const Cone& frame, std::span<const Cone> cones, std::size_t axis) {
  const std::vector<Ball> balls = axis_balls(cones, axis);
  return balls.empty() ? Rational(0) : short_up(reach_from(*frame.shape, frame.axes[axis].drift, balls));
}

}  // namespace ellcone::domain
