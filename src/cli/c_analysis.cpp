#include "cli/c_analysis.hpp"

#include <algorithm>
#include <chrono>
#include <utility>

#include "c_replay/replay.hpp"
#include "c_report/report.hpp"
#include "cli/importer.hpp"
#include "cli/replay.hpp"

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

c::ReplayBuild replay_build(const std::string& path, const Arguments& arguments,
                            const c::Translation& translation) {
  const Project& project = arguments.project;
  c::ReplayBuild build{.sources = project.sources};
  build.sources.insert(build.sources.begin(), path);
  for (const std::string& folder : project.includes) build.flags.push_back("-I" + folder);
  if (const std::optional<std::string> folder = header_folder()) build.flags.push_back("-I" + *folder);
  build.flags.insert(build.flags.end(), translation.flags.begin(), translation.flags.end());
  for (const std::string& macro : project.defines) build.flags.push_back("-D" + macro);
  if (arguments.counterexample != "-") build.output = arguments.counterexample;
  build.target = translation.target;
  return build;
}

void add_counterexample(const Arguments& arguments, const c::Translation& translation,
                        const FileReport& translated, c_report::Result& result) {
  FileReport& report = result.report;
  const std::optional<std::size_t> check = find_violated(report, arguments.check);
  if (!check) return;
  try {
    report.counterexample_source = c::write_replay(translation, translated, result.translated_checks[*check],
                                                   replay_build(report.path, arguments, translation));
  } catch (const std::runtime_error& error) {
    report.diagnostics.push_back(
        {.severity = Severity::Warning,
         .position = report.checks[*check].position,
         .message = std::string("the counterexample cannot be written as C: ") + error.what(),
         .file = report.checks[*check].file});
  }
}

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
  if (!arguments.counterexample.empty()) add_counterexample(arguments, translation, translated, result);
  auto& phases = result.report.statistics.seconds;
  phases.emplace(phases.begin(), "translate", translating);
  phases.emplace_back("map to C", laps.next());
  return std::move(result.report);
}

}  // namespace ellcone::cli
