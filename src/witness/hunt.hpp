// What runs are looked for: to fail checks, to attain bounds, and to show that there is none.
#pragma once

#include "witness/replayer.hpp"
#include "witness/search.hpp"

namespace ellcone::witness {

/// What both hunts work with.
struct Hunt {
  const cfg::Graph& graph;
  const Model& model;
  const std::vector<Hint>& hints;
  const FileReport& report;
  const Ledger& ledger;
  const std::function<bool()>& out_of_time;
  Search& search;
  Replayer& replayer;
  double effort = 1;

  /// A count of work, scaled by the effort.
  std::uint64_t scaled(double work) const {
    return static_cast<std::uint64_t>(std::min(work * effort, 1e15));
  }
};

/// By CheckId, paths that were replayed in vain, though they fail the check or come near it in the simulator.
using NearMisses = std::vector<std::vector<Path>>;

/// Looks for a short run that fails each unknown check.
NearMisses break_checks(const Hunt& hunt);
/// Replays those of the checks that are still unknown, for a replayer that rounds in another way.
void retry(const Hunt& hunt, const NearMisses& misses);

/// Gives the interpreter inputs that provoke rounding errors, if the program has `float` or `double`
/// variables.
void break_by_rounding(const syntax::Program& program, const Hunt& hunt);

/// Repeats patterns of choices, for millions of iterations while the run heads for a check that is unknown.
void break_by_long_runs(const syntax::Program& program, const Hunt& hunt, const NearMisses& misses);

/// Drives a program that has summarised arrays for many laps of them.
void run_in_laps(const syntax::Program& program, const Hunt& hunt);

/// Looks for runs that take variables beyond every limit, and enters them in `report`.
void show_divergence(const syntax::Program& program, const Hunt& hunt, FileReport& report);

/// Whether the program has a `float` or `double` variable.
bool has_rounding(const syntax::Program& program);
bool has_unknown_check(const FileReport& report);
/// Whether the program makes no choice at all.
bool has_one_run(const syntax::Program& program);
/// The graph's variable for a cell of the view.
std::optional<Var> variable_of(const cfg::Graph& graph, const cfg::View& view, const Cell& cell);

/// Looks for a run that attains each finite bound, those of the first variables first.
void attain_bounds(const Hunt& hunt);

/// Drives the first `variables` of each loop for a while towards their missing bounds, along the cone's edge.
void push_unbounded(const Hunt& hunt, std::size_t variables);

}  // namespace ellcone::witness
