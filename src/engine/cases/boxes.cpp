#include "engine/cases/boxes.hpp"

#include <algorithm>
#include <cmath>

#include "engine/dependence.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// The most deeply nested cells of a plan's loop.
struct InnerLoop {
  std::vector<LocationId> cells;  ///< Highest first.
  std::set<Var> changed;          ///< Without the counter.
  std::set<Var> curved;           ///< The variables that its updates are curved in.

  explicit InnerLoop(const Plan& plan) : cells(plan.cells()) {
    const auto depth = [&](LocationId id) { return plan.graph().locations[id].counters.size(); };
    std::size_t deepest = 0;
    for (const LocationId cell : cells) deepest = std::max(deepest, depth(cell));
    std::erase_if(cells, [&](LocationId cell) { return depth(cell) < deepest; });
    for (const TransitionId id : plan.inside()) {
      const cfg::Transition& transition = plan.graph().transitions[id];
      if (depth(transition.from) < deepest || depth(transition.to) < deepest || deepest == 0) continue;
      for (const auto& [var, form] : transition.updates) {
        if (var != plan.graph().locations[transition.to].counters.back().var) changed.insert(var);
        curved.merge(curved_roots_of(transition, form));
      }
    }
  }

  /// Whether it is curved in some of the variables that it changes, but in no more than this many.
  bool is_curved_in(std::ptrdiff_t most) const {
    const auto count = std::ranges::count_if(changed, [&](Var var) { return curved.contains(var); });
    return count > 0 && count <= most && changed.size() <= tuning::widest_box;
  }
};

}  // namespace

bool split_by_parameter(Plan& plan) {
  const InnerLoop loop(plan);
  if (!loop.is_curved_in(1) || loop.cells.size() > 2) return false;
  std::optional<Var> widest;
  const auto range_of = [&](Var var) { return plan.range(loop.cells.back(), var); };
  for (const Var var : loop.curved) {
    if (cfg::is_local(var) || loop.changed.contains(var)) continue;
    if (relative_width(range_of(var)) > (widest ? relative_width(range_of(*widest)) : tuning::narrowest_bend))
      widest = var;
  }
  if (!widest) return false;
  const double low = to_double(range_of(*widest).low.value());
  const double high = to_double(range_of(*widest).high.value());
  if (!std::isfinite(high - low)) return false;
  refinement::SplitByCondition split{0, SparseVector::unit(*widest)};
  for (int k = 1; k < tuning::parameter_boxes; ++k)
    split.thresholds.push_back(round_decimal(
        spaced(low, high, static_cast<double>(k) / tuning::parameter_boxes), 7, Rounding::Nearest));
  return std::ranges::all_of(loop.cells, [&](LocationId cell) {
    split.location = cell;
    return plan.make(split);
  });
}

bool split_by_iteration(Plan& plan) {
  const InnerLoop loop(plan);
  if (!loop.is_curved_in(tuning::widest_box_in_cells) || plan.cells().size() > 1) return false;
  const LocationId head = loop.cells.front();
  const Var counter = plan.graph().locations[head].counters.back().var;
  const Range count = plan.range(head, counter);
  if (!count.bounded() || 2 * count.half_width() > tuning::most_iteration_boxes) return false;
  refinement::SplitByCondition split{head, SparseVector::unit(counter)};
  for (Rational value = *count.low - 1; value < *count.high; ++value) split.thresholds.push_back(value);
  return split.thresholds.size() > 1 && plan.make(std::move(split));
}

}  // namespace ellcone::engine
