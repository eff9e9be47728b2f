// Searches for a proof about a graph.
#pragma once

#include "engine/budget.hpp"
#include "engine/findings.hpp"
#include "proof/proof.hpp"

namespace ellcone::engine {

/// The result is a proposal: see certify_or_weaken.
proof::Proof find_proof(const cfg::Graph& graph, Budget& budget, Findings& findings,
                        const std::vector<std::string>& skipped_passes = {});

}  // namespace ellcone::engine
