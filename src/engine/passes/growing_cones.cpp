// The paper's conic extrapolation, for the packs of gain one: the cone is widened along each loop's counter
// until an iteration keeps it. The accumulators of a wide walk share one cone, and get none of their own.
#include <algorithm>

#include "engine/cones/accumulators.hpp"
#include "engine/cones/builder.hpp"
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

void find_growing_cones(Task& task) {
  const std::vector<Var> walk = accumulators_of(task.store, task.region);
  const bool is_wide = walk.size() > tuning::most_lone_accumulators;
  if (is_wide) find_walk_cone(task, walk);
  const bool share_a_cone = is_wide && task.packs_with_cone.contains(walk);
  for (const Pack& pack : packs_of(task.store, task.region)) {
    if (task.held_by_polytopes.contains(pack.variables.front())) continue;
    if (!share_a_cone || !std::ranges::binary_search(walk, pack.variables.front()))
      find_pack_cone(task, pack, true);
  }
}

}  // namespace

const Pass passes::growing_cones{"growing-cones", find_growing_cones};

}  // namespace ellcone::engine
