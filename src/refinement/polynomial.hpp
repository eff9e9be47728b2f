// Polynomials in a transition's variables and locals, with exact coefficients, for the move Lift.
#pragma once

#include <optional>

#include "refinement/meter.hpp"

namespace ellcone::refinement {

/// No coefficient is zero. The empty monomial holds the constant.
using Polynomial = std::map<Monomial, Rational>;

Polynomial polynomial_of(const LinearForm& form);
/// sum += factor * other
void add_scaled(Polynomial& sum, const Polynomial& other, const Rational& factor, Meter& meter);
/// Nothing if it would pass the limits on terms or degree.
std::optional<Polynomial> product(const Polynomial& a, const Polynomial& b, Meter& meter);

/// Multiplies out a transition's products and powers. Any other local stays, and so does one that is too big.
class Expansion {
 public:
  Expansion(const cfg::Transition& transition, Meter& meter);

  Polynomial of(const LinearForm& form) const;
  /// The monomial with each variable that has a value replaced by it. Nothing if that is too big.
  std::optional<Polynomial> of(const Monomial& monomial, const std::map<Var, LinearForm>& values) const;
  /// The locals that were multiplied out.
  const std::map<Var, Polynomial>& locals() const { return locals_; }

 private:
  std::optional<Polynomial> product_of(const std::vector<LinearForm>& factors) const;

  Meter& meter_;
  std::map<Var, Polynomial> locals_;
};

/// Whether a Lift added the variable.
bool is_monomial(const cfg::Variable& variable);
inline bool is_lifted(const cfg::Graph& graph) {
  return !graph.variables.empty() && is_monomial(graph.variables.back());
}
/// The variable that stands for a monomial: an auxiliary with a name such as "k*k".
cfg::Variable variable_for(const Monomial& monomial, const std::vector<cfg::Variable>& variables);

}  // namespace ellcone::refinement
