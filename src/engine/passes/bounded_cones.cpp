// Gives each pack that contracts an ellipsoid: a Lyapunov shape, with the least radius that the loop keeps.
// Upstream packs go first, so that their ranges bound the inputs of the rest.
#include <utility>

#include "engine/cones/builder.hpp"
#include "engine/passes/passes.hpp"

namespace ellcone::engine {
namespace {

void find_bounded_cones(Task& task) {
  for (const Pack& pack : packs_of(task.store, task.region)) {
    if (!pack.accumulates && !task.held_by_polytopes.contains(pack.variables.front()) &&
        find_pack_cone(task, pack, false))
      task.news |= Ellipsoids;
  }
  if (std::exchange(task.has_deferred_templates, false)) task.news |= RetryTemplates;
}

}  // namespace

const Pass passes::bounded_cones{"bounded-cones", find_bounded_cones};

}  // namespace ellcone::engine
