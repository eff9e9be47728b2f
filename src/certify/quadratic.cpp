#include "certify/quadratic.hpp"

#include <algorithm>

#include "certify/definite.hpp"

namespace ellcone::certify {
namespace {

/// A quadratic form in some linear forms. Its matrix in the variables and 1 is forms' weights forms.
class Quadratic {
 public:
  /// Adds factor * vector' shape vector.
  void add(const Rational& factor, const std::vector<LinearForm>& vector, const SparseMatrix& shape) {
    const auto first = static_cast<Index>(forms_.size());
    for (std::size_t i = 0; i < vector.size(); ++i) {
      SparseVector& form = forms_.emplace_back(SparseVector::unit(0, 1));
      form *= vector[i].constant;
      for (const auto& [var, coefficient] : vector[i].terms)
        form.add(places_.try_emplace(var, places_.size() + 1).first->second, coefficient);
      SparseVector& row = weights_.emplace_back();
      for (const auto& [j, value] : shape.at(i)) row.add(first + j, factor * value);
    }
  }

  void add_product(const Rational& factor, const LinearForm& a, const LinearForm& b) {
    add(factor / 2, {a, b}, {SparseVector::unit(1), SparseVector::unit(0)});
  }

  bool is_never_negative() const {
    return is_semidefinite(multiply(transpose(forms_, places_.size() + 1), multiply(weights_, forms_)));
  }

 private:
  std::map<Var, Index> places_;  ///< Place 0 is the constant's.
  SparseMatrix forms_;
  SparseMatrix weights_;
};

}  // namespace

bool checks_quadratic(const proof::Proof& whole, const TransitionContext& context,
                      const std::vector<LinearForm>& vector, const SparseMatrix& shape,
                      const LinearForm& radius, const proof::QuadraticProof& proof) {
  if (!radius.is_constant() || radius.constant < 0) return false;
  Quadratic rest;
  rest.add_product(1, radius, radius);
  rest.add(-1, vector, shape);
  for (const auto& [id, weight] : proof.slacks) {
    if (weight < 0 || id >= whole.cones.size()) return false;
    const proof::ConeClaim& cone = whole.cones[id];
    if (cone.location != context.transition().from) return false;
    std::vector<LinearForm> offsets;
    for (std::size_t i = 0; i < cone.variables.size(); ++i)
      offsets.push_back(LinearForm::variable(cone.variables[i]) - cone.centre.at(i));
    rest.add_product(-weight, cone.radius, cone.radius);
    rest.add(weight, offsets, cone.shape->matrix);
  }
  const auto holds = [&](const proof::Factor& factor) {
    return context.proves_at_most(factor.form, 0, factor.proof);
  };
  if (!std::ranges::all_of(proof.factors, holds)) return false;
  for (const auto& [first, second, weight] : proof.products) {
    if (weight < 0 || std::max(first, second) >= proof.factors.size()) return false;
    rest.add_product(-weight, proof.factors[first].form, proof.factors[second].form);
  }
  return rest.is_never_negative();
}

}  // namespace ellcone::certify
