// Proves a lemma: the engine analyses a plan's graph as it would a program's, starting from what the main
// proof knows. A bound that then holds in every cell of a location holds at the location, by cases. The main
// proof only ever gains by this, whatever the plan.
#pragma once

#include "engine/cases/evidence.hpp"
#include "engine/workspace.hpp"

namespace ellcone::engine {

/// What the workspace of a lemma knows of where it comes from.
struct Parent {
  const Scope& scope;
  const Plan& plan;
  Evidence& evidence;
  std::set<Var> changed = plan.changed();  ///< By the loop.

  LocationId origin(LocationId location) const { return plan.refined().places[location].origin; }
  /// Whether one of the ranges in question is loose in a cell that has this box.
  bool is_loose(LocationId cell, const certify::Box& box) const;
};

/// What a lemma shows of one cell of its loop.
struct CellResult {
  certify::Box box;
  bool may_fail = false;  ///< The check in question may fail from there.
};
/// For the cells that are reached.
std::map<LocationId, CellResult> prove_lemma(Workspace& workspace, const Scope& scope, const Plan& plan,
                                             Evidence& evidence, Depth depth = Depth::Full);

/// Gives a lemma's location those constraints of its origin that are better than its own.
void inherit(Store& store, const Store& main, const refinement::RefinedGraph& refined, LocationId location,
             const std::set<Var>& left_out = {});
/// Hands what a lemma's workspace has proved to the main proof, and with it the lemma, if that gains
/// anything.
void conclude_lemma(Workspace& main, Workspace& own, const refinement::Recipe& recipe,
                    const refinement::RefinedGraph& refined);
/// Whether the store shows that no run gets to a failed check.
bool is_ruled_out(const Store& store, LocationId failed);

}  // namespace ellcone::engine
