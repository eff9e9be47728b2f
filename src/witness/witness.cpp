#include "witness/witness.hpp"

#include <algorithm>

#include "witness/hunt.hpp"
#include "witness/samples.hpp"

namespace ellcone::witness {
namespace {

bool has_unknown_check(const FileReport& report) {
  return std::ranges::any_of(report.checks,
                             [](const CheckReport& check) { return check.verdict == Verdict::Unknown; });
}

/// Some failures are hidden from the simulator: those that come from rounding, or from what the graph leaves
/// out.
void run_blindly(const syntax::Program& program, const Hunt& hunt) {
  const bool one_run_only =
      program.sites.empty() && std::ranges::none_of(program.symbols, &syntax::Symbol::implicit);
  const std::uint64_t runs = one_run_only ? 1 : 16;
  for (std::uint64_t seed = 0; seed < runs && has_unknown_check(hunt.report) && !hunt.out_of_time(); ++seed) {
    run::ExtremeChoices extreme(seed);
    run::RandomChoices random(seed);
    const bool long_run = seed < 2;
    // Only a run that may end has checks that are still to come.
    hunt.replayer.allow(hunt.scaled(one_run_only && hunt.report.exit.reachable ? 30e6
                                    : long_run                                 ? 5e5
                                                                               : 5e4));
    const std::size_t turns = one_run_only && hunt.report.exit.reachable ? 10'000'000 : long_run ? 2100 : 50;
    hunt.replayer.replay(seed % 2 == 0 ? static_cast<run::Choices&>(extreme) : random, turns);
  }
}

}  // namespace

void add_witnesses(const syntax::Program& program, const cfg::Graph& graph, const std::vector<Hint>& hints,
                   const Options& options, const std::function<bool()>& out_of_time, FileReport& report) {
  if (out_of_time()) return;
  const Model model(graph);
  Ledger ledger(program, report);
  Replayer replayer(graph, model, ledger);
  Search search(model);
  const Hunt hunt{graph, model, hints, report, ledger, out_of_time, search, replayer, options.effort};

  // One short run gives every variable a value, and shows what a turn costs.
  run::ExtremeChoices first_choices(1);
  replayer.allow(1'000'000);
  replayer.replay(first_choices, 16);
  if (options.effort > 0) {
    break_checks(hunt);
    attain_bounds(hunt);
    run_blindly(program, hunt);
  }
  if (options.samples && !out_of_time()) push_unbounded(hunt, extreme_variables);
  ledger.close();
  if (options.samples && !out_of_time()) add_samples(program, ledger, report);
}

}  // namespace ellcone::witness
