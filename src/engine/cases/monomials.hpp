// Polynomial invariants by a lift: on a graph with a variable for each monomial, Karr's equalities and
// template constraints say s == k*k or p <= t*t/2. What the main proof knows of the monomials' factors, such
// as 0 <= i <= n, goes in as premises, so that the lift can multiply it with the guards.
#pragma once

#include "engine/region.hpp"
#include "refinement/refined_graph.hpp"

namespace ellcone::engine {

/// By those of the monomials that the graph keeps; nothing if there are none. degrees.hpp suggests them.
std::optional<refinement::Lift> choose_lift(const Store& store, std::vector<refinement::Monomial> monomials,
                                            const refinement::RefinedGraph& refined);

}  // namespace ellcone::engine
