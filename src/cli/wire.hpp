// A report as bytes, for its way from a worker process to its parent. Both run the same executable.
#pragma once

#include <string>
#include <string_view>

#include "ellcone/report.hpp"

namespace ellcone::cli {

std::string to_wire(FileReport report);
/// Throws std::runtime_error if the bytes end too soon.
FileReport from_wire(std::string_view bytes);

}  // namespace ellcone::cli
