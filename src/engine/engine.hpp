// The engine's entry point. It takes the regions of a graph in order, and runs the passes of schedule.cpp on
// each. They build one proof in a Store, by abstract interpretation in doubles and rationals. Nothing in it
// is believed until the final pass has certified it.
#pragma once

#include "engine/budget.hpp"
#include "engine/findings.hpp"
#include "proof/proof.hpp"

namespace ellcone::engine {

/// The result is a proposal: see certify_or_weaken.
proof::Proof find_proof(const cfg::Graph& graph, Budget& budget, Findings& findings,
                        const std::vector<std::string>& skipped_passes = {});

}  // namespace ellcone::engine
