#include "cli/workers.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <new>
#include <system_error>

#include "cli/descriptor.hpp"
#include "cli/failed_allocation.hpp"
#include "cli/output.hpp"
#include "report/escape.hpp"

namespace ellcone::cli {
namespace {

using Clock = std::chrono::steady_clock;
using Ending = TaskResult::Ending;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// The parent sends the number of a task, and the worker answers with the size of its result, then the
/// result.
bool send_number(int socket, std::size_t number) {
  return send(socket, &number, sizeof number, MSG_NOSIGNAL) == sizeof number;
}

/// A worker that has no memory left cannot write a result, so its exit code tells the parent.
constexpr int out_of_memory_code = 71;

/// Eigen allocates with malloc, and throws without calling the handler for failed allocations.
std::string result_of(const Task& task) {
  try {
    return task.work();
  } catch (const std::bad_alloc&) {
    _exit(out_of_memory_code);
  }
}

/// Of a worker that ended without an answer, from its status as waitpid() gives it.
TaskResult failure(int status) {
  if (WIFEXITED(status) && WEXITSTATUS(status) == out_of_memory_code) return {Ending::OutOfMemory};
  return {Ending::Crashed, cause_of_death(status)};
}

/// noexcept: an exception must not unwind into the copy of the parent's loop.
[[noreturn]] void serve(const std::vector<Task>& tasks, std::size_t task, int socket, pid_t parent) noexcept {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(1);
  // Whatever a library prints must stay out of the report.
  dup2(STDERR_FILENO, STDOUT_FILENO);
  on_failed_allocation([] { _exit(out_of_memory_code); });
  do {
    const std::string result = result_of(tasks.at(task));
    std::fflush(stdout);
    if (!send_number(socket, result.size()) || !write_all(socket, result)) break;
  } while (recv(socket, &task, sizeof task, MSG_WAITALL) == sizeof task);
  _exit(1);
}

struct Worker {
  std::size_t task = 0;
  pid_t process = 0;
  Descriptor socket;
  Clock::time_point start = Clock::now();
  std::string answer;

  bool has_answered() const {
    std::size_t size = 0;
    if (answer.size() < sizeof size) return false;
    std::memcpy(&size, answer.data(), sizeof size);
    return answer.size() - sizeof size == size;
  }

  /// Returns the status with which the process ended.
  int stop() const {
    kill(process, SIGKILL);
    int status = 0;
    while (waitpid(process, &status, 0) < 0 && errno == EINTR) continue;
    return status;
  }
};

class Scheduler {
 public:
  Scheduler(const std::vector<Task>& tasks, const Pool& pool)
      : tasks_(tasks), pool_(pool), results_(tasks.size()) {}

  std::vector<TaskResult> run() {
    while (started_ < tasks_.size() || !workers_.empty()) {
      while (started_ < tasks_.size() && workers_.size() < pool_.jobs && start_worker()) ++started_;
      if (workers_.empty()) throw std::system_error(errno, std::generic_category(), "cannot start a worker");
      if (pool_.progress) show_progress();
      collect();
    }
    if (!progress_.empty()) write_to_stderr("\r\x1b[K");
    return std::move(results_);
  }

 private:
  /// On the next task. False if the system has no process or descriptor to spare.
  bool start_worker() {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0) return false;
    const auto take = [](int end) {
      return end > STDERR_FILENO ? Descriptor(end) : Descriptor::copy_of(Descriptor(end).get());
    };
    Descriptor ours = take(ends[0]);
    const Descriptor theirs = take(ends[1]);
    if (ours.get() < 0 || theirs.get() < 0) return false;
    const pid_t parent = getpid();
    const pid_t process = fork();
    if (process == 0) serve(tasks_, started_, theirs.get(), parent);
    if (process > 0) workers_.push_back({started_, process, std::move(ours)});
    return process > 0;
  }

  /// False once the worker has been stopped.
  bool attend(Worker& worker, bool has_news) {
    TaskResult& result = results_[worker.task];
    if (!has_news) {
      if (!pool_.seconds || seconds_since(worker.start) <= *pool_.seconds) return true;
      result.ending = Ending::Overran;
    } else if (read_some(worker.socket.get(), worker.answer) <= 0) {
      result = failure(worker.stop());
      return false;
    } else if (!worker.has_answered()) {
      return true;
    } else {
      result.bytes = std::exchange(worker.answer, {}).substr(sizeof(std::size_t));
      if (started_ < tasks_.size() && send_number(worker.socket.get(), started_)) {
        worker.task = started_++;
        worker.start = Clock::now();
        return true;
      }
    }
    worker.stop();
    return false;
  }

  void collect() {
    constexpr int tick_milliseconds = 50;
    std::vector<pollfd> sockets;
    sockets.reserve(workers_.size());
    for (const Worker& worker : workers_) sockets.push_back({worker.socket.get(), POLLIN, 0});
    poll(sockets.data(), sockets.size(), pool_.seconds || pool_.progress ? tick_milliseconds : -1);
    for (std::size_t i = workers_.size(); i-- > 0;) {
      if (!attend(workers_[i], sockets[i].revents != 0))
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

std::string cause_of_death(int status) {
  if (WIFEXITED(status)) return fmt::format("exit code {}", WEXITSTATUS(status));
  const int signal = WTERMSIG(status);
  std::string cause = fmt::format("signal {} ({})", signal, strsignal(signal));
  if (signal == SIGSEGV) cause += ", which may be a stack overflow";
  if (signal == SIGKILL) cause += ", which the system sends when memory runs out";
  return cause;
}

std::size_t available_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

}  // namespace ellcone::cli
