// What each command does once its arguments are read.
#pragma once

#include "cli/arguments.hpp"
#include "report/document.hpp"

namespace ellcone::cli {

/// Reports bad usage too, since that must come in the format asked for.
report::ExitCode analyze_command(const Arguments& arguments);
/// `ellcone cfg`, `ellcone run` and `ellcone import`.
report::ExitCode tool_command(const Arguments& arguments);
/// Their work on a C file. Throws std::runtime_error for what is wrong with the invocation.
report::ExitCode c_tool_command(const Arguments& arguments, const std::string& path);

/// Writes the document's errors to standard error.
void show_errors(const report::Document& document, const Arguments& arguments);

}  // namespace ellcone::cli
