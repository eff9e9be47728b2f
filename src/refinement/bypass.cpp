#include "refinement/moves.hpp"
#include "refinement/simplify.hpp"

namespace ellcone::refinement {
namespace {

/// The caller sets the ends. A transition to a Sample speaks only of what it updates itself.
cfg::Transition composed(const cfg::Transition& first, cfg::Transition second, bool to_sample, Meter& meter) {
  meter.pay_for(first);
  Substitution between = first.updates;
  for (Index k = 0; k < second.locals.size(); ++k) {
    const Var local = cfg::first_local + k;
    between[local] = LinearForm::variable(local + static_cast<Var>(first.locals.size()));
  }
  for_each_form(second, [&](LinearForm& form) { form = substituted(form, between, meter); });
  second.locals.insert(second.locals.begin(), first.locals.begin(), first.locals.end());
  second.guards.insert(second.guards.begin(), first.guards.begin(), first.guards.end());
  if (to_sample) return second;
  second.updates.insert(first.updates.begin(), first.updates.end());  // the second's own updates stay
  std::erase_if(second.updates,
                [](const auto& update) { return update.second == LinearForm::variable(update.first); });
  return second;
}

}  // namespace

RefinedGraph make_move(const RefinedGraph& source, const Bypass& move) {
  const cfg::Graph& graph = source.graph;
  demand(move.location < graph.locations.size() &&
             graph.locations[move.location].kind == cfg::Location::Kind::Join,
         "only a join can be bypassed");
  Builder builder(source);
  builder.uncover(move.location);
  for (cfg::LocationId old = 0; old < graph.locations.size(); ++old) {
    if (old != move.location) builder.copy_location(old);
  }
  std::vector<cfg::TransitionId> ways_out;
  for (cfg::TransitionId id = 0; id < graph.transitions.size(); ++id) {
    if (graph.transitions[id].from != move.location) continue;
    demand(graph.transitions[id].to != move.location, "a join that leads to itself cannot be bypassed");
    ways_out.push_back(id);
  }
  for (cfg::TransitionId id = 0; id < graph.transitions.size(); ++id) {
    const cfg::Transition& first = graph.transitions[id];
    if (first.from == move.location) continue;
    if (first.to != move.location) {
      builder.copy_transition(id, builder.number(first.from), builder.number(first.to));
      continue;
    }
    for (const cfg::TransitionId out : ways_out) {
      const cfg::Transition& second = graph.transitions[out];
      const bool to_sample = graph.locations[second.to].kind == cfg::Location::Kind::Sample;
      std::optional<cfg::Transition> both =
          simplified(composed(first, second, to_sample, builder.meter()), graph.variables, builder.meter());
      if (!both) continue;
      both->from = builder.number(first.from);
      both->to = builder.number(second.to);
      Path path = source.paths[id];
      path.insert(path.end(), source.paths[out].begin(), source.paths[out].end());
      builder.add_transition(std::move(*both), std::move(path));
    }
  }
  return std::move(builder).finish();
}

}  // namespace ellcone::refinement
