// Exact elimination.
#pragma once

#include <map>

#include "numeric/sparse.hpp"

namespace ellcone {

/// A basis of a span in reduced echelon form: each row has a one at its pivot, its lowest index, and a zero
/// at every other row's pivot.
class Echelon {
 public:
  /// False if the vector was in the span already.
  bool insert(const SparseVector& vector);
  /// What is left of a vector once every pivot has been eliminated from it.
  SparseVector reduce(const SparseVector& vector) const;
  /// A basis of the vectors on `columns` that are orthogonal to every row.
  std::vector<SparseVector> null_space(const std::vector<Index>& columns) const;
  /// By pivot.
  const std::map<Index, SparseVector>& rows() const { return rows_; }

 private:
  std::map<Index, SparseVector> rows_;
};

}  // namespace ellcone
