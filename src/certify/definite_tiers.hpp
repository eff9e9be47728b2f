// The tests behind is_semidefinite, cheapest first. Each takes a symmetric matrix, and each is rigorous.
#pragma once

#include "numeric/sparse.hpp"

namespace ellcone::certify {

enum class Definiteness { Semidefinite, NotSemidefinite, Undecided };

/// Each diagonal entry is at least the sum of the magnitudes of the rest of its row.
bool is_diagonally_dominant(const SparseMatrix& matrix);

/// True only if the matrix is definite. Needs a least eigenvalue of about n^2 2^-49 at unit diagonal.
bool is_definite_in_doubles(const SparseMatrix& matrix);

/// LDL' with L and D in intervals of `precision` bits. Never accepts a singular matrix.
Definiteness decide_in_intervals(const SparseMatrix& matrix, long precision);

/// Exact elimination. Undecided only past `budget`, which counts roughly the machine words written.
Definiteness decide_in_rationals(const SparseMatrix& matrix, std::size_t budget);

/// The rows of a lower triangle, each from its first entry to the diagonal. Factoring fills in nothing
/// outside it, so a banded matrix takes linear time.
class Envelope {
 public:
  explicit Envelope(const SparseMatrix& matrix) {
    for (Index row = 0; row < matrix.size(); ++row) {
      const Index first = matrix[row].empty() ? row : std::min(row, matrix[row].front().index);
      firsts_.push_back(first);
      starts_.push_back(size_);
      size_ += row - first + 1;
    }
  }

  std::size_t size() const { return size_; }
  Index first(Index row) const { return firsts_[row]; }
  std::size_t place(Index row, Index column) const { return starts_[row] + (column - firsts_[row]); }

 private:
  std::vector<Index> firsts_;
  std::vector<std::size_t> starts_;
  std::size_t size_ = 0;
};

}  // namespace ellcone::certify
