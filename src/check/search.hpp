// The rule that evaluates a backward search. It chooses nothing: the certificate lists every branch.
#pragma once

#include "check/step.hpp"

namespace ellcone::check {

/// Checks every fact at a live location that is proved by a search. `steps` has each step with a live source.
void check_searches(const Setting& setting, const std::map<cfg::StepId, Step>& steps);

}  // namespace ellcone::check
