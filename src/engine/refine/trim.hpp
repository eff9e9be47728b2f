// Brings finished searches up to date with the rest of the proof.
#pragma once

#include "certify/step_context.hpp"

namespace ellcone::engine {

/// Removes the branches on steps that were refuted after their search, or that tighter ranges have since put
/// outside their window. `contexts` has one for each step.
void trim_searches(const cfg::Graph& graph, const std::vector<certify::StepContext>& contexts,
                   proof::Proof& proof);

}  // namespace ellcone::engine
