#include "engine/linear/narrowing.hpp"

#include <algorithm>

#include "engine/linear/prover.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// The variables that guards tie to others, and the integers that constraints tie to guarded variables.
std::set<Var> worth_narrowing(const Store& store, const certify::LinearTransition& transition) {
  std::set<Var> variables;
  for (const cfg::Guard& guard : transition.guards) {
    for (const Entry& term : guard.form.terms) {
      if (guard.form.terms.size() > 1 && variables.size() < tuning::most_narrowed_variables)
        variables.insert(term.index);
      const std::vector<ConstraintId>& relations = store.at(transition.from).relations_of(term.index);
      for (std::size_t k = 0; k < std::min(relations.size(), tuning::most_narrowed_variables); ++k) {
        const SparseVector& form = store.constraint(relations[k]).form;
        if (!store.in_force(relations[k]) || !certify::is_integral(store.graph(), form)) continue;
        for (const Entry& other : form) {
          if (other.index != term.index && variables.size() < tuning::most_narrowed_variables)
            variables.insert(other.index);
        }
      }
    }
  }
  return variables;
}

}  // namespace

void narrow_transition(Store& store, TransitionId id) {
  std::optional<Prover> prover(std::in_place, store, id);
  const auto refute = [&] {
    store.set_refutation(id, prover->refutation());
    return store.proof().transitions[id].refutation.has_value();
  };
  if (refute()) return;
  std::vector<proof::RangeLemma> lemmas;
  const auto add_lemmas = [&] {
    store.edit(
        id, [&](proof::TransitionProof& own) { std::ranges::move(lemmas, std::back_inserter(own.ranges)); });
    lemmas.clear();
  };
  for (const Var var : worth_narrowing(store, store.transition(id))) {
    for (const bool upper : {true, false}) {
      const LinearForm form = LinearForm::variable(var, upper ? 1 : -1);
      auto proved = prover->upper_bound(form);
      if (!proved || proved->proof.empty()) continue;
      const Rational bound = certify::tighten(store.graph(), form.terms, proved->bound);
      lemmas.push_back({var, upper, shortened(bound), std::move(proved->proof)});
      if (bound == proved->bound.value) continue;
      // Rounding to an integer is news to the linear programme.
      add_lemmas();
      prover.emplace(store, id);
      if (refute()) return;
    }
  }
  if (!lemmas.empty()) add_lemmas();
}

void narrow_transitions(Store& store, const Region& region) {
  for (const TransitionId id : region.transitions()) {
    if (store.budget().exhausted()) return;
    if (store.is_live(id) && !store.transition(id).guards.empty()) narrow_transition(store, id);
  }
}

}  // namespace ellcone::engine
