#include "cfg/lowering.hpp"

#include "cfg/evaluator.hpp"
#include "syntax/checks.hpp"

namespace ellcone::cfg {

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
