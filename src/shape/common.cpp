#include "shape/common.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sdp/problem.hpp"
#include "shape/descent.hpp"
#include "shape/lyapunov.hpp"

namespace ellcone::shape {
namespace {

constexpr std::size_t most_solver_dimension = 12;
constexpr std::size_t most_solver_matrices = 24;
constexpr int most_solves = 5;
constexpr int mean_square_rounds = 12;
/// Descent is the faster, but it stalls short of the optimum, which matters once little slack is left.
constexpr double ample_slack = 0.05;
/// Past this dimension a solve costs several descents, so it is kept for when descent fails.
constexpr std::size_t most_polished_dimension = 6;

/// square_gain * P - B P B' - margin * I
sdp::Block decrease(const sdp::Block& p, const Matrix& b, double square_gain, const sdp::Affine& margin) {
  const std::size_t size = p.size();
  sdp::Block block(size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      sdp::Affine& entry = block(i, j);
      entry.add_scaled(p(i, j), square_gain);
      for (std::size_t k = 0; k < size; ++k) {
        for (std::size_t l = 0; l < size; ++l) entry.add_scaled(p(k, l), -b(i, k) * b(j, l));
      }
    }
    block(i, i).add_scaled(margin, -1);
  }
  return block;
}

std::vector<Matrix> worst_matrices(const std::vector<Matrix>& matrices) {
  std::vector<std::pair<double, std::size_t>> order;
  order.reserve(matrices.size());
  for (const Matrix& matrix : matrices) order.emplace_back(-spectral_norm(matrix), order.size());
  std::ranges::sort(order);
  order.resize(std::min(order.size(), most_solver_matrices));
  std::vector<Matrix> worst(order.size());
  std::ranges::transform(order, worst.begin(), [&](const auto& rank) { return matrices[rank.second]; });
  return worst;
}

/// The factor of the shape that beats `gain` by the widest margin. Repeating this at the gain that results
/// is Dinkelbach's method for the least worst gain.
std::optional<Matrix> widest_margin(const std::vector<Matrix>& matrices, double gain) {
  const std::size_t size = matrices.front().rows();
  sdp::Problem problem;
  const sdp::Block p = problem.new_symmetric(size);
  const sdp::Affine margin = problem.new_scalar();
  sdp::Block above_floor = p;
  sdp::Affine room = static_cast<double>(size);
  for (std::size_t i = 0; i < size; ++i) {
    above_floor(i, i).constant -= 1e-3;
    room.add_scaled(p(i, i), -1);
  }
  problem.require_semidefinite(above_floor);
  problem.require_nonnegative(room);
  for (const Matrix& matrix : matrices)
    problem.require_semidefinite(decrease(p, matrix, gain * gain, margin));
  problem.maximize(margin);
  const std::optional<sdp::Solution> solution = problem.solve();
  if (!solution) return std::nullopt;
  Matrix found(size, size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) found(i, j) = (*solution)(p(i, j));
  }
  return cholesky(found);
}

/// Returns the new worst gain, and leaves the frame alone unless that is lower.
double lower_gain_by_solver(Frame& frame, double gain) {
  std::vector<Matrix> matrices = frame.view().matrices;
  const std::optional<Matrix> lower = widest_margin(worst_matrices(matrices), std::min(gain, 1.0));
  if (!lower) return gain;
  const Matrix inverse = inverse_of_lower(*lower);
  for (Matrix& matrix : matrices) matrix = inverse * matrix * *lower;
  if (!(worst_gain(matrices) < gain) || !frame.refine(*lower)) return gain;
  return worst_gain(frame.view().matrices);
}

/// Approaches the P that the mean of B P B' only rescales. Where all the matrices are about equally
/// stretching, this is close to their best common shape.
std::optional<Matrix> mean_square_factor(const std::vector<Matrix>& matrices) {
  Matrix shape = scaled_identity(matrices.front().rows());
  for (int round = 0; round < mean_square_rounds; ++round) {
    Matrix image(shape.rows(), shape.rows());
    for (const Matrix& matrix : matrices) image = std::move(image) + sandwich(matrix, shape);
    shape = 0.5 * (trace(shape) / trace(image) * image + shape);
  }
  return cholesky(shape);
}

double gain_after_descent(Frame& frame) {
  descend(frame);
  return worst_gain(frame.view().matrices);
}

}  // namespace

Frame starting_frame(const System& system) {
  Frame best(system);
  double best_gain = worst_gain(best.view().matrices);
  const auto consider = [&](Frame frame, const std::optional<Matrix>& step) {
    if (step && !frame.refine(*step)) return;
    const double gain = worst_gain(frame.view().matrices);
    if (!(gain < best_gain)) return;
    best = std::move(frame);
    best_gain = gain;
  };
  // A common shape is also one for the mean, whose own shape can be had however ill-conditioned it is.
  Frame for_mean = best;
  fit_to_mean(for_mean, whiten(for_mean));
  consider(best, inverse_of_lower(diagonal_matrix(system.scales)));
  consider(std::move(for_mean), std::nullopt);
  consider(best, mean_square_factor(best.view().matrices));
  return best;
}

double fit_common(Frame& frame) {
  const double gain = gain_after_descent(frame);
  const std::size_t size = frame.view().axes.rows();
  const double good_enough = size <= most_polished_dimension ? 1 - ample_slack : 1;
  if (gain < good_enough || size > most_solver_dimension) return gain;
  Frame solved = frame;
  double solved_gain = gain;
  for (int solve = 0; solve < most_solves; ++solve) {
    const double before = std::exchange(solved_gain, lower_gain_by_solver(solved, solved_gain));
    if (!(before - solved_gain > 0.2 * std::abs(1 - solved_gain))) break;
  }
  if (!(solved_gain < 1) || 1 - solved_gain < 1.5 * (1 - gain)) return gain;
  solved_gain = gain_after_descent(solved);
  const auto size_in = [](Frame& fitted, double fitted_gain) {
    const Matrix identity = scaled_identity(fitted.view().axes.rows());
    return log_size(fitted.view(), identity, identity, fitted_gain);
  };
  if (size_in(frame, gain) < size_in(solved, solved_gain)) return gain;
  frame = std::move(solved);
  return solved_gain;
}

}  // namespace ellcone::shape
