// Proves a check by refuting each transition to its failure, as engine/checks.hpp describes.
#include "engine/checks.hpp"
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

void refute_failures(Task& task) {
  int failures = 0;
  for (const TransitionId id : task.region.entering) {
    if (!task.store.is_live(id) || failures == tuning::most_failures_tried) continue;
    refute_transition(task.store, task.workspace.refiner, id);
    if (task.store.is_live(id)) ++failures;
  }
}

}  // namespace

const Pass passes::refutation{"refutation", refute_failures};

}  // namespace ellcone::engine
