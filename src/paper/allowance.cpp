#include "paper/allowance.hpp"

#include <algorithm>
#include <cmath>

#include "domain/ellipsoid.hpp"
#include "domain/norm.hpp"
#include "domain/shapes.hpp"

namespace ellcone::paper {
namespace {

constexpr double most_work_for_a_program = 3e9;
constexpr double solver_iterations = 20;
/// Setting a program up and checking its answer in rationals costs about this for each block.
constexpr double work_for_a_block = 3e5;
constexpr int fewest_digits = 3;

/// An interior-point iteration is mostly the making of its Schur complement.
double work_of_program(std::size_t dimension, std::size_t blocks, std::size_t block_size) {
  const double unknowns = static_cast<double>(dimension * (dimension + 1)) / 2;
  const auto size = static_cast<double>(block_size);
  const double schur = unknowns * size * size * (size + unknowns / 2);
  return static_cast<double>(blocks) * (work_for_a_block + solver_iterations * schur);
}

}  // namespace

bool is_affordable(std::size_t dimension, std::size_t blocks, std::size_t block_size) {
  return dimension <= domain::most_fitted_variables &&
         work_of_program(dimension, blocks, block_size) <= most_work_for_a_program;
}

bool pay_for_program(engine::Budget& budget, std::size_t dimension, std::size_t blocks,
                     std::size_t block_size) {
  if (budget.exhausted() || !is_affordable(dimension, blocks, block_size)) return false;
  budget.spend(work_of_program(dimension, blocks, block_size));
  return true;
}

std::optional<SparseMatrix> readable_shape(const SparseMatrix& shape, double slack) {
  Rational largest;
  for (Index i = 0; i < shape.size(); ++i) largest = std::max(largest, shape[i][i]);
  if (largest <= 0) return std::nullopt;
  const int digits = fewest_digits + (slack < 1 ? static_cast<int>(std::ceil(-std::log10(slack))) : 0);
  const std::optional<domain::Shape> rounded =
      domain::short_shape(domain::scaled(1 / largest, shape), digits);
  if (!rounded) return std::nullopt;
  return **rounded;
}

}  // namespace ellcone::paper
