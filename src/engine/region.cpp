#include "engine/region.hpp"

#include <algorithm>

#include "engine/fixpoint/components.hpp"

namespace ellcone::engine {

bool Region::contains(LocationId location) const {
  return std::ranges::binary_search(locations, location);
}

std::vector<TransitionId> Region::transitions() const {
  std::vector<TransitionId> all = entering;
  all.insert(all.end(), inside.begin(), inside.end());
  return all;
}

std::vector<Region> regions_of(const cfg::Graph& graph) {
  Dependencies sources;
  for (LocationId id = cfg::entry + 1; id < graph.locations.size(); ++id) sources[id];
  for (const cfg::Transition& transition : graph.transitions)
    sources[transition.to].push_back(transition.from);
  std::vector<Region> regions;
  std::vector<std::size_t> region_of(graph.locations.size());
  for (std::vector<LocationId>& locations : components(sources)) {
    for (const LocationId id : locations) region_of[id] = regions.size();
    regions.push_back({std::move(locations)});
  }
  for (TransitionId id = 0; id < graph.transitions.size(); ++id) {
    Region& region = regions[region_of[graph.transitions[id].to]];
    (region.contains(graph.transitions[id].from) ? region.inside : region.entering).push_back(id);
  }
  // No loop needs what is found at checks or at unrolled heads, so those come last, should the work run out.
  std::vector<bool> leads_on(graph.locations.size());
  for (const cfg::Transition& transition : graph.transitions) leads_on[transition.from] = true;
  std::ranges::stable_sort(regions, {}, [&](const Region& region) {
    if (leads_on[region.locations.front()]) return 0;
    return kind_of(graph, region) == cfg::Location::Kind::Sample ? 2 : 1;
  });
  return regions;
}

cfg::Location::Kind kind_of(const cfg::Graph& graph, const Region& region) {
  return graph.locations[region.locations.front()].kind;
}

std::vector<Pack> packs_of(const Store& store, const Region& region) {
  Dependencies reads;
  std::set<Var> scaled;
  std::set<Var> shifted;
  for (const TransitionId id : region.inside) {
    if (!store.is_live(id)) continue;
    for (const auto& [var, form] : store.transition(id).updates) {
      if (store.is_delay_element(var)) continue;
      std::vector<Var>& sources = reads[var];
      for (const auto& [source, coefficient] : form.terms) {
        if (!cfg::is_local(source)) sources.push_back(source);
        if (source == var) (coefficient == 1 ? shifted : scaled).insert(var);
      }
    }
  }
  std::vector<Pack> packs;
  for (std::vector<Var>& variables : components(reads)) {
    Pack& pack = packs.emplace_back(Pack{std::move(variables)});
    for (const Var var : pack.variables) pack.upstream.insert(reads[var].begin(), reads[var].end());
    for (const Var var : pack.variables) pack.upstream.erase(var);
    pack.translates = pack.variables.size() == 1 && !scaled.contains(pack.variables.front());
    pack.accumulates = pack.variables.size() == 1 && shifted.contains(pack.variables.front());
  }
  return packs;
}

bool has_guards(const Store& store, const std::vector<TransitionId>& transitions) {
  return std::ranges::any_of(transitions,
                             [&](TransitionId id) { return !store.transition(id).guards.empty(); });
}

std::set<Var> changed_by(const Store& store, const std::vector<TransitionId>& transitions) {
  std::set<Var> changed;
  for (const TransitionId id : transitions) {
    for (const auto& [var, form] : store.transition(id).updates) changed.insert(var);
  }
  return changed;
}

std::set<Var> counters_of(const cfg::Graph& graph, const Region& region) {
  std::set<Var> counters;
  for (const LocationId id : region.locations) {
    for (const cfg::Counter& counter : graph.locations[id].counters) counters.insert(counter.var);
  }
  return counters;
}

bool is_counter(const cfg::Graph& graph, const Region& region, Var var) {
  return std::ranges::any_of(region.locations, [&](LocationId id) {
    return std::ranges::count(graph.locations[id].counters, var, &cfg::Counter::var) > 0;
  });
}

bool is_bounded_in(const Store& store, const Region& region, Var var) {
  return std::ranges::all_of(region.locations, [&](LocationId id) {
    return !store.at(id).reached || !store.at(id).has_in_scope(var) || store.at(id).bounds(var);
  });
}

}  // namespace ellcone::engine
