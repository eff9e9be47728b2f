// The library's entry point.
#pragma once

#include <string>
#include <string_view>

#include "ellcone/options.hpp"
#include "ellcone/report.hpp"

namespace ellcone {

/// Analyses the bytes of a .imp file; `path` only labels the report. Bad input and faults of the analyzer
/// come back as the report's status and diagnostics, never as exceptions.
FileReport analyze(std::string_view bytes, const std::string& path = "<input>", const Options& options = {});

/// The names of the engine's passes, for Options::skipped_passes.
std::vector<std::string> pass_names();

}  // namespace ellcone
