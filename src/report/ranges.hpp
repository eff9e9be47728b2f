// The ranges of a loop's head or of the exit, as lines of text.
#pragma once

#include <string>
#include <vector>

#include "ellcone/report.hpp"

namespace ellcone::report {

/// One line for each variable. Unless `verbose`, a long list joins the like elements of a vector.
std::vector<std::string> range_lines(const std::vector<VariableBound>& bounds, bool verbose);

}  // namespace ellcone::report
