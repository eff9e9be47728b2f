#include "cli/restart.hpp"

#include <gmp.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <new>
#include <string>
#include <vector>

#include "report/document.hpp"

namespace ellcone::cli {
namespace {

constexpr const char* restart_mark = "ELLCONE_RESTARTED";
constexpr std::array crash_signals{SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL};

char** command = nullptr;
/// Made in advance, since a signal handler may not allocate.
std::vector<char*> marked_environment;

void* allocated_or_restart(void* block) {
  if (block == nullptr) restart();
  return block;
}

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
  std::set_new_handler(restart);
  mp_set_memory_functions([](std::size_t size) { return allocated_or_restart(std::malloc(size)); },
                          [](void* block, std::size_t, std::size_t size) {
                            return allocated_or_restart(std::realloc(block, size));
                          },
                          nullptr);
}

void stop_restarting() {
  handle_crashes(SIG_DFL);
  std::set_new_handler(nullptr);
  mp_set_memory_functions(nullptr, nullptr, nullptr);
}

void restart() {
  execve("/proc/self/exe", command, marked_environment.data());
  _exit(static_cast<int>(report::ExitCode::Fault));
}

}  // namespace ellcone::cli
