// The command line, parsed. Only arguments.cpp knows CLI11.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ellcone/report.hpp"

namespace ellcone::cli {

enum class Command { Analyze, Cfg, Run, Import };
enum class Format { Text, Json, Sarif, Junit, Html };
enum class ColourMode { Auto, Always, Never };

/// How to read a C file. All of it is passed to the translator.
struct Project {
  std::vector<std::string> includes;
  std::vector<std::string> defines;
  std::vector<std::string> sources;
  std::string target;  ///< Empty for the default.
  std::string compile_commands;
};

/// Picks a check. What is empty or zero stands for any file, line or column.
struct CheckPlace {
  std::string file;
  Position position;
};

struct Arguments {
  Command command = Command::Analyze;
  std::string help;   ///< If not empty, this is all there is to print.
  std::string error;  ///< Bad usage. `format` is still the one asked for.
  std::vector<std::string> paths;
  std::string output = "-";
  Options options;
  Project project;
  ColourMode colour = ColourMode::Auto;
  CheckPlace check;  ///< The one to replay, or to write as C.

  Format format = Format::Text;
  std::string certificate;
  std::string counterexample;
  std::string baseline;
  double tolerance = 0.01;
  std::size_t jobs = 0;  ///< Zero: one for each core.
  bool statistics = false;
  bool verbose = false;
  bool strict = false;

  std::uint64_t seed = 1;
  std::size_t steps = 100;
  std::string replay;
};

/// `words` leaves out the program's name.
Arguments parse_arguments(std::vector<std::string> words);

}  // namespace ellcone::cli
