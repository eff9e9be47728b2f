// Hands the matrices and inputs of a pack's flow (flow.hpp) to src/shape, and gets back the shape and centre
// of its cone's base at each location. The fixpoint then has only radii and slopes to find.
#pragma once

#include "engine/cones/fixpoint.hpp"
#include "shape/propose.hpp"

namespace ellcone::engine {

/// A shape for all the flow's variables, by location.
using Bases = std::map<LocationId, SparseMatrix>;

shape::Proposal propose_common(const Flow& flow);
std::optional<Bases> propose_each(const Flow& flow, const Centres& centres);
/// For a flow that only translates.
SparseMatrix propose_from_moves(const Flow& flow);
/// The rows and columns of a shape for the variables that a claim has.
SparseMatrix restricted(const SparseMatrix& shape, const Flow& flow, const proof::ConeClaim& claim);

/// None for a flow that only translates. `exact` is used if it is given, and else about the point that the
/// mean of each loop's transitions leaves in place.
Centres centres_of(const Flow& flow, const std::optional<SparseVector>& exact);
/// About the points that are each the mean of their images along the transitions into their location.
Centres centres_by_location(const Flow& flow);

}  // namespace ellcone::engine
