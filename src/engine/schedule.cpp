// The order of the passes. The tables are the whole of it; Scheduler only reads them.
#include "engine/schedule.hpp"

#include <algorithm>

#include "engine/cases/growth_lemmas.hpp"
#include "engine/cases/lemma.hpp"
#include "engine/dependence.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace passes {
namespace {

const std::vector<const Pass*> templates{&widening, &policy_iteration, &guard_ranges};
constexpr unsigned for_templates = Start | Ranges | Ellipsoids | Ghosts | RetryTemplates;
constexpr unsigned for_cones = Start | Ranges | Ghosts;

/// The candidates under which a loop is analysed, outermost first.
const std::vector<const CandidatePass*> assumed{&dead_branches, &delay_lines, &integer_ranges, &term_ranges};

/// A row runs only for news that other rows have posted since it last ran. Equal rows count as one, so a
/// repeat costs nothing unless something has happened in between.
const Schedule in_loop{
    {{&wrap_templates}, Start},                        // only in lemmas
    {templates, for_templates},                        // bound the inputs of the packs
    {{&inherited_bounds, &guarded_polytopes}, Start},  // only in lemmas
    {{&bounded_cones, &reference_cones}, for_cones},   // hold the packs that contract
    {{&rotating_cones, &mutual_bounds}, Start},
    {{&guarded_cones}, Start},
    {templates, for_templates},  // build on the cones' tangents
    {{&support}, Start | Ranges | Ellipsoids},
    {{&growing_cones, &assertion_cones, &joint_cones}, for_cones},  // their slopes are the tight ranges
    {templates, for_templates},
    {{&polynomial_growth, &horizon, &slow_growth, &ghosts}, Start},  // for what is still unbounded
    {templates, for_templates},
    {{&support}, Start | Ranges | Ellipsoids},
};
const Schedule finish_loop{{{&ghost_ranges, &switched_polytopes, &whole_bounds}, Start},
                           {{&policy_iteration, &support}, RetryTemplates}};
/// These come after the candidates have been settled, since a lemma builds on all that is known.
const Schedule by_cases{{{&exact_ends, &normal_basis, &term_bounds, &range_cases}, Start}};

/// A few pieces cost less than the enclosures that they make needless.
const Schedule before_failure{{{&magnitudes, &quick_term_refutation}, Start}};
const Schedule on_entry{{{&entering_terms, &parameter_bounds}, Start}};
const Schedule outside_loops{{{&guard_ranges, &widening, &inherited_bounds, &support, &term_bounds}, Start}};
const Schedule at_failure{
    {{&refutation, &path_refutation, &term_refutation, &check_polytopes, &check_cases}, Start}};

/// All that runs in a lemma of many cells, each with a box.
const Schedule in_boxes{{{&inherited_bounds, &guard_ranges, &term_bounds}, Start}};
const Schedule at_failure_in_boxes{{{&term_refutation}, Start}};

}  // namespace
}  // namespace passes

void analyse_region(Scheduler& scheduler, Workspace& workspace, const Region& region) {
  using namespace passes;
  Store& store = workspace.store;
  const auto run = [&](const Schedule& schedule, int sweeps = 1) {
    scheduler.run(schedule, Task(workspace, region), sweeps);
  };
  const bool is_failure = kind_of(store.graph(), region) == cfg::Location::Kind::Failed;
  if (workspace.depth == Depth::Boxes) return run(is_failure ? at_failure_in_boxes : in_boxes);
  if (is_failure) run(before_failure);
  if (is_failure && is_ruled_out(store, region.locations.front())) return;
  run(on_entry);
  if (std::ranges::none_of(region.entering, [&](TransitionId id) { return store.is_live(id); })) {
    for (const LocationId location : region.locations) store.set_reached(location, false);
  } else if (region.is_loop()) {
    const double start = store.budget().spent();
    scheduler.run_under(assumed, workspace, region, [&] {
      run(in_loop, tuning::most_sweeps);
      if (workspace.depth == Depth::Full) run(finish_loop);
    });
    if (!bent_by(store, region.inside).empty())
      workspace.curved_work[region.locations.front()] = store.budget().spent() - start;
    run(by_cases);
  } else {
    run(is_failure ? at_failure : outside_loops);
  }
}

std::vector<std::string> pass_names() {
  using namespace passes;
  std::vector<std::string> names;
  names.reserve(assumed.size());
  for (const CandidatePass* pass : assumed) names.emplace_back(pass->name);
  for (const Schedule* schedule :
       {&before_failure, &on_entry, &in_loop, &finish_loop, &by_cases, &outside_loops, &at_failure}) {
    for (const Stage& stage : *schedule) {
      for (const Pass* pass : stage.passes) {
        if (std::ranges::count(names, pass->name) == 0) names.emplace_back(pass->name);
      }
    }
  }
  names.emplace_back(growth_lemmas_name);
  return names;
}

}  // namespace ellcone::engine
