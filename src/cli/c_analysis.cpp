#include "cli/c_analysis.hpp"

#include <algorithm>
#include <chrono>
#include <filesystem>

#include "c_report/report.hpp"
#include "cli/importer.hpp"

namespace ellcone::cli {
namespace {

class Laps {
 public:
  /// The seconds since the last call, or since the start.
  double next() {
    const auto before = std::exchange(last_, std::chrono::steady_clock::now());
    return std::chrono::duration<double>(last_ - before).count();
  }

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

}  // namespace

FileReport analyse_c(const std::string& path, const Arguments& arguments, const Options& options,
                     const Analyser& analyser) {
  Laps laps;
  c::Translation translation;
  try {
    translation = import_c(path, arguments.project);
  } catch (const ImportFailure& failure) {
    return {.path = path, .status = failure.status, .diagnostics = {failure.diagnostic}};
  }
  if (c_report::has_errors(translation)) return c_report::empty_report(translation);
  const double translating = laps.next();
  Options own = c_report::options_for_translation(options);
  if (own.timeout_seconds) own.timeout_seconds = std::max(0.0, *own.timeout_seconds - translating);
  const FileReport translated = analyser({path, translation.program}, own);
  laps.next();
  c_report::Result result = c_report::report_on_c(translation, translated);
  auto& phases = result.report.statistics.seconds;
  phases.emplace(phases.begin(), "translate", translating);
  phases.emplace_back("map to C", laps.next());
  return std::move(result.report);
}

}  // namespace ellcone::cli
