#include "cfg/lowering.hpp"

#include "cfg/executor.hpp"
#include "syntax/checks.hpp"

namespace ellcone::cfg {

Graph build_graph(const syntax::Program& program, RoundingModel rounding) {
  IndexPlan plan;
  for (std::size_t wasted = 0;;) {
    Executor executor(program, rounding, plan);
    try {
      return executor.build();
    } catch (const NotConstant& reason) {
      if (reason.index == nullptr || !plan.at_run_time.insert(reason.index).second) throw;
    } catch (const NeedsSummary& need) {
      plan.summarised.insert(need.array);
    }
    wasted += executor.budget().spent + limits::work_for_new_plan;
    executor.budget().check(wasted, 2 * limits::replanning_work,
                            "steps in working out which indices are constant",
                            "index fewer arrays at run time");
    plan.unrolls_for_none = wasted > limits::replanning_work;
  }
}

Graph lower(syntax::Program& program, RoundingModel rounding) {
  if (program.deferred_checks.empty()) return build_graph(program, rounding);
  try {
    return build_graph(program, rounding);
  } catch (const OutOfRange&) {
    throw;
  } catch (const InputError&) {
    // An index is not constant, or the unrolling that would make it so is past a limit.
    syntax::add_index_checks(program);
  }
  return build_graph(program, rounding);
}

void settle_checks(syntax::Program& program) {
  if (program.deferred_checks.empty()) return;
  try {
    lower(program);
  } catch (const InputError&) {
    return;  // A run needs no graph.
  }
}

}  // namespace ellcone::cfg
