// Lowers the bounds that widening overshot, by the policy iteration of linear/policy.hpp. A constraint that
// is out of force comes into force once every transition bounds it.
#include "engine/linear/policy.hpp"
#include "engine/passes/passes.hpp"

namespace ellcone::engine {
namespace {

void iterate_policies(Task& task) {
  Store& store = task.store;
  const Region& region = task.region;
  if (store.budget().exhausted()) return;
  const std::set<Var> changed = changed_by(store, region.transitions());
  const bool only_carries = region.locations.size() == 1 && !has_guards(store, region.entering);
  std::vector<ConstraintId> goals;
  for (const LocationId location : region.locations) {
    for (const auto& [form, id] : store.at(location).constraints) {
      // A range that merely passes through is as widening found it.
      if (only_carries && form.size() == 1 && store.in_force(id) && !changed.contains(form.front().index))
        continue;
      if (form.size() == 1 && store.is_delay_element(form.front().index)) continue;
      // A wide cone has thousands of tangents, and induction would find no better ones.
      const bool is_tangent =
          form.size() > 1 && std::holds_alternative<proof::ByCone>(store.constraint(id).reason);
      if (store.at(location).reached && !is_tangent) goals.push_back(id);
    }
  }
  lower_bounds(store, region, std::move(goals));
}

}  // namespace

const Pass passes::policy_iteration{"policy-iteration", iterate_policies};

}  // namespace ellcone::engine
