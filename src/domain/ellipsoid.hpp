// The paper's operations on ellipsoids (section 2), which are those that choose a new shape. Two ellipsoids
// have no least upper bound, so the join is an ellipsoid of least volume round both, as in Löwner and John's
// theorem, and a semidefinite program finds it. The default method uses only that union, to fit a shape to a
// walk; src/paper builds its transfer function from all of them.
//
// An ellipsoid is a cone with no axis, and `includes` is Theorem 1. Each result is certified, and there is
// none where that fails.
#pragma once

#include "domain/cone.hpp"

namespace ellcone::domain {

/// A program for a shape has about n^2 unknowns, so CSDP's work grows with n^6. Past this it takes many
/// seconds.
inline constexpr std::size_t most_fitted_variables = 24;

/// An ellipsoid of nearly least volume round the cones' bases, by CSDP. Points and flat sets are allowed: the
/// result is then about a thousandth as thick as it is wide.
std::optional<Cone> least_volume_union(std::span<const Cone> cones);

/// Holds x + w for each x in the cone's base and each w in the hull of `vertices`.
std::optional<Cone> add_bounded_input(const Cone& cone, std::span<const SparseVector> vertices);

/// The image under x <- matrix x + shift. By CSDP, its shape X has the least volume such that
/// Q - matrix' X matrix and I - padding X are semidefinite. A matrix with dependent rows needs some padding.
std::optional<Cone> affine_image(const Cone& cone, const SparseMatrix& matrix, const Shift& shift,
                                 const Rational& padding = 0);

/// Forgets all variables but `kept`, which are distinct and are renumbered in that order.
std::optional<Cone> project(const Cone& cone, std::span<const Index> kept);

/// One cone on the first's variables followed by the second's. Nothing unless their base levels agree.
std::optional<Cone> product(const Cone& first, const Cone& second);

}  // namespace ellcone::domain
