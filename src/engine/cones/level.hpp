// The least cones that do not grow, on a graph of any form. With shapes and centres fixed, each edge asks
// that radius_to >= gain * radius_from + what it adds, which is a system of max-affine equations in one
// number for each location. It is solved in doubles and confirmed in the domain. The worklist would instead
// widen at each head of a loop that has been split into modes, and lose a factor at each.
#pragma once

#include "engine/cones/fixpoint.hpp"

namespace ellcone::engine {

/// Whether some loop has several heads, as it has once its modes are told apart.
bool has_split_loop(const cfg::Graph& graph, const Flow& flow);

/// Nothing if some cycle does not contract, or some input grows. `centres` has each of the flow's locations.
std::optional<ConeFixpoint> find_level_fixpoint(const Store& store, const Flow& flow, std::vector<Edge> edges,
                                                const Centres& centres);

}  // namespace ellcone::engine
