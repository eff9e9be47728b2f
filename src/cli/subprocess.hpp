// Runs another program to its end, without a shell.
#pragma once

#include <sys/wait.h>
#include <unistd.h>

#include <string>
#include <vector>

namespace ellcone::cli {

/// As from a shell, and from the loader when a library is missing.
constexpr int cannot_start_code = 127;

struct Finished {
  bool overran = false;
  int status = 0;  ///< As waitpid() gives it.
  std::string output;
  std::string errors;

  bool exited_with(int code) const { return WIFEXITED(status) && WEXITSTATUS(status) == code; }
};

/// `invocation` starts with the program's path. It gets no standard input, and is killed after `seconds` or
/// when this process ends. Throws std::system_error if the system has no process or descriptor to spare.
Finished run_subprocess(std::vector<std::string> invocation, int seconds);

}  // namespace ellcone::cli
