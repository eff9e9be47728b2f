// Whether a condition that is evaluated exactly has the same outcome when it is rounded as in C.
#pragma once

#include "syntax/warnings/readings.hpp"

namespace ellcone::syntax {

/// A comparison through which `condition` may have `outcome` here and the other one in C; else null.
const Condition* fragile_comparison(const Condition& condition, bool outcome, TwoWayEvaluator& evaluator);

/// The outcome in C for these values of the variables, if it is known.
std::optional<bool> outcome_in_c(const Condition& condition, const TwoWayEvaluator::Binding& binding,
                                 TwoWayEvaluator& evaluator);

}  // namespace ellcone::syntax
