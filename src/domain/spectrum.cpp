#include "domain/spectrum.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <utility>

#include "certify/definite_blocks.hpp"
#include "sdp/problem.hpp"

namespace ellcone::domain {
namespace {

bool& eigenvalues_are_by_sdp() {
  thread_local bool by_sdp = false;
  return by_sdp;
}

/// multiplier I - matrix / unit, in the top left of a block of `size` rows.
sdp::Block excess_over(const sdp::Affine& multiplier, const SparseMatrix& matrix, const Rational& unit,
                       std::size_t size) {
  sdp::Block block(size);
  for (Index row = 0; row < matrix.size(); ++row) {
    for (const auto& [column, value] : matrix[row]) block(row, column) = -to_double(value / unit);
    block(row, row).add_scaled(multiplier, 1);
  }
  return block;
}

std::optional<double> top_by_sdp(const SparseMatrix& matrix, const Rational& unit) {
  sdp::Problem problem;
  const sdp::Affine top = problem.new_scalar();
  problem.require_semidefinite(excess_over(top, matrix, unit, matrix.size()));
  problem.minimize(top);
  const std::optional<sdp::Solution> solution = problem.solve();
  if (!solution) return std::nullopt;
  return (*solution)(top);
}

std::optional<double> top_by_eigen(const SparseMatrix& matrix, const Rational& unit) {
  const auto size = static_cast<Eigen::Index>(matrix.size());
  Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(size, size);
  for (Eigen::Index row = 0; row < size; ++row) {
    for (const auto& [column, value] : matrix[row]) {
      if (column <= row) dense(row, column) = to_double(value / unit, Rounding::Down);
    }
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(dense, Eigen::EigenvaluesOnly);
  if (solver.info() != Eigen::Success || !solver.eigenvalues().allFinite()) return std::nullopt;
  return solver.eigenvalues().maxCoeff();
}

}  // namespace

std::optional<Estimate> largest_eigenvalue(const SparseMatrix& matrix) {
  Rational unit;
  for (Index row = 0; row < matrix.size(); ++row) unit = std::max(unit, matrix[row][row]);
  if (unit == 0) return Estimate{};
  unit = round_decimal(unit, 1, Rounding::Up);
  double top = 0;
  unsigned digits = 13;
  for (const std::vector<Index>& block : certify::connected_blocks(matrix)) {
    const SparseMatrix part = certify::principal_part(matrix, block);
    const bool by_sdp = eigenvalues_are_by_sdp() && block.size() > 1;
    const std::optional<double> found = by_sdp ? top_by_sdp(part, unit) : top_by_eigen(part, unit);
    if (!found) return std::nullopt;
    top = std::max(top, *found);
    if (by_sdp) digits = 7;
  }
  return Estimate{unit * Rational(top), 1 / power(10, digits)};
}

ScopedEigenvaluesBySdp::ScopedEigenvaluesBySdp() : previous_(std::exchange(eigenvalues_are_by_sdp(), true)) {}

ScopedEigenvaluesBySdp::~ScopedEigenvaluesBySdp() {
  eigenvalues_are_by_sdp() = previous_;
}

std::optional<Rational> ball_multiplier(const SparseMatrix& matrix, const SparseVector& linear,
                                        const Rational& limit) {
  // The multiplier with the widest margin is the likeliest to pass the rigorous test.
  const std::size_t last = matrix.size();
  sdp::Problem problem;
  const sdp::Affine multiplier = problem.new_scalar();
  const sdp::Affine margin = problem.new_scalar();
  sdp::Block lmi = excess_over(multiplier - margin, matrix, 1, last + 1);
  for (const auto& [row, value] : linear) lmi(last, row) = -to_double(value);
  lmi(last, last) = to_double(limit) - multiplier - margin;
  problem.require_semidefinite(std::move(lmi));
  problem.maximize(margin);
  const std::optional<sdp::Solution> solution = problem.solve();
  if (!solution) return std::nullopt;
  return Rational((*solution)(multiplier));
}

}  // namespace ellcone::domain
