// A similarity transformation of some variables. A filter in direct form has states that differ only in their
// last digits, and a search in doubles cannot follow it; in a well-chosen basis it is an ordinary system.
#include <algorithm>
#include <set>

#include "refinement/forms.hpp"
#include "refinement/moves.hpp"

namespace ellcone::refinement {
namespace {

void check_basis(const RefinedGraph& source, const ChangeBasis& move) {
  demand(!move.variables.empty() && move.variables.size() <= limits::coordinates &&
             move.lower.size() == move.variables.size(),
         "a basis needs a row for each variable, and no more than the limit allows");
  demand(std::ranges::adjacent_find(move.variables, std::greater_equal{}) == move.variables.end(),
         "a basis must list its variables in increasing order");
  for (Index i = 0; i < move.variables.size(); ++i) {
    demand(source.keeps(SparseVector::unit(move.variables[i])),
           "a basis has a variable that the graph does not keep");
    demand(!move.lower[i].empty() && move.lower[i].back().index == i && move.lower[i].back().value != 0,
           "each row of a basis must end on its diagonal");
  }
}

bool has_coordinates(const RefinedGraph& source, cfg::LocationId id, const ChangeBasis& move) {
  const cfg::Location& location = source.graph.locations[id];
  const std::set<Var> scope(location.scope.begin(), location.scope.end());
  return (location.kind == cfg::Location::Kind::Head || location.kind == cfg::Location::Kind::Join) &&
         !source.places[id].is_boundary &&
         std::ranges::all_of(move.variables, [&](Var var) { return scope.contains(var); });
}

/// Solves lower * coordinates = variables after the transition, by forward substitution.
void update_coordinates(cfg::Transition& transition, const ChangeBasis& move, Var first, Meter& meter) {
  for (Index i = 0; i < move.variables.size(); ++i) {
    const auto updated = transition.updates.find(move.variables[i]);
    LinearForm value =
        updated != transition.updates.end() ? updated->second : LinearForm::variable(move.variables[i]);
    for (const auto& [j, entry] : move.lower[i]) {
      if (j < i) value.add_scaled(transition.updates.at(first + j), -entry);
      meter.pay_for(value);
    }
    transition.updates[first + i] = Rational(1 / move.lower[i].back().value) * std::move(value);
  }
}

/// A rounding error keeps its arguments, since the variables' own ranges bound them best.
void read_coordinates(cfg::Transition& transition, const Substitution& values, Meter& meter) {
  for (cfg::Local& local : transition.locals) {
    if (local.kind == cfg::Local::Kind::Error) continue;
    for (LinearForm& argument : local.arguments) argument = substituted(argument, values, meter);
  }
  for (cfg::Guard& guard : transition.guards) guard.form = substituted(guard.form, values, meter);
  for (auto& [var, form] : transition.updates) form = substituted(form, values, meter);
}

}  // namespace

RefinedGraph make_move(const RefinedGraph& source, const ChangeBasis& move) {
  check_basis(source, move);
  Builder builder(source);
  Meter& meter = builder.meter();
  cfg::Graph& graph = builder.result().graph;
  const auto first = static_cast<Var>(graph.variables.size());
  Substitution values;
  for (Index i = 0; i < move.variables.size(); ++i) {
    graph.variables.push_back({.name = "basis@" + std::to_string(i), .auxiliary = true});
    LinearForm& value = values[move.variables[i]];
    for (const auto& [j, entry] : move.lower[i]) value.terms.add(first + j, entry);
    meter.pay_for(value);
  }
  std::vector<bool> is_tracked;
  for (cfg::LocationId id = 0; id < source.places.size(); ++id) {
    builder.copy_location(id);
    is_tracked.push_back(has_coordinates(source, id, move));
    meter.spend(move.variables.size());
    for (Var var = first; is_tracked.back() && var < graph.variables.size(); ++var)
      graph.locations.back().scope.push_back(var);
  }
  for (cfg::TransitionId id = 0; id < source.graph.transitions.size(); ++id) {
    cfg::Transition transition = source.graph.transitions[id];
    meter.pay_for(transition);
    const auto is_updated = [&](Var var) { return transition.updates.contains(var); };
    if (is_tracked[transition.to] &&
        (!is_tracked[transition.from] || std::ranges::any_of(move.variables, is_updated)))
      update_coordinates(transition, move, first, meter);
    if (is_tracked[transition.from]) read_coordinates(transition, values, meter);
    builder.add_transition(std::move(transition), source.paths[id]);
  }
  return std::move(builder).finish();
}

}  // namespace ellcone::refinement
