#include "shape/elimination.hpp"

#include <algorithm>
#include <map>

namespace ellcone::shape {
namespace {

/// In bits of the numbers written.
constexpr std::size_t most_elimination_work = 300'000'000;
constexpr std::size_t most_unit_part_dimension = 16;
constexpr std::size_t most_unit_part_bits = 40'000;

std::size_t total_bits(const SparseVector& vector) {
  std::size_t bits = 0;
  for (const Entry& entry : vector) bits += bit_size(entry.value);
  return bits;
}

/// The coefficient of x^k is at index k.
using Polynomial = SparseVector;

Polynomial reindexed(const Polynomial& polynomial, auto entry_for) {
  std::vector<Entry> entries(polynomial.size());
  std::ranges::transform(polynomial, entries.begin(), entry_for);
  return Polynomial(std::move(entries));
}

/// Returns the quotient, and leaves the remainder in `dividend`.
Polynomial divide(Polynomial& dividend, const Polynomial& divisor) {
  Polynomial quotient;
  while (!dividend.empty() && dividend.back().index >= divisor.back().index) {
    const Index shift = dividend.back().index - divisor.back().index;
    const Rational factor = dividend.back().value / divisor.back().value;
    quotient.add(shift, factor);
    dividend.add_scaled(reindexed(divisor,
                                  [&](const Entry& e) {
                                    return Entry{e.index + shift, e.value};
                                  }),
                        -factor);
  }
  return quotient;
}

Polynomial common_divisor(Polynomial a, Polynomial b) {
  while (!b.empty()) {
    b *= 1 / b.back().value;
    divide(a, b);
    std::swap(a, b);
  }
  return a;
}

void add_to_diagonal(SparseMatrix& matrix, const Rational& value) {
  for (Index i = 0; i < matrix.size(); ++i) matrix[i].add(i, value);
}

/// By the Faddeev-LeVerrier recurrence.
Polynomial characteristic_polynomial(const SparseMatrix& matrix) {
  const auto size = static_cast<Index>(matrix.size());
  Polynomial polynomial = Polynomial::unit(size);
  SparseMatrix partial = identity_matrix(size);
  for (Index k = 1; k <= size; ++k) {
    partial = multiply(matrix, partial);
    Rational coefficient;
    for (Index i = 0; i < size; ++i) coefficient -= partial[i][i] / k;
    polynomial.add(size - k, coefficient);
    add_to_diagonal(partial, coefficient);
  }
  return polynomial;
}

SparseMatrix evaluate(const Polynomial& polynomial, const SparseMatrix& matrix) {
  SparseMatrix value(matrix.size());
  for (Index k = polynomial.back().index + 1; k-- > 0;) {
    value = multiply(matrix, value);
    add_to_diagonal(value, polynomial[k]);
  }
  return value;
}

}  // namespace

std::optional<std::vector<SparseVector>> null_space(const SparseMatrix& rows, std::size_t columns) {
  // Each row of the echelon form starts with a one, in the column that it is filed under. The last
  // comes first, as back-substitution needs.
  std::map<Index, SparseVector, std::greater<>> echelon;
  std::size_t work = 0;
  for (SparseVector row : rows) {
    while (!row.empty() && echelon.contains(row.front().index)) {
      row.add_scaled(echelon[row.front().index], -row.front().value);
      work += total_bits(row);
      if (work > most_elimination_work) return std::nullopt;
    }
    if (row.empty()) continue;
    row *= 1 / row.front().value;
    const Index pivot = row.front().index;
    echelon[pivot] = std::move(row);
  }
  std::vector<SparseVector> basis;
  for (Index free = 0; free < columns; ++free) {
    if (echelon.contains(free)) continue;
    SparseVector& vector = basis.emplace_back(SparseVector::unit(free));
    for (const auto& [pivot, row] : echelon) vector.add(pivot, -dot(row, vector));
  }
  return basis;
}

std::optional<SparseVector> solve_exactly(SparseMatrix matrix, const SparseVector& right) {
  const auto last = static_cast<Index>(matrix.size());
  for (const Entry& entry : right) matrix[entry.index].add(last, -entry.value);
  std::optional<std::vector<SparseVector>> basis = null_space(matrix, last + 1);
  if (!basis || basis->empty() || basis->back()[last] == 0) return std::nullopt;
  basis->back().add(last, -1);
  return basis->back();
}

std::optional<UnitPart> unit_part(const SparseMatrix& matrix) {
  std::size_t bits = 0;
  for (const SparseVector& row : matrix) bits += total_bits(row);
  if (matrix.size() > most_unit_part_dimension || bits > most_unit_part_bits) return std::nullopt;
  // The reciprocal of a root is a root too only on the unit circle, where it is the conjugate.
  const Polynomial all = characteristic_polynomial(matrix);
  const Polynomial reciprocal = reindexed(all, [&](const Entry& e) {
    return Entry{all.back().index - e.index, e.value};
  });
  Polynomial unit = common_divisor(all, reciprocal);
  const std::size_t multiplicity = unit.back().index;
  const Polynomial derivative = reindexed(unit, [](const Entry& e) {
    return Entry{std::max(e.index, 1U) - 1, e.value * e.index};
  });
  const Polynomial repeated = common_divisor(unit, derivative);
  const Polynomial each_root_once = divide(unit, repeated);
  std::optional<std::vector<SparseVector>> basis =
      null_space(evaluate(each_root_once, matrix), matrix.size());
  if (!basis) return std::nullopt;
  const bool is_defective = basis->size() < multiplicity;
  return UnitPart{std::move(*basis), is_defective};
}

}  // namespace ellcone::shape
