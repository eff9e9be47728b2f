// The rule for proof::VariableGain. A rotation by a free angle has a gain of exactly one, which no enclosure
// can show, so the matrix inequality is multiplied out, and what cancels by algebra is gone before any
// interval is taken.
#pragma once

#include "certify/transition_context.hpp"
#include "refinement/polynomial.hpp"

namespace ellcone::certify {

/// K' Q K, where some rows are K times a cone's variables, and the entries of K are polynomials.
class Stretch {
 public:
  /// Nothing unless the rows, which are in the graph's own locals, are such a product.
  static std::optional<Stretch> of(const TransitionContext& context, const std::vector<LinearForm>& rows,
                                   const std::vector<Var>& variables, const SparseMatrix& target);

  /// True only if gain^2 source - K' Q K is semidefinite during the transition.
  bool is_within(const SparseMatrix& source, const Rational& gain) const;

 private:
  Range range_of(const refinement::Polynomial& polynomial) const;
  Limit floor_under(const refinement::Polynomial& polynomial) const;

  std::vector<std::vector<refinement::Polynomial>> entries_;
  std::map<Var, Range> ranges_;  ///< Of all that the entries read.
};

/// `target` is the shape of the vector that the rows are taken from.
bool checks_variable_gain(const TransitionContext& context, const proof::ConeClaim& cone,
                          const SparseMatrix& target, const proof::VariableGain& use);

}  // namespace ellcone::certify
