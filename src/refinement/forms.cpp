#include "refinement/forms.hpp"

#include <algorithm>

namespace ellcone::refinement {

LinearForm substituted(const LinearForm& form, const Substitution& values, Meter& meter) {
  meter.pay_for(form);
  if (std::ranges::none_of(form.terms, [&](const Entry& term) { return values.contains(term.index); }))
    return form;
  std::map<Var, Rational> sums;
  Rational constant = form.constant;
  const auto add = [&](Rational& sum, const Rational& value) {
    sum += value;
    meter.pay_for(sum);
  };
  for (const auto& [var, coefficient] : form.terms) {
    const auto found = values.find(var);
    if (found == values.end()) {
      add(sums[var], coefficient);
      continue;
    }
    for (const Entry& term : found->second.terms) add(sums[term.index], coefficient * term.value);
    add(constant, coefficient * found->second.constant);
  }
  std::vector<Entry> terms;
  terms.reserve(sums.size());
  for (auto& [var, sum] : sums) terms.push_back({var, std::move(sum)});
  return {SparseVector(std::move(terms)), constant};
}

std::vector<bool> needed_locals(const cfg::Transition& transition, bool guards_count) {
  std::vector<bool> needed(transition.locals.size());
  const auto mark = [&](const LinearForm& form) {
    for (const Entry& term : form.terms) {
      if (cfg::is_local(term.index)) needed[term.index - cfg::first_local] = true;
    }
  };
  for (const auto& [var, form] : transition.updates) mark(form);
  if (guards_count) std::ranges::for_each(transition.guards, mark, &cfg::Guard::form);
  for (std::size_t k = needed.size(); k-- > 0;) {
    if (needed[k]) std::ranges::for_each(transition.locals[k].arguments, mark);
  }
  return needed;
}

void reorder_locals(cfg::Transition& transition, const std::vector<Index>& order) {
  std::map<Var, Var> numbers;
  std::vector<cfg::Local> locals;
  locals.reserve(order.size());
  for (const Index k : order) {
    numbers[cfg::first_local + k] = cfg::first_local + static_cast<Var>(locals.size());
    locals.push_back(std::move(transition.locals[k]));
  }
  transition.locals = std::move(locals);
  for_each_form(transition, [&](LinearForm& form) {
    if (form.is_constant() || !cfg::is_local(form.terms.back().index)) return;
    std::vector<Entry> terms(form.terms.begin(), form.terms.end());
    for (Entry& term : terms) {
      if (cfg::is_local(term.index)) term.index = numbers.at(term.index);
    }
    form.terms = SparseVector(std::move(terms));
  });
}

void drop_unused_locals(cfg::Transition& transition) {
  const std::vector<bool> needed = needed_locals(transition, true);
  std::vector<Index> order;
  for (Index k = 0; k < needed.size(); ++k) {
    if (needed[k]) order.push_back(k);
  }
  if (order.size() < needed.size()) reorder_locals(transition, order);
}

void check_modular(const RefinedGraph& source, const std::vector<Var>& variables, const Rational& modulus,
                   Meter& meter) {
  meter.pay_for(modulus);
  demand(is_integer(modulus) && modulus > 1 && bit_size(modulus) <= limits::modulus_bits,
         "a modulus must be an integer above one, and within the limit");
  const auto is_whole = [&](Var var) {
    return source.keeps(SparseVector::unit(var)) && source.graph.variables[var].integer;
  };
  demand(std::ranges::all_of(variables, is_whole) &&
             std::ranges::adjacent_find(variables, std::greater_equal{}) == variables.end(),
         "a modular move needs kept integer variables, in increasing order");
}

void check_thresholds(const std::vector<Rational>& thresholds, Meter& meter) {
  for (const Rational& threshold : thresholds) meter.pay_for(threshold);
  demand(
      !thresholds.empty() && std::ranges::adjacent_find(thresholds, std::greater_equal{}) == thresholds.end(),
      "a split's thresholds are missing, or do not increase");
}

std::vector<cfg::Guard> condition_of(const SparseVector& form, const std::vector<Rational>& thresholds,
                                     Index interval) {
  std::vector<cfg::Guard> guards;
  if (interval > 0) guards.push_back({-LinearForm{form, -thresholds[interval - 1]}, true});
  if (interval < thresholds.size()) guards.push_back({{form, -thresholds[interval]}, false});
  return guards;
}

void tighten(cfg::Guard& guard, const std::vector<cfg::Variable>& variables,
             const std::vector<cfg::Local>& locals, Meter& meter) {
  const auto is_whole = [&](const Entry& term) {
    return cfg::is_local(term.index) ? locals[term.index - cfg::first_local].integer
                                     : variables[term.index].integer;
  };
  if (guard.form.is_constant() || !std::ranges::all_of(guard.form.terms, is_whole)) return;
  Rational unit;  // The greatest number of which each coefficient is a whole multiple.
  for (const auto& [var, value] : guard.form.terms) {
    unit = fraction(gcd(unit.get_num(), value.get_num()), lcm(unit.get_den(), value.get_den()));
    meter.pay_for(unit);
  }
  LinearForm form = Rational(1 / unit) * guard.form;
  form.constant = guard.strict ? Rational(floor_of(form.constant) + 1) : ceil_of(form.constant);
  guard = {std::move(form), false};
}

}  // namespace ellcone::refinement
