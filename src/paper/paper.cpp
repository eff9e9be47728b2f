#include "paper/paper.hpp"

#include "certify/definite.hpp"
#include "domain/spectrum.hpp"
#include "engine/scheduler.hpp"
#include "paper/cones.hpp"
#include "paper/intervals.hpp"

namespace ellcone::paper {
namespace {

using engine::passes::entering_terms;
using engine::passes::guard_ranges;
using engine::passes::refutation;

const engine::Pass intervals{"intervals", find_intervals};
const engine::Pass loop_cones{"loop-cones", find_loop_cones};
const engine::Pass carried_cones{"carried-cones", carry_cones};

/// Guards are read twice in a loop: the ranges that they give bound the cones' inputs, and the cones may then
/// rule out a branch.
engine::Schedule schedule_for(const cfg::Graph& graph, const engine::Region& region) {
  if (region.is_loop()) return {{{&entering_terms, &intervals, &guard_ranges, &loop_cones, &guard_ranges}}};
  if (engine::kind_of(graph, region) == cfg::Location::Kind::Failed)
    return {{{&entering_terms, &refutation}}};
  return {{{&entering_terms, &guard_ranges, &intervals, &carried_cones}}};
}

}  // namespace

std::vector<std::string> own_pass_names() {
  return {std::string(intervals.name), std::string(loop_cones.name), std::string(carried_cones.name)};
}

engine::Budget budget_for(Options options) {
  options.effort = 0;
  return engine::Budget(options);
}

proof::Proof find_proof(const cfg::Graph& graph, engine::Budget& budget, engine::Findings& findings,
                        const std::vector<std::string>& skipped_passes) {
  const certify::ScopedIntervalsFirst inequalities_by_mpfi;
  const domain::ScopedEigenvaluesBySdp ratios_by_csdp;
  engine::Workspace workspace(graph, budget, findings);
  engine::Scheduler scheduler(skipped_passes, findings.passes);
  for (const engine::Region& region : workspace.regions) {
    if (budget.exhausted()) break;
    scheduler.run(schedule_for(graph, region), engine::Task(workspace, region));
  }
  return workspace.store.release();
}

}  // namespace ellcone::paper
