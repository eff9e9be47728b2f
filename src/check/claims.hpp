// Compares what a report claims with what its proof shows.
#pragma once

#include "check/check.hpp"
#include "check/reader.hpp"
#include "check/work.hpp"

namespace ellcone::check {

/// Checks the proof and every claim, and returns the accepted result. Throws Refusal.
Result confirm(const syntax::Program& program, const cfg::Graph& graph, const Certificate& certificate,
               Work& work);

}  // namespace ellcone::check
