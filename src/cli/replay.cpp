#include "cli/replay.hpp"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <stdexcept>

#include "cli/input.hpp"
#include "cli/output.hpp"
#include "report/matching.hpp"
#include "report/terminal.hpp"
#include "report/words.hpp"
#include "run/trace.hpp"

namespace ellcone::cli {

std::optional<std::size_t> find_violated(const FileReport& file, const CheckPlace& wanted) {
  const auto normal = [](const std::string& path) {
    return std::filesystem::path(path).lexically_normal().string();
  };
  const auto [line, column] = wanted.position;
  std::optional<std::size_t> by_ending;
  for (std::size_t i = 0; i < file.checks.size(); ++i) {
    const CheckReport& check = file.checks[i];
    const bool is_there =
        (line == 0 || line == check.position.line) && (column == 0 || column == check.position.column);
    if (!is_there || !check.counterexample) continue;
    const std::string path = normal(report::path_of(file, check.file));
    if (wanted.file.empty() || path == normal(wanted.file)) return i;
    if (!by_ending && path.ends_with("/" + normal(wanted.file))) by_ending = i;
  }
  return by_ending;
}

Replay find_replay(const Arguments& arguments, const std::string& path) {
  const std::vector<FileReport> files = read_report(arguments.replay);
  std::vector<std::string> paths(files.size());
  std::ranges::transform(files, paths.begin(), &FileReport::path);
  const std::optional<std::size_t> found = report::match_paths(paths, {path}).front();
  if (!found) throw std::runtime_error("the report says nothing about " + path);
  const FileReport& file = files[*found];
  const Arithmetic real_as = arguments.options.real_as;
  if (!is_c(path) && real_as != Arithmetic::Real && real_as != file.real_as)
    throw std::runtime_error("the report was made with another --real-as");
  const CheckPlace& wanted = arguments.check;
  if (const std::optional<std::size_t> check = find_violated(file, wanted))
    return {file.checks[*check].counterexample.value(), file.real_as, *check};
  throw std::runtime_error("the report has no counterexample for " +
                           report::location(wanted.file.empty() ? path : wanted.file, wanted.position));
}

report::ExitCode show_summary(const Arguments& arguments, const std::string& path,
                              const RunSummary& summary) {
  const auto path_of = [&](const std::string& file) { return file.empty() ? path : file; };
  report::Terminal out(use_colour(arguments.colour, STDERR_FILENO));
  for (const auto& [check, iterations] : summary.failures) {
    out.message(path_of(check.file), check.position, "violated", report::Colour::Red,
                report::claim(check) + ", after " + report::counted(iterations, "iteration"));
  }
  const bool early = summary.ending != run::Ending::Exit && summary.ending != run::Ending::OutOfSteps;
  const bool replay_is_over = summary.ending == run::Ending::OutOfSteps && !arguments.replay.empty();
  out.message(early ? path_of(summary.file) : path, early ? summary.position : Position{}, "note",
              report::Colour::Cyan,
              replay_is_over ? "the counterexample ends here" : "the run " + run::describe(summary.ending));
  write_to_stderr(out.text());
  if (summary.ending == run::Ending::Refused) return report::ExitCode::BadInput;
  return summary.failures.empty() ? report::ExitCode::Settled : report::ExitCode::Unsettled;
}

}  // namespace ellcone::cli
