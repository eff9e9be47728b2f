// Passes the tight range of a ghost on to the variable that it equals. Induction bounds a variable only by
// its update, so this has that update, written in ghosts, searched for; policy iteration does the rest.
#include "engine/linear/equalities.hpp"
#include "engine/passes/passes.hpp"

namespace ellcone::engine {
namespace {

void refine_ghost_ranges(Task& task) {
  const Store& store = task.store;
  const auto first_ghost = static_cast<Var>(store.graph().variables.size());
  if (store.proof().ghosts.empty() || store.budget().effort() == 0) return;
  for (const TransitionId id : task.region.inside) {
    if (!store.is_live(id)) continue;
    const certify::LinearTransition& transition = store.transition(id);
    for (const auto& [var, update] : transition.updates) {
      if (var >= first_ghost || !store.at(transition.to).bounds(var)) continue;
      const SparseVector form = in_ghosts(store, transition.from, state_part(update.terms));
      if (form.size() < 2 || form.back().index < first_ghost) continue;
      task.workspace.refiner.refine_both_ways(transition.from, form);
      task.news |= RetryTemplates;
    }
  }
}

}  // namespace

const Pass passes::ghost_ranges{"ghost-ranges", refine_ghost_ranges};

}  // namespace ellcone::engine
