#include "engine/fixpoint/order.hpp"

#include <algorithm>

#include "engine/fixpoint/components.hpp"

namespace ellcone::engine {

WeakTopologicalOrder::WeakTopologicalOrder(const cfg::Graph& graph,
                                           const std::vector<cfg::LocationId>& locations,
                                           std::span<const cfg::TransitionId> transitions) {
  for (const cfg::LocationId location : locations) places_[location];
  for (const cfg::TransitionId id : transitions)
    places_.at(graph.transitions[id].to).sources.push_back(graph.transitions[id].from);
  append(locations);
  for (const cfg::TransitionId id : transitions) {
    const Place& target = places_.at(graph.transitions[id].to);
    const auto source = places_.find(graph.transitions[id].from);
    if (source == places_.end()) {
      initial_.push_back({id, target.opening});
    } else {
      const bool goes_back = source->second.opening >= target.opening;
      source->second.leaving.push_back({id, goes_back ? target.closing : target.opening});
    }
  }
}

void WeakTopologicalOrder::append(std::span<const cfg::LocationId> locations) {
  Dependencies sources;
  for (const cfg::LocationId location : locations) sources[location] = places_[location].sources;
  for (std::vector<cfg::LocationId>& component : components(sources)) {
    const auto is_way_in = [&](cfg::LocationId id) {
      return std::ranges::any_of(places_[id].sources, [&](cfg::LocationId source) {
        return !std::ranges::binary_search(component, source);
      });
    };
    if (const auto way_in = std::ranges::find_if(component, is_way_in); way_in != component.end())
      std::rotate(component.begin(), way_in, way_in + 1);
    const cfg::LocationId first = component.front();
    Place& place = places_[first];
    place.opening = stops_.size();
    stops_.push_back({first, false});
    if (component.size() == 1 && std::ranges::count(place.sources, first) == 0) continue;
    append(std::span(component).subspan(1));
    place.closing = stops_.size();
    stops_.push_back({first, true});
  }
}

}  // namespace ellcone::engine
