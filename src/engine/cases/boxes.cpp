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

struct Counts {
  double first = 0;
  double last = 0;
  bool is_guess = false;
};

/// The values that a head's counter takes. A proved bound may be only what some variable's type allows.
std::optional<Counts> counts_at(const Plan& plan, Evidence& evidence, LocationId head, Var counter) {
  const Range proved = plan.range(head, counter);
  std::optional<Counts> known;
  if (proved.bounded()) known = {to_double(*proved.low), to_double(*proved.high)};
  if (known && known->last - known->first <= tuning::longest_trusted_count) return known;
  const auto& seen = evidence.reach(plan.refined().places[head].origin, counter);
  if (!seen || !seen->levels_off) return known;
  const double last =
      seen->low + std::ceil(tuning::unwinding_reserve * (seen->high - seen->low)) + tuning::extra_unwindings;
  return known && known->last <= last ? known : Counts{seen->low, last, true};
}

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

bool unwind(Plan& plan, Evidence& evidence) {
  std::map<Var, Counts> counts;
  std::size_t depth = 0;
  for (const LocationId cell : plan.cells()) {
    const cfg::Location& location = plan.graph().locations[cell];
    if (location.kind != cfg::Location::Kind::Head) continue;
    const Var counter = location.counters.back().var;
    const std::optional<Counts> own = counts_at(plan, evidence, cell, counter);
    if (!own) return false;
    Counts& all = counts.try_emplace(counter, *own).first->second;
    all = {std::min(all.first, own->first), std::max(all.last, own->last), all.is_guess || own->is_guess};
    depth = std::max(depth, location.counters.size());
  }
  double cells = 0;
  double transitions = 0;
  for (const LocationId cell : plan.cells()) {
    double copies = 1;
    for (const cfg::Counter& counter : plan.graph().locations[cell].counters) {
      if (!counts.contains(counter.var)) return false;
      copies *= counts[counter.var].last - counts[counter.var].first + 1;
    }
    cells += copies;
    transitions += copies * static_cast<double>(
                                std::ranges::count(plan.graph().transitions, cell, &cfg::Transition::from));
  }
  const auto is_guess = [](const auto& entry) { return entry.second.is_guess; };
  if (cells > tuning::most_iteration_boxes || transitions > tuning::most_unwound_transitions ||
      std::ranges::none_of(counts, is_guess))
    return false;

  for (std::size_t level = 0; level < depth; ++level) {
    for (const LocationId cell : plan.cells()) {
      if (level >= plan.graph().locations[cell].counters.size()) continue;
      const Var counter = plan.graph().locations[cell].counters[level].var;
      refinement::SplitByCondition split{cell, SparseVector::unit(counter)};
      for (Rational value(counts[counter].first - 1); value <= counts[counter].last; ++value)
        split.thresholds.push_back(value);
      if (!plan.make(std::move(split), tuning::most_unwound_transitions)) return false;
    }
  }
  return true;
}

}  // namespace ellcone::engine
