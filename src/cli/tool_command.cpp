#include <unistd.h>

#include <algorithm>
#include <stdexcept>

#include "cfg/graphviz.hpp"
#include "cfg/lowering.hpp"
#include "cli/commands.hpp"
#include "cli/input.hpp"
#include "cli/output.hpp"
#include "report/matching.hpp"
#include "report/terminal.hpp"
#include "report/words.hpp"
#include "run/trace.hpp"
#include "syntax/parse.hpp"

namespace ellcone::cli {
namespace {

using report::Colour;
using report::ExitCode;

struct Replay {
  Counterexample counterexample;
  Arithmetic real_as = Arithmetic::Real;
  syntax::CheckId check = 0;
};

Replay find_replay(const Arguments& arguments, const std::string& path) {
  const std::vector<FileReport> files = read_report(arguments.replay);
  std::vector<std::string> paths(files.size());
  std::ranges::transform(files, paths.begin(), &FileReport::path);
  const std::optional<std::size_t> found = report::match_paths(paths, {path}).front();
  if (!found) throw std::runtime_error("the report says nothing about " + path);
  const FileReport& file = files[*found];
  if (arguments.options.real_as != Arithmetic::Real && arguments.options.real_as != file.real_as) {
    throw std::runtime_error("the report was made with another --real-as");
  }
  const auto [line, column] = arguments.check;
  for (const CheckReport& check : file.checks) {
    const bool chosen =
        (line == 0 || line == check.position.line) && (column == 0 || column == check.position.column);
    if (chosen && check.counterexample) {
      return {*check.counterexample, file.real_as, static_cast<syntax::CheckId>(&check - file.checks.data())};
    }
  }
  throw std::runtime_error("the report has no counterexample for " + report::location(path, arguments.check));
}

void show_outcome(const Arguments& arguments, const std::string& path, const syntax::Program& program,
                  const run::Outcome& outcome) {
  report::Terminal out(use_colour(arguments.colour, STDERR_FILENO));
  for (const run::Failure& failure : outcome.failures) {
    const syntax::Check& check = program.checks[failure.check];
    out.message(path, check.position, "violated", Colour::Red,
                report::claim({.kind = check.kind, .text = check.text}) + ", after " +
                    report::counted(failure.iterations, "iteration"));
  }
  const bool early = outcome.ending != run::Ending::Exit && outcome.ending != run::Ending::OutOfSteps;
  const bool replay_is_over = outcome.ending == run::Ending::OutOfSteps && !arguments.replay.empty();
  out.message(path, early ? outcome.position : Position{}, "note", Colour::Cyan,
              replay_is_over ? "the counterexample ends here" : "the run " + run::describe(outcome.ending));
  write_to_stderr(out.text());
}

ExitCode run_program(const Arguments& arguments, const FileReport& file) {
  std::optional<Replay> replay;
  if (!arguments.replay.empty()) replay = find_replay(arguments, file.path);
  syntax::Program program = syntax::parse(file.source, replay ? replay->real_as : arguments.options.real_as);
  cfg::settle_checks(program);
  run::Outcome outcome;
  const bool complete = stream_output(arguments.output, [&](std::ostream& csv) {
    outcome = replay ? run::trace_replay(program, replay->counterexample, csv, replay->check)
                     : run::trace_random(program, arguments.seed, arguments.steps, csv);
  });
  if (!complete) return ExitCode::Settled;
  show_outcome(arguments, file.path, program, outcome);
  if (outcome.ending == run::Ending::Refused) return ExitCode::BadInput;
  return outcome.failures.empty() ? ExitCode::Settled : ExitCode::Unsettled;
}

ExitCode draw_graph(const Arguments& arguments, const FileReport& file) {
  syntax::Program program = syntax::parse(file.source, arguments.options.real_as);
  write_output(arguments.output, cfg::to_graphviz(cfg::lower(program)));
  return ExitCode::Settled;
}

}  // namespace

ExitCode tool_command(const Arguments& arguments) {
  const Input input = read_program(arguments.paths.front());
  FileReport file{.path = input.path, .status = Status::BadInput};
  try {
    if (!input.error.empty()) throw InputError({}, input.error);
    refuse_to_overwrite(arguments.output, input.path);
    file.source = syntax::decode(input.bytes);
    return arguments.command == Command::Run ? run_program(arguments, file) : draw_graph(arguments, file);
  } catch (const InputError& error) {
    file.diagnostics.push_back(error.diagnostic());
    show_errors({.files = {file}}, arguments);
  } catch (const std::runtime_error& error) {
    show_errors({.errors = {{.message = error.what()}}}, arguments);
  }
  return ExitCode::BadInput;
}

}  // namespace ellcone::cli
