#include "cli/workers.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <chrono>
#include <csignal>
#include <cstring>
#include <system_error>

#include "cli/descriptor.hpp"
#include "cli/output.hpp"
#include "report/escape.hpp"

namespace ellcone::cli {
namespace {

using Clock = std::chrono::steady_clock;
using Ending = TaskResult::Ending;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

struct Worker {
  std::size_t task = 0;
  pid_t process = 0;
  Descriptor pipe;
  Clock::time_point start = Clock::now();
};

/// noexcept: an exception must not unwind into the copy of the parent's loop.
[[noreturn]] void work_and_exit(const Task& task, int pipe, pid_t parent) noexcept {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(1);
  // Whatever a library prints must stay out of the report.
  dup2(STDERR_FILENO, STDOUT_FILENO);
  _exit(write_all(pipe, task.work()) ? 0 : 1);
}

class Scheduler {
 public:
  Scheduler(const std::vector<Task>& tasks, const Pool& pool)
      : tasks_(tasks), pool_(pool), results_(tasks.size()) {}

  std::vector<TaskResult> run() {
    while (started_ < tasks_.size() || !workers_.empty()) {
      while (started_ < tasks_.size() && workers_.size() < pool_.jobs && start_next()) ++started_;
      if (workers_.empty()) throw std::system_error(errno, std::generic_category(), "cannot start a worker");
      if (pool_.progress) show_progress();
      collect();
    }
    if (!progress_.empty()) write_to_stderr("\r\x1b[K");
    return std::move(results_);
  }

 private:
  /// False if the system has no process or descriptor to spare.
  bool start_next() {
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) return false;
    Descriptor reading(ends[0]);
    const Descriptor writing(ends[1]);
    const pid_t parent = getpid();
    const pid_t process = fork();
    if (process == 0) work_and_exit(tasks_[started_], writing.get(), parent);
    if (process > 0) workers_.push_back({started_, process, std::move(reading)});
    return process > 0;
  }

  void finish(const Worker& worker, bool overran) {
    if (overran) kill(worker.process, SIGKILL);
    int status = 0;
    while (waitpid(worker.process, &status, 0) < 0 && errno == EINTR) continue;
    TaskResult& result = results_[worker.task];
    if (overran) {
      result = {Ending::Overran, ""};
    } else if (WIFSIGNALED(status)) {
      result = {Ending::Crashed, signal_text(WTERMSIG(status))};
    } else if (WEXITSTATUS(status) != 0) {
      result = {Ending::Crashed, fmt::format("exit code {}", WEXITSTATUS(status))};
    }
  }

  void collect() {
    constexpr int tick_milliseconds = 50;
    std::vector<pollfd> pipes;
    pipes.reserve(workers_.size());
    for (const Worker& worker : workers_) pipes.push_back({worker.pipe.get(), POLLIN, 0});
    poll(pipes.data(), pipes.size(), pool_.seconds || pool_.progress ? tick_milliseconds : -1);
    for (std::size_t i = workers_.size(); i-- > 0;) {
      const Worker& worker = workers_[i];
      const bool ready = pipes[i].revents != 0;
      const bool ended = ready && read_some(worker.pipe.get(), results_[worker.task].bytes) <= 0;
      const bool overran = !ready && pool_.seconds && seconds_since(worker.start) > *pool_.seconds;
      if (!ended && !overran) continue;
      finish(worker, overran);
      workers_.erase(workers_.begin() + static_cast<std::ptrdiff_t>(i));
    }
  }

  void show_progress() {
    const auto seconds = static_cast<long>(seconds_since(start_));
    if (seconds < 1) return;
    std::string line = fmt::format("{} s, ", seconds);
    if (tasks_.size() > 1) line += fmt::format("{} of {} done, ", started_ - workers_.size(), tasks_.size());
    line += "analysing " + report::printable(tasks_[workers_.front().task].label);
    // With wrapping off, a long path cannot spill onto a line that is never erased.
    if (line != progress_) write_to_stderr("\r\x1b[K\x1b[?7l" + line + "\x1b[?7h");
    progress_ = line;
  }

  const std::vector<Task>& tasks_;
  const Pool& pool_;
  std::vector<TaskResult> results_;
  std::vector<Worker> workers_;
  std::size_t started_ = 0;
  Clock::time_point start_ = Clock::now();
  std::string progress_;
};

}  // namespace

std::vector<TaskResult> run_tasks(const std::vector<Task>& tasks, const Pool& pool) {
  // If our own parent ignored this signal, the workers' exit statuses would be thrown away.
  std::signal(SIGCHLD, SIG_DFL);
  return Scheduler(tasks, pool).run();
}

std::string signal_text(int signal) {
  return fmt::format("signal {} ({})", signal, strsignal(signal));
}

std::size_t available_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

}  // namespace ellcone::cli
