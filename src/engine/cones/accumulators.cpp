#include "engine/cones/accumulators.hpp"

#include <algorithm>

#include "engine/tuning.hpp"

namespace ellcone::engine {

std::vector<Var> accumulators_of(const Store& store, const Region& region) {
  using Way = std::pair<LocationId, LocationId>;
  std::map<Way, std::size_t> ways;
  std::map<std::tuple<Var, Way, Rational>, std::size_t> fixed_moves;
  std::set<Var> erratic;
  for (const TransitionId id : region.inside) {
    const certify::LinearTransition& transition = store.transition(id);
    if (!store.is_live(id)) continue;
    ++ways[{transition.from, transition.to}];
    for (const auto& [var, form] : transition.updates) {
      if (form.terms[var] == 0) continue;
      if (form.terms.size() > 1) erratic.insert(var);
      ++fixed_moves[{var, {transition.from, transition.to}, form.constant}];
    }
  }
  for (const auto& [move, count] : fixed_moves) {
    if (count < ways[std::get<Way>(move)]) erratic.insert(std::get<Var>(move));
  }
  std::vector<Var> result;
  for (const Pack& pack : packs_of(store, region)) {
    const Var var = pack.variables.front();
    if (pack.translates && erratic.contains(var) && !is_counter(store.graph(), region, var))
      result.push_back(var);
  }
  std::ranges::sort(result);
  return result;
}

std::set<Var> wide_walk(const Store& store, const Region& region) {
  const std::vector<Var> walk = accumulators_of(store, region);
  if (walk.size() <= tuning::most_lone_accumulators || has_guards(store, region.inside)) return {};
  // One that only ever rises, as a histogram's bins do, has a floor that no cone shows.
  std::set<Var> rising;
  std::set<Var> falling;
  for (const TransitionId id : region.inside) {
    const certify::TransitionContext& context = store.context(id);
    for (const auto& [var, form] : context.transition().updates) {
      if (form.terms[var] == 0) continue;
      const LinearForm change = form - LinearForm::variable(var);
      if (!context.proves_at_most(change, 0, {})) rising.insert(var);
      if (!context.proves_at_most(-change, 0, {})) falling.insert(var);
    }
  }
  std::set<Var> wide(walk.begin(), walk.end());
  std::erase_if(wide, [&](Var var) { return !rising.contains(var) || !falling.contains(var); });
  return wide;
}

}  // namespace ellcone::engine
