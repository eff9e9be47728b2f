// Reads a JSON report back, for baselines and replays.
#pragma once

#include <string_view>
#include <vector>

#include "ellcone/report.hpp"

namespace ellcone::report {

/// Fills the bounds, formulas, verdicts and counterexamples' choices. Throws std::runtime_error.
std::vector<FileReport> read_json(std::string_view text);

}  // namespace ellcone::report
