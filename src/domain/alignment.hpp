// Brings cones to a common shape and common base levels, as a relational domain unifies two environments
// before it compares or joins them. After that, the paper's Theorem 2 splits each question about cones into
// one about their bases and one for each counter, and all of those are questions about balls in one norm.
#pragma once

#include "domain/ball.hpp"
#include "domain/cone.hpp"

namespace ellcone::domain {

/// Throws std::invalid_argument for a negative radius or slope, or a slope or drift that is not extrapolated.
void require_well_formed(const Cone& cone);
/// Also throws unless the two have the same dimension and the same counters in the same order.
void require_comparable(const Cone& first, const Cone& second);

bool same_shape(const Shape& first, const Shape& second);
/// Cones of the given shape that contain `cones`, one each. Nothing if a ratio cannot be certified.
std::optional<std::vector<Cone>> reshaped(std::span<const Cone> cones, const Shape& shape);

/// The cone's base, carried back along the frame's axes to the frame's base levels.
Ball base_in(const Cone& frame, const Cone& cone);
/// The drifts and slopes of those cones that are extrapolated along the axis.
std::vector<Ball> axis_balls(std::span<const Cone> cones, std::size_t axis);
/// The least slope that covers the cones along the axis, with the frame's drift.
Rational covering_slope(const Cone& frame, std::span<const Cone> cones, std::size_t axis);

}  // namespace ellcone::domain
