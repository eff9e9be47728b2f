// Compares what a report claims with what its proof shows.
#pragma once

#include "check/reader.hpp"
#include "check/work.hpp"

namespace ellcone::check {

/// Checks the proof and every claim, and returns the claims in words, one to a line. Throws Refusal.
std::string confirm(const syntax::Program& program, const cfg::Graph& graph, const Certificate& certificate,
                    Work& work);

}  // namespace ellcone::check
