// Chooses the forms whose bounds are worth finding in a region.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

/// Adds facts, not yet in force, for each variable, and for the forms that guards, assertions, equalities and
/// earlier regions suggest. Returns those that are out of force and mention none of `left_out`.
std::vector<FactId> propose_facts(Knowledge& knowledge, const Region& region, const std::set<Var>& left_out);

/// Adds the facts for a form and its negation.
void propose_both_ways(Knowledge& knowledge, LocationId location, const SparseVector& form);

/// The steps to failed checks that start in the region or soon after it, nearest first.
std::vector<StepId> checks_ahead(const Knowledge& knowledge, const Region& region);

}  // namespace ellcone::engine
