// Widening loses variables that hold each other in check, as each jump raises the others. The candidate here
// is a vast range for those that have none. It gives policy iteration multipliers to start from, and holds if
// the least bounds that they keep are far smaller.
#include "engine/linear/policy.hpp"
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

class MutualBounds : public Candidate {
 public:
  MutualBounds(Task& task, std::vector<ConstraintId> goals) : task_(task), goals_(std::move(goals)) {}

  void assume() override {
    for (const ConstraintId id : goals_) task_.store.set_bound(id, vast_);
  }

  Verdict validate() override {
    solve_one_policy(task_.store, task_.region, goals_);
    const auto is_vast = [&](ConstraintId id) { return 1000 * task_.store.constraint(id).bound >= vast_; };
    if (std::erase_if(goals_, is_vast) == 0) return Verdict::Holds;
    const bool goes_on =
        !goals_.empty() && ++attempts_ < tuning::most_mutual_attempts && !task_.store.budget().exhausted();
    return goes_on ? Verdict::Revised : Verdict::Refuted;
  }

 private:
  Task& task_;
  std::vector<ConstraintId> goals_;
  Rational vast_ = power(10, tuning::mutual_range_digits);
  int attempts_ = 0;
};

void find_mutual_bounds(Task& task) {
  const Store& store = task.store;
  std::set<Var> variables;
  for (const Pack& pack : packs_of(store, task.region)) {
    if (!pack.translates) variables.insert(pack.variables.begin(), pack.variables.end());
  }
  std::vector<ConstraintId> goals;
  for (const LocationId location : task.region.locations) {
    for (const auto& [form, id] : store.at(location).constraints) {
      const bool is_lost = form.size() == 1 && !store.in_force(id) && variables.contains(form.front().index);
      if (is_lost && store.at(location).reached) goals.push_back(id);
    }
  }
  if (goals.empty() || store.budget().exhausted()) return;
  MutualBounds candidate(task, std::move(goals));
  establish(task.store, candidate);
}

}  // namespace

const Pass passes::mutual_bounds{"mutual-bounds", find_mutual_bounds};

}  // namespace ellcone::engine
