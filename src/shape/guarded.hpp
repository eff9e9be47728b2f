// Invariant ellipsoids for modes that contract only where their guards let them run. By the S-procedure, a
// mode keeps the ellipsoids if a matrix is semidefinite that is linear in the shapes, and linear in the
// multipliers of the source's ellipsoid, of the inputs' ranges and of products of guards. Each guard is also
// multiplied by an affine function that is positive on the source's ellipsoid. For a saturation that is the
// generalised sector condition (Gomes da Silva and Tarbouriech, 2005), which holds locally, and so covers
// unstable plants.
//
// Shapes and multipliers together make a bilinear problem. It is linearised and solved by CSDP within a trust
// region, again and again: the path-following method of Hassibi, How and Boyd (1999).
#pragma once

#include "shape/network.hpp"

namespace ellcone::shape {

/// Its matrices have a column for each variable unless it enters, then one for each input in [-1, 1], and
/// last one for the constant.
struct GuardedMode {
  std::optional<std::size_t> from;  ///< None if it enters.
  std::size_t to = 0;
  Matrix map;
  Matrix guards;  ///< Each row is at most zero.
};

struct GuardedSystem {
  std::size_t dimension = 0;
  std::size_t locations = 0;
  std::vector<GuardedMode> modes;
};

/// The weights that show one mode to keep the ellipsoids, none of them negative.
struct Multipliers {
  double source = 0;  ///< Of 1 - |x - centre|^2.
  Vector inputs;      ///< Of 1 - w^2.
  Matrix pairs;       ///< Of the products of two guards, below the diagonal.
  /// For each guard a row (h, c), with h.(x - centre) + c >= 0 on the source's ellipsoid.
  Matrix sectors;
};

struct GuardedInvariant {
  Vector centre;
  Extents extents;
  std::vector<Multipliers> multipliers;  ///< By mode.
};

/// Adds what it costs, in about nanoseconds, to `work`.
std::optional<GuardedInvariant> propose_guarded(const GuardedSystem& system, double& work);

}  // namespace ellcone::shape
