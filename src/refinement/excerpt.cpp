#include <algorithm>

#include "refinement/moves.hpp"

namespace ellcone::refinement {

RefinedGraph make_move(const Source& source, const Excerpt& move) {
  using Kind = cfg::Location::Kind;
  const cfg::Graph& graph = source.graph();
  demand(std::ranges::adjacent_find(move.locations, std::greater_equal{}) == move.locations.end(),
         "an excerpt's locations must increase");
  std::vector<bool> inside(graph.locations.size());
  inside[cfg::entry] = true;
  for (const cfg::LocationId id : move.locations) {
    demand(id < inside.size(), "an excerpt names a location that the graph does not have");
    demand(graph.locations[id].kind != Kind::Sample, "an excerpt cannot keep the head of an unrolled loop");
    inside[id] = true;
  }
  std::vector<bool> leads_in(inside.size());
  for (const cfg::Transition& transition : graph.transitions) {
    if (inside[transition.to]) leads_in[transition.from] = true;
  }

  Builder builder(source);
  builder.copy_location(cfg::entry);
  if (!std::ranges::all_of(graph.checks,
                           [&](const cfg::CheckSite& site) -> bool { return inside[site.reached]; }))
    builder.add_spare_site(Kind::Reached);
  if (!std::ranges::all_of(graph.checks,
                           [&](const cfg::CheckSite& site) -> bool { return inside[site.failed]; }))
    builder.add_spare_site(Kind::Failed);
  for (cfg::LocationId old = cfg::entry + 1; old < inside.size(); ++old) {
    if (inside[old]) {
      builder.copy_location(old);
      continue;
    }
    builder.uncover(old);
    if (!leads_in[old]) continue;
    const cfg::LocationId boundary = builder.copy_location(old);
    builder.result().graph.locations[boundary].kind = Kind::Join;
    builder.result().places[boundary].is_boundary = true;
    builder.add_transition({.from = cfg::entry, .to = boundary}, {});
  }
  for (cfg::TransitionId id = 0; id < graph.transitions.size(); ++id) {
    const cfg::Transition& transition = graph.transitions[id];
    if (inside[transition.to])
      builder.copy_transition(id, builder.number(transition.from), builder.number(transition.to));
  }
  return std::move(builder).finish();
}

}  // namespace ellcone::refinement
