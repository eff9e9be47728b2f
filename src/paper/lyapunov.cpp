#include "paper/lyapunov.hpp"

#include <algorithm>

#include "certify/definite.hpp"
#include "certify/definite_blocks.hpp"
#include "domain/volume.hpp"
#include "domain/whitening.hpp"

namespace ellcone::paper {
namespace {

/// A margin above this is no rounding error of the solver's.
constexpr double clear_margin = 1e-5;
/// One solve gives a shape whose eigenvalues, of mean one, are at least this.
constexpr double least_eigenvalue = 1e-4;
/// So a filter in direct form, whose shape is far thinner, takes several solves.
constexpr int most_solves = 5;

struct Margin {
  SparseMatrix shape;
  double margin = 0;
};

/// Maximises t subject to Q - A'QA - t I semidefinite for each A, with the trace of Q fixed.
std::optional<Margin> widest_margin(const std::vector<SparseMatrix>& matrices) {
  const std::size_t size = matrices.front().size();
  sdp::Problem problem;
  const sdp::Affine margin = problem.new_scalar();
  sdp::Block shape(size);
  shape(0, 0) = static_cast<double>(size);
  for (std::size_t row = 1; row < size; ++row) {
    for (std::size_t column = 0; column <= row; ++column) shape(row, column) = problem.new_scalar();
    shape(0, 0).add_scaled(shape(row, row), -1);
  }
  const auto require_above = [&](sdp::Block lower, const sdp::Affine& gap) {
    for (std::size_t row = 0; row < size; ++row) {
      lower(row, row).add_scaled(gap, 1);
      for (std::size_t column = 0; column <= row; ++column)
        lower(row, column) = shape(row, column) - lower(row, column);
    }
    problem.require_semidefinite(std::move(lower));
  };
  require_above(sdp::Block(size), least_eigenvalue);
  for (const SparseMatrix& matrix : matrices) require_above(domain::pulled_back(shape, matrix, size), margin);
  problem.maximize(margin);
  const std::optional<sdp::Solution> solution = problem.solve();
  if (!solution) return std::nullopt;
  return Margin{domain::value_of(shape, *solution), (*solution)(margin)};
}

}  // namespace

std::optional<SparseMatrix> lyapunov_shape(const std::set<SparseMatrix>& matrices, engine::Budget& budget) {
  const std::size_t size = matrices.begin()->size();
  SparseMatrix shape = identity_matrix(size);
  for (int solve = 0; solve < most_solves; ++solve) {
    // Each program is posed in coordinates in which the last shape is the unit ball.
    const std::optional<SparseMatrix> white = domain::whitening(shape);
    if (!white || !pay_for_program(budget, size, matrices.size() + 1, size)) return std::nullopt;
    const SparseMatrix forward = multiply(*white, shape);
    std::vector<SparseMatrix> posed;
    posed.reserve(matrices.size());
    for (const SparseMatrix& matrix : matrices)
      posed.push_back(multiply(multiply(forward, matrix), transpose(*white, size)));
    const std::optional<Margin> found = widest_margin(posed);
    if (!found) return std::nullopt;
    shape = certify::congruence(transpose(forward, size), found->shape);

    // With no margin, as for a rotation, only an exact shape will do, and rounding may hit on it.
    std::optional<SparseMatrix> plain =
        readable_shape(shape, found->margin > clear_margin ? found->margin : 1);
    if (!plain) return std::nullopt;
    const auto keeps = [&](const SparseMatrix& matrix) {
      return certify::bounds_gain(*plain, matrix, *plain, 1);
    };
    if (std::ranges::all_of(matrices, keeps)) return plain;
    if (found->margin < -100 * least_eigenvalue) break;  // No thinner shape would make up for that much.
  }
  return std::nullopt;
}

}  // namespace ellcone::paper
