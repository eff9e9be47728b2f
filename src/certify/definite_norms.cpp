// Bounds on norms: how far a map stretches one, and how far bounded inputs reach in one.
#include <algorithm>

#include "certify/definite.hpp"
#include "certify/definite_blocks.hpp"

namespace ellcone::certify {
namespace {

bool is_identity(const SparseMatrix& map, std::size_t columns) {
  if (map.size() != columns) return false;
  for (Index row = 0; row < map.size(); ++row) {
    if (map[row].size() != 1 || map[row][row] != 1) return false;
  }
  return true;
}

bool dominates(const Rational& factor, SparseMatrix larger, const SparseMatrix& smaller) {
  for (Index row = 0; row < larger.size(); ++row) {
    larger[row] *= factor;
    larger[row].add_scaled(smaller[row], -1);
  }
  return is_semidefinite(larger);
}

/// Multiplies by a common denominator, and returns it.
Rational clear_denominators(SparseMatrix& matrix) {
  Integer common = 1;
  for (const SparseVector& row : matrix) common = lcm(common, common_denominator(row));
  for (SparseVector& row : matrix) row *= common;
  return common;
}

}  // namespace

bool bounds_gain(const SparseMatrix& source, const SparseMatrix& map, const SparseMatrix& target,
                 const Rational& gain) {
  if (gain < 0 || map.size() != target.size() || !fits_columns(map, source.size()) ||
      !fits_columns(source, source.size()) || !fits_columns(target, target.size())) {
    return false;
  }
  if (is_identity(map, source.size())) return dominates(gain * gain, source, target);
  return dominates(gain * gain, source, congruence(transpose(map, source.size()), target));
}

Rational squared_norm(const SparseMatrix& shape, const SparseVector& vector) {
  ProductSum sum;
  for (const auto& [index, value] : vector) sum.add(value, dot(shape.at(index), vector));
  return sum.total();
}

Rational squared_spread(const SparseMatrix& shape, const std::vector<SparseVector>& generators) {
  // Working on the generators' support keeps the cost independent of the shape's size.
  std::vector<Index> support;
  for (const SparseVector& generator : generators) {
    for (const Entry& entry : generator) support.push_back(entry.index);
  }
  std::ranges::sort(support);
  support.erase(std::unique(support.begin(), support.end()), support.end());

  SparseMatrix rows;
  rows.reserve(generators.size());
  for (const SparseVector& generator : generators) rows.push_back(restricted(generator, support));
  // Whole numbers need no gcd, which is most of the work when there are many long generators.
  SparseMatrix block = principal_part(shape, support);
  const Rational scale = power(clear_denominators(rows), 2) * clear_denominators(block);
  Rational sum;
  for (const SparseVector& products : congruence(rows, block)) {
    for (const Entry& product : products) sum += abs(product.value);
  }
  return sum / scale;
}

}  // namespace ellcone::certify
