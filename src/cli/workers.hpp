// Runs tasks in worker processes: CSDP is not thread-safe, and a crash must spare the other tasks. A worker
// takes one task after another, since starting it costs more than a small analysis.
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
  enum class Ending { Finished, Crashed, Overran };
  Ending ending = Ending::Finished;
  std::string bytes;  ///< What the work returned, or how the worker crashed.
};

/// The results are in the order of the tasks. Throws std::system_error if no worker can be started.
std::vector<TaskResult> run_tasks(const std::vector<Task>& tasks, const Pool& pool);

/// Such as "signal 11 (Segmentation fault)".
std::string signal_text(int signal);

std::size_t available_cores();

}  // namespace ellcone::cli
