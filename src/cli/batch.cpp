#include "cli/batch.hpp"

#include "api/out_of_memory.hpp"
#include "cli/wire.hpp"
#include "run/interpreter.hpp"
#include "syntax/parse.hpp"
#include "syntax/shape.hpp"

namespace ellcone::cli {
namespace {

constexpr const char* out_of_time = "the analysis was stopped by --timeout";

FileReport failed(const Input& input, Status status, Diagnostic diagnostic) {
  return {.path = input.path, .status = status, .diagnostics = {std::move(diagnostic)}};
}

FileReport crashed(const Input& input, const std::string& cause) {
  return failed(input, Status::Fault,
                {.message = "the analyzer crashed on this file: " + cause,
                 .hint = "unless a limit of the system caused it, please report this with the file"});
}

/// Sound for any program, even one that was never parsed.
FileReport nothing_known(const Input& input) {
  return {.path = input.path,
          .exit = {.reachable = true},
          .checks = {{.text = "every check of this file", .reason = out_of_time}},
          .diagnostics = {{.severity = Severity::Warning, .message = out_of_time}}};
}

std::vector<VariableBound> no_bounds(const syntax::Program& program,
                                     const std::vector<syntax::SymbolId>& scope) {
  std::vector<VariableBound> bounds;
  for (const syntax::SymbolId id : scope) {
    const syntax::Symbol& symbol = program.symbols[id];
    const std::size_t size = syntax::element_count(symbol.dimensions);
    for (std::size_t i = 0; i < size; ++i) bounds.push_back({.name = run::element_name(symbol, i)});
  }
  return bounds;
}

FileReport received(const Input& input, const TaskResult& result) {
  if (result.ending == TaskResult::Ending::Crashed) return crashed(input, result.bytes);
  if (result.ending == TaskResult::Ending::OutOfMemory) return failed(input, Status::Fault, out_of_memory());
  try {
    return from_wire(result.bytes);
  } catch (const std::runtime_error& error) {
    return crashed(input, error.what());
  }
}

/// Fills the reports of the chosen inputs, and returns those that overran.
std::vector<std::size_t> attempt(const std::vector<Input>& inputs, const std::vector<std::size_t>& chosen,
                                 const Analysis& analysis, const Pool& pool,
                                 std::vector<FileReport>& reports) {
  std::vector<Task> tasks;
  tasks.reserve(chosen.size());
  for (const std::size_t i : chosen) {
    tasks.push_back({inputs[i].path, [&, i] { return to_wire(analysis(inputs[i])); }});
  }
  const std::vector<TaskResult> results = run_tasks(tasks, pool);
  std::vector<std::size_t> late;
  for (std::size_t k = 0; k < chosen.size(); ++k) {
    const std::size_t i = chosen[k];
    const bool overran = results[k].ending == TaskResult::Ending::Overran;
    if (overran) late.push_back(i);
    reports[i] = overran ? nothing_known(inputs[i]) : received(inputs[i], results[k]);
  }
  return late;
}

}  // namespace

FileReport outline(const Input& input, Arithmetic real_as) {
  FileReport report = nothing_known(input);
  try {
    report.source = syntax::decode(input.bytes);
    const syntax::Program program = syntax::parse(report.source, real_as);
    for (const syntax::Loop& loop : program.loops) {
      report.loops.push_back(
          {.position = loop.position, .text = loop.text, .bounds = no_bounds(program, loop.scope)});
    }
    report.exit.bounds = no_bounds(program, program.exit_scope);
    report.checks.clear();
    for (const syntax::Check& check : program.checks) {
      report.checks.push_back(
          {check.kind, check.position, check.end, check.text, Verdict::Unknown, out_of_time});
    }
  } catch (const InputError& error) {
    return failed(input, Status::BadInput, error.diagnostic());
  }
  return report;
}

std::vector<FileReport> analyse_batch(const std::vector<Input>& inputs, const Analysis& analysis,
                                      Arithmetic real_as, const Pool& pool, const Analysis& outliner) {
  std::vector<FileReport> reports(inputs.size());
  std::vector<std::size_t> readable;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (inputs[i].error.empty()) {
      readable.push_back(i);
    } else {
      reports[i] = failed(inputs[i], Status::BadInput, {.message = inputs[i].error});
    }
  }
  std::vector<std::size_t> late = attempt(inputs, readable, analysis, pool, reports);
  // A fault may be the doing of an earlier file in the same worker, so it stands only if it repeats in a new
  // one.
  for (const std::size_t i : readable) {
    const bool is_suspect = reports[i].status == Status::Fault && i != readable.front();
    if (is_suspect && !attempt(inputs, {i}, analysis, pool, reports).empty()) late.push_back(i);
  }
  attempt(
      inputs, late, [&](const Input& input) { return outliner ? outliner(input) : outline(input, real_as); },
      pool, reports);
  for (FileReport& report : reports) report.real_as = real_as;
  return reports;
}

}  // namespace ellcone::cli
