// Proves a check that holds only thanks to the branch conditions before it. One search goes back from all the
// transitions to its failure, with every guard on the way as a hypothesis, until it finds a contradiction.
#include "engine/passes/passes.hpp"

namespace ellcone::engine {
namespace {

void refute_paths(Task& task) {
  task.workspace.refiner.refute_failure(task.region.locations.front());
}

}  // namespace

const Pass passes::path_refutation{"path-refutation", refute_paths};

}  // namespace ellcone::engine
