#include "certify/definite_blocks.hpp"

#include <algorithm>

namespace ellcone::certify {

bool fits_columns(const SparseMatrix& matrix, std::size_t columns) {
  return std::ranges::all_of(
      matrix, [&](const SparseVector& row) { return row.empty() || row.back().index < columns; });
}

bool is_symmetric(const SparseMatrix& matrix) {
  if (!fits_columns(matrix, matrix.size())) return false;
  for (Index row = 0; row < matrix.size(); ++row) {
    for (const auto& [column, value] : matrix[row]) {
      if (matrix[column][row] != value) return false;
    }
  }
  return true;
}

std::vector<std::vector<Index>> connected_blocks(const SparseMatrix& matrix) {
  std::vector<std::vector<Index>> blocks;
  std::vector<bool> seen(matrix.size());
  for (Index first = 0; first < matrix.size(); ++first) {
    if (seen[first]) continue;
    seen[first] = true;
    std::vector<Index> block{first};
    for (std::size_t next = 0; next < block.size(); ++next) {
      for (const Entry& entry : matrix[block[next]]) {
        if (!seen.at(entry.index)) block.push_back(entry.index);
        seen[entry.index] = true;
      }
    }
    std::ranges::sort(block);
    blocks.push_back(std::move(block));
  }
  return blocks;
}

SparseVector restricted(const SparseVector& vector, const std::vector<Index>& indices) {
  std::vector<Entry> entries;
  entries.reserve(std::min(vector.size(), indices.size()));
  for (const auto& [index, value] : vector) {
    const auto found = std::ranges::lower_bound(indices, index);
    if (found != indices.end() && *found == index) {
      entries.push_back({static_cast<Index>(found - indices.begin()), value});
    }
  }
  return SparseVector(std::move(entries));
}

SparseMatrix principal_part(const SparseMatrix& matrix, const std::vector<Index>& indices) {
  SparseMatrix part;
  part.reserve(indices.size());
  for (const Index row : indices) part.push_back(restricted(matrix.at(row), indices));
  return part;
}

SparseMatrix congruence(const SparseMatrix& rows, const SparseMatrix& matrix) {
  return multiply(multiply(rows, matrix), transpose(rows, matrix.size()));
}

}  // namespace ellcone::certify
