// Finds runs that attain bounds and break checks. Only what the interpreter replays is reported.
#pragma once

#include <functional>
#include <vector>

#include "cfg/graph.hpp"
#include "ellcone/report.hpp"

namespace ellcone::witness {

/// The best branch of a backward search: consecutive transitions, along which `form` after the last one is
/// large if the inputs are well chosen. It may start anywhere, and its guards may not hold.
struct Hint {
  SparseVector form;
  std::vector<cfg::TransitionId> transitions;
};

/// `report` comes with its loops, bounds and verdicts. This adds the reached values, the sample runs, and
/// the verdict `violated` with its counterexample. Runs round as C does; a counterexample that needs a
/// narrower format comes with a warning. `out_of_time` is asked between runs.
void add_witnesses(const syntax::Program& program, const cfg::Graph& graph, const std::vector<Hint>& hints,
                   const Options& options, const std::function<bool()>& out_of_time, FileReport& report);

}  // namespace ellcone::witness
