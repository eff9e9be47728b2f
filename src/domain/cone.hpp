// The abstract domain of ellipsoidal cones, from Oulamara and Venet, "Abstract Interpretation with
// Higher-Dimensional Ellipsoids and Conic Extrapolation" (CAV 2015). A cone is an ellipsoid whose centre and
// radius are affine in the loop counters, so it can hold a state that drifts or spreads without bound. It
// takes quadratic space, where a polyhedron round the same states can take exponential space.
//
// Here are the lattice operations, transfer functions and widening that keep a cone's shape. Each result
// contains what it stands for. Vectors are sparse, and cones that share a shape never cost more than their
// entries. docs/domain.md gives the paper's symbols, and says where we depart from it.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "numeric/linear_form.hpp"

namespace ellcone::domain {

/// Symmetric and positive definite. Cones with the same pointer have a ratio of exactly one.
using Shape = std::shared_ptr<const SparseMatrix>;

/// With t = counter - base_level: t >= 0, and t = 0 unless `extrapolated` (then slope and drift are zero).
struct Axis {
  Var counter = 0;
  Rational base_level;
  bool extrapolated = false;
  Rational slope;
  SparseVector drift;
};

/// |x - centre - sum t drift|_shape <= radius + sum t slope. With no axis it is an ellipsoid.
/// Operations on several cones need the same counters in the same order.
struct Cone {
  Shape shape;
  SparseVector centre;
  Rational radius;
  std::vector<Axis> axes;
};

/// A matrix with a certified bound on how much it stretches a norm.
class LinearPart {
 public:
  static LinearPart identity(Shape shape);
  /// Finds the gain from `source` to `target`: exactly one where that holds and nothing clearly less does.
  static std::optional<LinearPart> certified(const SparseMatrix& matrix, Shape source, Shape target);

  const Rational& gain() const { return gain_; }
  const Shape& source() const { return source_; }
  const Shape& target() const { return target_; }
  SparseVector apply(const SparseVector& vector) const;

 private:
  LinearPart(std::optional<SparseMatrix> columns, Shape source, Shape target, Rational gain);
  std::optional<SparseMatrix> columns_;  ///< None for the identity.
  Shape source_;
  Shape target_;
  Rational gain_;
};

/// What x <- A x + offset + sum counter * column + sum w_k generators[k], with |w_k| <= 1, adds to A x.
struct Shift {
  SparseVector offset;
  std::vector<std::pair<Var, SparseVector>> counter_columns;
  std::vector<SparseVector> generators;
};

/// low <= counter <= high, as forms in the cone's other counters with no negative coefficient.
struct CounterBounds {
  LinearForm low;
  std::optional<LinearForm> high;
};

struct Widening {
  Cone helper;  ///< The paper's C+.
  Cone widened;
};

/// Theorem 2. False may also mean that the inclusion could not be certified.
bool includes(const Cone& outer, const Cone& inner);
/// The cone's shape must be the linear part's source.
Cone image(const Cone& cone, const LinearPart& linear, const Shift& shift);
/// Has the first cone's shape, and a centre and drifts near those of the least enclosing ball.
std::optional<Cone> join(std::span<const Cone> cones);
/// The least radius and slopes that cover `cones` with the shape, centre, drifts and base levels of `frame`.
std::optional<Cone> cover(const Cone& frame, std::span<const Cone> cones);
Cone add_counter(Cone cone, Var counter, const Rational& base_level);
Cone increment_counter(Cone cone, Var counter, const Rational& amount);
/// Theorem 3, keeping the shape. Nothing if the cone grows or leans along a counter that has no bound.
std::optional<Cone> remove_counter(const Cone& cone, Var counter, const CounterBounds& bounds);
/// The full widening; the join where the paper leaves it undefined.
std::optional<Widening> widen(const Cone& older, const Cone& newer);

/// Makes a loop's sequence of widenings finite: the paper's operator at first, then frozen centre and
/// drifts with doubling radius and slopes, then nothing, which stands for "no bound".
class WideningSequence {
 public:
  std::optional<Widening> next(const Cone& older, const Cone& newer);

 private:
  int steps_ = 0;
};

}  // namespace ellcone::domain
