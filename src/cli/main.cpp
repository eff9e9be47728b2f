#include <malloc.h>
#include <sys/mman.h>

#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <exception>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "cli/restart.hpp"
#include "report/escape.hpp"

namespace ellcone::cli {
namespace {

/// Touching fresh pages is a third of a short run's time. So the C library is told to keep what is freed, and
/// the system to back its heap with huge pages. If any of this fails, only speed is lost.
void tune_allocator() {
#ifdef __GLIBC__
  constexpr int huge_page = 2 << 20;
  constexpr int reserved = 64 << 20;
  mallopt(M_MMAP_THRESHOLD, reserved / 2);
  mallopt(M_TRIM_THRESHOLD, 4 * reserved);
  mallopt(M_TOP_PAD, reserved);
  // This block makes the heap grow, and is then stretched to where the next huge page starts.
  static void* volatile spacer = std::malloc(huge_page / 8);
  mallopt(M_TOP_PAD, huge_page / 16);
  if (spacer == nullptr) return;
  const std::size_t used = huge_page / 8 + 64;
  const std::size_t gap = used + huge_page - (reinterpret_cast<std::uintptr_t>(spacer) + used) % huge_page;
  madvise(static_cast<char*>(spacer) + gap, reserved - huge_page, MADV_HUGEPAGE);
  spacer = std::realloc(spacer, gap);
#endif
}

report::ExitCode dispatch(const Arguments& arguments) {
  if (!arguments.help.empty()) {
    write_output("-", arguments.help);
    return report::ExitCode::Settled;
  }
  const bool analyze = arguments.command == Command::Analyze || !arguments.error.empty();
  return analyze ? analyze_command(arguments) : tool_command(arguments);
}

}  // namespace
}  // namespace ellcone::cli

int main(int argc, char** argv) {
  using namespace ellcone;
  // A closed pipe or a full quota then shows as a failed write, and the exit code keeps its meaning.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  cli::tune_allocator();
  cli::remember_command(argv);
  try {
    // All output has been written, and taking the parser's tables apart would only cost time.
    std::_Exit(static_cast<int>(cli::dispatch(cli::parse_arguments({argv + 1, argv + argc}))));
  } catch (const std::exception& error) {
    cli::write_to_stderr("ellcone: internal error: " + report::printable(error.what()) + "\n");
    return static_cast<int>(report::ExitCode::Fault);
  }
}
