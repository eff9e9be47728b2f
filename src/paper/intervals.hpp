// The interval analysis of Cousot and Cousot (1976): bounds rise on the engine's worklist, are widened to
// infinity at loop heads, and are then narrowed by a few descending iterations. The paper takes such an
// analysis for granted. A cone gives a counter no upper bound, yet removing the counter needs one, and an
// input or a guard has to be read as a range.
#pragma once

#include "engine/task.hpp"

namespace ellcone::paper {

/// In a loop, it leaves to the cones each variable that feeds back into itself, unless that is a counter or
/// is tested by a guard. It also finds the transitions and locations that no run reaches.
void find_intervals(engine::Task& task);

/// Whether the pack's next value depends on its last.
bool feeds_back(const engine::Pack& pack);

}  // namespace ellcone::paper
