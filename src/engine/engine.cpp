#include "engine/engine.hpp"

#include "engine/cases/growth_lemmas.hpp"
#include "engine/schedule.hpp"

namespace ellcone::engine {

proof::Proof find_proof(const cfg::Graph& graph, Budget& budget, Findings& findings,
                        const std::vector<std::string>& skipped_passes) {
  Workspace workspace(graph, budget, findings);
  Scheduler scheduler(skipped_passes, findings.passes);
  workspace.analyse = [&](Workspace& each) {
    for (const Region& region : each.regions) {
      if (!budget.exhausted()) analyse_region(scheduler, each, region);
    }
  };
  workspace.analyse(workspace);
  prove_growth_lemmas(workspace, skipped_passes);
  return workspace.store.release();
}

}  // namespace ellcone::engine
