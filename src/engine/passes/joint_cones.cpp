// One cone for all the accumulators of a loop together. It knows that they cannot all be extreme at once,
// which their separate cones do not. An assertion's own shape serves better, so it is left out if there is
// one.
#include <algorithm>

#include "engine/cones/accumulators.hpp"
#include "engine/cones/builder.hpp"
#include "engine/passes/passes.hpp"

namespace ellcone::engine {
namespace {

void find_joint_cone(Task& task) {
  if (task.has_assertion_cone) return;
  // Guards, not counters, are what hold a variable that has a bound in an endless loop.
  const auto is_bounded = [&](Var var) { return is_bounded_in(task.store, task.region, var); };
  std::vector<Var> free = accumulators_of(task.store, task.region);
  if (!std::ranges::all_of(counters_of(task.store.graph(), task.region), is_bounded))
    std::erase_if(free, is_bounded);
  if (free.size() > 1) find_walk_cone(task, free);
}

}  // namespace

const Pass passes::joint_cones{"joint-cones", find_joint_cone};

}  // namespace ellcone::engine
