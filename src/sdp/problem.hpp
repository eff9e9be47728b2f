// Semidefinite programming: minimise a linear function of some unknowns, subject to linear matrix
// inequalities (LMIs), each of which says that a symmetric matrix, affine in the unknowns, has no negative
// eigenvalue. It is to ellipsoids what linear programming is to polyhedra. This builds such programs for
// Borchers's interior-point solver CSDP, which works in doubles, so every answer is a proposal that must be
// certified.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

namespace ellcone::sdp {

struct Term {
  std::size_t unknown = 0;
  double coefficient = 0;
};

/// constant + sum of coefficient * unknown. An unknown may occur in several terms.
struct Affine {
  Affine() = default;
  Affine(double value) : constant(value) {}  // NOLINT(google-explicit-constructor): a number is affine.

  /// this += factor * other
  void add_scaled(const Affine& other, double factor);

  double constant = 0;
  std::vector<Term> terms;
};

Affine operator+(Affine a, const Affine& b);
Affine operator-(Affine a, const Affine& b);
Affine operator-(const Affine& a);
Affine operator*(double factor, const Affine& a);

/// A symmetric matrix of affine entries, at first zero. (i, j) and (j, i) name the same entry.
class Block {
 public:
  explicit Block(std::size_t size) : size_(size), entries_(size * (size + 1) / 2) {}
  std::size_t size() const { return size_; }
  Affine& operator()(std::size_t row, std::size_t column) { return entries_.at(position(row, column)); }
  const Affine& operator()(std::size_t row, std::size_t column) const {
    return entries_.at(position(row, column));
  }

 private:
  static std::size_t position(std::size_t row, std::size_t column);

  std::size_t size_;
  std::vector<Affine> entries_;
};

/// A finite value for each unknown. It may be neither optimal nor feasible.
struct Solution {
  std::vector<double> values;
  double operator()(const Affine& expression) const;
};

class Problem {
 public:
  Affine new_scalar();
  Block new_symmetric(std::size_t size);

  void require_semidefinite(Block block);
  void require_nonnegative(const Affine& expression);
  void minimize(const Affine& objective) { objective_ = objective; }
  void maximize(const Affine& objective) { objective_ = -objective; }

  /// Nothing if the problem is infeasible, unbounded, malformed (a NaN, a number past 1e30, an unknown of
  /// another problem) or too large, or if the solver fails. Safe to call from several threads.
  std::optional<Solution> solve() const;

  std::size_t unknowns() const { return unknowns_; }
  const std::vector<Block>& blocks() const { return blocks_; }
  /// What is minimised.
  const Affine& objective() const { return objective_; }

 private:
  std::size_t unknowns_ = 0;
  std::vector<Block> blocks_;
  Affine objective_;
};

/// How often this thread has called Problem::solve.
std::size_t call_count();

/// The value of each unknown, or nothing on failure.
using Answer = std::optional<std::vector<double>>;
using Solver = std::function<Answer(const Problem&)>;

/// The default solver.
Answer solve_with_csdp(const Problem& problem);

/// Replaces this thread's solver while it lives, so that tests can show that no answer is trusted.
class ScopedSolver {
 public:
  explicit ScopedSolver(Solver solver);
  ~ScopedSolver();
  ScopedSolver(const ScopedSolver&) = delete;
  ScopedSolver(ScopedSolver&&) = delete;
  ScopedSolver& operator=(const ScopedSolver&) = delete;
  ScopedSolver& operator=(ScopedSolver&&) = delete;

 private:
  Solver previous_;
};

}  // namespace ellcone::sdp
