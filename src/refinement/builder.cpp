#include "refinement/builder.hpp"

#include <algorithm>
#include <numeric>

namespace ellcone::refinement {

Place Source::place(cfg::LocationId id) const {
  if (refined_ != nullptr) return refined_->places[id];
  return {.origin = id, .is_cell = graph_->locations[id].kind != cfg::Location::Kind::Sample};
}

std::vector<bool> Source::kept() const {
  return refined_ != nullptr ? refined_->kept : std::vector<bool>(graph_->variables.size(), true);
}

Builder::Builder(const Source& source) : source_(source), meter_(source.work()) {
  const cfg::Graph& graph = source.graph();
  const std::size_t size = graph.variables.size() + graph.locations.size() + graph.transitions.size() +
                           graph.loops.size() + graph.checks.size();
  meter_.spend(16 + size / 8);
  result_.graph.variables = graph.variables;
  result_.kept = source.kept();
}

cfg::LocationId Builder::copy_location(cfg::LocationId old) {
  const auto id = static_cast<cfg::LocationId>(result_.places.size());
  demand(id < limits::locations, "the graph has more locations than the limit allows");
  const cfg::Location& location = result_.graph.locations.emplace_back(source_.graph().locations[old]);
  meter_.spend(4 + location.scope.size() / 16 + location.counters.size());
  meter_.pay_for(result_.places.emplace_back(source_.place(old)).conditions);
  copies_[old].push_back(id);
  return id;
}

void Builder::add_spare_site(cfg::Location::Kind kind) {
  spare_sites_[kind] = static_cast<cfg::LocationId>(result_.places.size());
  result_.graph.locations.push_back({.kind = kind});
  result_.places.emplace_back();
}

void Builder::uncover(cfg::LocationId old) {
  uncovered_.push_back(source_.place(old).origin);
}

void Builder::add_transition(cfg::Transition transition, Path path) {
  demand(transitions_.size() < limits::transitions, "the graph has more transitions than the limit allows");
  meter_.pay_for(transition);
  meter_.spend(path.size() / 16);
  transitions_.emplace_back(std::move(transition), std::move(path));
}

void Builder::copy_transition(cfg::TransitionId old, cfg::LocationId from, cfg::LocationId to) {
  const cfg::Transition& transition = source_.graph().transitions[old];
  add_transition({from, to, transition.locals, transition.guards, transition.updates}, source_.path(old));
}

std::vector<bool> Builder::reachable() const {
  std::vector<std::vector<cfg::LocationId>> successors(result_.places.size());
  for (const auto& [transition, path] : transitions_) successors[transition.from].push_back(transition.to);
  std::vector<bool> found(successors.size());
  for (std::vector<cfg::LocationId> pending{cfg::entry}; !pending.empty();) {
    const cfg::LocationId id = pending.back();
    pending.pop_back();
    if (!found[id]) pending.insert(pending.end(), successors[id].begin(), successors[id].end());
    found[id] = true;
  }
  return found;
}

cfg::View Builder::carry_over(const cfg::View& view) {
  cfg::View result;
  for (const cfg::LocationId old : view.locations) {
    const auto found = copies_.find(old);
    if (found == copies_.end() || result_.places[found->second.front()].is_boundary) continue;
    result.locations.insert(result.locations.end(), found->second.begin(), found->second.end());
  }
  if (result.locations.empty()) return result;
  meter_.spend(view.variables.size() / 16);
  std::ranges::copy_if(view.variables, std::back_inserter(result.variables),
                       [&](Var var) { return static_cast<bool>(result_.kept[var]); });
  return result;
}

cfg::LocationId Builder::site(cfg::LocationId old, cfg::Location::Kind kind) const {
  return copies_.contains(old) ? number(old) : spare_sites_.at(kind);
}

RefinedGraph Builder::finish() && {
  for (Place& place : result_.places) {
    if (std::ranges::binary_search(uncovered_, place.origin)) place.is_cell = false;
  }
  std::vector<std::size_t> order(transitions_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t k) { return transitions_[k].first.from; });
  const std::vector<bool> is_reachable = reachable();
  result_.graph.transitions.reserve(order.size());
  for (const std::size_t k : order) {
    auto& [transition, path] = transitions_[k];
    if (!is_reachable[transition.from]) continue;
    result_.graph.transitions.push_back(std::move(transition));
    result_.paths.push_back(std::move(path));
  }
  for (const cfg::View& view : source_.graph().loops) result_.graph.loops.push_back(carry_over(view));
  result_.graph.exit = carry_over(source_.graph().exit);
  for (const auto& [reached, failed] : source_.graph().checks) {
    result_.graph.checks.push_back(
        {site(reached, cfg::Location::Kind::Reached), site(failed, cfg::Location::Kind::Failed)});
  }
  result_.work = meter_.spent();
  return std::move(result_);
}

}  // namespace ellcone::refinement
