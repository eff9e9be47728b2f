#include "c_import/large_stack.hpp"

#include <malloc.h>
#include <pthread.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdint>

namespace ellcone::c {
namespace {

/// Only the pages that are touched take memory.
constexpr std::size_t stack_bytes = std::size_t{512} << 20U;
constexpr std::size_t guard_bytes = std::size_t{1} << 20U;

/// A signal handler can reach nothing but globals.
struct {
  const std::function<int()>* work = nullptr;
  const LastWords* overflow = nullptr;
  std::uintptr_t top = 0;
  int result = 0;
} job;

/// Any other fault comes again when this returns, and then ends the process in the usual way.
void on_fault(int /*signal*/, siginfo_t* access, void* /*context*/) {
  const std::uintptr_t depth = job.top - reinterpret_cast<std::uintptr_t>(access->si_addr);
  if (depth < stack_bytes - guard_bytes || depth > stack_bytes + guard_bytes) return;
  const LastWords& words = *job.overflow;
  const bool is_written =
      write(words.is_error ? STDERR_FILENO : STDOUT_FILENO, words.text.data(), words.text.size()) >= 0;
  if (is_written) _exit(words.exit_code);
}

void* run_job(void* /*argument*/) {
  static std::array<char, 1U << 16U> spare;
  const stack_t for_handler{.ss_sp = spare.data(), .ss_size = spare.size()};
  stack_t before{};
  job.top = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  struct sigaction action {};
  action.sa_sigaction = on_fault;
  action.sa_flags = static_cast<int>(SA_SIGINFO | SA_ONSTACK | SA_RESETHAND);
  sigaltstack(&for_handler, &before);
  sigaction(SIGSEGV, &action, nullptr);
  job.result = (*job.work)();
  sigaltstack(&before, nullptr);
  return nullptr;
}

}  // namespace

int on_large_stack(const std::function<int()>& work, const LastWords& overflow) {
  job.work = &work;
  job.overflow = &overflow;
  // A heap of the thread's own would grow by one system call for each page.
  mallopt(M_ARENA_MAX, 1);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes);
  pthread_attr_setguardsize(&attributes, guard_bytes);
  pthread_t thread{};
  const bool has_started = pthread_create(&thread, &attributes, run_job, nullptr) == 0;
  pthread_attr_destroy(&attributes);
  if (!has_started) return work();  // Address space is limited, and the usual stack does for usual code.
  pthread_join(thread, nullptr);
  return job.result;
}

}  // namespace ellcone::c
