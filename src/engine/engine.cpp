#include "engine/engine.hpp"

#include <algorithm>

#include "engine/checks.hpp"
#include "engine/cones/cone_finder.hpp"
#include "engine/cones/ghosts.hpp"
#include "engine/linear/ascent.hpp"
#include "engine/linear/descent.hpp"
#include "engine/linear/templates.hpp"
#include "engine/presumption.hpp"
#include "engine/support/closed_loop.hpp"

namespace ellcone::engine {
namespace {

using LocationKind = cfg::Location::Kind;

constexpr int most_cycles = 3;
constexpr int most_hints = 3;

class Engine {
 public:
  Engine(const cfg::Graph& graph, Budget& budget, Findings& findings)
      : store_(graph, budget), findings_(findings), refiner_(store_, findings), terms_(store_, refiner_) {}

  proof::Proof run() {
    std::vector<Region> regions = regions_of(store_.graph());
    // No loop needs what is found at checks or at unrolled heads, so those come last, should the work run
    // out.
    std::ranges::stable_sort(regions, {}, [&](const Region& region) {
      if (!store_.transitions_from(region.locations.front()).empty()) return 0;
      return kind_of(region) == LocationKind::Sample ? 2 : 1;
    });
    for (const Region& region : regions) {
      if (!store_.budget().exhausted()) settle(region);
    }
    return store_.release();
  }

 private:
  LocationKind kind_of(const Region& region) const {
    return store_.graph().locations[region.locations.front()].kind;
  }

  void settle(const Region& region) {
    const auto is_live = [&](TransitionId id) { return store_.is_live(id); };
    for (const TransitionId id : region.entering) {
      if (is_live(id)) terms_.enclose(id);
    }
    if (std::ranges::none_of(region.entering, is_live)) {
      for (const LocationId location : region.locations) store_.set_reached(location, false);
    } else if (region.is_loop()) {
      const std::size_t events = findings_.trace.size();
      settle_presuming(store_, refiner_, terms_, region, [&] {
        findings_.trace.resize(events);
        settle_loop(region);
        if (refiner_.leaves_doubt(region)) close_the_loop(region);
      });
    } else if (kind_of(region) == LocationKind::Failed) {
      int failures = 0;  // one decides the verdict, and a few more give the witness search its hints
      for (const TransitionId id : region.entering) {
        if (is_live(id) && failures < most_hints) refute_transition(store_, refiner_, id);
        failures += is_live(id) ? 1 : 0;
      }
      if (failures > 0) refiner_.refute_failure(region.locations.front());
    } else {
      if (kind_of(region) != LocationKind::Sample) narrow_transitions(store_, region);
      ascend(store_, region, propose_constraints(store_, region, {}));
      refiner_.index(region);
      refiner_.refine_ranges(region, kind_of(region) == LocationKind::Exit ? 1 : 0.25);
    }
  }

  /// Linear constraints bound the inputs of cones, cones give linear constraints, and searches tighten both.
  void settle_loop(const Region& region) {
    ConeFinder cones(store_, region, shapes_, refiner_, findings_);
    const std::set<Var> walkers = cones.wide_walkers();
    std::set<Var> wide = cones.wide_packs();
    wide.insert(walkers.begin(), walkers.end());
    const std::set<Var> counters = counters_of(store_.graph(), region);
    const auto is_counter_range = [&](ConstraintId id) {
      const SparseVector& form = store_.constraint(id).form;
      return form.size() == 1 && counters.contains(form.front().index);
    };
    bool is_first = true;
    const auto find_linear_constraints = [&](const std::set<Var>& left_out) {
      std::vector<ConstraintId> goals = propose_constraints(store_, region, left_out);
      // Only a guard can stop a counter, and the descent finds that.
      if (!std::exchange(is_first, false)) std::erase_if(goals, is_counter_range);
      if (!goals.empty()) ascend(store_, region, goals);
      descend(store_, region);
      narrow_transitions(store_, region);
    };
    find_linear_constraints(wide);
    refiner_.index(region);
    for (int cycle = 0; cycle < most_cycles; ++cycle) {
      bool found_bounded = cones.find_bounded();
      found_bounded = (cycle == 0 && recover(store_, region)) || found_bounded;
      if (found_bounded || (cycle == 0 && !wide.empty())) find_linear_constraints(walkers);
      if (found_bounded || cycle == 0) refiner_.refine_ranges(region, 1);
      const std::size_t bounds_refined = count_bounds(region);
      if (cones.find_growing() || has_guards(store_, region.inside)) find_linear_constraints(walkers);
      if (cycle == 0) refiner_.bound_by_exhaustion(region);
      if (cycle == 0 && add_ghosts(store_, region)) {
        refiner_.index(region);
        find_linear_constraints(walkers);
      } else if (count_bounds(region) == bounds_refined) {
        return;
      }
      if (count_bounds(region) > bounds_refined) refiner_.refine_ranges(region, 1);
    }
  }

  void close_the_loop(const Region& region) {
    if (!refine_by_closed_loop(store_, region)) return;
    descend(store_, region);
    refiner_.refine_ranges(region, 1);
  }

  std::size_t count_bounds(const Region& region) const {
    std::size_t count = 0;
    for (const LocationId location : region.locations) {
      for (const auto& [form, id] : store_.constraints_at(location))
        count += form.size() == 1 && store_.in_force(id) ? 1 : 0;
    }
    return count;
  }

  Store store_;
  Findings& findings_;
  Shapes shapes_;
  Refiner refiner_;
  Terms terms_;
};

}  // namespace

proof::Proof find_proof(const cfg::Graph& graph, Budget& budget, Findings& findings) {
  return Engine(graph, budget, findings).run();
}

}  // namespace ellcone::engine
