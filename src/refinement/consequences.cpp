#include "refinement/consequences.hpp"

#include <algorithm>
#include <set>

#include "numeric/echelon.hpp"

namespace ellcone::refinement {
namespace {

/// The index of a form's constant, when the form is written as a vector.
constexpr Index constant_place = cfg::first_local - 1;

bool is_on_state(const LinearForm& form) {
  return !form.is_constant() && !cfg::is_local(form.terms.back().index);
}

bool has_guard(const cfg::Transition& transition, const LinearForm& form, bool only_strict, Meter& meter) {
  meter.spend(form.terms.size() + transition.guards.size());
  return std::ranges::any_of(transition.guards, [&](const cfg::Guard& guard) {
    return guard.form == form && (guard.strict || !only_strict);
  });
}

LinearForm form_of_row(const SparseVector& row, Index offset) {
  LinearForm form;
  for (const auto& [index, value] : row) {
    if (index - offset == constant_place) {
      form.constant = value;
    } else {
      form.terms.add(index - offset, value);
    }
  }
  return form;
}

void insert_row(Echelon& basis, const SparseVector& row, Meter& meter) {
  basis.insert(row);
  for (const auto& [pivot, each] : basis.rows()) meter.pay_for(LinearForm{each, 0});
}

/// The variables that the guards' equalities determine, in terms of the others.
std::map<Var, LinearForm> solved_equalities(const cfg::Transition& transition, Meter& meter) {
  Echelon equalities;
  for (const cfg::Guard& guard : transition.guards) {
    if (is_on_state(guard.form) && has_guard(transition, -guard.form, false, meter))
      insert_row(equalities, guard.form.terms + SparseVector::unit(constant_place, guard.form.constant),
                 meter);
  }
  std::map<Var, LinearForm> values;
  for (const auto& [pivot, row] : equalities.rows()) {
    if (pivot != constant_place) values[pivot] = LinearForm::variable(pivot) - form_of_row(row, 0);
  }
  return values;
}

/// x*x >= 0, and for an integer also x*x >= |x|.
void add_squares(std::vector<cfg::Guard>& guards, const Tracked& tracked,
                 const std::vector<cfg::Variable>& variables) {
  for (const auto& [monomial, var] : tracked) {
    if (monomial.size() != 2 || monomial[0] != monomial[1]) continue;
    const LinearForm square = LinearForm::variable(var);
    guards.push_back({-square});
    if (!variables[monomial[0]].integer) continue;
    for (const int sign : {1, -1}) guards.push_back({LinearForm::variable(monomial[0], sign) - square});
  }
}

/// Products of two guards come first, then those of three, and so on. One that is not tracked goes no
/// further.
void add_products(std::vector<cfg::Guard>& guards, const cfg::Transition& transition, const Tracked& tracked,
                  Meter& meter) {
  std::set<Var> lifted;
  for (const auto& [monomial, var] : tracked) lifted.insert(monomial.begin(), monomial.end());
  const auto is_lifted = [&](const Entry& term) { return lifted.contains(term.index); };
  std::vector<Polynomial> factors;                           // none is negative
  std::vector<std::pair<Polynomial, std::size_t>> products;  // each with its last factor
  for (const cfg::Guard& guard : transition.guards) {
    if (guard.form.is_constant() || !std::ranges::all_of(guard.form.terms, is_lifted) ||
        has_guard(transition, -guard.form, false, meter))
      continue;
    products.emplace_back(polynomial_of(-guard.form), factors.size());
    factors.push_back(products.back().first);
  }
  for (std::size_t next = 0; next < products.size(); ++next) {  // the list grows meanwhile
    for (std::size_t k = products[next].second; k < factors.size(); ++k) {
      if (products.size() == factors.size() + limits::guard_products) return;
      std::optional<Polynomial> longer = product(products[next].first, factors[k], meter);
      if (!longer) continue;
      if (const std::optional<LinearForm> form = linear_form(*longer, tracked)) {
        guards.push_back({-*form});
        products.emplace_back(std::move(*longer), k);
      }
    }
  }
}

/// The graph writes a quadratic inequality as root <= norm and -root <= norm. Squaring gives it back.
void add_squared_norm(std::vector<cfg::Guard>& guards, const cfg::Transition& transition,
                      const cfg::Guard& guard, const Tracked& tracked, Meter& meter) {
  if (guard.form.is_constant() || is_on_state(guard.form) || guard.form.terms.back().value != -1) return;
  const Var var = guard.form.terms.back().index;
  const cfg::Local& norm = transition.locals[var - cfg::first_local];
  const LinearForm root = guard.form + LinearForm::variable(var);
  if (norm.kind != cfg::Local::Kind::Norm ||
      !has_guard(transition, -root - LinearForm::variable(var), guard.strict, meter))
    return;
  Polynomial excess;
  for (std::size_t k = 0; k <= norm.arguments.size(); ++k) {
    const Polynomial base = polynomial_of(k == 0 ? root : norm.arguments[k - 1]);
    const std::optional<Polynomial> square = product(base, base, meter);
    if (!square) return;
    add_scaled(excess, *square, k == 0 ? Rational(1) : Rational(-norm.weights[k - 1]), meter);
  }
  if (std::optional<LinearForm> form = linear_form(excess, tracked))
    guards.push_back({std::move(*form), guard.strict});
}

}  // namespace

std::optional<LinearForm> linear_form(const Polynomial& polynomial, const Tracked& tracked) {
  LinearForm form;
  for (const auto& [monomial, value] : polynomial) {
    if (monomial.empty()) {
      form.constant = value;
    } else if (monomial.size() == 1) {
      form.terms.add(monomial.front(), value);
    } else if (const auto found = tracked.find(monomial); found != tracked.end()) {
      form.terms.add(found->second, value);
    } else {
      return std::nullopt;
    }
  }
  return form;
}

std::vector<cfg::Guard> implied_equalities(const cfg::Transition& transition, const Tracked& tracked,
                                           Meter& meter) {
  const std::map<Var, LinearForm> values = solved_equalities(transition, meter);
  if (values.empty()) return {};
  // Each row is zero: a monomial's value under the equalities, less its variable. Terms of degree two or more
  // take the first columns, so elimination leaves the rows that are linear at the end.
  constexpr Index linear = cfg::first_local;
  const Expansion expansion({}, meter);
  std::map<Monomial, Index> columns;
  Echelon relations;
  for (const auto& [monomial, var] : tracked) {
    const std::optional<Polynomial> reduced = expansion.of(monomial, values);
    if (!reduced) continue;
    SparseVector row = SparseVector::unit(linear + var, -1);
    for (const auto& [term, value] : *reduced) {
      if (term.size() > 1) {
        row.add(columns.try_emplace(term, static_cast<Index>(columns.size())).first->second, value);
      } else {
        row.add(linear + (term.empty() ? constant_place : term.front()), value);
      }
    }
    insert_row(relations, row, meter);
  }
  std::vector<cfg::Guard> guards;
  for (const auto& [pivot, row] : relations.rows()) {
    if (pivot < linear) continue;
    for (const int sign : {1, -1}) guards.push_back({Rational(sign) * form_of_row(row, linear)});
  }
  return guards;
}

std::vector<cfg::Guard> implied_inequalities(const cfg::Transition& transition, const Tracked& tracked,
                                             const std::vector<cfg::Variable>& variables, Meter& meter) {
  std::vector<cfg::Guard> guards;
  add_squares(guards, tracked, variables);
  add_products(guards, transition, tracked, meter);
  for (const cfg::Guard& guard : transition.guards)
    add_squared_norm(guards, transition, guard, tracked, meter);
  return guards;
}

}  // namespace ellcone::refinement
