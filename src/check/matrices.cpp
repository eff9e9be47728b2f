#include "check/matrices.hpp"

#include <algorithm>
#include <optional>

namespace ellcone::check {
namespace {

/// Bounds the memory of any one matrix.
constexpr std::uint64_t max_entries = 4'000'000;
constexpr const char* too_many_entries = "a matrix has more entries than the limit allows";
/// Up to this size, exact elimination is quicker than a rounded factor.
constexpr std::size_t small_size = 4;

void extend_multiple(Integer& multiple, const Integer& divisor, Work& work) {
  work.charge_fractions(1, mpz_size(multiple.get_mpz_t()) + mpz_size(divisor.get_mpz_t()));
  multiple = lcm(multiple, divisor);
}

/// A row's common denominator, and the words that its longest entry takes over that denominator.
struct RowSize {
  Integer denominator = 1;
  std::uint64_t words = 0;

  RowSize(const SparseVector& row, Work& work) {
    for (const auto& [column, value] : row) {
      extend_multiple(denominator, value.get_den(), work);
      words = std::max(words, check::words(value));
    }
    words += mpz_size(denominator.get_mpz_t());
    work.charge(row.size(), 100 * words);
  }
};

/// multiply(), paid for in advance. It sums integers over each row's common denominator.
SparseMatrix product(const SparseMatrix& a, const SparseMatrix& b, std::uint64_t columns, Work& work) {
  std::vector<RowSize> sizes;
  sizes.reserve(b.size());
  work.charge(a.size() + b.size() + columns, 100);
  for (const SparseVector& row : b) sizes.emplace_back(row, work);
  std::uint64_t entries = 0;
  for (const SparseVector& row : a) {
    RowSize left(row, work);
    std::uint64_t right_words = 0;
    std::uint64_t products = 0;
    for (const auto& [inner, value] : row) {
      extend_multiple(left.denominator, sizes.at(inner).denominator, work);
      right_words = std::max(right_words, sizes[inner].words);
      products += b[inner].size();
    }
    const std::uint64_t left_words = left.words + mpz_size(left.denominator.get_mpz_t());
    work.charge(products, 15 + left_words * right_words / 4);
    work.charge_fractions(std::min(products, columns), left_words + right_words);
    entries += std::min(products, columns);
  }
  require(entries <= max_entries, too_many_entries);
  return multiply(a, b);
}

/// The entries on and right of the diagonal.
template <class Number>
using Triangle = std::vector<std::map<Index, Number>>;

template <class Convert>
auto upper_triangle(const SparseMatrix& matrix, const Convert& convert) {
  Triangle<decltype(convert(Rational()))> rows(matrix.size());
  for (Index i = 0; i < matrix.size(); ++i) {
    rows[i].emplace(i, convert(0));
    for (const auto& [j, value] : matrix[i]) {
      if (j >= i) rows[i].insert_or_assign(j, convert(value));
    }
  }
  return rows;
}

void charge_update(const Rational& value, Work& work) {
  work.charge(value);
}

void charge_update(const mpf_class& value, Work& work) {
  work.charge(1, 100 + value.get_prec() / 4);
}

/// Symmetric Gaussian elimination. In exact numbers it succeeds just when the matrix is semidefinite: no
/// pivot is negative, and a zero pivot has a zero row.
template <class Number>
bool eliminate(Triangle<Number>& rows, Work& work) {
  std::uint64_t filled = 0;
  for (const auto& row : rows) {
    const Number& pivot = row.begin()->second;
    if (pivot < 0) return false;
    for (auto entry = std::next(row.begin()); entry != row.end(); ++entry) {
      if (entry->second == 0) continue;
      if (pivot == 0) return false;
      const Number factor = -entry->second / pivot;
      for (auto other = entry; other != row.end(); ++other) {
        const Number change = factor * other->second;
        const auto [sum, is_new] = rows[entry->first].try_emplace(other->first, change);
        if (!is_new) sum->second += change;
        require(!is_new || ++filled <= max_entries, too_many_entries);
        charge_update(change, work);
        charge_update(sum->second, work);
      }
    }
  }
  return true;
}

/// A guess, in floating point, at F with F'F = matrix + sign * margin * I, where the margin is a little more
/// than rounding F to `bits` places can cost. The diagonal is near one.
std::optional<SparseMatrix> guess_factor(const SparseMatrix& matrix, long bits, int sign, Work& work) {
  const auto convert = [&](const Rational& value) { return mpf_class(value, bits + 64); };
  auto rows = upper_triangle(matrix, convert);
  const mpf_class margin = convert(shifted(Rational(8 * matrix.size() * matrix.size()) * sign, -bits));
  for (auto& row : rows) row.begin()->second += margin;
  if (!eliminate(rows, work)) return std::nullopt;
  SparseMatrix factor(rows.size());
  for (Index i = 0; i < rows.size(); ++i) {
    if (rows[i].begin()->second == 0) continue;
    const mpf_class scale = convert(shifted(1, bits)) / sqrt(rows[i].begin()->second);
    for (const auto& [j, value] : rows[i])
      factor[i].add(j, shifted(Integer(mpf_class(value * scale)), -bits));
  }
  return factor;
}

bool is_diagonally_dominant(const SparseMatrix& matrix, Work& work) {
  for (Index i = 0; i < matrix.size(); ++i) {
    Rational spare;
    for (const auto& [j, value] : matrix[i]) {
      spare += j == i ? value : Rational(-abs(value));
      work.charge(spare);
    }
    if (spare < 0) return false;
  }
  return true;
}

/// The rows and columns named by `block`, each scaled by a power of two that brings the diagonal near one.
SparseMatrix balanced_block(const SparseMatrix& matrix, const std::vector<Index>& block) {
  std::map<Index, std::pair<Index, long>> places;
  for (Index place = 0; place < block.size(); ++place) {
    const Rational& diagonal = matrix[block[place]][block[place]];
    places[block[place]] = {place, diagonal > 0 ? -log2_above(diagonal) / 2 : 0};
  }
  SparseMatrix result;
  for (const Index row : block) {
    std::vector<Entry> entries;
    for (const auto& [column, value] : matrix[row]) {
      const auto [place, exponent] = places.at(column);
      entries.push_back({place, shifted(value, exponent + places.at(row).second)});
    }
    result.emplace_back(std::move(entries));
  }
  return result;
}

/// Whatever F is, F'F plus a diagonally dominant matrix is semidefinite.
bool is_semidefinite_block(const SparseMatrix& block, Work& work) {
  const std::size_t size = block.size();
  for (const long bits : {62, 254, 1022}) {
    if (size <= small_size) break;
    if (const auto factor = guess_factor(block, bits, -1, work)) {
      const SparseMatrix square = product(transpose(*factor, size), *factor, size, work);
      if (is_diagonally_dominant(scaled_difference(1, block, square, work), work)) return true;
    } else if (!guess_factor(block, bits, 1, work)) {
      return false;
    }
  }
  auto rows = upper_triangle(block, [](const Rational& value) { return value; });
  return eliminate(rows, work);
}

}  // namespace

Rational shifted(const Rational& value, long exponent) {
  if (exponent >= 0) return value << static_cast<mp_bitcnt_t>(exponent);
  return value >> static_cast<mp_bitcnt_t>(-exponent);
}

long log2_above(const Rational& value) {
  const long exponent = static_cast<long>(mpz_sizeinbase(value.get_num_mpz_t(), 2)) -
                        static_cast<long>(mpz_sizeinbase(value.get_den_mpz_t(), 2));
  return shifted(value, -exponent) <= 1 ? exponent : exponent + 1;
}

bool is_square(const SparseMatrix& matrix, std::size_t size) {
  const auto fits = [&](const SparseVector& row) { return row.empty() || row.back().index < size; };
  return matrix.size() == size && std::ranges::all_of(matrix, fits);
}

Rational squared_image(const SparseMatrix& matrix, const SparseVector& weights, Work& work) {
  Sum image(work);
  for (const auto& [row, weight] : weights) image.add(matrix.at(row), weight);
  Sum square(work);
  for (const auto& [column, value] : image.vector()) square.add_constant(value * value);
  return square.constant();
}

SparseMatrix congruence(const SparseMatrix& rows, const SparseMatrix& shape, Work& work) {
  // The general product reads every row of the shape, and a step of a wide walk has only two entries.
  std::size_t entries = 0;
  for (const SparseVector& row : rows) entries += 1 + row.size();
  if (entries * entries >= shape.size())
    return product(product(rows, shape, shape.size(), work), transpose(rows, shape.size()), rows.size(),
                   work);
  SparseMatrix result;
  for (const SparseVector& row : rows) {
    Sum image(work);
    for (const auto& [place, value] : row) image.add(shape.at(place), value);
    const SparseVector applied = image.vector();
    Sum products(work);
    for (Index j = 0; j < rows.size(); ++j) {
      for (const auto& [place, value] : rows[j]) products.add(j, value * applied[place]);
    }
    result.push_back(products.vector());
  }
  return result;
}

SparseMatrix scaled_difference(const Rational& factor, const SparseMatrix& a, const SparseMatrix& b,
                               Work& work) {
  SparseMatrix result;
  result.reserve(a.size());
  for (std::size_t i = 0; i < a.size(); ++i)
    result.push_back(Sum(work).add(a[i], factor).add(b.at(i), -1).vector());
  return result;
}

bool is_semidefinite(const SparseMatrix& matrix, Work& work) {
  if (is_diagonally_dominant(matrix, work)) return true;
  std::vector<bool> seen(matrix.size());
  for (Index first = 0; first < matrix.size(); ++first) {
    if (seen[first]) continue;
    seen[first] = true;
    std::vector<Index> block{first};
    for (std::size_t k = 0; k < block.size(); ++k) {
      for (const Entry& entry : matrix[block[k]]) {
        if (!seen[entry.index]) block.push_back(entry.index);
        seen[entry.index] = true;
      }
    }
    // Short rows go first, so that elimination fills in little.
    std::ranges::sort(block, {}, [&](Index row) { return std::pair(matrix[row].size(), row); });
    if (!is_semidefinite_block(balanced_block(matrix, block), work)) return false;
  }
  return true;
}

}  // namespace ellcone::check
