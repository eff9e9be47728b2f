// Tightens the range of each bounded variable by support-function refinement, which support/refiner.hpp
// describes.
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

void refine_supports(Task& task) {
  const Store& store = task.store;
  const Region& region = task.region;
  // Unless a guard sorts them, the variables that no transition here changes keep the ranges that they came
  // with.
  const std::set<Var> changed = changed_by(store, region.transitions());
  const bool is_sorted = !region.is_loop() && has_guards(store, region.entering);
  SupportRefiner::Goals goals;
  for (const LocationId location : region.locations) {
    const bool is_join = store.graph().locations[location].kind == cfg::Location::Kind::Join;
    if (!store.at(location).reached || (is_join && region.is_loop())) continue;
    for (const auto& [form, id] : store.at(location).constraints) {
      if (form.size() == 1 && form.front().value > 0 && (is_sorted || changed.contains(form.front().index)) &&
          !task.held_by_polytopes.contains(form.front().index))
        goals.emplace_back(location, form.front().index);
    }
  }
  const bool is_reported = region.is_loop() || kind_of(store.graph(), region) == cfg::Location::Kind::Exit;
  if (store.budget().effort() > 0)
    task.workspace.refiner.refine_ranges(std::move(goals), is_reported ? 1 : tuning::side_search_share);
  // Tighter ranges may refute a branch, or make a guard bite.
  if (has_guards(store, region.inside)) task.news |= RetryTemplates;
}

}  // namespace

const Pass passes::support{"support", refine_supports};

}  // namespace ellcone::engine
