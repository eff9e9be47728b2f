#include "cli/guard.hpp"

#include <fcntl.h>

#include <csetjmp>
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "cli/descriptor.hpp"
#include "report/document.hpp"

namespace ellcone::cli {
namespace {

sigjmp_buf way_back;
volatile std::sig_atomic_t task_is_running = 0;
volatile std::sig_atomic_t crash_signal = 0;

void on_crash(int signal) {
  crash_signal = signal;
  if (task_is_running != 0) siglongjmp(way_back, 1);
  write_all(STDERR_FILENO, "ellcone: internal error: the analyzer crashed\n");
  _exit(static_cast<int>(report::ExitCode::Fault));
}

void on_exit_call() {
  crash_signal = 0;
  if (task_is_running != 0) siglongjmp(way_back, 1);
}

void catch_crashes() {
  // The handler needs a stack of its own when it is the stack that has run out.
  static std::array<char, 1 << 16> spare_stack;
  const stack_t stack{.ss_sp = spare_stack.data(), .ss_size = spare_stack.size()};
  sigaltstack(&stack, nullptr);
  struct sigaction action = {};
  action.sa_handler = on_crash;
  action.sa_flags = SA_ONSTACK;
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) sigaction(signal, &action, nullptr);
  std::atexit(on_exit_call);
}

/// noexcept: an exception that escapes the task aborts, as in a worker.
std::string work_of(const Task& task) noexcept {
  return task.work();
}

TaskResult work_or_crash(const Task& task) {
  if (sigsetjmp(way_back, 1) != 0) {
    return {TaskResult::Ending::Crashed,
            crash_signal != 0 ? signal_text(crash_signal) : "a library called exit"};
  }
  task_is_running = 1;
  return {TaskResult::Ending::Finished, work_of(task)};
}

}  // namespace

TaskResult run_guarded(const Task& task) {
  catch_crashes();
  // Whatever a library prints must stay out of the report.
  const Descriptor report(fcntl(STDOUT_FILENO, F_DUPFD, STDERR_FILENO + 1));
  dup2(STDERR_FILENO, STDOUT_FILENO);
  TaskResult result = work_or_crash(task);
  task_is_running = 0;
  std::fflush(stdout);
  if (dup2(report.get(), STDOUT_FILENO) < 0) close(STDOUT_FILENO);
  return result;
}

}  // namespace ellcone::cli
