// Lemmas for growth that no cone holds. The engine runs again on a graph that is lifted by monomials, or cut
// into stretches, starting from all that the main proof knows. The ranges that it tightens and the checks
// that it proves then go back to the main proof, ByCases.
#pragma once

#include "engine/workspace.hpp"

namespace ellcone::engine {

/// The name that --skip has for it.
inline constexpr const char* growth_lemmas_name = "growth-lemmas";

/// After all regions have been analysed.
void prove_growth_lemmas(Workspace& main, std::vector<std::string> skipped_passes);

}  // namespace ellcone::engine
