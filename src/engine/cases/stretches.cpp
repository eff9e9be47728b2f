#include "engine/cases/stretches.hpp"

#include <algorithm>
#include <cmath>

#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// How much the form can grow for each unit of the pack's largest variable, rounding errors included.
double gain_of(const LinearForm& form, const cfg::Transition& transition, const Pack& pack) {
  double gain = 0;
  for (const auto& [var, value] : form.terms) {
    if (std::ranges::binary_search(pack.variables, var)) gain += std::abs(to_double(value));
    if (!cfg::is_local(var)) continue;
    const cfg::Local& local = transition.locals[var - cfg::first_local];
    for (std::size_t k = 0; local.kind == cfg::Local::Kind::Error && k < local.arguments.size(); ++k) {
      // Errors of errors are too small to count.
      const LinearForm argument{state_part(local.arguments[k].terms), 0};
      gain += std::abs(to_double(value * local.weights[k])) * gain_of(argument, transition, pack);
    }
  }
  return gain;
}

}  // namespace

std::optional<refinement::SplitByCondition> choose_stretches(const Store& store, const Region& region) {
  const LocationId head = region.locations.front();
  const std::vector<cfg::Counter>& counters = store.graph().locations[head].counters;
  if (!region.is_loop() || region.locations.size() > 1 || counters.empty()) return std::nullopt;
  const Range count = store.at(head).range(counters.back().var);
  if (!count.bounded() || *count.high - *count.low <= tuning::longest_horizon) return std::nullopt;
  const Rational length = *count.high - *count.low;

  double exponent = 0;
  for (const Pack& pack : packs_of(store, region)) {
    // Several variables may well contract with row sums above one, and then they have a cone.
    if (pack.variables.size() > 1 && store.at(head).bounds(pack.variables.front())) continue;
    for (const TransitionId id : region.inside) {
      const cfg::Transition& transition = store.graph().transitions[id];
      for (const Var var : pack.variables) {
        if (!store.is_live(id) || !transition.updates.contains(var)) continue;
        const double own = (gain_of(transition.updates.at(var), transition, pack) - 1) * to_double(length);
        if (own < tuning::most_stretches / 4.0) exponent = std::max(exponent, own);
      }
    }
  }
  const auto stretches =
      std::min(static_cast<std::size_t>(std::ceil(exponent * exponent / (2 * tuning::stretch_loss))),
               tuning::most_stretches);
  if (stretches < 2) return std::nullopt;
  refinement::SplitByCondition split{head, SparseVector::unit(counters.back().var)};
  for (std::size_t k = 1; k < stretches; ++k)
    split.thresholds.emplace_back(floor_of(*count.low + length * k / stretches));
  return split;
}

}  // namespace ellcone::engine
