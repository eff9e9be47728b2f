// Gets a proof past the certifier, by dropping whatever it refuses.
#pragma once

#include "certify/certifier.hpp"

namespace ellcone::engine {

/// Constraints that say nothing, 0 <= 0, are dropped first. `refused` counts the claims that the certifier
/// turned down.
certify::Certified certify_or_weaken(const cfg::Graph& graph, proof::Proof proof, std::size_t& refused);

}  // namespace ellcone::engine
