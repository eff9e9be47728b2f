// A template domain knows only the linear forms that it is given, so their choice decides what it can prove.
// These are the variables, the forms in guards and assertions, Karr's equalities, what earlier regions
// proved, sums less the counts that they are reset with, the differences of timers that run together, what
// drifts while a timer runs, and the likely sides of a polygon round a guarded pair.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

/// Adds constraints, not yet in force, for each variable, and for the forms that guards, assertions,
/// equalities and earlier regions suggest. Returns those that are out of force and mention none of
/// `left_out`.
std::vector<ConstraintId> propose_constraints(Store& store, const Region& region,
                                              const std::set<Var>& left_out);

/// Adds the constraints for a form and its negation.
void propose_both_ways(Store& store, LocationId location, const SparseVector& form);

/// The transitions to failed checks that start in the region or soon after it, nearest first.
std::vector<TransitionId> checks_ahead(const Store& store, const Region& region);

}  // namespace ellcone::engine
