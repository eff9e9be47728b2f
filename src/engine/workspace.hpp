// What the passes share while they work on one graph.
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

}  // namespace ellcone::engine
