// Affine functions of numbered variables, with exact coefficients.
#pragma once

#include <utility>

#include "numeric/sparse.hpp"

namespace ellcone {

using Var = Index;

struct LinearForm {
  SparseVector terms;
  Rational constant;

  static LinearForm variable(Var var, const Rational& coefficient = 1) {
    return {SparseVector::unit(var, coefficient), 0};
  }
  static LinearForm number(const Rational& value) { return {{}, value}; }
  bool is_constant() const { return terms.empty(); }

  /// this += factor * other
  void add_scaled(const LinearForm& other, const Rational& factor) {
    if (other.constant != 0) constant += factor * other.constant;
    terms.add_scaled(other.terms, factor);
  }
  bool operator==(const LinearForm&) const = default;
};

inline LinearForm operator+(LinearForm a, const LinearForm& b) {
  a.add_scaled(b, 1);
  return a;
}

inline LinearForm operator-(LinearForm a, const LinearForm& b) {
  a.add_scaled(b, -1);
  return a;
}

inline LinearForm operator*(const Rational& factor, LinearForm form) {
  form.terms *= factor;
  form.constant *= factor;
  return form;
}

inline LinearForm operator-(LinearForm form) {
  return Rational(-1) * std::move(form);
}

/// Replaces each variable for which `replacement` gives a pointer to a form, all at once.
template <class Replacement>
LinearForm substitute(const LinearForm& form, const Replacement& replacement) {
  LinearForm result = LinearForm::number(form.constant);
  for (const auto& [var, coefficient] : form.terms) {
    if (const LinearForm* value = replacement(var)) {
      result.add_scaled(*value, coefficient);
    } else {
      result.terms.add(var, coefficient);
    }
  }
  return result;
}

}  // namespace ellcone
