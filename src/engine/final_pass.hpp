// Gets a proof past the certifier, by dropping whatever it refuses.
#pragma once

#include "certify/certifier.hpp"

namespace ellcone::engine {

/// Constraints that say nothing, such as 0 <= 0, and lemmas that no constraint uses are dropped too, so
/// numbers change. `refused` counts the claims that the certifier turned down.
certify::Certified certify_or_weaken(const cfg::Graph& graph, proof::Proof proof, std::size_t& refused);

}  // namespace ellcone::engine
