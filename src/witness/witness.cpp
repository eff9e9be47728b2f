#include "witness/witness.hpp"

#include <algorithm>
#include <utility>

#include "run/trace.hpp"
#include "syntax/c_types.hpp"
#include "witness/hunt.hpp"
#include "witness/samples.hpp"

namespace ellcone::witness {
namespace {

constexpr std::uint64_t brief_work = 1'000'000;

/// One short run gives every variable a value, and shows what an iteration costs.
void run_briefly(Replayer& replayer) {
  run::ExtremeChoices choices(1);
  replayer.allow(brief_work);
  replayer.replay(choices, 16);
}

/// Some failures are hidden from the simulator: those that come from rounding, or from what the graph leaves
/// out.
void run_blindly(const syntax::Program& program, const Hunt& hunt) {
  const bool one_run_only = has_one_run(program);
  const std::uint64_t runs = one_run_only ? 1 : 16;
  for (std::uint64_t seed = 0; seed < runs && has_unknown_check(hunt.report) && !hunt.out_of_time(); ++seed) {
    run::ExtremeChoices extreme(seed);
    run::RandomChoices random(seed);
    const bool long_run = seed < 2;
    // Only a run that may end has checks that are still to come.
    hunt.replayer.allow(hunt.scaled(one_run_only && hunt.report.exit.reachable ? 30e6
                                    : long_run                                 ? 5e5
                                                                               : 5e4));
    const std::size_t iterations = one_run_only && hunt.report.exit.reachable ? 10'000'000
                                   : long_run                                 ? 2100
                                                                              : 50;
    hunt.replayer.replay(seed % 2 == 0 ? static_cast<run::Choices&>(extreme) : random, iterations);
  }
}

/// The language also lets a statement round in its narrowest format where C uses `double`. This tries the
/// checks that `first` left unknown in that way, and enters no reached value.
void break_by_narrow_rounding(const syntax::Program& program, const Hunt& first, const NearMisses& misses,
                              FileReport& report) {
  const std::vector<CheckReport> as_in_c = report.checks;
  Ledger ledger(program, report);
  Replayer narrow(first.graph, first.model, ledger, run::Intermediates::Declared);
  const Hunt hunt{first.graph,       first.model,  first.hints, report,      ledger,
                  first.out_of_time, first.search, narrow,      first.effort};
  run_briefly(narrow);
  if (hunt.effort > 0) {
    retry(hunt, misses);
    run_blindly(program, hunt);
    break_by_rounding(program, hunt);
  }
  Replayer like_c(first.graph, first.model, ledger, run::Intermediates::AsInC);
  like_c.allow(hunt.scaled(30e6) + brief_work);
  std::vector<CheckReport> narrowly = std::exchange(report.checks, as_in_c);
  for (std::size_t id = 0; id < narrowly.size(); ++id) {
    const std::optional<Counterexample>& found = narrowly[id].counterexample;
    if (!found || report.checks[id].counterexample) continue;
    // These very choices may not have been tried with C's rounding.
    run::ScriptedChoices choices = run::script_of(program, *found);
    like_c.replay(choices, found->turns);
  }
  for (std::size_t id = 0; id < narrowly.size(); ++id) {
    if (!narrowly[id].counterexample || report.checks[id].counterexample) continue;
    report.checks[id] = std::move(narrowly[id]);
    report.diagnostics.push_back({Severity::Warning, program.checks[id].position,
                                  "the counterexample rounds to float where C computes in double; none was "
                                  "found that rounds as C does",
                                  "keep each statement to one format: give its literals the suffix 'f', or "
                                  "copy its floats to doubles first",
                                  "narrow-rounding"});
  }
}

}  // namespace

bool has_unknown_check(const FileReport& report) {
  return std::ranges::any_of(report.checks,
                             [](const CheckReport& check) { return check.verdict == Verdict::Unknown; });
}

bool has_one_run(const syntax::Program& program) {
  return program.sites.empty() && std::ranges::none_of(program.symbols, &syntax::Symbol::implicit);
}

void add_witnesses(const syntax::Program& program, const cfg::Graph& graph, const std::vector<Hint>& hints,
                   const Options& options, const std::function<bool()>& out_of_time, FileReport& report) {
  if (out_of_time()) return;
  const Model model(graph);
  Ledger ledger(program, report);
  Replayer replayer(graph, model, ledger, run::Intermediates::AsInC);
  Search search(model);
  const Hunt hunt{graph, model, hints, report, ledger, out_of_time, search, replayer, options.effort};

  run_briefly(replayer);
  NearMisses misses;
  if (options.effort > 0) {
    misses = break_checks(hunt);
    attain_bounds(hunt);
    run_blindly(program, hunt);
    break_by_rounding(program, hunt);
  }
  if (options.samples && !out_of_time()) push_unbounded(hunt, extreme_variables);
  // The pictures come first, as a long run would be too dear to draw.
  if (options.samples && !out_of_time()) add_samples(program, ledger, report);
  // Only the runs so far would be repeated with narrower rounding.
  const bool rounding_matters = replayer.rounded_wider() && syntax::mixes_formats(program);
  if (options.effort > 0) run_in_laps(program, hunt);
  if (options.effort > 0 && has_unknown_check(report)) break_by_long_runs(program, hunt, misses);
  ledger.close();
  if (has_unknown_check(report) && rounding_matters && !out_of_time())
    break_by_narrow_rounding(program, hunt, misses, report);
  if (options.effort > 0) show_divergence(program, hunt, report);
}

}  // namespace ellcone::witness
