// Bounds variables that grow too fast for a cone, in a loop of known length. The candidate is a vast range,
// which holds if searches back to the start of the loop then find a smaller one.
#include <algorithm>

#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

class VastRanges : public Candidate {
 public:
  VastRanges(Store& store, std::vector<ConstraintId> ends) : store_(store), ends_(std::move(ends)) {}

  void assume() override {
    for (const ConstraintId id : ends_) store_.set_bound(id, vast_);
  }
  Verdict validate() override {
    const auto has_fallen = [&](ConstraintId id) { return store_.constraint(id).bound < vast_; };
    return std::ranges::all_of(ends_, has_fallen) ? Verdict::Holds : Verdict::Refuted;
  }

 private:
  Store& store_;
  std::vector<ConstraintId> ends_;
  Rational vast_ = power(10, tuning::horizon_range_digits);
};

void bound_to_horizon(Task& task) {
  Store& store = task.store;
  const LocationId head = task.region.locations.front();
  const cfg::Counter& counter = store.graph().locations[head].counters.back();
  const Limit last = store.at(head).range(counter.var).high;
  if (task.region.locations.size() > 1 || !store.at(head).reached || !last ||
      *last - counter.base_level > tuning::longest_horizon)
    return;
  SupportRefiner::Goals goals;
  std::vector<ConstraintId> missing;
  for (const Pack& pack : packs_of(store, task.region)) {
    for (const Var var : pack.variables) {
      if (is_bounded_in(store, task.region, var)) continue;
      goals.emplace_back(head, var);
      for (const int sign : {1, -1}) {
        const ConstraintId id = store.declare(head, SparseVector::unit(var, sign));
        if (!store.in_force(id)) missing.push_back(id);
      }
    }
  }
  VastRanges candidate(store, std::move(missing));
  establish(store, candidate, [&] { task.workspace.refiner.refine_ranges(goals, 1); });
}

}  // namespace

const Pass passes::horizon{"horizon", bound_to_horizon};

}  // namespace ellcone::engine
