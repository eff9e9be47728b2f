// The operations on a single cone: affine images, and adding, moving and removing counters.
#include "domain/cone.hpp"

#include <algorithm>
#include <stdexcept>

#include "certify/definite.hpp"
#include "domain/alignment.hpp"
#include "domain/norm.hpp"

namespace ellcone::domain {
namespace {

std::vector<Axis>::iterator axis_of(Cone& cone, Var counter) {
  const auto found = std::ranges::find(cone.axes, counter, &Axis::counter);
  if (found == cone.axes.end()) throw std::invalid_argument("a cone lacks a counter that is used");
  return found;
}

/// Adds amount * step to the cone's centre and radius, where the amount is a form in its counters.
void sweep(Cone& cone, const LinearForm& amount, const Ball& step) {
  Rational at_base = amount.constant;
  for (const auto& [counter, coefficient] : amount.terms) {
    Axis& axis = *axis_of(cone, counter);
    at_base += coefficient * axis.base_level;
    if (!axis.extrapolated) continue;
    axis.drift.add_scaled(step.centre, coefficient);
    axis.slope += coefficient * step.radius;
  }
  cone.centre.add_scaled(step.centre, at_base);
  cone.radius += at_base * step.radius;
}

/// The least ball round the slices at t = 0 and t = 1 of a cone that starts from a point.
Ball unit_stretch(const SparseMatrix& shape, const Axis& axis) {
  const Rational square = certify::squared_norm(shape, axis.drift);
  if (root_is_within(square, axis.slope)) return {axis.drift, axis.slope};
  const Rational length = sqrt_up(square, root_digits);
  Rational share = (1 + axis.slope / length) / 2;
  if (length * length != square) share = round_decimal(share, root_digits, Rounding::Nearest);
  return {share * axis.drift, std::max<Rational>(share * length, axis.slope + (1 - share) * length)};
}

}  // namespace

Cone image(const Cone& cone, const LinearPart& linear, const Shift& shift) {
  require_well_formed(cone);
  if (!same_shape(cone.shape, linear.source())) {
    throw std::invalid_argument("a gain was certified for another shape than the cone's");
  }
  Cone result{linear.target(), linear.apply(cone.centre) + shift.offset, linear.gain() * cone.radius, {}};
  if (!shift.generators.empty()) {
    result.radius += sqrt_up(certify::squared_spread(*result.shape, shift.generators), root_digits);
  }
  result.axes.reserve(cone.axes.size());
  for (const Axis& axis : cone.axes) {
    result.axes.push_back({axis.counter, axis.base_level, axis.extrapolated, linear.gain() * axis.slope,
                           linear.apply(axis.drift)});
  }
  for (const auto& [counter, column] : shift.counter_columns) {
    sweep(result, LinearForm::variable(counter), {column, 0});
  }
  return result;
}

Cone add_counter(Cone cone, Var counter, const Rational& base_level) {
  if (std::ranges::find(cone.axes, counter, &Axis::counter) != cone.axes.end()) {
    throw std::invalid_argument("a cone already has the counter that is added");
  }
  cone.axes.push_back({counter, base_level, false, 0, {}});
  return cone;
}

Cone increment_counter(Cone cone, Var counter, const Rational& amount) {
  axis_of(cone, counter)->base_level += amount;
  return cone;
}

std::optional<Cone> remove_counter(const Cone& cone, Var counter, const CounterBounds& bounds) {
  require_well_formed(cone);
  Cone result = cone;
  const auto place = axis_of(result, counter);
  const Axis removed = std::move(*place);
  result.axes.erase(place);
  if (removed.slope == 0 && removed.drift.empty()) return result;
  if (!bounds.high) return std::nullopt;

  // Go to the slice at the low bound exactly, then cover each further unit of the counter with one ball.
  LinearForm low = bounds.low;
  if (low.is_constant()) low.constant = std::max(low.constant, removed.base_level);
  sweep(result, low - LinearForm::number(removed.base_level), {removed.drift, removed.slope});
  sweep(result, *bounds.high - low, unit_stretch(*cone.shape, removed));

  // Where the bounds cross, or close in on each other, these are negative; raising them loses nothing.
  result.radius = std::max<Rational>(result.radius, 0);
  for (Axis& axis : result.axes) axis.slope = std::max<Rational>(axis.slope, 0);
  return result;
}

}  // namespace ellcone::domain
