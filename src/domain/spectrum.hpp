// The two numerical questions behind the inclusion of ellipsoids. For one centre, the ratio of two shapes is
// the root of a largest eigenvalue. For two centres, the S-lemma (Yakubovich; the paper's Theorem 1) says
// that inclusion holds just when some multiplier makes a matrix semidefinite. The answers here are estimates
// in doubles, and the callers certify them.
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
