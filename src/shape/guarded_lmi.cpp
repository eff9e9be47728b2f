#include "shape/guarded_lmi.hpp"

#include <algorithm>
#include <cmath>

namespace ellcone::shape {
namespace {

/// By this much each inequality holds, which outweighs the solver's error and the rounding to decimals.
constexpr double inequality_margin = 1e-5;
/// An input that cannot move would otherwise have no best weight.
constexpr double largest_weight = 1e4;

sdp::Affine new_weight(sdp::Problem& problem) {
  sdp::Affine weight = problem.new_scalar();
  problem.require_nonnegative(weight);
  return weight;
}

/// Adds weight * shape to the leading rows and columns, linearised about `last` and the identity.
void add_weighted(sdp::Block& block, const sdp::Affine& weight, double last, const sdp::Block& shape) {
  for (std::size_t i = 0; i < shape.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) block(i, j).add_scaled(shape(i, j), last);
    block(i, i).add_scaled(weight - last, 1);
  }
}

/// Adds weight * (the column's variable) * (the row's form).
void add_product(sdp::Block& block, const sdp::Affine& weight, std::size_t column, const Matrix& forms,
                 std::size_t row) {
  for (std::size_t j = 0; j < block.size(); ++j) {
    if (forms(row, j) != 0) block(column, j).add_scaled(weight, forms(row, j) * (j == column ? 1 : 0.5));
  }
}

}  // namespace

sdp::Block multiple_of_identity(std::size_t size, const sdp::Affine& factor) {
  sdp::Block block(size);
  for (std::size_t i = 0; i < size; ++i) block(i, i) = factor;
  return block;
}

ModeInequality::ModeInequality(const GuardedMode& mode, const std::vector<Matrix>& factors)
    : last_sector_constants_(mode.guards.rows()) {
  Matrix change = scaled_identity(mode.map.columns());
  if (mode.from) {
    const Matrix& factor = factors[*mode.from];
    states_ = factor.rows();
    source_inverse_ = inverse_of_lower(factor);
    for (std::size_t i = 0; i < states_; ++i) {
      for (std::size_t j = 0; j < states_; ++j) change(i, j) = factor(i, j);
    }
  }
  map_ = inverse_of_lower(factors[mode.to]) * mode.map * change;
  if (mode.guards.rows() == 0) return;
  guards_ = mode.guards * change;
  guard_lengths_ = row_norms(guards_);
  for (std::size_t k = 0; k < guards_.rows(); ++k) {
    for (std::size_t j = 0; j < size(); ++j) guards_(k, j) /= guard_lengths_[k];
  }
}

void ModeInequality::require(sdp::Problem& problem, const sdp::Block& source, const sdp::Block& target,
                             const sdp::Affine& level) {
  const std::size_t one = size() - 1;
  sdp::Block block = multiple_of_identity(size(), -inequality_margin);
  add_congruence(block, -1, target, map_);
  block(one, one).add_scaled(level, 1);
  if (states_ > 0) {
    source_weight_ = new_weight(problem);
    add_weighted(block, source_weight_, last_source_weight_, source);
    block(one, one).add_scaled(source_weight_, -1);
  }
  input_weights_.clear();
  for (std::size_t k = states_; k < one; ++k) {
    const sdp::Affine& weight = input_weights_.emplace_back(new_weight(problem));
    block(k, k).add_scaled(weight, 1);
    block(one, one).add_scaled(weight, -1);
  }
  add_guards(problem, source, block);
  problem.require_semidefinite(std::move(block));
}

void ModeInequality::add_guards(sdp::Problem& problem, const sdp::Block& source, sdp::Block& block) {
  const std::size_t count = guards_.rows();
  pair_weights_ = {count, count, 0.0};
  sectors_ = {count, states_ + 1, 0.0};
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t other = 0; other < k; ++other) {
      const sdp::Affine& weight = pair_weights_(k, other) = new_weight(problem);
      problem.require_nonnegative(largest_weight - weight);
      for (std::size_t j = 0; j < size(); ++j) {
        if (guards_(other, j) != 0) add_product(block, -guards_(other, j) * weight, j, guards_, k);
      }
    }
    // h.x + c is not negative on the ellipsoid of Q if [c Q, h; h', c] is semidefinite.
    sdp::Block positive(states_ + 1);
    for (std::size_t j = 0; j <= states_; ++j) {
      positive(states_, j) = sectors_(k, j) = problem.new_scalar();
      add_product(block, sectors_(k, j), j < states_ ? j : size() - 1, guards_, k);
    }
    add_weighted(positive, sectors_(k, states_), last_sector_constants_[k], source);
    problem.require_semidefinite(std::move(positive));
    problem.require_nonnegative(largest_weight - sectors_(k, states_));
  }
}

Multipliers ModeInequality::read(const sdp::Solution& solution) {
  const auto value = [&](const sdp::Affine& weight) { return std::max(solution(weight), 0.0); };
  const std::size_t count = guards_.rows();
  last_source_weight_ = value(source_weight_);
  Multipliers result{last_source_weight_, {}, Matrix(count, count), Matrix(count, states_ + 1)};
  for (const sdp::Affine& weight : input_weights_) result.inputs.push_back(value(weight));
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t other = 0; other < k; ++other)
      result.pairs(k, other) = value(pair_weights_(k, other)) / guard_lengths_[k] / guard_lengths_[other];
    Matrix slopes(1, states_);
    for (std::size_t j = 0; j < states_; ++j) slopes(0, j) = solution(sectors_(k, j));
    // The tangent that proves it positive is rounded outward.
    last_sector_constants_[k] = std::max(value(sectors_(k, states_)), (1 + 2e-6) * frobenius_norm(slopes));
    slopes = slopes * source_inverse_;
    for (std::size_t j = 0; j < states_; ++j) result.sectors(k, j) = slopes(0, j) / guard_lengths_[k];
    result.sectors(k, states_) = last_sector_constants_[k] / guard_lengths_[k];
  }
  return result;
}

}  // namespace ellcone::shape
