// The analysis of Oulamara and Venet, "Abstract Interpretation with Higher-Dimensional Ellipsoids and Conic
// Extrapolation" (CAV 2015), with the corrections in docs/domain.md and none of the engine's refinements. It
// is here so that the paper's answer can be set beside the refined one.
//
// The state of a loop is held by ellipsoidal cones, which are iterated on the engine's worklist. CSDP solves
// the paper's semidefinite programs, and LDL' in MPFI decides its matrix inequalities. Intervals serve only
// for what a cone cannot say: the upper bounds of counters, and the ranges of inputs and guarded variables.
#pragma once

#include "engine/budget.hpp"
#include "engine/findings.hpp"
#include "proof/proof.hpp"

namespace ellcone::paper {

/// The caller's time limit, and no effort for the searches that the engine's parts would otherwise start.
engine::Budget budget_for(Options options);

/// `budget` comes from budget_for. The result is a proposal: see engine::certify_or_weaken.
proof::Proof find_proof(const cfg::Graph& graph, engine::Budget& budget, engine::Findings& findings,
                        const std::vector<std::string>& skipped_passes = {});

/// Of the passes that only this method has.
std::vector<std::string> own_pass_names();

}  // namespace ellcone::paper
