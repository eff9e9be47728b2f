// In a lemma, gives each cell what the main proof knows at its origin. This comes after the first widening,
// which would otherwise take those bounds as settled, and never look for each cell's own.
#include "engine/cases/lemma.hpp"
#include "engine/passes/passes.hpp"

namespace ellcone::engine {
namespace {

void inherit_bounds(Task& task) {
  if (task.workspace.parent == nullptr) return;
  const Plan& plan = task.workspace.parent->plan;
  const std::size_t gains = task.store.tally().gains;
  for (const LocationId location : task.region.locations) {
    if (task.store.at(location).reached) inherit(task.store, plan.store(), plan.refined(), location);
  }
  if (task.store.tally().gains > gains) task.news |= RetryTemplates;
}

}  // namespace

const Pass passes::inherited_bounds{"inherited-bounds", inherit_bounds};

}  // namespace ellcone::engine
