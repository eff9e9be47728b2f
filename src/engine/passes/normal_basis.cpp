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
  if (workspace.parent != nullptr || task.store.budget().effort() == 0 ||
      !may_be_ill_conditioned(task.store, task.region))
    return;
  for (const Scope& scope : scopes_for_ranges(task.store, task.region, state_of(task.store, task.region))) {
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
