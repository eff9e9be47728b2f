// The source, with each verdict, invariant and diagnostic under its line. A C program's other files follow
// if they have any of those.
#pragma once

#include <string>

#include "ellcone/report.hpp"

namespace ellcone::html {

/// Unless `verbose`, the proved implicit checks are folded into one note at the end.
std::string listing(const FileReport& file, bool verbose = false);

}  // namespace ellcone::html
