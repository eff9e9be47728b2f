// The runs that a picture of a loop shows.
#pragma once

#include "witness/ledger.hpp"

namespace ellcone::witness {

/// Fills LoopReport::runs with a few random runs, and those that took the first variables to their extremes.
void add_samples(const syntax::Program& program, const Ledger& ledger, FileReport& report);

}  // namespace ellcone::witness
