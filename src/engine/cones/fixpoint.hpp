// The fixpoint in the domain of cones, for one pack over one nest of loops.
#pragma once

#include "engine/cones/edge.hpp"
#include "engine/findings.hpp"

namespace ellcone::engine {

/// Where a pack that does more than translate comes to rest, by location. Its cones keep that centre.
using Centres = std::map<LocationId, SparseVector>;

/// A cone for each location that the edges reach, each holding the images of those that lead to it.
/// Nothing if some loop does not settle. `pack` labels the events that go to the trace.
std::optional<std::map<LocationId, domain::Cone>> find_fixpoint(const Store& store, const Flow& flow,
                                                                const std::vector<Edge>& edges,
                                                                const Centres& centres, std::size_t pack,
                                                                Findings& findings);

}  // namespace ellcone::engine
