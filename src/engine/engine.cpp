#include "engine/engine.hpp"

#include "engine/cases/growth_lemmas.hpp"
#include "engine/schedule.hpp"

namespace ellcone::engine {

proof::Proof find_proof(const cfg::Graph& graph, Budget& budget, Findings& findings,
                        const std::vector<std::string>& skipped_passes) {
  Workspace workspace(graph, budget, findings);
  Scheduler scheduler(skipped_passes, findings.passes);
  for (const Region& region : workspace.regions) {
    if (!budget.exhausted()) analyse_region(scheduler, workspace, region);
  }
  prove_growth_lemmas(workspace, skipped_passes);
  return workspace.store.release();
}

}  // namespace ellcone::engine
