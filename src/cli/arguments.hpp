// The command line, parsed. Only arguments.cpp knows CLI11.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ellcone/report.hpp"

namespace ellcone::cli {

enum class Command { Analyze, Cfg, Run };
enum class Format { Text, Json, Sarif, Junit, Html };
enum class ColourMode { Auto, Always, Never };

struct Arguments {
  Command command = Command::Analyze;
  std::string help;   ///< If not empty, this is all there is to print.
  std::string error;  ///< Bad usage. `format` is still the one asked for.
  std::vector<std::string> paths;
  std::string output = "-";
  Options options;
  ColourMode colour = ColourMode::Auto;

  Format format = Format::Text;
  std::string certificate;
  std::string baseline;
  double tolerance = 0.01;
  std::size_t jobs = 0;  ///< Zero: one for each core.
  bool statistics = false;
  bool verbose = false;
  bool strict = false;

  std::uint64_t seed = 1;
  std::size_t steps = 100;
  std::string replay;
  Position check;  ///< Of the check to replay; zero stands for any line or column.
};

/// `words` leaves out the program's name.
Arguments parse_arguments(std::vector<std::string> words);

}  // namespace ellcone::cli
