// The rule for proof::Subdivision.
#pragma once

#include "check/transition.hpp"

namespace ellcone::check {

/// Refuses unless the constraint holds after the transition.
void check_subdivision(const Setting& setting, const Transition& transition,
                       const proof::Constraint& constraint, const proof::Subdivision& proof);

}  // namespace ellcone::check
