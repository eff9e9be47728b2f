// Runs tasks in worker processes, so that a crash, a stack overflow or a lack of memory costs one task and
// leaves the parent able to report it. A worker takes one task after another, to pay for its start only once.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace ellcone::cli {

struct Task {
  std::string label;                  ///< For the progress line.
  std::function<std::string()> work;  ///< Runs in the worker.
};

struct Pool {
  std::size_t jobs = 1;
  std::optional<double> seconds;  ///< After which a worker is killed.
  bool progress = false;          ///< On standard error, once a second has passed.
};

struct TaskResult {
  enum class Ending { Finished, Crashed, OutOfMemory, Overran };
  Ending ending = Ending::Finished;
  std::string bytes;  ///< What the work returned, or how the worker crashed.
};

/// The results are in the order of the tasks. Throws std::system_error if no worker can be started.
std::vector<TaskResult> run_tasks(const std::vector<Task>& tasks, const Pool& pool);

/// Such as "signal 6 (Aborted)", from a status as waitpid() gives it.
std::string cause_of_death(int status);

std::size_t available_cores();

}  // namespace ellcone::cli
