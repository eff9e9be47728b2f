#include "cfg/quadratic.hpp"

#include <algorithm>

namespace ellcone::cfg {
namespace {

using LocalKind = Local::Kind;

/// weight * left * right. A list of them stands for their sum.
struct Term {
  Rational weight;
  LinearForm left;
  LinearForm right;
};
using Terms = std::vector<Term>;

/// Empty if the form has no term of degree two.
Terms expand(const LinearForm& form, const Locals& locals) {
  Terms terms;
  LinearForm linear;
  for (const auto& [var, weight] : form.terms) {
    if (locals.is(var, LocalKind::Product)) {
      terms.push_back({weight, locals[var].arguments[0], locals[var].arguments[1]});
    } else if (!locals.is(var, LocalKind::Power) || locals[var].exponent != 2) {
      linear.terms.add(var, weight);
    } else if (const LinearForm& base = locals[var].arguments[0];
               base.terms.size() == 1 && base.constant == 0 &&
               locals.is(base.terms.front().index, LocalKind::Norm)) {
      const Local& norm = locals[base.terms.front().index];
      const Rational scale = weight * power(base.terms.front().value, 2);
      for (std::size_t i = 0; i < norm.arguments.size(); ++i) {
        terms.push_back({scale * norm.weights[i], norm.arguments[i], norm.arguments[i]});
      }
    } else {
      terms.push_back({weight, base, base});
    }
  }
  if (terms.empty()) return terms;
  const LinearForm one = LinearForm::number(1);
  if (!linear.is_constant()) terms.push_back({1, linear, one});
  if (form.constant != 0) terms.push_back({form.constant, one, one});
  return terms;
}

/// The sum as a symmetric matrix over its variables and, last, the constant 1.
class QuadraticForm {
 public:
  QuadraticForm(const Terms& terms, std::vector<Var> variables, Budget& budget)
      : variables_(std::move(variables)), rows_(variables_.size() + 1), budget_(budget) {
    for (const Term& term : terms) {
      add_product(term.weight / 2, term.left, term.right);
      add_product(term.weight / 2, term.right, term.left);
    }
  }

  /// Completes squares, positive ones first. Nothing if a product is left that has no square to go with.
  std::optional<Terms> eliminate() {
    Terms squares;
    while (const std::optional<std::size_t> pivot = next_pivot()) {
      const Rational weight = diagonal(*pivot);
      const LinearForm root = Rational(1 / weight) * rows_[*pivot];
      add_product(-weight, root, root);
      squares.push_back({weight, root, root});
    }
    if (std::ranges::any_of(rows_, [](const LinearForm& row) { return row != LinearForm{}; }))
      return std::nullopt;
    return squares;
  }

 private:
  void add_product(const Rational& weight, const LinearForm& left, const LinearForm& right) {
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const Rational& entry = i < variables_.size() ? left.terms[variables_[i]] : left.constant;
      if (entry == 0) continue;
      rows_[i].add_scaled(right, weight * entry);
      budget_.spend(rows_[i]);
    }
  }

  const Rational& diagonal(std::size_t i) const {
    return i < variables_.size() ? rows_[i].terms[variables_[i]] : rows_[i].constant;
  }

  std::optional<std::size_t> next_pivot() const {
    for (const int sign : {1, -1}) {
      for (std::size_t i = 0; i < variables_.size(); ++i) {
        if (sgn(diagonal(i)) == sign) return i;
      }
    }
    if (rows_.back().is_constant() && rows_.back().constant != 0) return variables_.size();
    return std::nullopt;
  }

  std::vector<Var> variables_;
  std::vector<LinearForm> rows_;
  Budget& budget_;
};

std::optional<Terms> as_squares(const Terms& terms, const Locals& locals, Budget& budget) {
  const bool all_squares =
      std::ranges::all_of(terms, [](const Term& term) { return term.left == term.right; });
  const auto negatives = std::ranges::count_if(terms, [](const Term& term) { return term.weight < 0; });
  if (all_squares && negatives <= 1) return terms;
  SparseVector seen;
  for (const Term& term : terms) {
    for (const Entry& entry : term.left.terms) seen.add(entry.index, 1);
    for (const Entry& entry : term.right.terms) seen.add(entry.index, 1);
    if (seen.size() > limits::quadratic_variables) return all_squares ? std::optional(terms) : std::nullopt;
  }
  std::vector<Var> variables;
  for (const Entry& entry : seen) variables.push_back(entry.index);
  // Counters go last, so that they end up in the centre and the radius.
  std::stable_partition(variables.begin(), variables.end(), [&](Var var) { return !locals.is_integer(var); });
  return QuadraticForm(terms, std::move(variables), budget).eliminate();
}

}  // namespace

std::vector<Guard> as_norm_guards(const Guard& guard, Locals& locals, Budget& budget) {
  const Terms terms = expand(-guard.form, locals);
  const std::optional<Terms> squares = terms.empty() ? std::nullopt : as_squares(terms, locals, budget);
  if (!squares) return {guard};

  // The guard says that the positive squares add up to more than the negative ones, and so more than each.
  Terms negatives;
  std::ranges::copy_if(*squares, std::back_inserter(negatives), [](const Term& t) { return t.weight < 0; });
  if (negatives.empty()) negatives.push_back({-1, {}, {}});
  const Rational scale = -negatives.front().weight;
  std::vector<LinearForm> arguments;
  std::vector<Rational> weights;
  for (const Term& square : *squares) {
    if (square.weight < 0) continue;
    arguments.push_back(square.left);
    weights.emplace_back(square.weight / scale);
  }
  const LinearForm norm = locals.norm(std::move(arguments), std::move(weights));
  std::vector<Guard> guards;
  for (const Term& square : negatives) {
    const LinearForm root = sqrt_down(-square.weight / scale) * square.left;
    guards.push_back({root - norm, guard.strict});
    guards.push_back({-root - norm, guard.strict});
  }
  if (negatives.size() > 1) guards.push_back(guard);
  return guards;
}

}  // namespace ellcone::cfg
