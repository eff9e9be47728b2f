// What the passes share while they work on one graph, and on one region of it.
#pragma once

#include "engine/cones/claims.hpp"
#include "engine/support/refiner.hpp"
#include "witness/trials.hpp"

namespace ellcone::engine {

struct Workspace {
  Workspace(const cfg::Graph& graph, Budget& budget, Findings& the_findings)
      : store(graph, budget),
        regions(regions_of(graph)),
        findings(the_findings),
        refiner(store, regions, findings) {}

  /// Quick runs in doubles, from which candidates take their first guesses.
  const witness::Trials& trials() {
    if (!trials_) trials_ = witness::run_trials(store.graph());
    return *trials_;
  }

  Store store;
  std::vector<Region> regions;
  Findings& findings;
  Shapes shapes;
  SupportRefiner refiner;

 private:
  std::optional<witness::Trials> trials_;
};

/// What has happened that may give another pass something to do. A set of these is their bitwise or.
enum News : std::uint8_t {
  Start = 1U << 0U,       ///< The pass has not run yet.
  Ranges = 1U << 1U,      ///< A variable has a finite end that it lacked. The schedule sees this by itself.
  Ellipsoids = 1U << 2U,  ///< A pack has a bounded cone, which can close searches.
  Ghosts = 1U << 3U,      ///< There are new variables.
  Hypotheses = 1U << 4U,  ///< Template constraints have more to build on.
};

/// One attempt at one region. It ends with the attempt, so nothing in it outlives a transaction.
struct Task {
  Task(Workspace& the_workspace, const Region& the_region)
      : workspace(the_workspace), store(workspace.store), region(the_region) {}

  Workspace& workspace;
  Store& store;
  const Region& region;
  unsigned news = 0;  ///< Posted by the pass that is running.

  std::set<std::vector<Var>> packs_with_cone;
  std::set<std::vector<Var>> packs_without_shape;
  std::set<std::pair<std::vector<Var>, SparseMatrix>> shapes_in_use;
  bool has_assertion_cone = false;
  /// The variables that get no templates, since one cone holds them all. Set when widening first runs.
  std::optional<std::set<Var>> left_to_cones;
  bool has_deferred_templates = false;  ///< Widening has left some packs until cones have been tried.
};

}  // namespace ellcone::engine
