// What a pass is given, and how it tells the scheduler that other passes may have more to do.
#pragma once

#include "engine/workspace.hpp"

namespace ellcone::engine {

/// What has happened that may give another pass something to do. A set of these is their bitwise or.
enum News : std::uint8_t {
  Start = 1U << 0U,       ///< The pass has not run yet.
  Ranges = 1U << 1U,      ///< A variable has a finite end that it lacked. The schedule sees this by itself.
  Ellipsoids = 1U << 2U,  ///< A pack has a bounded cone, which can close searches.
  Ghosts = 1U << 3U,      ///< There are new variables.
  RetryTemplates = 1U << 4U,  ///< There are new tangents or tighter ranges, or templates were put off.
};

/// One run of one schedule on one region. A candidate's next attempt gets a new one, so nothing in it
/// outlives a transaction.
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
  std::set<Var> held_by_polytopes;  ///< No cone or search would do better for these.
  bool has_assertion_cone = false;
  /// The variables that get no templates, since one cone holds them all. Set when widening first runs.
  std::optional<std::set<Var>> left_to_cones;
  bool has_deferred_templates = false;  ///< Widening has left some packs until cones have been tried.
};

}  // namespace ellcone::engine
