// The strategies that split a loop by its control state: trace partitioning (Rival and Mauborgne, 2007). Each
// returns false, and may have spoilt the plan, if it has nothing to split or would make too many cells.
#pragma once

#include "engine/cases/plan.hpp"

namespace ellcone::engine {

/// A cell for each value of each variable that has few: flags, states, ticks and small counters.
bool split_by_flags(Plan& plan);

/// Whether the loop tests anything but the flags that it has been split by. If not, the convex hull of each
/// cell's states is inductive, and no further split can tighten a range.
bool has_open_guards(const Plan& plan);

/// A cell for each way round the loop that was last taken, and one for its start. This parts the sides of
/// each guard, the phases of a loop, and the case that it does not run at all.
bool split_by_last_branch(Plan& plan);
/// The same, also telling apart the cells that the branch came from.
bool split_by_last_cell(Plan& plan);

/// A copy of the loop for each way into it, which keeps what was tested before the loop.
bool split_by_way_in(Plan& plan);

}  // namespace ellcone::engine
