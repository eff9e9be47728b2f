// Clang and the translator recurse as deep as the source nests, which may be past the usual 8 MiB of stack.
#pragma once

#include <functional>
#include <string>

namespace ellcone::c {

/// What the process writes, and how it ends, if even the large stack is used up.
struct LastWords {
  std::string text;
  bool is_error = true;  ///< Whether the text goes to standard error, and not to standard output.
  int exit_code = 0;
};

/// Gives what `work` returns. It must not throw.
int on_large_stack(const std::function<int()>& work, const LastWords& overflow);

}  // namespace ellcone::c
