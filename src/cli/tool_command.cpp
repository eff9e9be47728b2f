#include <stdexcept>

#include "cfg/graphviz.hpp"
#include "cfg/lowering.hpp"
#include "cli/commands.hpp"
#include "cli/input.hpp"
#include "cli/output.hpp"
#include "cli/replay.hpp"
#include "run/trace.hpp"
#include "syntax/parse.hpp"

namespace ellcone::cli {
namespace {

using report::ExitCode;

ExitCode run_program(const Arguments& arguments, const FileReport& file) {
  std::optional<Replay> replay;
  if (!arguments.replay.empty()) replay = find_replay(arguments, file.path);
  syntax::Program program = syntax::parse(file.source, replay ? replay->real_as : arguments.options.real_as);
  cfg::settle_checks(program);
  run::Outcome outcome;
  const bool complete = stream_output(arguments.output, [&](std::ostream& csv) {
    outcome = replay ? run::trace_replay(program, replay->counterexample, csv,
                                         static_cast<syntax::CheckId>(replay->check))
                     : run::trace_random(program, arguments.seed, arguments.steps, csv);
  });
  if (!complete) return ExitCode::Settled;
  RunSummary summary{.ending = outcome.ending, .position = outcome.position};
  for (const run::Failure& failure : outcome.failures) {
    const syntax::Check& check = program.checks[failure.check];
    summary.failures.emplace_back(CheckReport{check.kind, check.position, check.end, check.text},
                                  failure.iterations);
  }
  return show_summary(arguments, file.path, summary);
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
    if (is_c(input.path)) return c_tool_command(arguments, input.path);
    if (arguments.command == Command::Import) throw InputError({}, "only a .c file can be imported");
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
