// The rule for proof::Subdivision: slope arithmetic on each piece of a box.
#pragma once

#include "certify/transition_context.hpp"

namespace ellcone::certify {

/// Whether the constraint holds after the context's transition.
bool checks_subdivision(const cfg::Graph& graph, const proof::Proof& whole, const TransitionContext& context,
                        const proof::Constraint& constraint, const proof::Subdivision& proof);

}  // namespace ellcone::certify
