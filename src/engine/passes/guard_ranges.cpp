// Refutes the guarded transitions that cannot be taken, and gives the others the ranges that their guards
// imply.
#include "engine/linear/narrowing.hpp"
#include "engine/passes/passes.hpp"

namespace ellcone::engine {
namespace {

void find_guard_ranges(Task& task) {
  const cfg::Location::Kind kind = kind_of(task.store.graph(), task.region);
  // An unrolled loop has a transition for each iteration, and only the report reads what they give.
  if (kind == cfg::Location::Kind::Sample) return;
  if (kind != cfg::Location::Kind::Reached) return narrow_transitions(task.store, task.region);
  // One way to a check that cannot be refuted makes it reachable.
  for (const TransitionId id : task.region.entering) {
    if (task.store.budget().exhausted()) return;
    if (task.store.is_live(id) && !task.store.transition(id).guards.empty())
      narrow_transition(task.store, id);
    if (task.store.is_live(id)) return;
  }
}

}  // namespace

const Pass passes::guard_ranges{"guard-ranges", find_guard_ranges};

}  // namespace ellcone::engine
