#include "cli/restart.hpp"

#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <string>
#include <vector>

#include "cli/failed_allocation.hpp"
#include "report/document.hpp"

namespace ellcone::cli {
namespace {

constexpr const char* restart_mark = "ELLCONE_RESTARTED";
constexpr std::array crash_signals{SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL};

char** command = nullptr;
/// Made in advance, since a signal handler may not allocate.
std::vector<char*> marked_environment;

void handle_crashes(void (*handler)(int)) {
  // After a stack overflow the handler needs a stack of its own. The signal must not stay blocked in the new
  // copy.
  static std::array<char, std::size_t{1} << 16U> spare;
  const stack_t stack{spare.data(), 0, spare.size()};
  sigaltstack(&stack, nullptr);
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_ONSTACK | SA_NODEFER;
  for (const int signal : crash_signals) sigaction(signal, &action, nullptr);
}

}  // namespace

void remember_command(char** argv) {
  command = argv;
}

bool has_restarted() {
  return std::getenv(restart_mark) != nullptr;
}

void restart_on_failure() {
  static std::string mark = std::string(restart_mark) + "=1";
  marked_environment = {mark.data()};
  for (char** entry = environ; *entry != nullptr; ++entry) marked_environment.push_back(*entry);
  marked_environment.push_back(nullptr);
  handle_crashes([](int) { restart(); });
  on_failed_allocation(restart);
}

void stop_restarting() {
  handle_crashes(SIG_DFL);
  on_failed_allocation(nullptr);
}

void restart() {
  execve("/proc/self/exe", command, marked_environment.data());
  _exit(static_cast<int>(report::ExitCode::Fault));
}

}  // namespace ellcone::cli
