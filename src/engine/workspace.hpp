// What the passes share while they work on one graph.
#pragma once

#include "engine/cones/claims.hpp"
#include "engine/support/refiner.hpp"
#include "witness/trials.hpp"

namespace ellcone::engine {

struct Parent;

/// How much of the schedule runs. A lemma of many cells gets less of it.
enum class Depth {
  Boxes,  ///< Subdivision alone.
  Rough,  ///< All that finds bounds, but no second attempt to tighten them.
  Full,
};

struct Workspace {
  Workspace(const cfg::Graph& graph, Budget& budget, Findings& the_findings)
      : store(graph, budget),
        regions(regions_of(graph)),
        findings(the_findings),
        refiner(store, regions, findings) {}

  /// Quick runs in doubles, from which candidates take their first guesses.
  const witness::Trials& trials(const Region& region);

  Store store;
  std::vector<Region> regions;
  Findings& findings;
  Shapes shapes;
  SupportRefiner refiner;

  const Parent* parent = nullptr;  ///< Null unless this is the workspace of a lemma.
  /// Runs the schedule on another workspace, as a lemma needs.
  std::function<void(Workspace&)> analyse;
  Depth depth = Depth::Full;
  std::set<LocationId> loops_with_box;       ///< Subdivision has bounded what the other passes did not.
  std::map<LocationId, double> curved_work;  ///< What the analysis of each loop with bent updates took.
  std::size_t lemmas_tried = 0;
  std::set<LocationId> hopeless_checks;  ///< The failures that every case split has been tried on.

 private:
  std::optional<witness::Model> model_;
  std::optional<LocationId> trials_through_;
  std::optional<witness::Trials> trials_;
};

}  // namespace ellcone::engine
