#include "engine/fixpoint/worklist.hpp"

#include <set>

namespace ellcone::engine {

bool iterate(const WeakTopologicalOrder& order, Domain& domain) {
  std::map<std::size_t, std::set<cfg::TransitionId>> worklist;  // by stop
  const auto add = [&](const std::vector<WeakTopologicalOrder::Arc>& arcs) {
    for (const auto& [transition, stop] : arcs) worklist[stop].insert(transition);
  };
  add(order.initial_arcs());
  while (!worklist.empty()) {
    const auto earliest = worklist.extract(worklist.begin());
    const auto [location, closes_loop] = order.stops()[earliest.key()];
    const std::vector<cfg::TransitionId> changed(earliest.mapped().begin(), earliest.mapped().end());
    const Domain::Outcome outcome =
        closes_loop ? domain.widen(location, changed) : domain.join(location, changed);
    if (outcome == Domain::Outcome::Failed) return false;
    if (outcome == Domain::Outcome::Changed) add(order.arcs_from(location));
  }
  return true;
}

}  // namespace ellcone::engine
