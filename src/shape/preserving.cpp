// If Q - A'QA is semidefinite, it vanishes on the eigenvectors of A whose eigenvalues have modulus one.
// Those linear equations on Q are solved exactly. Within their solutions the rest can hold with a margin,
// so there a solver may choose, and its choice may be rounded.
#include "shape/preserving.hpp"

#include <algorithm>
#include <cmath>

#include "certify/definite.hpp"
#include "sdp/problem.hpp"
#include "shape/elimination.hpp"

namespace ellcone::shape {
namespace {

/// Where entry (i, j) of a symmetric matrix is kept in a vector.
Index packed(Index i, Index j) {
  const auto [low, high] = std::minmax(i, j);
  return high * (high + 1) / 2 + low;
}

SparseMatrix unpacked(const SparseVector& vector, std::size_t size) {
  SparseMatrix matrix(size);
  for (Index i = 0; i < size; ++i) {
    for (Index j = 0; j < size; ++j) matrix[i].add(j, vector[packed(i, j)]);
  }
  return matrix;
}

/// (Q - A'QA) u = 0, for each u in the basis.
void add_equations(const SparseMatrix& matrix, const std::vector<SparseVector>& basis,
                   SparseMatrix& equations) {
  const SparseMatrix columns = transpose(matrix, matrix.size());
  for (const SparseVector& u : basis) {
    const SparseVector image = multiply(matrix, u);
    for (Index i = 0; i < matrix.size(); ++i) {
      std::vector<Entry> terms;
      for (const Entry& right : u) terms.push_back({packed(i, right.index), right.value});
      for (const Entry& left : columns[i]) {
        for (const Entry& right : image) {
          terms.push_back({packed(left.index, right.index), -left.value * right.value});
        }
      }
      equations.emplace_back(std::move(terms));
    }
  }
}

/// The linear space of shapes that meet the equations, in doubles and in the variables' own scales.
class Family {
 public:
  Family(const System& system, std::vector<SparseVector> basis)
      : size_(system.dimension), scales_(diagonal_matrix(system.scales)), basis_(std::move(basis)) {
    for (const SparseVector& vector : basis_) {
      const Matrix member = sandwich(scales_, to_dense(unpacked(vector, size_), size_));
      norms_.push_back(frobenius_norm(member));
      members_.push_back(1 / norms_.back() * member);
    }
  }

  /// Weights on the basis that make Q, and each Q - A'QA away from A's unit part, as definite as can be.
  std::optional<Vector> widest_margin(const System& system, const std::vector<UnitPart>& parts) const {
    if (basis_.size() == 1) return Vector{trace(members_[0]) < 0 ? -1.0 : 1.0};
    sdp::Problem problem;
    std::vector<sdp::Affine> weights(basis_.size());
    std::ranges::generate(weights, [&] { return problem.new_scalar(); });
    const sdp::Affine margin = problem.new_scalar();
    const auto require_margin = [&](std::size_t size, auto image_of) {
      sdp::Block block(size);
      for (std::size_t k = 0; k < members_.size(); ++k) add_term(block, weights[k], image_of(members_[k]));
      add_term(block, margin, scaled_identity(size, -1));
      problem.require_semidefinite(std::move(block));
    };
    require_margin(size_, [](const Matrix& q) { return q; });
    for (std::size_t k = 0; k < parts.size(); ++k) {
      const Matrix flipped =
          transposed(inverse_of_lower(scales_) * to_dense(system.matrices[k], size_) * scales_);
      const Matrix rest = complement(parts[k].basis);
      require_margin(rest.rows(), [&](const Matrix& q) { return sandwich(rest, q - sandwich(flipped, q)); });
    }
    sdp::Affine room = 1;
    for (std::size_t k = 0; k < members_.size(); ++k) room.add_scaled(weights[k], -trace(members_[k]));
    problem.require_nonnegative(room);
    problem.maximize(margin);
    const std::optional<sdp::Solution> solution = problem.solve();
    if (!solution) return std::nullopt;
    Vector found;
    for (std::size_t k = 0; k < members_.size(); ++k) found.push_back((*solution)(weights[k]) / norms_[k]);
    if (!std::ranges::all_of(found, [](double weight) { return std::isfinite(weight); })) return std::nullopt;
    return found;
  }

  /// The member with about these weights, scaled so that the largest is one.
  SparseMatrix rounded_member(const Vector& weights, int digits) const {
    const double top = std::abs(std::ranges::max(weights, {}, [](double w) { return std::abs(w); }));
    double top_effect = 0;
    for (std::size_t k = 0; k < weights.size(); ++k) {
      top_effect = std::max(top_effect, std::abs(weights[k]) * norms_[k]);
    }
    SparseVector sum;
    for (std::size_t k = 0; k < weights.size(); ++k) {
      if (!(std::abs(weights[k]) * norms_[k] > top_effect * std::pow(10.0, -digits))) continue;
      sum.add_scaled(basis_[k], round_decimal(weights[k] / top, digits, Rounding::Nearest));
    }
    return unpacked(sum, size_);
  }

 private:
  static void add_term(sdp::Block& block, const sdp::Affine& weight, const Matrix& matrix) {
    for (std::size_t i = 0; i < block.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) block(i, j).add_scaled(weight, matrix(i, j));
    }
  }

  /// Orthonormal rows that span what is orthogonal to the vectors.
  Matrix complement(const std::vector<SparseVector>& vectors) const {
    const Matrix rows = to_dense(vectors, size_) * inverse_of_lower(scales_);
    Vector factors = row_norms(rows);
    for (double& factor : factors) factor = 1 / factor;
    const auto spectrum = spectrum_of(outer_square(transposed(diagonal_matrix(factors) * rows)));
    if (!spectrum) return {0, size_};
    return transposed(column_range(spectrum->vectors, 0, size_ - vectors.size()));
  }

  std::size_t size_;
  Matrix scales_;
  std::vector<SparseVector> basis_;
  std::vector<Matrix> members_;  ///< The basis, each divided by its norm.
  Vector norms_;
};

bool is_definite(const SparseMatrix& matrix) {
  const auto kernel = null_space(matrix, matrix.size());
  return kernel && kernel->empty() && certify::is_semidefinite(matrix);
}

std::optional<SparseMatrix> solve_for_shape(const System& system, const std::vector<UnitPart>& parts) {
  SparseMatrix equations;
  for (std::size_t k = 0; k < parts.size(); ++k) add_equations(system.matrices[k], parts[k].basis, equations);
  auto basis = null_space(equations, system.dimension * (system.dimension + 1) / 2);
  if (!basis || basis->empty()) return std::nullopt;
  const Family family(system, std::move(*basis));
  const std::optional<Vector> weights = family.widest_margin(system, parts);
  if (!weights) return std::nullopt;
  for (const int digits : {2, 4, 8, 15}) {
    SparseMatrix shape = family.rounded_member(*weights, digits);
    if (is_definite(shape) && all_within_gain(system.matrices, shape, 1)) return shape;
  }
  return std::nullopt;
}

}  // namespace

bool all_within_gain(const std::vector<SparseMatrix>& matrices, const SparseMatrix& shape,
                     const Rational& gain) {
  return std::ranges::all_of(
      matrices, [&](const SparseMatrix& matrix) { return certify::bounds_gain(shape, matrix, shape, gain); });
}

SparseVector exact_centre(const Problem& problem) {
  SparseVector offsets;
  for (const Mode& mode : problem.modes) offsets.add_scaled(mode.offset, 1);
  if (offsets.empty()) return {};
  SparseMatrix sum(problem.dimension);
  for (const Mode& mode : problem.modes) {
    for (Index i = 0; i < problem.dimension; ++i) sum[i].add(i, 1);
    for (Index i = 0; i < mode.matrix.size(); ++i) sum[i].add_scaled(mode.matrix[i], -1);
  }
  return solve_exactly(std::move(sum), offsets).value_or(SparseVector());
}

Proposal propose_preserving(const Problem& problem, const System& system,
                            const std::vector<std::size_t>& marginal) {
  std::optional<SparseMatrix> shape = identity_matrix(system.dimension);
  if (!all_within_gain(system.matrices, *shape, 1)) {
    std::vector<UnitPart> parts(system.matrices.size());
    bool has_equations = false;
    for (const std::size_t k : marginal) {
      parts[k] = unit_part(system.matrices[k]).value_or(UnitPart());
      if (parts[k].is_defective) return {};
      has_equations = has_equations || !parts[k].basis.empty();
    }
    shape = has_equations ? solve_for_shape(system, parts) : std::nullopt;
  }
  if (shape) return {Proposal::Kind::Preserving, std::move(*shape), exact_centre(problem)};
  return {};
}

}  // namespace ellcone::shape
