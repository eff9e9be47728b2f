// Finds the time stamps of a loop: `stamp = now` on every way round it. The graph then reads the clock in
// place of its stamp, so that `uint32(now - stamp)` is just the time that has been added since. Left as a
// difference of two vast ranges, it would spoil every term that it enters.
#pragma once

#include "cfg/writer.hpp"

namespace ellcone::cfg {

/// For each stamp, the variable that it equals whenever a run is at the head. The loop has been built from
/// `start` on, but for the paths that enter it. Only the variables that a wrap subtracts are considered.
std::map<Var, Var> stamps_of(const Graph& graph, const Writer::Mark& start, LocationId head,
                             const Paths& entering);

}  // namespace ellcone::cfg
