#include "cli/guard.hpp"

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

/// At most once: the frame that it goes back to may be gone after that.
void leave_task(int signal) {
  if (task_is_running == 0) return;
  task_is_running = 0;
  crash_signal = signal;
  siglongjmp(way_back, 1);
}

void on_crash(int signal) {
  leave_task(signal);
  write_all(STDERR_FILENO, "ellcone: internal error: the analyzer crashed\n");
  _exit(static_cast<int>(report::ExitCode::Fault));
}

void catch_crashes() {
  // The handler needs a stack of its own when it is the stack that has run out.
  static std::array<char, 1 << 16> spare_stack;
  const stack_t stack{.ss_sp = spare_stack.data(), .ss_size = spare_stack.size()};
  sigaltstack(&stack, nullptr);
  struct sigaction action = {};
  action.sa_handler = on_crash;
  action.sa_flags = SA_ONSTACK;
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGXCPU})
    sigaction(signal, &action, nullptr);
  std::atexit([] { leave_task(0); });
}

/// noexcept: an exception that escapes the task aborts, as in a worker.
std::string work_of(const Task& task) noexcept {
  return task.work();
}

/// False after a crash.
bool try_task(const Task& task, std::string& result) {
  if (sigsetjmp(way_back, 1) != 0) return false;
  task_is_running = 1;
  result = work_of(task);
  task_is_running = 0;
  return true;
}

}  // namespace

TaskResult run_guarded(const Task& task) {
  catch_crashes();
  // A task that crashes keeps its memory, which may be all that there is.
  void* volatile room_for_report = std::malloc(std::size_t{1} << 18U);
  // Whatever a library prints must stay out of the report.
  const Descriptor report = Descriptor::copy_of(STDOUT_FILENO);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  std::string result;
  const bool finished = try_task(task, result);
  std::free(room_for_report);
  std::fflush(stdout);
  if (dup2(report.get(), STDOUT_FILENO) < 0) close(STDOUT_FILENO);
  if (finished) return {TaskResult::Ending::Finished, std::move(result)};
  return {TaskResult::Ending::Crashed,
          crash_signal != 0 ? signal_text(crash_signal) : "a library called exit"};
}

}  // namespace ellcone::cli
