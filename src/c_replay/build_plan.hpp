// How GCC is made to show a failure. Each kind of check gets only the sanitizers and traps that it needs,
// since the others would stop at things that are no fault, such as a comparison with a NaN.
#pragma once

#include <string>

#include "c_replay/recording.hpp"
#include "c_replay/replay.hpp"

namespace ellcone::c {

struct BuildPlan {
  std::string command;  ///< Builds the program and runs it, in one line for a shell.
  std::string traps;    ///< The floating-point exceptions that are to stop the program, as a C expression.
  bool shows_stack = false;        ///< AddressSanitizer is linked, and prints the stack at a signal.
  bool watches_volatiles = false;  ///< GCC calls the file before each access to one.
  bool checks_shifts = false;      ///< UBSan watches the values that are shifted to the left.
};

BuildPlan plan_build(const Translation& translation, const Recording& recording, const ReplayBuild& build);

/// One word for a shell. It is safe in a `//` comment too: it has no line end, and does not end in a
/// backslash.
std::string shell_word(const std::string& text);

}  // namespace ellcone::c
