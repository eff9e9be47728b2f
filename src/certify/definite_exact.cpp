// The two tiers that work in exact rationals, and so can accept a singular matrix.
#include <map>

#include "certify/definite_tiers.hpp"

namespace ellcone::certify {
namespace {

/// Grows faster than the number's length, as the gcd that reduces it does.
std::size_t cost_of(const Rational& value) {
  const std::size_t words = 1 + bit_size(value) / 64;
  return words + words * words / 256;
}

}  // namespace

bool is_diagonally_dominant(const SparseMatrix& matrix) {
  for (Index row = 0; row < matrix.size(); ++row) {
    Rational room = matrix[row][row];
    for (const auto& [column, value] : matrix[row]) {
      if (column != row) room -= abs(value);
      if (room < 0) return false;
    }
  }
  return true;
}

Definiteness decide_in_rationals(const SparseMatrix& matrix, std::size_t budget) {
  std::vector<std::map<Index, Rational>> upper(matrix.size());
  for (Index row = 0; row < matrix.size(); ++row) {
    for (const auto& [column, value] : matrix[row]) {
      if (column >= row) upper[row].emplace(column, value);
    }
  }
  std::size_t spent = 0;
  for (Index k = 0; k < matrix.size(); ++k) {
    std::map<Index, Rational> row = std::move(upper[k]);
    const Rational pivot = row[k];
    std::erase_if(row, [&](const auto& entry) { return entry.first == k || entry.second == 0; });
    // A semidefinite matrix has only zeros beside a zero pivot.
    if (pivot < 0 || (pivot == 0 && !row.empty())) return Definiteness::NotSemidefinite;
    for (auto lead = row.begin(); lead != row.end(); ++lead) {
      const Rational factor = lead->second / pivot;
      for (auto entry = lead; entry != row.end(); ++entry) {
        Rational& target = upper[lead->first][entry->first];
        target -= factor * entry->second;
        spent += cost_of(target);
        if (spent > budget) return Definiteness::Undecided;
      }
    }
  }
  return Definiteness::Semidefinite;
}

}  // namespace ellcone::certify
