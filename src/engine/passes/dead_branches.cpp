// The candidate that the branches which no trial run takes are never taken. A safety clamp that never acts
// would otherwise add a mode, often an unstable one. It holds if what is found without them refutes them.
#include <algorithm>

#include "engine/checks.hpp"
#include "engine/passes/passes.hpp"
#include "engine/terms.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

class DeadBranches : public Candidate {
 public:
  DeadBranches(Workspace& workspace, std::vector<TransitionId> branches)
      : workspace_(workspace), store_(workspace.store), branches_(std::move(branches)) {}

  void assume() override {
    for (const TransitionId id : branches_) store_.set_assumed_dead(id, true);
  }

  Verdict validate() override {
    if (std::erase_if(branches_, [&](TransitionId id) { return !refute(id); }) > 0)
      return !branches_.empty() && ++attempts_ < tuning::most_dead_branch_attempts ? Verdict::Revised
                                                                                   : Verdict::Refuted;
    for (const TransitionId id : branches_) store_.set_assumed_dead(id, false);
    return Verdict::Holds;
  }

 private:
  bool refute(TransitionId id) {
    if (!store_.at(store_.transition(id).from).reached) return true;
    enclose_terms(workspace_, id);
    refute_transition(store_, workspace_.refiner, id);
    return store_.proof().transitions[id].refutation.has_value();
  }

  Workspace& workspace_;
  Store& store_;
  std::vector<TransitionId> branches_;
  int attempts_ = 0;
};

/// Templates follow guards exactly through lone variables, unless widening jumps over a test for equality.
bool templates_suffice(const Store& store, const Region& region) {
  const auto is_coupled = [](const Pack& pack) { return pack.variables.size() > 1; };
  const auto tests_equality = [&](TransitionId id) {
    const std::vector<cfg::Guard>& guards = store.transition(id).guards;
    return std::ranges::any_of(guards, [&](const cfg::Guard& guard) {
      return std::ranges::count(guards, -guard.form, &cfg::Guard::form) > 0;
    });
  };
  return std::ranges::none_of(packs_of(store, region), is_coupled) &&
         std::ranges::none_of(region.inside, tests_equality);
}

std::unique_ptr<Candidate> guess_dead_branches(Workspace& workspace, const Region& region) {
  const Store& store = workspace.store;
  // In a lemma of few variables, polytopes find the dead branches by themselves.
  if (workspace.parent != nullptr && changed_by(store, region.inside).size() <= tuning::widest_polytope)
    return nullptr;
  if (region.inside.size() < 2 || !has_guards(store, region.inside) || templates_suffice(store, region))
    return nullptr;
  std::vector<TransitionId> untaken;
  std::ranges::copy_if(region.inside, std::back_inserter(untaken), [&](TransitionId id) {
    return !store.transition(id).guards.empty() && !workspace.trials(region).taken[id];
  });
  if (untaken.empty() || untaken.size() == region.inside.size() ||
      untaken.size() > tuning::most_dead_branches)
    return nullptr;
  return std::make_unique<DeadBranches>(workspace, std::move(untaken));
}

}  // namespace

const CandidatePass passes::dead_branches{"dead-branches", guess_dead_branches};

}  // namespace ellcone::engine
