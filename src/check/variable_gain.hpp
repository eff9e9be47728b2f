// The rule for proof::VariableGain: a matrix inequality whose entries are polynomials.
#pragma once

#include "check/transition.hpp"

namespace ellcone::check {

/// Refuses unless |rows|_target <= gain * the cone's radius. The cone holds at the transition's source.
void check_variable_gain(const Transition& transition, const proof::ConeClaim& cone,
                         const SparseMatrix& target, const proof::VariableGain& use, Work& work);

}  // namespace ellcone::check
