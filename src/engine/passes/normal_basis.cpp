// Analyses an ill-conditioned filter again in a better basis, which cases/basis.hpp describes. For a check,
// the same strategy is a rung of the ladder in case_splits.cpp.
#include "engine/cases/basis.hpp"
#include "engine/cases/lemma.hpp"
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

void bound_in_normal_basis(Task& task) {
  Workspace& workspace = task.workspace;
  const LocationId head = task.region.locations.front();
  if (workspace.parent != nullptr || task.store.budget().effort() == 0 ||
      !may_be_ill_conditioned(task.store, task.region))
    return;
  std::vector<Var> changed;
  for (const Var var : changed_by(task.store, task.region.inside)) {
    if (task.store.at(head).has_in_scope(var) && var < task.store.graph().variables.size() &&
        !is_counter(task.store.graph(), task.region, var))
      changed.push_back(var);
  }
  for (const Scope& scope : scopes_for_ranges(task.store, task.region, changed)) {
    if (scope.variables.size() > tuning::widest_scope || task.store.budget().exhausted()) continue;
    const std::optional<Plan> base = Plan::of(task.store, scope);
    if (!base) continue;
    if (Plan plan = *base; change_to_normal_basis(plan)) {
      Evidence evidence(*base);
      prove_lemma(workspace, scope, plan, evidence);
    }
  }
}

}  // namespace

const Pass passes::normal_basis{"normal-basis", bound_in_normal_basis};

}  // namespace ellcone::engine
