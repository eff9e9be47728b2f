// The commands that the text report offers under a counterexample.
#pragma once

#include <string>

#include "report/document.hpp"

namespace ellcone::report {

/// Finds the same run again, and executes it.
std::string replay_command(const FileReport& file, const CheckReport& check, const Style& style);
/// Finds the same run of a C program again, and writes it as C.
std::string counterexample_command(const FileReport& file, const CheckReport& check, const Style& style);

}  // namespace ellcone::report
