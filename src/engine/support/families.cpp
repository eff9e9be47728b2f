#include "engine/support/families.hpp"

#include <algorithm>
#include <functional>

#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// A tenth of the percent that we aim at.
constexpr double roughest_tolerance = 1e-3;

}  // namespace

Family family_of(const cfg::Graph& graph, LocationId location, Var var) {
  const cfg::Location& place = graph.locations[location];
  const bool is_head = place.kind == cfg::Location::Kind::Head && !place.counters.empty();
  return {is_head, is_head ? place.counters.back().var : location, var};
}

std::size_t put_widest_first(const Store& store, std::vector<std::pair<LocationId, Var>>& goals) {
  std::map<Family, std::multimap<double, LocationId, std::greater<>>> families;
  for (const auto& [location, var] : goals) {
    const Range range = store.at(location).range(var);
    families[family_of(store.graph(), location, var)].emplace(
        range.bounded() ? to_double(range.half_width()) : 0, location);
  }
  std::map<std::pair<LocationId, Var>, std::size_t> ranks;
  for (const auto& [family, members] : families) {
    for (std::size_t rank = 0; const auto& [width, location] : members)
      ranks[{location, std::get<2>(family)}] = rank++;
  }
  std::ranges::stable_sort(goals, {}, [&](const auto& goal) { return ranks.at(goal); });
  return families.size();
}

Thoroughness thoroughness_for(std::size_t members) {
  const double crowd = std::max(static_cast<double>(members) / double{members_with_own_searches}, 1.0);
  return {1 / crowd, std::min(crowd * crowd * tuning::search_tolerance, roughest_tolerance),
          crowd * tuning::inner_mode_tolerance};
}

}  // namespace ellcone::engine
