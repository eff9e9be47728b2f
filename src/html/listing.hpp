// The source, with each verdict, invariant and diagnostic under its line.
#pragma once

#include <string>

#include "ellcone/report.hpp"

namespace ellcone::html {

std::string listing(const FileReport& file);

}  // namespace ellcone::html
