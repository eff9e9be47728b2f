// The ascending iteration in the domain of template constraints (Sankaranarayanan, Sipma and Manna, 2005):
// for each chosen linear form, the bound starts from nothing and rises until every transition keeps it. A
// linear programme gives each transition's bound, with Farkas multipliers as its proof. The same iteration
// finds the transitions and locations that no run reaches.
#include "engine/linear/widening.hpp"

#include <algorithm>

#include "engine/cones/accumulators.hpp"
#include "engine/fixpoint/worklist.hpp"
#include "engine/linear/obligations.hpp"
#include "engine/linear/templates.hpp"
#include "engine/passes/passes.hpp"

namespace ellcone::engine {
namespace {

/// The abstract values are the bounds of `goals` in the store, none of which is in force at the start.
class TemplateDomain : public Domain {
 public:
  TemplateDomain(Store& store, const Region& region, const std::vector<ConstraintId>& goals)
      : store_(store),
        goals_(goals),
        states_(goals.size()),
        obligations_(obligations_of(store, region, goals)) {}

  void solve(const Region& region) {
    std::vector<TransitionId> live;
    for (const auto& [id, list] : obligations_) live.push_back(id);
    for (const LocationId id : region.locations) store_.set_reached(id, false);
    iterate({store_.graph(), region.locations, live}, *this);
    std::vector<proof::ByInduction> reasons = reasons_of(store_, obligations_, goals_.size());
    for (std::size_t goal = 0; goal < goals_.size(); ++goal) {
      if (!store_.in_force(goals_[goal])) continue;
      const Rational bound = store_.constraint(goals_[goal]).bound;
      store_.set_bound(goals_[goal], std::nullopt);
      store_.improve(goals_[goal], bound, std::move(reasons[goal]));
    }
  }

  Outcome join(LocationId /*location*/, Transitions changed) override { return apply(changed, false); }
  Outcome widen(LocationId /*head*/, Transitions changed) override { return apply(changed, true); }

 private:
  struct State {
    BoundWidening widening;
    bool is_lost = false;
  };

  Outcome apply(Transitions transitions, bool widens) {
    Outcome outcome = Outcome::Stable;
    std::set<std::size_t> widened;  // several transitions back to a head are still one iteration
    for (const TransitionId id : transitions) {
      const bool gives_up = store_.budget().exhausted();
      Prover prover(store_, id);
      store_.set_refutation(id, gives_up ? std::nullopt : prover.refutation());
      if (!store_.is_live(id)) continue;
      const LocationId target = store_.transition(id).to;
      if (!store_.at(target).reached) outcome = Outcome::Changed;
      store_.set_reached(target, true);
      for (auto [goal, value] : bounds_broken_by(id, gives_up ? nullptr : &prover)) {
        State& state = states_[goal];
        if (value) state.widening.note(*value);
        if (value && widens && widened.insert(goal).second) value = state.widening.widen(*value);
        state.is_lost = !value;
        store_.set_bound(goals_[goal], value);
        outcome = Outcome::Changed;
      }
    }
    return outcome;
  }

  /// Each with its bound after the transition. With no prover, none has one.
  std::vector<std::pair<std::size_t, Limit>> bounds_broken_by(TransitionId id, Prover* prover) {
    std::vector<std::pair<std::size_t, Limit>> broken;
    for (Obligation& obligation : obligations_[id]) {
      if (states_[obligation.goal].is_lost) continue;
      auto proved = prover != nullptr ? prover->upper_bound(obligation.after) : std::nullopt;
      if (!proved) {
        broken.emplace_back(obligation.goal, std::nullopt);
        continue;
      }
      obligation.proof = std::move(proved->proof);
      const ConstraintId goal = goals_[obligation.goal];
      const proof::Constraint& constraint = store_.constraint(goal);
      const Rational value = certify::tighten(store_.graph(), constraint.form, proved->bound);
      if (!store_.in_force(goal) || value > constraint.bound)
        broken.emplace_back(obligation.goal, shortened(value));
    }
    return broken;
  }

  Store& store_;
  const std::vector<ConstraintId>& goals_;
  std::vector<State> states_;
  Obligations obligations_;
};

/// Intervals would only be slow on a wide pack, so its templates wait until it has had its chance of a cone.
std::vector<ConstraintId> first_goals(Task& task) {
  std::set<Var> left_out = task.left_to_cones.emplace(wide_walk(task.store, task.region));
  for (const Pack& pack : packs_of(task.store, task.region)) {
    if (pack.variables.size() > tuning::widest_pack_for_intervals)
      left_out.insert(pack.variables.begin(), pack.variables.end());
  }
  task.has_deferred_templates = !left_out.empty();
  return propose_constraints(task.store, task.region, left_out);
}

/// Only a guard can stop a counter, and policy iteration finds that, so counters are not widened twice.
std::vector<ConstraintId> later_goals(Task& task) {
  const std::set<Var> counters = counters_of(task.store.graph(), task.region);
  std::vector<ConstraintId> goals = propose_constraints(task.store, task.region, task.left_to_cones.value());
  std::erase_if(goals, [&](ConstraintId id) {
    const SparseVector& form = task.store.constraint(id).form;
    return form.size() == 1 && counters.contains(form.front().index);
  });
  return goals;
}

void widen_templates(Task& task) {
  const std::vector<ConstraintId> goals = task.left_to_cones ? later_goals(task) : first_goals(task);
  if (!goals.empty() || !task.region.is_loop())
    TemplateDomain(task.store, task.region, goals).solve(task.region);
}

}  // namespace

const Pass passes::widening{"widening", widen_templates};

}  // namespace ellcone::engine
