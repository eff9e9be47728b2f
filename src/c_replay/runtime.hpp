// The parts of a counterexample's C file that are always the same.
#pragma once

#include <string_view>

namespace ellcone::c::runtime {

/// The includes, and the types that the table `streams` is written in.
extern const std::string_view declarations;
/// `give_up`, which ends a run that has not failed.
extern const std::string_view ending;
/// `next_input`, which reads `streams`.
extern const std::string_view inputs;
/// `assertion_is_false`, which needs the macro FALSE_ASSERTIONS.
extern const std::string_view assertions;
/// ThreadSanitizer's entry points, which give the volatiles their values.
extern const std::string_view volatiles;
/// UBSan's entry point for a left shift.
extern const std::string_view shifts;
/// Names the line of a call through a null pointer.
extern const std::string_view null_calls;
/// AddressSanitizer's options.
extern const std::string_view stack;

}  // namespace ellcone::c::runtime
