// What `ellcone run` does alike for .imp and for C: find a stored counterexample, and say how the run went.
#pragma once

#include "cli/arguments.hpp"
#include "report/document.hpp"
#include "run/interpreter.hpp"

namespace ellcone::cli {

/// The place of the first check at `wanted` that has a counterexample.
std::optional<std::size_t> find_violated(const FileReport& file, const CheckPlace& wanted);

struct Replay {
  Counterexample counterexample;
  Arithmetic real_as = Arithmetic::Real;
  std::size_t check = 0;  ///< Its place in the report.
};

/// From the report of --replay. Throws std::runtime_error.
Replay find_replay(const Arguments& arguments, const std::string& path);

struct RunSummary {
  std::vector<std::pair<CheckReport, std::size_t>> failures;  ///< Each with the iterations before it.
  run::Ending ending = run::Ending::Exit;
  Position position;  ///< Where the run ended, if it did so early.
  std::string file;
};

/// Writes to standard error, and returns the run's exit code.
report::ExitCode show_summary(const Arguments& arguments, const std::string& path, const RunSummary& summary);

}  // namespace ellcone::cli
