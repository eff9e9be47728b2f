// Brings finished searches up to date with the rest of the proof.
#pragma once

#include "certify/transition_context.hpp"

namespace ellcone::engine {

/// Removes the branches on transitions that were refuted after their search, or that tighter ranges have
/// since put outside their window. `contexts` has one for each transition.
void trim_searches(const cfg::Graph& graph, const std::vector<certify::TransitionContext>& contexts,
                   proof::Proof& proof);

}  // namespace ellcone::engine
