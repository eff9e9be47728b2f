// The strategies for modular arithmetic. Each that takes a plan alone returns false, and may have spoilt the
// plan, if it has nothing to do.
#pragma once

#include "engine/cases/evidence.hpp"

namespace ellcone::engine {

/// Lifts the doubt from the variables that wrap, such as a phase or a checksum. They take about all the
/// values of their types in the end, however far from its ends short runs stay.
void waive_wrapping(const Plan& plan, const Scope& scope, Evidence& evidence);

/// Unwraps the variables that do wrap, and of which only differences modulo their period are read.
bool unwrap_sums(Plan& plan);

/// Gives a cell to each residue of the counters that a remainder or a mask reads, or that move in strides.
bool split_by_residues(Plan& plan);

/// Cuts each transition where a wrap's argument passes from one period to the next, if it spans only a few.
/// The wrap is then affine in each piece.
bool split_at_wraps(Plan& plan);

}  // namespace ellcone::engine
