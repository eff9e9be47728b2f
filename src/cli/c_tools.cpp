// `ellcone import`, and `ellcone run` and `ellcone cfg` on a C file.
#include <unistd.h>

#include <set>

#include "c_report/choices.hpp"
#include "c_report/report.hpp"
#include "c_report/tools.hpp"
#include "cfg/lowering.hpp"
#include "cli/commands.hpp"
#include "cli/importer.hpp"
#include "cli/output.hpp"
#include "cli/replay.hpp"
#include "syntax/parse.hpp"

namespace ellcone::cli {
namespace {

report::ExitCode run_c(const Arguments& arguments, const c_report::SourceMap& map) {
  const std::string& path = map.translation().files.front().path;
  syntax::Program program = syntax::parse(syntax::decode(map.translation().program));
  cfg::settle_checks(program);
  std::unique_ptr<run::Choices> choices = std::make_unique<run::RandomChoices>(arguments.seed);
  std::size_t steps = arguments.steps;
  if (!arguments.replay.empty()) {
    const Counterexample stored = find_replay(arguments, path).counterexample;
    choices = std::make_unique<c_report::ChoicesFromC>(map, program, stored.choices);
    steps = stored.turns;
  }
  run::Outcome outcome;
  const bool complete = stream_output(arguments.output, [&](std::ostream& csv) {
    outcome = c_report::trace_in_c(map, program, *choices, steps, csv);
  });
  if (!complete) return report::ExitCode::Settled;
  const c::Origin last = map.origin(outcome.position.line);
  RunSummary summary{.ending = outcome.ending, .position = last.position, .file = map.file(last)};
  std::set<std::tuple<std::string, int, int, CheckKind>> told;
  for (const run::Failure& failure : outcome.failures) {
    CheckReport check = c_report::check_in_c(map, program.checks[failure.check]);
    if (outcome.ending == run::Ending::CheckFailed) {
      summary.position = check.position;
      summary.file = check.file;
    }
    if (told.emplace(check.file, check.position.line, check.position.column, check.kind).second)
      summary.failures.emplace_back(std::move(check), failure.iterations);
  }
  return show_summary(arguments, path, summary);
}

report::ExitCode use_translation(const Arguments& arguments, const c::Translation& translation) {
  const c_report::SourceMap map(translation);
  if (arguments.command == Command::Run) return run_c(arguments, map);
  if (arguments.command == Command::Import) {
    write_output(arguments.output, translation.program);
  } else {
    syntax::Program program = syntax::parse(syntax::decode(translation.program));
    write_output(arguments.output, c_report::graphviz_in_c(map, cfg::lower(program)));
  }
  return report::ExitCode::Settled;
}

}  // namespace

report::ExitCode c_tool_command(const Arguments& arguments, const std::string& path) {
  c::Translation translation;
  FileReport file{.path = path};
  try {
    translation = import_c(path, arguments.project);
    file = c_report::empty_report(translation);
    refuse_to_overwrite_project(arguments.output, arguments.project, file);
    if (file.status == Status::Analysed) return use_translation(arguments, translation);
  } catch (const ImportFailure& failure) {
    file.status = failure.status;
    file.diagnostics = {failure.diagnostic};
  } catch (const c_report::Misfit& misfit) {
    file.status = Status::BadInput;
    file.diagnostics = {misfit.diagnostic};
  } catch (const InputError& error) {
    const FileReport refused{.status = Status::BadInput, .diagnostics = {error.diagnostic()}};
    file = c_report::report_on_c(translation, refused).report;
  }
  const report::Document document{.files = {file}};
  show_errors(document, arguments);
  return report::exit_code(document);
}

}  // namespace ellcone::cli
