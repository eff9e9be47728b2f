// One function for each move. Each says why it keeps the promise in refined_graph.hpp, and throws BadMove.
#pragma once

#include "refinement/builder.hpp"

namespace ellcone::refinement {

/// The follower is cut to start where it was last outside the excerpt. That location is the entry or a
/// boundary, and the entry may have any state, so also the one that the follower has at the boundary.
RefinedGraph make_move(const Source& source, const Excerpt& move);

/// The follower takes the same transitions with fewer guards, or ones that allow at least as much. Its
/// forgotten variables keep their first values, and nothing reads them.
RefinedGraph make_move(const RefinedGraph& source, const Slice& move);

/// The conditions leave out no state, so the follower enters the cell whose condition holds.
RefinedGraph make_move(const RefinedGraph& source, const SplitByCondition& move);

/// The follower enters the cell of its transition's class, and every cell has every way out.
RefinedGraph make_move(const RefinedGraph& source, const SplitByEntry& move);

/// The follower takes the transitions into and out of the Join as one.
RefinedGraph make_move(const RefinedGraph& source, const Bypass& move);

/// The follower takes the same transitions, each in a version whose premises it meets or breaks. A monomial
/// is set wherever it comes into scope or a factor changes, so it equals its product wherever it is read.
RefinedGraph make_move(const RefinedGraph& source, const Lift& move);

/// The follower takes the same transitions. The coordinates are set wherever they come into scope or one of
/// the variables changes, so they give the variables' values wherever they are read.
RefinedGraph make_move(const RefinedGraph& source, const ChangeBasis& move);

/// The follower enters the copy of its transition's class, and every copy has every transition.
RefinedGraph make_move(const RefinedGraph& source, const Duplicate& move);

/// The pieces' guards leave out no value, so the follower takes the piece whose guards hold.
RefinedGraph make_move(const RefinedGraph& source, const SplitTransitions& move);

/// If the factor is within its range, the follower's step is a convex combination of the two corners' steps.
RefinedGraph make_move(const RefinedGraph& source, const Corners& move);

/// The follower takes the same transitions. Its unwrapped variables stay congruent to the run's, so all else
/// that it computes is equal.
RefinedGraph make_move(const RefinedGraph& source, const Unwrap& move);

/// The follower enters a cell whose residues are those of its state, and so meets the narrower guards.
RefinedGraph make_move(const RefinedGraph& source, const SplitByResidue& move);

}  // namespace ellcone::refinement
