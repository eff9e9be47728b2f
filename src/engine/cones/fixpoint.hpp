// The domain of ellipsoidal cones (Oulamara and Venet, CAV 2015) on the engine's worklist, for one pack of
// variables over one nest of loops. Each location has a fixed shape. An edge into a loop adds that loop's
// counter to the cone, an edge back to its head increments it, and an edge out of the loop removes it.
#pragma once

#include "engine/cones/edge.hpp"
#include "engine/findings.hpp"

namespace ellcone::engine {

/// Where a pack that does more than translate comes to rest, by location. Its cones keep that centre.
using Centres = std::map<LocationId, SparseVector>;

struct ConeFixpoint {
  std::vector<Edge> edges;
  /// For each location that the edges reach. Each holds the images that lead to it.
  std::map<LocationId, domain::Cone> cones;
  std::map<TransitionId, Edge::Image> images;  ///< Of those cones.
  std::vector<TraceEvent> trace;
};

/// Nothing if some loop does not stabilise.
std::optional<ConeFixpoint> find_fixpoint(const Store& store, const Flow& flow, std::vector<Edge> edges,
                                          const Centres& centres, bool records_trace);

}  // namespace ellcone::engine
