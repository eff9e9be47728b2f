// Decides semidefiniteness with no tolerance, and the bounds on norms that follow from it.
#pragma once

#include "numeric/sparse.hpp"

namespace ellcone::certify {

/// True only if the matrix is square, symmetric and positive semidefinite. It may refuse a large matrix
/// that is singular or nearly so, where exact elimination would take too long.
bool is_semidefinite(const SparseMatrix& matrix);

/// True only if |map v|_target <= gain |v|_source for all v: gain >= 0, and gain^2 source - map' target map
/// is semidefinite. `map` has a row for each of the target's, and a column for each of the source's.
bool bounds_gain(const SparseMatrix& source, const SparseMatrix& map, const SparseMatrix& target,
                 const Rational& gain);

/// v' shape v
Rational squared_norm(const SparseMatrix& shape, const SparseVector& vector);

/// sum |g_j' shape g_k| over all pairs, which is at least |sum w_k g_k|^2 whenever every |w_k| <= 1.
Rational squared_spread(const SparseMatrix& shape, const std::vector<SparseVector>& generators);

struct LmiCounts {
  std::size_t certified = 0;
  std::size_t refused = 0;
  /// How each connected block of those matrices was decided.
  std::size_t blocks_by_shortcut = 0;  ///< By diagonal dominance, or in doubles.
  std::size_t blocks_in_intervals = 0;
  std::size_t blocks_in_rationals = 0;
};
/// This thread's running totals for is_semidefinite.
LmiCounts lmi_counts();

/// While one lives, this thread decides as Oulamara and Venet do: every block goes to LDL' in MPFI, and to
/// exact elimination only if the intervals cannot tell, as for a singular one. It is slower, and no less
/// sound.
class ScopedIntervalsFirst {
 public:
  ScopedIntervalsFirst();
  ~ScopedIntervalsFirst();
  ScopedIntervalsFirst(const ScopedIntervalsFirst&) = delete;
  ScopedIntervalsFirst& operator=(const ScopedIntervalsFirst&) = delete;

 private:
  bool previous_;
};

}  // namespace ellcone::certify
