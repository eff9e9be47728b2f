#include "refinement/refined_graph.hpp"

#include <algorithm>

#include "refinement/moves.hpp"

namespace ellcone::refinement {

std::vector<cfg::LocationId> RefinedGraph::cells_of(cfg::LocationId origin) const {
  std::vector<cfg::LocationId> cells;
  auto place = std::ranges::lower_bound(places, origin, {}, &Place::origin);
  for (; place != places.end() && place->origin == origin; ++place) {
    if (!place->is_cell) return {};
    cells.push_back(static_cast<cfg::LocationId>(place - places.begin()));
  }
  return cells;
}

bool RefinedGraph::keeps(const SparseVector& form) const {
  return std::ranges::all_of(form,
                             [&](const Entry& term) { return term.index < kept.size() && kept[term.index]; });
}

RefinedGraph unrefined(const cfg::Graph& graph) {
  const Source source(graph);
  RefinedGraph refined{.graph = graph, .kept = source.kept()};
  refined.graph.notes.clear();
  for (cfg::LocationId id = 0; id < graph.locations.size(); ++id) refined.places.push_back(source.place(id));
  for (cfg::TransitionId id = 0; id < graph.transitions.size(); ++id) {
    refined.graph.transitions[id].choices.clear();
    refined.paths.push_back(source.path(id));
  }
  return refined;
}

RefinedGraph refine(const RefinedGraph& refined, const Move& move) {
  demand(refined.graph.variables.size() == refined.kept.size(), "no move may follow one that adds variables");
  demand(!refined.has_corners || std::holds_alternative<Corners>(move) ||
             std::holds_alternative<SplitTransitions>(move),
         "only transitions can be split after corners");
  RefinedGraph result = std::visit([&](const auto& each) { return make_move(refined, each); }, move);
  result.has_corners = result.has_corners || refined.has_corners;
  return result;
}

RefinedGraph refine(const cfg::Graph& graph, const Recipe& recipe) {
  const Excerpt* first = recipe.empty() ? nullptr : std::get_if<Excerpt>(&recipe.front());
  RefinedGraph refined = first != nullptr ? make_move(graph, *first) : unrefined(graph);
  for (std::size_t k = first != nullptr ? 1 : 0; k < recipe.size(); ++k) refined = refine(refined, recipe[k]);
  return refined;
}

}  // namespace ellcone::refinement
