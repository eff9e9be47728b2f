// Runs a task without a worker, which would take longer to start than a small analysis takes.
#pragma once

#include "cli/workers.hpp"

namespace ellcone::cli {

/// A fatal signal, or a library's call of exit(), ends the task as it would end a worker. The process may
/// then be damaged, so it should only say so and leave; a second crash ends it with the exit code of a fault.
TaskResult run_guarded(const Task& task);

}  // namespace ellcone::cli
