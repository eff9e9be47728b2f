// Finds the gain of a matrix between two shapes: estimated in floating point, then certified.
#include <algorithm>

#include "certify/definite.hpp"
#include "certify/definite_blocks.hpp"
#include "domain/cone.hpp"
#include "domain/norm.hpp"
#include "domain/spectrum.hpp"
#include "domain/whitening.hpp"

namespace ellcone::domain {
namespace {

/// Near one it is the distance from one that sets an invariant's size, so that is what keeps its digits.
Rational round_gain(const Rational& gain, Rounding rounding) {
  if (2 * gain < 1 || gain > 2) return round_decimal(gain, 4, rounding);
  return 1 + round_decimal(gain - 1, 3, rounding);
}

/// The gain along the best coordinate axis, which is the whole gain for scalings and diagonal matrices.
Rational axis_gain(const SparseMatrix& source, const SparseMatrix& pulled) {
  Rational square;
  for (Index i = 0; i < source.size(); ++i) square = std::max<Rational>(square, pulled[i][i] / source[i][i]);
  const Rational root = sqrt_up(square, root_digits);
  return root * root == square ? short_up(root) : Rational(0);
}

/// The gains to try, in order: those that may be exact, then ever more padded ones.
std::vector<Rational> candidates(const Estimate& square, const Rational& along_axis) {
  const Rational estimate = sqrt_up(square.value, 18);
  const Rational error = estimate * square.relative_error;
  std::vector<Rational> gains;
  const auto add = [&](const Rational& gain) {
    if (std::ranges::find(gains, gain) == gains.end()) gains.push_back(gain);
  };
  for (const Rational& exact : {Rational(1), along_axis, round_gain(estimate, Rounding::Nearest)}) {
    if (abs(exact - estimate) <= error) add(exact);
  }
  for (const long padding : {1L, 1'000L, 1'000'000L, 10'000'000'000L}) {
    add(round_gain(estimate + padding * error, Rounding::Up));
  }
  return gains;
}

/// A certified g with g^2 source - pulled semidefinite.
std::optional<Rational> find_gain(const SparseMatrix& source, const SparseMatrix& pulled) {
  if (std::ranges::all_of(pulled, &SparseVector::empty)) return Rational(0);
  if (pulled == source) return Rational(1);
  const std::optional<SparseMatrix> white = whitening(source);
  if (!white) return std::nullopt;
  const std::optional<Estimate> square = largest_eigenvalue(certify::congruence(*white, pulled));
  if (!square) return std::nullopt;
  const SparseMatrix identity = identity_matrix(source.size());
  for (const Rational& gain : candidates(*square, axis_gain(source, pulled))) {
    if (certify::bounds_gain(source, identity, pulled, gain)) return gain;
  }
  return std::nullopt;
}

}  // namespace

LinearPart::LinearPart(std::optional<SparseMatrix> columns, Shape source, Shape target, Rational gain)
    : columns_(std::move(columns)),
      source_(std::move(source)),
      target_(std::move(target)),
      gain_(std::move(gain)) {}

LinearPart LinearPart::identity(Shape shape) {
  Shape source = shape;
  return {std::nullopt, std::move(source), std::move(shape), 1};
}

std::optional<LinearPart> LinearPart::certified(const SparseMatrix& matrix, Shape source, Shape target) {
  if (matrix.size() != target->size() || !certify::fits_columns(matrix, source->size()) ||
      !certify::is_symmetric(*source) || !certify::is_symmetric(*target)) {
    return std::nullopt;
  }
  std::optional<SparseMatrix> columns;
  if (matrix != identity_matrix(source->size())) columns = transpose(matrix, source->size());
  // The target's norm is pulled back once, not once for each gain that is tried.
  std::optional<Rational> gain =
      find_gain(*source, columns ? certify::congruence(*columns, *target) : *target);
  if (!gain) return std::nullopt;
  return LinearPart(std::move(columns), std::move(source), std::move(target), std::move(*gain));
}

SparseVector LinearPart::apply(const SparseVector& vector) const {
  return columns_ ? combine_rows(*columns_, vector) : vector;
}

}  // namespace ellcone::domain
