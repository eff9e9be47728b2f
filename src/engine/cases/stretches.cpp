#include "engine/cases/stretches.hpp"

#include <algorithm>
#include <cmath>

#include "engine/linear/box_map.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// Adds how much the form can grow with each of the pack's variables, rounding errors included.
void add_gains(const SparseVector& form, double weight, const Store& store, TransitionId id, const Pack& pack,
               std::vector<double>& gains) {
  for (const auto& [var, value] : form) {
    const double gain = weight * std::abs(to_double(value));
    if (std::ranges::binary_search(pack.variables, var))
      gains[std::ranges::lower_bound(pack.variables, var) - pack.variables.begin()] += gain;
    if (!cfg::is_local(var) || store.context(id).range(var) == Range::point(0)) continue;
    const cfg::Local& local = store.graph().transitions[id].locals[var - cfg::first_local];
    // Errors of errors are too small to count.
    for (std::size_t k = 0; local.kind == cfg::Local::Kind::Error && k < local.arguments.size(); ++k)
      add_gains(state_part(local.arguments[k].terms), gain * to_double(local.weights[k]), store, id, pack,
                gains);
  }
}

/// The factor by which a box round the pack grows in each iteration.
double gain_of(const Store& store, const Region& region, const Pack& pack) {
  BoxMap map(pack.variables.size());
  for (const TransitionId id : region.inside) {
    const cfg::Transition& transition = store.graph().transitions[id];
    for (std::size_t k = 0; k < pack.variables.size() && store.is_live(id); ++k) {
      const auto update = transition.updates.find(pack.variables[k]);
      if (update == transition.updates.end()) continue;
      BoxMap::Row row{k, std::vector<double>(pack.variables.size())};
      add_gains(update->second.terms, 1, store, id, pack, row.weights);
      map.add(std::move(row));
    }
  }
  return map.gain();
}

/// A bound that is not the end of a line owes nothing to the loop's length, so stretches cannot better it.
bool may_gain(const Place& head, Var var, Var counter, const Store& store) {
  if (!head.bounds(var)) return true;
  const auto is_line = [&](ConstraintId id) {
    return store.in_force(id) && store.constraint(id).form[counter] != 0;
  };
  const int far_side = head.range(var).middle() >= 0 ? 1 : -1;
  const proof::Constraint& end = store.constraint(head.constraints.at(SparseVector::unit(var, far_side)));
  const auto* induction = std::get_if<proof::ByInduction>(&end.reason);
  if (induction == nullptr) return std::ranges::any_of(head.relations_of(var), is_line);
  return std::ranges::any_of(induction->transitions, [&](const auto& entry) {
    return std::ranges::any_of(entry.second, [&](const auto& step) {
      return step.hypothesis.kind == proof::Hypothesis::Kind::Constraint && is_line(step.hypothesis.index);
    });
  });
}

}  // namespace

std::optional<Stretches> choose_stretches(const Store& store, const Region& region) {
  const LocationId head = region.locations.front();
  const std::vector<cfg::Counter>& counters = store.graph().locations[head].counters;
  if (!region.is_loop() || region.locations.size() > 1 || counters.empty()) return std::nullopt;
  const Range count = store.at(head).range(counters.back().var);
  if (!count.bounded() || *count.high - *count.low <= tuning::longest_horizon) return std::nullopt;
  const Rational length = *count.high - *count.low;

  double exponent = 0;
  std::set<Var> variables;
  const auto is_open = [&](Var var) { return may_gain(store.at(head), var, counters.back().var, store); };
  for (const Pack& pack : packs_of(store, region)) {
    if (2 * pack.variables.size() > tuning::most_sloped_ends ||
        is_counter(store.graph(), region, pack.variables.front()) ||
        std::ranges::none_of(pack.variables, is_open))
      continue;
    const double own = (gain_of(store, region, pack) - 1) * to_double(length);
    const bool follows = std::ranges::any_of(pack.upstream, [&](Var var) { return variables.contains(var); });
    // One line cannot follow a growth beyond e, so a bound that exists there has a better reason.
    const double most =
        store.at(head).bounds(pack.variables.front()) && !follows ? 1 : tuning::most_stretches / 4.0;
    if (own >= most || (own * own < 2 * tuning::stretch_loss && !follows)) continue;
    exponent = std::max(exponent, own);
    variables.insert(pack.variables.begin(), pack.variables.end());
  }
  const auto stretches =
      std::min(static_cast<std::size_t>(std::ceil(exponent * exponent / (2 * tuning::stretch_loss))),
               tuning::most_stretches);
  if (stretches < 2) return std::nullopt;
  refinement::SplitByCondition split{head, SparseVector::unit(counters.back().var)};
  for (std::size_t k = 1; k < stretches; ++k)
    split.thresholds.emplace_back(floor_of(*count.low + length * k / stretches));
  return Stretches{std::move(split), std::move(variables)};
}

}  // namespace ellcone::engine
