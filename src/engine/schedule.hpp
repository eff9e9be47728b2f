// Which passes analyse a region, and in what order.
#pragma once

#include "engine/scheduler.hpp"

namespace ellcone::engine {

/// The regions that lead to this one must have been analysed.
void analyse_region(Scheduler& scheduler, Workspace& workspace, const Region& region);

/// In the order in which they first run.
std::vector<std::string> pass_names();

}  // namespace ellcone::engine
