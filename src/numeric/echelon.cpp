#include "numeric/echelon.hpp"

namespace ellcone {

bool Echelon::insert(const SparseVector& vector) {
  SparseVector row = reduce(vector);
  if (row.empty()) return false;
  const Index pivot = row.front().index;
  row *= 1 / row.front().value;
  for (auto& [other_pivot, other] : rows_) {
    if (other[pivot] != 0) other.add_scaled(row, -other[pivot]);
  }
  rows_.emplace(pivot, std::move(row));
  return true;
}

SparseVector Echelon::reduce(const SparseVector& vector) const {
  SparseVector rest = vector;
  for (const auto& [index, value] : vector) {
    if (const auto found = rows_.find(index); found != rows_.end()) rest.add_scaled(found->second, -value);
  }
  return rest;
}

std::vector<SparseVector> Echelon::null_space(const std::vector<Index>& columns) const {
  std::vector<SparseVector> basis;
  for (const Index column : columns) {
    if (rows_.contains(column)) continue;
    SparseVector& vector = basis.emplace_back(SparseVector::unit(column));
    for (const auto& [pivot, row] : rows_) vector.add(pivot, -row[column]);
  }
  return basis;
}

}  // namespace ellcone
