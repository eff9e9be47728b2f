// Where each variable of the translation is declared: before its first mention, in the innermost list of
// lines that has all its mentions. It never moves into a loop that its value outlives.
#pragma once

#include "c_lowering/code.hpp"

namespace ellcone::c {

/// For each line, the variables to declare before it.
std::map<const Line*, std::vector<SlotId>> place_declarations(const Code& code,
                                                              const std::vector<Slot>& slots);

}  // namespace ellcone::c
