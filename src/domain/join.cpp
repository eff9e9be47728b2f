// Joins: the centre and drifts are free choices, and the radius and slopes then follow from them.
#include <algorithm>

#include "domain/alignment.hpp"
#include "domain/norm.hpp"

namespace ellcone::domain {
namespace {

std::vector<Ball> bases_in(const Cone& frame, std::span<const Cone> cones) {
  std::vector<Ball> bases;
  bases.reserve(cones.size());
  for (const Cone& cone : cones) bases.push_back(base_in(frame, cone));
  return bases;
}

Rational covering_radius(const Cone& frame, std::span<const Ball> bases) {
  if (bases.empty()) return 0;
  return short_up(std::max<Rational>(reach_from(*frame.shape, frame.centre, bases), 0));
}

/// Whether some cone has a point above the frame's base level.
bool rises(const Cone& frame, std::span<const Cone> cones, std::size_t axis) {
  return std::ranges::any_of(cones, [&](const Cone& cone) {
    return cone.axes[axis].extrapolated || cone.axes[axis].base_level > frame.axes[axis].base_level;
  });
}

/// For an axis that no cone extrapolates: the drift that leads from the lowest base to the highest.
SparseVector interpolated_drift(const Cone& frame, std::span<const Cone> cones, std::size_t axis) {
  const auto level = [&](const Cone& cone) -> const Rational& { return cone.axes[axis].base_level; };
  const auto base_at = [&](const Rational& height) -> Ball {
    std::vector<Ball> bases;
    for (const Cone& cone : cones) {
      if (level(cone) == height) bases.push_back(base_in(frame, cone));
    }
    const SparseVector centre = enclosing_centre(*frame.shape, bases);
    return {centre, reach_from(*frame.shape, centre, bases)};
  };
  const auto [lowest, highest] = std::ranges::minmax_element(cones, {}, level);
  const Rational rise = level(*highest) - level(*lowest);
  const Ball low = base_at(level(*lowest));
  const Ball high = base_at(level(*highest));
  return shortened(*frame.shape, Rational(1 / rise) * (high.centre - low.centre),
                   std::max(low.radius, high.radius) / rise);
}

}  // namespace

std::optional<Cone> cover(const Cone& frame, std::span<const Cone> cones) {
  require_well_formed(frame);
  for (const Cone& cone : cones) {
    require_comparable(frame, cone);
    if (!std::ranges::equal(frame.axes, cone.axes, std::less_equal{}, &Axis::base_level, &Axis::base_level)) {
      return std::nullopt;
    }
  }
  const std::optional<std::vector<Cone>> aligned = reshaped(cones, frame.shape);
  if (!aligned) return std::nullopt;
  Cone result = frame;
  for (std::size_t i = 0; i < result.axes.size(); ++i) {
    result.axes[i].extrapolated = frame.axes[i].extrapolated || rises(frame, cones, i);
    result.axes[i].slope = covering_slope(frame, *aligned, i);
  }
  result.radius = covering_radius(result, bases_in(result, *aligned));
  return result;
}

std::optional<Cone> join(std::span<const Cone> cones) {
  if (cones.empty()) return std::nullopt;
  for (const Cone& cone : cones) require_comparable(cones.front(), cone);
  if (cones.size() == 1) return cones.front();
  const std::optional<std::vector<Cone>> aligned = reshaped(cones, cones.front().shape);
  if (!aligned) return std::nullopt;

  Cone result = cones.front();
  std::vector<std::size_t> interpolated;
  for (std::size_t i = 0; i < result.axes.size(); ++i) {
    Axis& axis = result.axes[i];
    for (const Cone& cone : cones) axis.base_level = std::min(axis.base_level, cone.axes[i].base_level);
    axis.extrapolated = rises(result, cones, i);
    if (const std::vector<Ball> balls = axis_balls(*aligned, i); !balls.empty()) {
      axis.drift = enclosing_centre(*result.shape, balls);
      axis.slope = covering_slope(result, *aligned, i);
    } else if (axis.extrapolated) {
      interpolated.push_back(i);
    }
  }
  for (const std::size_t i : interpolated) result.axes[i].drift = interpolated_drift(result, *aligned, i);

  const std::vector<Ball> bases = bases_in(result, *aligned);
  result.centre = enclosing_centre(*result.shape, bases);
  result.radius = covering_radius(result, bases);
  return result;
}

}  // namespace ellcone::domain
