// Estimates of eigenvalues and multipliers. They only propose: the callers certify.
#pragma once

#include <optional>

#include "numeric/sparse.hpp"

namespace ellcone::domain {

struct Estimate {
  Rational value;
  Rational relative_error;  ///< What the method usually keeps to. It is no guarantee.
};

/// About the largest eigenvalue of a semidefinite matrix, of any magnitude.
std::optional<Estimate> largest_eigenvalue(const SparseMatrix& matrix);

/// While one lives, this thread finds a largest eigenvalue as the paper does: CSDP minimises t subject to
/// t I - matrix semidefinite. Otherwise Eigen finds it, which is faster and gives more digits.
class ScopedEigenvaluesBySdp {
 public:
  ScopedEigenvaluesBySdp();
  ~ScopedEigenvaluesBySdp();
  ScopedEigenvaluesBySdp(const ScopedEigenvaluesBySdp&) = delete;
  ScopedEigenvaluesBySdp& operator=(const ScopedEigenvaluesBySdp&) = delete;

 private:
  bool previous_;
};

/// By CSDP, an s that bounds u' matrix u + 2 u.linear by `limit` on the unit ball, in that
/// [s I - matrix, -linear; -linear', limit - s] is definite.
std::optional<Rational> ball_multiplier(const SparseMatrix& matrix, const SparseVector& linear,
                                        const Rational& limit);

}  // namespace ellcone::domain
