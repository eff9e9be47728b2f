// The numbers from which the scripts draw a loop. assets/types.js describes their layout.
#pragma once

#include <cstddef>
#include <string>

#include "ellcone/report.hpp"

namespace ellcone::html {

/// JSON, not yet escaped, for the loop at this place in `file.loops`.
std::string drawing(const FileReport& file, std::size_t loop);

}  // namespace ellcone::html
