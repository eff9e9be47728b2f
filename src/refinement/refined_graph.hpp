// The graph that a recipe makes of a program's graph. Splitting locations is trace partitioning (Rival and
// Mauborgne), or control-flow refinement; the other moves keep the result small. This is trusted code, which
// both checkers share, and a recipe must always give the same graph: certificates refer to its numbering.
//
// Take a run of the program's graph. A run of the refined graph *follows* it if each of its states after the
// first matches a state of that run, later ones matching later ones: the location's origin is where the run
// is, and the kept variables have the same values. Every move keeps this promise:
//
//   If the run ends at a location that cells cover, then a run that follows it ends in one of those cells,
//   and their last states match. The cell's conditions hold in that state.
//
// The follower need not be as long: it starts at the last boundary on the way, and skips bypassed Joins.
//
// After Corners, a follower's step may be a convex combination of the steps of several transitions that have
// the same ends, can all be taken from its state, and agree on the integer variables. Every claim of a proof
// is a convex set, and every rule bounds one step at a time, so what holds after each holds after the step.
// A search's window is on a counter, which is an integer, and so the same in all of them.
#pragma once

#include <stdexcept>

#include "refinement/recipe.hpp"

namespace ellcone::refinement {

/// A move is malformed, or passes a limit.
struct BadMove : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// What a location of a refined graph stands for.
struct Place {
  cfg::LocationId origin = cfg::entry;  ///< In the program's graph.
  /// Whether it is one of the cells that cover its origin. A Sample or a boundary never is, nor is what
  /// remains of a location once any of its cells has been bypassed or left out of an excerpt.
  bool is_cell = false;
  bool is_boundary = false;
  /// From each SplitByCondition that led to it. After a SplitByEntry, several cells have the same ones.
  std::vector<cfg::Guard> conditions;
};

struct RefinedGraph {
  /// It has all the program's variables, loops and checks under their own numbers, and no choices or notes.
  /// A view lists what is left of its locations, but no boundary. The site of a check that was left out is a
  /// location that nothing leads to, whose origin is the entry. Transitions are ordered by their sources.
  /// After a Bypass, one may update variables outside its target's scope, even on the way to a check.
  cfg::Graph graph;
  std::vector<Place> places;  ///< By location. Origins never decrease.
  /// By transition, a path of the program's graph that it stands for; none from the entry to a boundary.
  std::vector<std::vector<cfg::TransitionId>> paths;
  std::vector<bool> kept;  ///< By variable of the program's graph.
  bool has_corners = false;
  std::size_t work = 0;  ///< What its moves have cost, in operations on short rationals.

  /// The cells that cover a location of the program's graph; none if it is not covered.
  std::vector<cfg::LocationId> cells_of(cfg::LocationId origin) const;
  /// Whether the form has only kept variables of the program's graph, and so no ghost or local.
  bool keeps(const SparseVector& form) const;
};

/// The graph itself, with each location but a Sample as its own cell.
RefinedGraph unrefined(const cfg::Graph& graph);
/// Makes one more move. Throws BadMove.
RefinedGraph refine(const RefinedGraph& refined, const Move& move);
/// The same as making each move in turn, but a first Excerpt copies only what it keeps. Throws BadMove.
RefinedGraph refine(const cfg::Graph& graph, const Recipe& recipe);

}  // namespace ellcone::refinement
