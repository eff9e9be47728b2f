// Finds and reads what the command line names.
#pragma once

#include <string>
#include <vector>

#include "ellcone/report.hpp"

namespace ellcone::cli {

struct Input {
  std::string path;  ///< As reports show it.
  std::string bytes;
  std::string error;  ///< Why it could not be read.
};

/// Whether the file is to be translated. Its name alone tells.
bool is_c(const std::string& path);

/// A file, or standard input for "-". An input past the limit on a program's size is cut just past it, for
/// the front end to refuse. A C file is left for the translator to read.
Input read_program(const std::string& path);
/// Each folder gives the .imp files below it, sorted. A file that is named twice comes once.
std::vector<Input> read_programs(const std::vector<std::string>& paths);
/// A JSON report. Throws std::runtime_error.
std::vector<FileReport> read_report(const std::string& path);

}  // namespace ellcone::cli
