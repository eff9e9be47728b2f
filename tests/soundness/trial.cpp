#include "soundness/trial.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "cfg/lowering.hpp"
#include "check/check.hpp"
#include "ellcone/ellcone.hpp"
#include "soundness/runs.hpp"
#include "syntax/parse.hpp"

namespace ellcone::soundness {
namespace {

void count_claims(const FileReport& report, Tally& tally) {
  bool bounded = true;
  for (const LoopReport& loop : report.loops) {
    for (const VariableBound& bound : loop.bounds) {
      const std::size_t finite = (bound.low ? 1 : 0) + (bound.high ? 1 : 0);
      const bool counter = std::ranges::count(report.loops, bound.name, &LoopReport::counter) > 0;
      bounded = bounded && (finite == 2 || counter);
      tally.ends += 2;
      tally.finite_ends += finite;
    }
  }
  tally.bounded += bounded ? 1 : 0;
  for (const CheckReport& check : report.checks) {
    ++tally.verdicts[check.verdict];
    if (check.verdict == Verdict::Proved) tally.kinds_proved.insert(check.kind);
  }
  tally.claims_refused += report.statistics.claims_refused;
}

}  // namespace

std::string summary(const Tally& tally) {
  const auto given = [&](Verdict verdict) {
    return tally.verdicts.contains(verdict) ? tally.verdicts.at(verdict) : 0;
  };
  std::string moves;
  for (const auto& [name, count] : tally.moves) moves += fmt::format(" {} {}", name, count);
  return fmt::format(
      "programs: {}, of which {} have finite bounds throughout and {} are past a limit\n"
      "ends of ranges: {}, of which {} are finite\n"
      "verdicts: {} proved, {} unreachable, {} unknown, {} violated\n"
      "tested on runs: {} states, {} cones, {} formulas; {} not readable\n"
      "certificates accepted: {}\n"
      "of those, with each move:{}\n"
      "claims refused by the final pass: {}\n",
      tally.programs, tally.bounded, tally.past_limits, tally.ends, tally.finite_ends, given(Verdict::Proved),
      given(Verdict::Unreachable), given(Verdict::Unknown), given(Verdict::Violated), tally.coverage.states,
      tally.coverage.cones, tally.coverage.formulas, tally.coverage.unread, tally.certificates, moves,
      tally.claims_refused);
}

std::optional<Finding> try_runs(const Sample& sample, const FileReport& report, Coverage& coverage) {
  syntax::Program program = syntax::parse(sample.source, sample.real_as);
  cfg::settle_checks(program);
  for (unsigned number = 0; number < runs_per_sample; ++number) {
    Watcher watcher(program, report, coverage);
    run_sample(sample, program, number, watcher);
    if (watcher.finding()) return watcher.finding();
  }
  return std::nullopt;
}

std::optional<Finding> try_sample(const Sample& sample, Options options, Tally& tally) {
  syntax::parse(sample.source);  // After this, only a limit can make the sample bad input.
  ++tally.programs;
  options.real_as = sample.real_as;
  options.certificate = true;
  const FileReport report = analyze(sample.source, "sample.imp", options);
  if (report.status != Status::Analysed) {
    const std::string& message = report.diagnostics.at(0).message;
    if (report.status == Status::Fault || message.find("limit") == std::string::npos)
      return Finding{Breach::Fault, message};
    ++tally.past_limits;
    return std::nullopt;
  }
  count_claims(report, tally);
  if (std::optional<Finding> finding = try_runs(sample, report, tally.coverage)) return finding;
  const check::Result result = check::check(sample.source, report.certificate);
  if (result.outcome != check::Outcome::Accepted) return Finding{Breach::Certificate, result.message};
  ++tally.certificates;
  for (const std::string_view name : move_names)
    tally.moves[name] += report.certificate.find(fmt::format("\"{}\":", name)) != std::string::npos ? 1 : 0;
  return std::nullopt;
}

std::string label(const Sample& sample) {
  constexpr std::array options{"", " with --real-as double", " with --real-as float"};
  return std::to_string(sample.seed) + options.at(static_cast<std::size_t>(sample.real_as));
}

std::string describe(const Sample& sample, const Finding& finding) {
  constexpr std::array breaches{"fault",   "bound",        "cone",       "formula",
                                "verdict", "reachability", "certificate"};
  return fmt::format("{}// seed {} FAILED ({}): {}\n", sample.source, label(sample),
                     breaches.at(static_cast<std::size_t>(finding.breach)), finding.detail);
}

}  // namespace ellcone::soundness
