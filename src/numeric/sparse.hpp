// Exact sparse vectors and matrices.
#pragma once

#include <cstdint>
#include <vector>

#include "numeric/rational.hpp"

namespace ellcone {

using Index = std::uint32_t;

struct Entry {
  Index index = 0;
  Rational value;
  bool operator==(const Entry&) const = default;
};

/// Entries are sorted by index and never zero, so equal vectors compare equal.
class SparseVector {
 public:
  SparseVector() = default;
  /// Takes entries in any order, and sums those that share an index.
  explicit SparseVector(std::vector<Entry> entries);
  static SparseVector unit(Index index, const Rational& value = 1);

  auto begin() const { return entries_.begin(); }
  auto end() const { return entries_.end(); }
  std::size_t size() const { return entries_.size(); }
  bool empty() const { return entries_.empty(); }
  const Entry& front() const { return entries_.front(); }
  const Entry& back() const { return entries_.back(); }
  /// Zero where there is no entry.
  const Rational& operator[](Index index) const;

  void add(Index index, const Rational& value);
  /// this += factor * other
  void add_scaled(const SparseVector& other, const Rational& factor);
  SparseVector& operator*=(Rational factor);

  bool operator==(const SparseVector&) const = default;
  /// An arbitrary total order, for maps.
  bool operator<(const SparseVector& other) const;

 private:
  std::vector<Entry> entries_;
};

SparseVector operator+(SparseVector a, const SparseVector& b);
SparseVector operator-(SparseVector a, const SparseVector& b);
SparseVector operator*(const Rational& factor, SparseVector vector);
Rational dot(const SparseVector& a, const SparseVector& b);
/// The least one.
Integer common_denominator(const SparseVector& vector);

/// A list of rows. The number of columns is known from context.
using SparseMatrix = std::vector<SparseVector>;

SparseMatrix identity_matrix(std::size_t size);
SparseMatrix transpose(const SparseMatrix& matrix, std::size_t columns);
/// matrix * vector
SparseVector multiply(const SparseMatrix& matrix, const SparseVector& vector);
/// weights' * matrix. It reads only the rows that `weights` names, so prefer it for a symmetric matrix.
SparseVector combine_rows(const SparseMatrix& matrix, const SparseVector& weights);
SparseMatrix multiply(const SparseMatrix& a, const SparseMatrix& b);

}  // namespace ellcone
