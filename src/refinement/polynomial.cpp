#include "refinement/polynomial.hpp"

#include <algorithm>

namespace ellcone::refinement {
namespace {

void add_term(Polynomial& sum, const Monomial& monomial, const Rational& value, Meter& meter) {
  const auto place = sum.try_emplace(monomial).first;
  place->second += value;
  meter.pay_for(place->second);
  meter.spend(1 + monomial.size() / 4);
  if (place->second == 0) sum.erase(place);
}

}  // namespace

Polynomial polynomial_of(const LinearForm& form) {
  Polynomial result;
  if (form.constant != 0) result[{}] = form.constant;
  for (const auto& [var, value] : form.terms) result[{var}] = value;
  return result;
}

void add_scaled(Polynomial& sum, const Polynomial& other, const Rational& factor, Meter& meter) {
  for (const auto& [monomial, value] : other) add_term(sum, monomial, factor * value, meter);
}

std::optional<Polynomial> product(const Polynomial& a, const Polynomial& b, Meter& meter) {
  if (a.size() * b.size() > limits::product_terms) return std::nullopt;
  Polynomial result;
  for (const auto& [left, x] : a) {
    for (const auto& [right, y] : b) {
      if (left.size() + right.size() > limits::degree) return std::nullopt;
      Monomial both;
      std::ranges::merge(left, right, std::back_inserter(both));
      add_term(result, both, x * y, meter);
    }
  }
  return result;
}

Expansion::Expansion(const cfg::Transition& transition, Meter& meter) : meter_(meter) {
  for (Var k = 0; k < transition.locals.size(); ++k) {
    const cfg::Local& local = transition.locals[k];
    std::optional<Polynomial> value;
    if (local.kind == cfg::Local::Kind::Product) value = product_of(local.arguments);
    if (local.kind == cfg::Local::Kind::Power && local.exponent <= limits::degree)
      value = product_of(std::vector(local.exponent, local.arguments.front()));
    if (value) locals_.emplace(cfg::first_local + k, std::move(*value));
  }
}

Polynomial Expansion::of(const LinearForm& form) const {
  Polynomial result;
  add_term(result, {}, form.constant, meter_);
  for (const auto& [var, value] : form.terms) {
    if (const auto found = locals_.find(var); found != locals_.end()) {
      add_scaled(result, found->second, value, meter_);
    } else {
      add_term(result, {var}, value, meter_);
    }
  }
  return result;
}

std::optional<Polynomial> Expansion::of(const Monomial& monomial,
                                        const std::map<Var, LinearForm>& values) const {
  std::vector<LinearForm> factors;
  for (const Var var : monomial)
    factors.push_back(values.contains(var) ? values.at(var) : LinearForm::variable(var));
  return product_of(factors);
}

std::optional<Polynomial> Expansion::product_of(const std::vector<LinearForm>& factors) const {
  Polynomial result = polynomial_of(LinearForm::number(1));
  for (const LinearForm& factor : factors) {
    std::optional<Polynomial> next = product(result, of(factor), meter_);
    if (!next) return std::nullopt;
    result = std::move(*next);
  }
  return result;
}

bool is_monomial(const cfg::Variable& variable) {
  return variable.auxiliary && variable.name.find('*') != std::string::npos;
}

cfg::Variable variable_for(const Monomial& monomial, const std::vector<cfg::Variable>& variables) {
  cfg::Variable made{.integer = true, .auxiliary = true};
  for (const Var var : monomial) {
    made.name += (made.name.empty() ? "" : "*") + variables[var].name;
    made.integer = made.integer && variables[var].integer;
  }
  return made;
}

}  // namespace ellcone::refinement
