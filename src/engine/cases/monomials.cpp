#include "engine/cases/monomials.hpp"

#include <algorithm>

#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// The constraints at a location that make an equality with a guard, as i <= n does at the exit i >= n. Then
/// those on `factors` alone, unless a guard outdoes them.
std::vector<LinearForm> premises_for(const Store& store, const refinement::RefinedGraph& refined,
                                     const cfg::Transition& transition, const std::set<Var>& factors) {
  std::vector<LinearForm> premises;
  for (const auto& [form, id] : store.at(refined.places[transition.from].origin).constraints) {
    if (!store.in_force(id) || form.empty() || !refined.keeps(form)) continue;
    const LinearForm premise{form, -store.constraint(id).bound};
    const auto outdoes = [&](const cfg::Guard& guard) {
      return guard.form.terms == premise.terms && guard.form.constant >= premise.constant;
    };
    if (std::ranges::any_of(transition.guards, outdoes)) continue;
    if (std::ranges::count(transition.guards, -premise, &cfg::Guard::form) > 0) {
      premises.insert(premises.begin(), premise);
    } else if (std::ranges::all_of(form, [&](const Entry& term) { return factors.contains(term.index); })) {
      premises.push_back(premise);
    }
  }
  if (premises.size() > tuning::most_premises) premises.resize(tuning::most_premises);
  return premises;
}

}  // namespace

std::optional<refinement::Lift> choose_lift(const Store& store, std::vector<refinement::Monomial> monomials,
                                            const refinement::RefinedGraph& refined) {
  refinement::Lift lift{std::move(monomials)};
  std::erase_if(lift.monomials, [&](const refinement::Monomial& monomial) {
    return std::ranges::any_of(monomial, [&](Var var) { return !refined.kept[var]; });
  });
  if (lift.monomials.empty()) return std::nullopt;
  std::set<Var> factors;
  for (const refinement::Monomial& monomial : lift.monomials)
    factors.insert(monomial.begin(), monomial.end());

  for (TransitionId id = 0; id < refined.graph.transitions.size(); ++id) {
    const cfg::Transition& transition = refined.graph.transitions[id];
    const cfg::Location& target = refined.graph.locations[transition.to];
    const LocationId origin = refined.places[transition.from].origin;
    if (origin == cfg::entry || target.kind == cfg::Location::Kind::Reached ||
        !std::ranges::all_of(refined.paths[id], [&](TransitionId step) { return store.is_live(step); }))
      continue;
    // Inside a loop, products of inequalities serve only to give the monomials ranges.
    const bool is_endless = !target.counters.empty() && !store.at(origin).bounds(target.counters.front().var);
    std::vector<LinearForm> premises =
        premises_for(store, refined, transition, is_endless ? std::set<Var>{} : factors);
    if (!is_endless || !premises.empty()) lift.premises[id] = std::move(premises);
  }
  return lift;
}

}  // namespace ellcone::engine
