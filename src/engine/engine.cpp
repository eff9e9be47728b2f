#include "engine/engine.hpp"

#include <algorithm>

#include "engine/checks.hpp"
#include "engine/cones/cone_finder.hpp"
#include "engine/cones/ghosts.hpp"
#include "engine/linear/ascent.hpp"
#include "engine/linear/descent.hpp"
#include "engine/linear/templates.hpp"
#include "engine/presumption.hpp"
#include "engine/refine/closed_loop.hpp"

namespace ellcone::engine {
namespace {

using LocationKind = cfg::Location::Kind;

constexpr int most_cycles = 3;
constexpr int most_hints = 3;

class Engine {
 public:
  Engine(const cfg::Graph& graph, Budget& budget, Findings& findings)
      : knowledge_(graph, budget),
        findings_(findings),
        refiner_(knowledge_, findings),
        terms_(knowledge_, refiner_) {}

  proof::Proof run() {
    std::vector<Region> regions = regions_of(knowledge_.graph());
    // No loop needs what is found at checks or at unrolled heads, so those come last, should the work run
    // out.
    std::ranges::stable_sort(regions, {}, [&](const Region& region) {
      if (!knowledge_.steps_from(region.locations.front()).empty()) return 0;
      return kind_of(region) == LocationKind::Sample ? 2 : 1;
    });
    for (const Region& region : regions) {
      if (!knowledge_.budget().exhausted()) settle(region);
    }
    return knowledge_.release();
  }

 private:
  LocationKind kind_of(const Region& region) const {
    return knowledge_.graph().locations[region.locations.front()].kind;
  }

  void settle(const Region& region) {
    const auto is_live = [&](StepId id) { return knowledge_.is_live(id); };
    for (const StepId id : region.entering) {
      if (is_live(id)) terms_.enclose(id);
    }
    if (std::ranges::none_of(region.entering, is_live)) {
      for (const LocationId location : region.locations) knowledge_.set_reached(location, false);
    } else if (region.is_loop()) {
      const std::size_t events = findings_.trace.size();
      settle_presuming(knowledge_, refiner_, terms_, region, [&] {
        findings_.trace.resize(events);
        settle_loop(region);
        if (refiner_.leaves_doubt(region)) close_the_loop(region);
      });
    } else if (kind_of(region) == LocationKind::Failed) {
      int failures = 0;  // one decides the verdict, and a few more give the witness search its hints
      for (const StepId id : region.entering) {
        if (is_live(id) && failures < most_hints) refute_step(knowledge_, refiner_, id);
        failures += is_live(id) ? 1 : 0;
      }
      if (failures > 0) refiner_.refute_failure(region.locations.front());
    } else {
      if (kind_of(region) != LocationKind::Sample) narrow_steps(knowledge_, region);
      ascend(knowledge_, region, propose_facts(knowledge_, region, {}));
      refiner_.index(region);
      refiner_.refine_ranges(region, kind_of(region) == LocationKind::Exit ? 1 : 0.25);
    }
  }

  /// Linear facts bound the inputs of cones, cones give linear facts, and searches tighten both.
  void settle_loop(const Region& region) {
    ConeFinder cones(knowledge_, region, shapes_, refiner_, findings_);
    const std::set<Var> walkers = cones.wide_walkers();
    std::set<Var> wide = cones.wide_packs();
    wide.insert(walkers.begin(), walkers.end());
    const std::set<Var> counters = counters_of(knowledge_.graph(), region);
    const auto is_counter_range = [&](FactId id) {
      const SparseVector& form = knowledge_.fact(id).form;
      return form.size() == 1 && counters.contains(form.front().index);
    };
    bool is_first = true;
    const auto find_linear_facts = [&](const std::set<Var>& left_out) {
      std::vector<FactId> goals = propose_facts(knowledge_, region, left_out);
      // Only a guard can stop a counter, and the descent finds that.
      if (!std::exchange(is_first, false)) std::erase_if(goals, is_counter_range);
      if (!goals.empty()) ascend(knowledge_, region, goals);
      descend(knowledge_, region);
      narrow_steps(knowledge_, region);
    };
    find_linear_facts(wide);
    refiner_.index(region);
    for (int cycle = 0; cycle < most_cycles; ++cycle) {
      bool found_bounded = cones.find_bounded();
      found_bounded = (cycle == 0 && recover(knowledge_, region)) || found_bounded;
      if (found_bounded || (cycle == 0 && !wide.empty())) find_linear_facts(walkers);
      if (found_bounded || cycle == 0) refiner_.refine_ranges(region, 1);
      const std::size_t bounds_refined = count_bounds(region);
      if (cones.find_growing() || has_guards(knowledge_, region.inside)) find_linear_facts(walkers);
      if (cycle == 0) refiner_.bound_by_exhaustion(region);
      if (cycle == 0 && add_ghosts(knowledge_, region)) {
        refiner_.index(region);
        find_linear_facts(walkers);
      } else if (count_bounds(region) == bounds_refined) {
        return;
      }
      if (count_bounds(region) > bounds_refined) refiner_.refine_ranges(region, 1);
    }
  }

  void close_the_loop(const Region& region) {
    if (!refine_by_closed_loop(knowledge_, region)) return;
    descend(knowledge_, region);
    refiner_.refine_ranges(region, 1);
  }

  std::size_t count_bounds(const Region& region) const {
    std::size_t count = 0;
    for (const LocationId location : region.locations) {
      for (const auto& [form, id] : knowledge_.facts_at(location))
        count += form.size() == 1 && knowledge_.in_force(id) ? 1 : 0;
    }
    return count;
  }

  Knowledge knowledge_;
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
