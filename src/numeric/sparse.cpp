#include "numeric/sparse.hpp"

#include <algorithm>

namespace ellcone {
namespace {

/// A row as integers over one denominator: products then need no gcd until the end.
struct ScaledRow {
  Integer denominator;
  std::vector<std::pair<Index, Integer>> numerators;

  explicit ScaledRow(const SparseVector& row) : denominator(common_denominator(row)) {
    numerators.reserve(row.size());
    for (const auto& [index, value] : row) {
      numerators.emplace_back(index, value.get_num() * (denominator / value.get_den()));
    }
  }
};

}  // namespace

SparseVector::SparseVector(std::vector<Entry> entries) {
  const auto out_of_place = [](const Entry& a, const Entry& b) { return a.index >= b.index; };
  if (std::adjacent_find(entries.begin(), entries.end(), out_of_place) == entries.end()) {
    entries_ = std::move(entries);
  } else {
    std::vector<Entry*> order;
    order.reserve(entries.size());
    for (Entry& entry : entries) order.push_back(&entry);
    std::sort(order.begin(), order.end(), [](const Entry* a, const Entry* b) { return a->index < b->index; });
    entries_.reserve(entries.size());
    for (Entry* entry : order) {
      if (!entries_.empty() && entries_.back().index == entry->index) {
        entries_.back().value += entry->value;
      } else {
        entries_.push_back(std::move(*entry));
      }
    }
  }
  std::erase_if(entries_, [](const Entry& entry) { return entry.value == 0; });
}

SparseVector SparseVector::unit(Index index, const Rational& value) {
  SparseVector result;
  result.add(index, value);
  return result;
}

const Rational& SparseVector::operator[](Index index) const {
  static const Rational zero;
  const auto found = std::partition_point(begin(), end(), [&](const Entry& e) { return e.index < index; });
  return found != end() && found->index == index ? found->value : zero;
}

void SparseVector::add(Index index, const Rational& value) {
  if (value == 0) return;
  const auto found =
      std::partition_point(entries_.begin(), entries_.end(), [&](const Entry& e) { return e.index < index; });
  if (found == entries_.end() || found->index != index) {
    entries_.insert(found, {index, value});
  } else if ((found->value += value) == 0) {
    entries_.erase(found);
  }
}

void SparseVector::add_scaled(const SparseVector& other, const Rational& factor) {
  if (factor == 0 || other.empty()) return;
  if (&other == this) {
    *this *= factor + 1;
    return;
  }
  if (other.size() == 1) {
    add(other.front().index, factor * other.front().value);
    return;
  }
  std::vector<Entry> merged;
  merged.reserve(size() + other.size());
  auto mine = entries_.begin();
  for (const auto& [index, value] : other) {
    for (; mine != entries_.end() && mine->index < index; ++mine) merged.push_back(std::move(*mine));
    Entry& sum = merged.emplace_back();
    sum.index = index;
    sum.value = value;
    if (factor != 1) sum.value *= factor;
    if (mine != entries_.end() && mine->index == index) sum.value += (mine++)->value;
    if (sum.value == 0) merged.pop_back();
  }
  std::move(mine, entries_.end(), std::back_inserter(merged));
  entries_ = std::move(merged);
}

SparseVector& SparseVector::operator*=(
    Rational factor) {  // NOLINT(performance-unnecessary-value-param): may be an entry
  if (factor == 1) return *this;
  if (factor == 0) entries_.clear();
  for (Entry& entry : entries_) entry.value *= factor;
  return *this;
}

bool SparseVector::operator<(const SparseVector& other) const {
  return std::lexicographical_compare(begin(), end(), other.begin(), other.end(), [](auto& a, auto& b) {
    return a.index != b.index ? a.index < b.index : a.value < b.value;
  });
}

SparseVector operator+(SparseVector a, const SparseVector& b) {
  a.add_scaled(b, 1);
  return a;
}

SparseVector operator-(SparseVector a, const SparseVector& b) {
  a.add_scaled(b, -1);
  return a;
}

SparseVector operator*(const Rational& factor, SparseVector vector) {
  vector *= factor;
  return vector;
}

Rational dot(const SparseVector& a, const SparseVector& b) {
  const bool a_is_shorter = a.size() <= b.size();
  ProductSum sum;
  for (const auto& [index, value] : a_is_shorter ? a : b) sum.add(value, (a_is_shorter ? b : a)[index]);
  return sum.total();
}

Integer common_denominator(const SparseVector& vector) {
  Integer result = 1;
  for (const Entry& entry : vector) result = lcm(result, entry.value.get_den());
  return result;
}

SparseMatrix identity_matrix(std::size_t size) {
  SparseMatrix result(size);
  for (Index i = 0; i < size; ++i) result[i].add(i, 1);
  return result;
}

SparseMatrix transpose(const SparseMatrix& matrix, std::size_t columns) {
  SparseMatrix result(columns);
  for (Index row = 0; row < matrix.size(); ++row) {
    for (const auto& [column, value] : matrix[row]) result.at(column).add(row, value);
  }
  return result;
}

SparseVector multiply(const SparseMatrix& matrix, const SparseVector& vector) {
  SparseVector result;
  if (vector.empty()) return result;
  for (Index row = 0; row < matrix.size(); ++row) result.add(row, dot(matrix[row], vector));
  return result;
}

SparseVector combine_rows(const SparseMatrix& matrix, const SparseVector& weights) {
  SparseVector result;
  for (const auto& [row, weight] : weights) {
    for (const auto& [column, value] : matrix.at(row)) result.add(column, weight * value);
  }
  return result;
}

SparseMatrix multiply(const SparseMatrix& a, const SparseMatrix& b) {
  const std::vector<ScaledRow> right(b.begin(), b.end());
  std::size_t columns = 0;
  for (const SparseVector& row : b) {
    if (!row.empty()) columns = std::max<std::size_t>(columns, row.back().index + 1);
  }
  std::vector<Integer> sums(columns);
  SparseMatrix result;
  result.reserve(a.size());
  for (const SparseVector& row : a) {
    std::vector<Entry> weights;
    weights.reserve(row.size());
    for (const auto& [index, value] : row) weights.push_back({index, value / right.at(index).denominator});
    const ScaledRow left{SparseVector(std::move(weights))};
    std::vector<Index> touched;
    for (const auto& [inner, weight] : left.numerators) {
      for (const auto& [column, value] : right[inner].numerators) {
        if (sums[column] == 0) touched.push_back(column);
        mpz_addmul(sums[column].get_mpz_t(), weight.get_mpz_t(), value.get_mpz_t());
      }
    }
    std::vector<Entry> entries;
    entries.reserve(touched.size());
    for (const Index column : touched) {
      entries.push_back({column, fraction(sums[column], left.denominator)});
      sums[column] = 0;
    }
    result.emplace_back(std::move(entries));
  }
  return result;
}

}  // namespace ellcone
