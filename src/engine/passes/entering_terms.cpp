// Encloses the non-affine terms and rounding errors of the transitions into a region. Their sources have been
// analysed, so the ranges of their arguments are simply proved.
#include "engine/passes/passes.hpp"
#include "engine/terms.hpp"

namespace ellcone::engine {
namespace {

void enclose_entering_terms(Task& task) {
  for (const TransitionId id : task.region.entering) {
    if (task.store.is_live(id)) enclose_terms(task.workspace, id);
  }
}

}  // namespace

const Pass passes::entering_terms{"entering-terms", enclose_entering_terms};

}  // namespace ellcone::engine
