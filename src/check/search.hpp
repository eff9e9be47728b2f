// The rule that evaluates a backward search. It chooses nothing: the certificate lists every branch.
#pragma once

#include "check/transition.hpp"

namespace ellcone::check {

/// Checks every constraint at a live location that is proved by a search. `steps` has each transition with a
/// live source.
void check_searches(const Setting& setting, const std::map<cfg::TransitionId, Transition>& transitions);

}  // namespace ellcone::check
