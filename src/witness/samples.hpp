// The runs that a picture of a loop shows.
#pragma once

#include "witness/ledger.hpp"

namespace ellcone::witness {

/// How many of a loop's variables get runs of their own.
constexpr std::size_t extreme_variables = 4;

/// Fills LoopReport::runs with a few random runs, and those that took the first variables to their extremes.
void add_samples(const syntax::Program& program, const Ledger& ledger, FileReport& report);

}  // namespace ellcone::witness
