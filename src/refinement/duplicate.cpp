#include <algorithm>

#include "refinement/moves.hpp"

namespace ellcone::refinement {

RefinedGraph make_move(const RefinedGraph& source, const Duplicate& move) {
  const cfg::Graph& graph = source.graph;
  std::vector<bool> inside(graph.locations.size());
  for (const cfg::LocationId id : move.locations) {
    demand(id < inside.size() && (graph.locations[id].kind == cfg::Location::Kind::Head ||
                                  graph.locations[id].kind == cfg::Location::Kind::Join),
           "only a loop's head or a join can be duplicated");
    inside[id] = true;
  }
  const auto enters = [&](const cfg::Transition& each) -> bool {
    return inside[each.to] && !inside[each.from];
  };
  demand(std::ranges::count_if(graph.transitions, enters) == std::ssize(move.classes),
         "a duplication must give a class to each transition that enters its locations");
  const Index last_class = move.classes.empty() ? 0 : std::ranges::max(move.classes);
  demand(last_class == 0 || last_class < move.classes.size(),
         "a duplication has more classes than transitions");
  Builder builder(source);
  for (cfg::LocationId old = 0; old < inside.size(); ++old) {
    for (Index copy = 0; copy <= (inside[old] ? last_class : 0); ++copy) builder.copy_location(old);
  }
  auto next_class = move.classes.begin();
  for (cfg::TransitionId id = 0; id < graph.transitions.size(); ++id) {
    const cfg::Transition& old = graph.transitions[id];
    const cfg::LocationId to = builder.number(old.to) + (enters(old) ? *next_class++ : 0);
    for (Index copy = 0; copy <= (inside[old.from] ? last_class : 0); ++copy)
      builder.copy_transition(id, builder.number(old.from) + copy, to + (inside[old.to] ? copy : 0));
  }
  return std::move(builder).finish();
}

}  // namespace ellcone::refinement
