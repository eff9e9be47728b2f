#include "sdp/problem.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ellcone::sdp {
namespace {

struct ThreadState {
  Solver solver = solve_with_csdp;
  std::size_t calls = 0;
};

ThreadState& thread_state() {
  thread_local ThreadState state;
  return state;
}

}  // namespace

void Affine::add_scaled(const Affine& other, double factor) {
  if (factor == 0) return;
  constant += factor * other.constant;
  // Counted, because `other` may be this object.
  const std::size_t count = other.terms.size();
  const std::size_t first = terms.size();
  terms.resize(first + count);
  for (std::size_t i = 0; i < count; ++i) {
    terms[first + i] = {other.terms[i].unknown, factor * other.terms[i].coefficient};
  }
}

Affine operator+(Affine a, const Affine& b) {
  a.add_scaled(b, 1);
  return a;
}

Affine operator-(Affine a, const Affine& b) {
  a.add_scaled(b, -1);
  return a;
}

Affine operator-(const Affine& a) {
  return -1.0 * a;
}

Affine operator*(double factor, const Affine& a) {
  Affine product;
  product.add_scaled(a, factor);
  return product;
}

std::size_t Block::position(std::size_t row, std::size_t column) {
  const auto [low, high] = std::minmax(row, column);
  return high * (high + 1) / 2 + low;
}

double Solution::operator()(const Affine& expression) const {
  double sum = expression.constant;
  for (const Term& term : expression.terms) sum += term.coefficient * values.at(term.unknown);
  return sum;
}

Affine Problem::new_scalar() {
  Affine scalar;
  scalar.terms.push_back({unknowns_++, 1});
  return scalar;
}

Block Problem::new_symmetric(std::size_t size) {
  Block block(size);
  for (std::size_t column = 0; column < size; ++column) {
    for (std::size_t row = 0; row <= column; ++row) block(row, column) = new_scalar();
  }
  return block;
}

void Problem::require_semidefinite(Block block) {
  if (block.size() > 0) blocks_.push_back(std::move(block));
}

void Problem::require_nonnegative(const Affine& expression) {
  blocks_.emplace_back(1)(0, 0) = expression;
}

std::optional<Solution> Problem::solve() const {
  ThreadState& state = thread_state();
  ++state.calls;
  Answer answer = state.solver(*this);
  if (!answer || answer->size() != unknowns_) return std::nullopt;
  if (!std::ranges::all_of(*answer, [](double value) { return std::isfinite(value); })) return std::nullopt;
  return Solution{std::move(*answer)};
}

std::size_t call_count() {
  return thread_state().calls;
}

ScopedSolver::ScopedSolver(Solver solver)
    : previous_(std::exchange(thread_state().solver, std::move(solver))) {}

ScopedSolver::~ScopedSolver() {
  thread_state().solver = std::move(previous_);
}

}  // namespace ellcone::sdp
