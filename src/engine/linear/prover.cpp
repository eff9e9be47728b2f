#include "engine/linear/prover.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/tuning.hpp"
#include "numeric/echelon.hpp"

namespace ellcone::engine {
namespace {

using HypothesisKind = proof::Hypothesis::Kind;

/// The constraint on just the form's variables, with the weight that cancels them. Among very many
/// constraints, as the searches for each sample of a block leave, a linear programme may have no room for it.
std::optional<proof::LinearProof> matching_constraint(const Store& store, LocationId location,
                                                      const LinearForm& form) {
  const Place& place = store.at(location);
  const auto is_crowded = [&](const Entry& term) {
    return place.relations_of(term.index).size() > tuning::hub_size;
  };
  if (std::ranges::none_of(form.terms, is_crowded)) return std::nullopt;
  const SparseVector state = state_part(form.terms);
  const auto found = place.constraints.find(normalised(store.graph(), state));
  if (found == place.constraints.end() || !store.in_force(found->second)) return std::nullopt;
  return proof::LinearProof{
      {{HypothesisKind::Constraint, found->second}, state.front().value / found->first.front().value}};
}

}  // namespace

Prover::Prover(const Store& store, const certify::TransitionContext& context, std::size_t first_open)
    : store_(store), context_(context) {
  const auto offer = [&](HypothesisKind kind, std::size_t index) {
    const proof::Hypothesis name{kind, static_cast<std::uint32_t>(index)};
    const auto known = context.hypothesis(name);
    if (!known || (known->form.terms.size() < 2 && kind != HypothesisKind::NormBound)) return;
    for (const Entry& term : known->form.terms) own_by_variable_.emplace(term.index, name);
  };
  const proof::TransitionProof& own = store.proof().transitions[context.id()];
  for (std::size_t k = 0; k < context.transition().guards.size(); ++k) {
    const SparseVector& terms = context.transition().guards[k].form.terms;
    const auto is_open = [&](const Entry& term) {
      const std::size_t local = term.index - cfg::first_local;
      return cfg::is_local(term.index) && local >= first_open &&
             context.transition().locals[local].kind != cfg::Local::Kind::Input;
    };
    if (terms.size() > 1 && std::ranges::none_of(terms, is_open)) offer(HypothesisKind::Guard, k);
  }
  for (std::size_t k = 0; k < own.norms.size(); ++k) offer(HypothesisKind::NormBound, k);
  // The ranges of so many terms would fill every programme, and take longer to list than to solve.
  const auto is_sloped = [](const auto& entry) { return !entry.second.slopes.empty(); };
  const bool is_long = 2 * std::ranges::count_if(own.enclosures, is_sloped) >
                       static_cast<std::ptrdiff_t>(tuning::most_programme_rows);
  for (const auto& [local, enclosure] : own.enclosures) {
    if (enclosure.computed != Range{} || enclosure.step != Range{}) ordered_.insert(cfg::first_local + local);
    if (enclosure.slopes.empty() || is_long) continue;
    offer(HypothesisKind::ValueLow, local);
    offer(HypothesisKind::ValueHigh, local);
  }
}

const Prover::Row& Prover::row(proof::Hypothesis name) {
  const auto [found, is_new] = rows_.try_emplace(name);
  Row& row = found->second;
  if (is_new) {
    row.form = context_.hypothesis(name).value().form;
    for (const Entry& term : row.form.terms) row.coefficients.push_back(to_double(term.value));
    row.limit = -to_double(row.form.constant);
  }
  return row;
}

const Prover::Problem& Prover::problem(const std::vector<Var>& seeds) {
  const auto [found, is_new] = problems_.try_emplace(seeds);
  Problem& problem = found->second;
  if (!is_new) return problem;
  const auto add_variable = [&](Var var) {
    if (problem.places.try_emplace(var, problem.variables.size()).second) problem.variables.push_back(var);
  };
  std::set<proof::Hypothesis> taken;
  const auto add_row = [&](proof::Hypothesis name) {
    if (problem.rows.size() >= tuning::most_programme_rows || !taken.insert(name).second) return;
    const SparseVector& terms = row(name).form.terms;
    const auto added =
        std::ranges::count_if(terms, [&](const Entry& e) { return !problem.places.contains(e.index); });
    if (added > 0 &&
        problem.variables.size() + added > std::max(tuning::most_programme_variables, seeds.size() + 8))
      return;
    problem.rows.push_back(name);
    for (const Entry& term : terms) add_variable(term.index);
  };
  if (seeds.size() > 4 * tuning::most_programme_variables) return problem;
  std::ranges::for_each(seeds, add_variable);
  for (std::size_t next = 0; next < problem.variables.size();) {  // the list grows meanwhile
    const Var var = problem.variables[next++];
    const auto [first, last] = own_by_variable_.equal_range(var);
    for (auto own = first; own != last; ++own) add_row(own->second);
    const std::vector<ConstraintId>& relations = store_.at(context_.transition().from).relations_of(var);
    if (relations.size() > tuning::largest_hub) continue;
    for (const ConstraintId id : relations) {
      if (store_.in_force(id) &&
          (relations.size() <= tuning::hub_size || can_bound(store_.constraint(id), var)))
        add_row({HypothesisKind::Constraint, id});
    }
  }
  if (!problem.rows.empty()) fill_programme(problem);
  return problem;
}

/// A cone's tangent says nothing of its counter while the cone's own variables are free.
bool Prover::can_bound(const proof::Constraint& constraint, Var var) const {
  const auto* tangent = std::get_if<proof::ByCone>(&constraint.reason);
  if (tangent == nullptr) return true;
  const std::vector<Var>& pack = store_.proof().cones[tangent->cone].variables;
  return std::ranges::any_of(constraint.form, [&](const Entry& term) {
    return std::ranges::binary_search(pack, term.index) &&
           (term.index == var || constrains(term.index) ||
            context_.limit(term.index, term.value < 0) != nullptr);
  });
}

void Prover::fill_programme(Problem& problem) {
  LinearProgramme& programme = problem.programme;
  for (const Var var : problem.variables) {
    const Rational* low = context_.limit(var, false);
    const Rational* high = context_.limit(var, true);
    programme.low.push_back(low != nullptr ? to_double(*low) : -infinity);
    programme.high.push_back(high != nullptr ? to_double(*high) : infinity);
  }
  for (const proof::Hypothesis name : problem.rows) {
    const Row& source = row(name);
    std::vector<double>& dense = programme.rows.emplace_back(problem.variables.size());
    auto coefficient = source.coefficients.begin();
    for (const Entry& term : source.form.terms) dense[problem.places[term.index]] = *coefficient++;
    programme.limits.push_back(source.limit);
  }
}

SimplexResult Prover::solve(const Problem& problem, const std::vector<double>& objective) {
  if (problem.rows.empty()) return {};
  SimplexResult result = maximise(problem.programme, objective);
  const std::size_t table = objective.size() * (problem.rows.size() + 2 * objective.size());
  store_.budget().spend(5000 + 4.0 * static_cast<double>((result.pivots + 1) * table));
  return result;
}

std::pair<const Prover::Problem*, SimplexResult> Prover::solve(const SparseVector& objective) {
  std::vector<Var> seeds;
  for (const Entry& term : objective) seeds.push_back(term.index);
  const Problem& found = problem(seeds);
  if (found.rows.empty()) return {&found, {}};
  std::vector<double> dense;
  for (const Entry& term : objective) dense.push_back(to_double(term.value));
  dense.resize(found.variables.size());
  return {&found, solve(found, dense)};
}

proof::LinearProof Prover::exact_weights(const Problem& problem, const SimplexResult& result,
                                         const SparseVector& objective) {
  // Unknown k is row k's weight, and the last column is the right-hand side.
  const auto count = static_cast<Index>(result.rows.size());
  Echelon system;
  for (const std::size_t place : result.cancelled) {
    const Var var = problem.variables[place];
    SparseVector equation;
    for (Index k = 0; k < count; ++k)
      equation.add(k, row(problem.rows[result.rows[k].first]).form.terms[var]);
    equation.add(count, objective[var]);
    system.insert(equation);
  }
  // A ray has one unknown too many, and any positive value for it will do.
  if (result.kind == SimplexResult::Kind::Infeasible) {
    for (Index k = count; k-- > 0 && system.rows().size() < count;) {
      if (result.rows[k].second > 0 && !system.rows().contains(k))
        system.insert(SparseVector({{k, 1}, {count, 1}}));
    }
  }
  proof::LinearProof proof;
  for (const auto& [k, solution] : system.rows()) {
    if (k < count && solution[count] > 0)
      proof.push_back({problem.rows[result.rows[k].first], solution[count]});
  }
  store_.budget().spend(2000.0 * count * count);
  return proof;
}

std::optional<ProvedBound> Prover::upper_bound(const LinearForm& form) {
  int eliminations = tuning::most_error_eliminations;
  return by_order(form, eliminations);
}

/// A rounding error is too small for the simplex method to see, so the hypotheses on its order are tried one
/// by one. Each takes the form's last such error out of it.
std::optional<ProvedBound> Prover::by_order(const LinearForm& form, int& eliminations) {
  std::optional<ProvedBound> best = by_simplex(form);
  const Entry* last = nullptr;
  for (const Entry& term : form.terms) {
    if (ordered_.contains(term.index)) last = &term;
  }
  if (last == nullptr) return best;
  using enum proof::Hypothesis::Kind;
  for (const auto kind :
       last->value > 0 ? std::array{ComputedHigh, StepHigh} : std::array{ComputedLow, StepLow}) {
    const proof::Hypothesis name{kind, last->index - cfg::first_local};
    const std::optional<cfg::Guard> known = context_.hypothesis(name);
    if (!known || eliminations-- <= 0) continue;
    const Rational weight = abs(last->value);
    std::optional<ProvedBound> other = by_order(form - weight * known->form, eliminations);
    if (!other || (best && other->bound.value >= best->bound.value)) continue;
    best = {std::move(other->bound), combined(weight, {{name, 1}}, std::move(other->proof))};
  }
  return best;
}

std::optional<ProvedBound> Prover::by_simplex(const LinearForm& form) {
  store_.budget().spend(1000 + 300 * static_cast<double>(form.terms.size()));
  std::optional<ProvedBound> best;
  if (auto plain = context_.upper_bound(form)) best = {std::move(*plain), {}};
  const Place& source = store_.at(context_.transition().from);
  const auto is_tied = [&](const Entry& term) {
    return own_by_variable_.contains(term.index) || !source.relations_of(term.index).empty();
  };
  if (std::ranges::none_of(form.terms, is_tied)) return best;
  const auto consider = [&](proof::LinearProof proof) {
    auto bound = context_.upper_bound(form, proof);
    if (bound &&
        (!best || bound->value < best->bound.value || (bound->value == best->bound.value && bound->strict))) {
      best = {std::move(*bound), std::move(proof)};
    }
  };
  if (auto match = matching_constraint(store_, context_.transition().from, form)) consider(std::move(*match));
  const auto [found, result] = solve(form.terms);
  if (result.kind == SimplexResult::Kind::Optimal && !result.rows.empty())
    consider(exact_weights(*found, result, form.terms));
  return best;
}

ProvedRange Prover::range(const LinearForm& form) {
  ProvedRange result;
  if (auto high = upper_bound(form)) {
    result.range.high = shortened(high->bound.value);
    result.proof.high = std::move(high->proof);
  }
  if (auto low = upper_bound(-form)) {
    result.range.low = -shortened(low->bound.value);
    result.proof.low = std::move(low->proof);
  }
  return result;
}

std::optional<proof::LinearProof> Prover::refutation() {
  // If a guard's form can be shown to be positive, or zero where something is strict, no run gets past it.
  const std::vector<cfg::Guard>& guards = context_.transition().guards;
  for (auto k = static_cast<std::uint32_t>(guards.size()); k-- > 0;) {
    const proof::LinearProof guard{{{HypothesisKind::Guard, k}, 1}};
    if (context_.is_refuted_by(guard)) return guard;
    const LinearForm opposite = -guards[k].form;
    if (const auto match = matching_constraint(store_, context_.transition().from, opposite)) {
      if (auto sum = combined(1, guard, *match); context_.is_refuted_by(sum)) return sum;
    }
    const auto [found, result] = solve(opposite.terms);
    proof::LinearProof proof;
    if (result.kind == SimplexResult::Kind::Infeasible) {
      proof = exact_weights(*found, result, {});
    } else if (result.kind == SimplexResult::Kind::Optimal &&
               result.value + to_double(opposite.constant) <= 1e-9 * result.scale) {
      proof = combined(1, guard, exact_weights(*found, result, opposite.terms));
    }
    if (!proof.empty() && context_.is_refuted_by(proof)) return proof;
    if (std::ranges::none_of(opposite.terms,
                             [&](const Entry& term) { return ordered_.contains(term.index); }))
      continue;
    if (const auto ordered = upper_bound(opposite)) proof = combined(1, guard, ordered->proof);
    if (!proof.empty() && context_.is_refuted_by(proof)) return proof;
  }
  return std::nullopt;
}

std::vector<proof::Multiplier<double>> Prover::suggest(const std::vector<Var>& variables,
                                                       const std::vector<double>& objective) {
  const Problem& found = problem(variables);
  std::vector<double> dense = objective;
  dense.resize(found.variables.size());
  const SimplexResult result = solve(found, dense);
  std::vector<proof::Multiplier<double>> multipliers;
  if (result.kind != SimplexResult::Kind::Optimal) return multipliers;
  for (const auto& [index, weight] : result.rows) {
    if (weight > 0 && std::isfinite(weight)) multipliers.push_back({found.rows[index], weight});
  }
  return multipliers;
}

proof::LinearProof combined(const Rational& first_weight, const proof::LinearProof& first,
                            proof::LinearProof second) {
  if (first_weight == 0) return second;
  for (const auto& [name, weight] : first) {
    const auto same = std::ranges::find(second, name, &proof::Multiplier<Rational>::hypothesis);
    if (same == second.end()) {
      second.push_back({name, first_weight * weight});
    } else {
      same->weight += first_weight * weight;
    }
  }
  return second;
}

}  // namespace ellcone::engine
