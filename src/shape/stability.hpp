// Classifies a matrix by its spectral radius, the largest modulus of an eigenvalue. By Lyapunov's theorem,
// some shape has a gain below one just when that radius is below one. This steers the search for a shape and
// explains a missing bound; no claim rests on it.
#pragma once

#include "shape/lyapunov.hpp"

namespace ellcone::shape {

/// Within this of one, a spectral radius from doubles may really be one.
constexpr double radius_doubt = 1e-7;

struct Stability {
  enum class Kind {
    Stable,
    Marginal,   ///< The spectral radius is one, or too near it to tell.
    Defective,  ///< An eigenvalue of modulus one is repeated, so the powers grow polynomially.
    Unstable,
    Unknown,  ///< The matrix is too large or too badly conditioned.
  };
  Kind kind = Kind::Unknown;
  double spectral_radius = 0;
};

Stability stability_of(const SparseMatrix& matrix);

bool diverges(const Powers& powers);
/// `powers` are those of `matrix`, in any coordinates.
bool is_marginal(const Powers& powers, const SparseMatrix& matrix);

}  // namespace ellcone::shape
