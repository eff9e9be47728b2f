// Refutes the guarded transitions that cannot be taken, and gives the others the ranges that their guards
// imply.
#include "engine/linear/narrowing.hpp"
#include "engine/passes/passes.hpp"

namespace ellcone::engine {
namespace {

void find_guard_ranges(Task& task) {
  // An unrolled loop has a transition for each iteration, and only the report reads what they give.
  if (kind_of(task.store.graph(), task.region) != cfg::Location::Kind::Sample)
    narrow_transitions(task.store, task.region);
}

}  // namespace

const Pass passes::guard_ranges{"guard-ranges", find_guard_ranges};

}  // namespace ellcone::engine
