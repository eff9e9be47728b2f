// The whole pipeline, from bytes to a report.
#include <fmt/format.h>

#include <algorithm>
#include <mutex>

#include "api/numeric_environment.hpp"
#include "api/out_of_memory.hpp"
#include "certify/definite.hpp"
#include "cfg/lowering.hpp"
#include "ellcone/ellcone.hpp"
#include "engine/engine.hpp"
#include "engine/final_pass.hpp"
#include "engine/schedule.hpp"
#include "paper/paper.hpp"
#include "proof/certificate.hpp"
#include "query/results.hpp"
#include "sdp/problem.hpp"
#include "syntax/parse.hpp"
#include "syntax/warnings/warnings.hpp"
#include "witness/witness.hpp"

namespace ellcone {
namespace {

using Clock = engine::Budget::Clock;

class Stopwatch {
 public:
  explicit Stopwatch(Statistics& statistics) : statistics_(statistics) {}
  void lap(const std::string& phase) {
    const Clock::time_point now = Clock::now();
    statistics_.seconds.emplace_back(phase, std::chrono::duration<double>(now - last_).count());
    last_ = now;
  }

 private:
  Statistics& statistics_;
  Clock::time_point last_ = Clock::now();
};

std::string arithmetic_of(const syntax::Program& program) {
  const auto has = [&](syntax::Type type) {
    return std::ranges::any_of(program.symbols, [&](const syntax::Symbol& symbol) {
      return symbol.kind == syntax::Symbol::Kind::Variable && !symbol.hidden && symbol.type == type;
    });
  };
  std::vector<std::string> parts;
  if (has(syntax::Type::Float)) parts.emplace_back("IEEE 754 binary32");
  if (has(syntax::Type::Double)) parts.emplace_back("IEEE 754 binary64");
  if (parts.empty() || has(syntax::Type::Real)) parts.emplace_back("exact reals");
  return fmt::format("{}", fmt::join(parts, " and "));
}

void note_budget(const engine::Budget& budget, Method method, FileReport& report) {
  if (!budget.exhausted()) return;
  const bool is_time = budget.out_of_time();
  report.diagnostics.push_back(
      {Severity::Warning,
       {},
       fmt::format("the {} ran out: the results are sound, but may be weaker than they could be",
                   is_time ? "time" : "work budget"),
       is_time ? "raise --timeout" : query::harder_search(method)});
}

/// All of ANTLR's parsers share caches and counters, and its runtime does not lock them all.
syntax::Program parse_in_turn(std::string_view source, Arithmetic real_as, syntax::Residue& residue) {
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  return syntax::parse(source, real_as, residue);
}

void run_pipeline(std::string_view bytes, const Options& options, FileReport& report) {
  const bool by_paper = options.method == Method::Paper;
  engine::Budget budget = by_paper ? paper::budget_for(options) : engine::Budget(options);
  Statistics& statistics = report.statistics;
  Stopwatch stopwatch(statistics);
  const certify::LmiCounts lmis_before = certify::lmi_counts();
  const std::size_t calls_before = sdp::call_count();

  report.source = syntax::decode(bytes);
  syntax::Residue residue;
  syntax::Program program = parse_in_turn(report.source, options.real_as, residue);
  report.arithmetic = arithmetic_of(program);
  stopwatch.lap("parse");
  const cfg::Graph graph = cfg::lower(program);
  report.diagnostics = graph.notes;
  stopwatch.lap("graph");
  engine::Findings findings{.records_trace = options.trace};
  proof::Proof proposal = by_paper ? paper::find_proof(graph, budget, findings, options.skipped_passes)
                                   : engine::find_proof(graph, budget, findings, options.skipped_passes);
  note_budget(budget, options.method, report);
  stopwatch.lap("search");
  const certify::Certified certified =
      engine::certify_or_weaken(graph, std::move(proposal), statistics.claims_refused);
  stopwatch.lap("certify");

  const query::Analysis analysis{program, graph, certified, findings, options.method, options.quote_names};
  proof::Claims claims{.real_as = options.real_as};
  for (syntax::LoopId id = 0; id < program.loops.size(); ++id)
    report.loops.push_back(query::describe_loop(analysis, id, claims.loops.emplace_back()));
  report.exit = query::describe_exit(analysis, claims.exit);
  report.checks = query::describe_checks(analysis);
  report.trace = query::describe_trace(analysis);
  stopwatch.lap("describe");

  std::vector<witness::Hint> hints;
  for (auto& [goal, steps] : findings.hints) hints.push_back({goal.second, std::move(steps)});
  const auto by_place = [&](const witness::Hint& hint) { return hint.form.front().index; };
  std::ranges::stable_sort(hints, {}, by_place);
  witness::add_witnesses(
      program, graph, hints, options, [&] { return budget.out_of_time(); }, report);
  std::ranges::move(syntax::find_warnings(report.source, program, residue, report.checks),
                    std::back_inserter(report.diagnostics));
  stopwatch.lap("witnesses");
  if (options.certificate) {
    for (const CheckReport& check : report.checks) claims.checks.push_back(check.verdict);
    report.certificate = proof::write_certificate(certified.proof(), claims);
    stopwatch.lap("certificate");
  }
  statistics.lmis_certified = certify::lmi_counts().certified - lmis_before.certified;
  statistics.lmis_refused = certify::lmi_counts().refused - lmis_before.refused;
  statistics.sdp_calls = sdp::call_count() - calls_before;
  statistics.search_nodes = findings.search_nodes;
  statistics.passes = std::move(findings.passes);
}

}  // namespace

std::vector<std::string> pass_names() {
  std::vector<std::string> names = engine::pass_names();
  std::ranges::move(paper::own_pass_names(), std::back_inserter(names));
  return names;
}

FileReport analyze(std::string_view bytes, const std::string& path, const Options& options) {
  FileReport report{.path = path, .real_as = options.real_as};
  // Whatever was filled in before a failure must not pass for a result.
  const auto fail = [&](Status status, Diagnostic diagnostic) {
    report = {.path = path, .status = status, .source = std::move(report.source), .real_as = options.real_as};
    report.exit.reachable = true;
    report.diagnostics.push_back(std::move(diagnostic));
  };
  try {
    const DefaultNumericEnvironment environment;
    run_pipeline(bytes, options, report);
  } catch (const InputError& error) {
    fail(Status::BadInput, error.diagnostic());
  } catch (const std::bad_alloc&) {
    fail(Status::Fault, out_of_memory());
  } catch (const std::exception& error) {
    fail(Status::Fault, {Severity::Error,
                         {},
                         std::string("internal fault: ") + error.what(),
                         "please report this, with the program"});
  }
  report.method = options.method;
  return report;
}

}  // namespace ellcone
