#include <malloc.h>

#include <csignal>
#include <cstdlib>
#include <exception>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "cli/restart.hpp"
#include "report/escape.hpp"

namespace ellcone::cli {
namespace {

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
#ifdef __GLIBC__
  // Each search frees what the next one needs, and a page that has been given back is dear to touch again.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
#endif
  cli::remember_command(argv);
  try {
    // All output has been written, and taking the parser's tables apart would only cost time.
    std::_Exit(static_cast<int>(cli::dispatch(cli::parse_arguments({argv + 1, argv + argc}))));
  } catch (const std::exception& error) {
    cli::write_to_stderr("ellcone: internal error: " + report::printable(error.what()) + "\n");
    return static_cast<int>(report::ExitCode::Fault);
  }
}
