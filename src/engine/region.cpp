#include "engine/region.hpp"

#include <algorithm>

#include "engine/components.hpp"

namespace ellcone::engine {

bool Region::contains(LocationId location) const {
  return std::ranges::binary_search(locations, location);
}

std::vector<StepId> Region::steps() const {
  std::vector<StepId> all = entering;
  all.insert(all.end(), inside.begin(), inside.end());
  return all;
}

std::vector<Region> regions_of(const cfg::Graph& graph) {
  Dependencies sources;
  for (LocationId id = cfg::entry + 1; id < graph.locations.size(); ++id) sources[id];
  for (const cfg::Step& step : graph.steps) sources[step.to].push_back(step.from);
  std::vector<Region> regions;
  std::vector<std::size_t> region_of(graph.locations.size());
  for (std::vector<LocationId>& locations : components(sources)) {
    for (const LocationId id : locations) region_of[id] = regions.size();
    regions.push_back({std::move(locations)});
  }
  for (StepId id = 0; id < graph.steps.size(); ++id) {
    Region& region = regions[region_of[graph.steps[id].to]];
    (region.contains(graph.steps[id].from) ? region.inside : region.entering).push_back(id);
  }
  return regions;
}

void restart(Knowledge& knowledge, const Region& region, const Knowledge::Mark& mark) {
  knowledge.roll_back(mark);
  for (const LocationId location : region.locations) knowledge.set_reached(location, true);
  for (const StepId id : region.entering)
    knowledge.step_proof(id) = {std::move(knowledge.step_proof(id).enclosures)};
  for (const StepId id : region.inside) knowledge.step_proof(id) = {};
  for (const StepId id : region.steps()) knowledge.relinearise(id);
}

std::vector<Pack> packs_of(const Knowledge& knowledge, const Region& region) {
  Dependencies reads;
  std::set<Var> scaled;
  std::set<Var> shifted;
  for (const StepId id : region.inside) {
    if (!knowledge.is_live(id)) continue;
    for (const auto& [var, form] : knowledge.step(id).updates) {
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

bool has_guards(const Knowledge& knowledge, const std::vector<StepId>& steps) {
  return std::ranges::any_of(steps, [&](StepId id) { return !knowledge.step(id).guards.empty(); });
}

std::set<Var> changed_by(const Knowledge& knowledge, const std::vector<StepId>& steps) {
  std::set<Var> changed;
  for (const StepId id : steps) {
    for (const auto& [var, form] : knowledge.step(id).updates) changed.insert(var);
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

bool is_bounded_in(const Knowledge& knowledge, const Region& region, Var var) {
  return std::ranges::all_of(region.locations, [&](LocationId id) {
    return !knowledge.reaches(id) || !knowledge.in_scope(id, var) || knowledge.is_bounded(id, var);
  });
}

}  // namespace ellcone::engine
