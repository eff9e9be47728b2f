// What is known at each loop and at the exit, as text. The scripts add the pictures.
#pragma once

#include <string>

#include "ellcone/report.hpp"

namespace ellcone::html {

std::string panels(const FileReport& file, bool verbose = false);

}  // namespace ellcone::html
