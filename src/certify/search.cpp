#include "certify/search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ellcone::certify {

LiveTransitions::LiveTransitions(const cfg::Graph& graph, const proof::Proof& proof)
    : graph_(&graph), reached_(graph.locations.size()), into_(graph.locations.size()) {
  std::vector<std::vector<cfg::TransitionId>> leaving(graph.locations.size());
  for (cfg::TransitionId id = 0; id < graph.transitions.size(); ++id) {
    if (!proof.transitions.at(id).refutation) leaving[graph.transitions[id].from].push_back(id);
  }
  reached_[cfg::entry] = true;
  for (std::vector<cfg::LocationId> pending{cfg::entry}; !pending.empty();) {
    const cfg::LocationId source = pending.back();
    pending.pop_back();
    for (const cfg::TransitionId id : leaving[source]) {
      const cfg::LocationId target = graph.transitions[id].to;
      if (!reached_[target]) pending.push_back(target);
      reached_[target] = true;
    }
  }
  for (cfg::TransitionId id = 0; id < graph.transitions.size(); ++id) {
    const cfg::Transition& transition = graph.transitions[id];
    if (!reached_[transition.from] || proof.transitions[id].refutation) continue;
    into_[transition.to].push_back(id);
    if (graph.locations[transition.to].kind != cfg::Location::Kind::Sample) continue;
    for (const auto& [var, form] : transition.updates) samples_[{transition.to, var}].push_back(id);
  }
}

const std::vector<cfg::TransitionId>& LiveTransitions::into(cfg::LocationId location,
                                                            const SparseVector& form) const {
  if (graph_->locations[location].kind != cfg::Location::Kind::Sample) return into_[location];
  const auto found = samples_.find({location, form.front().index});
  return found == samples_.end() ? none_ : found->second;
}

Slices::Slices(const cfg::Graph& graph, const proof::Proof& proof,
               const std::vector<TransitionContext>& contexts)
    : graph_(&graph), contexts_(&contexts) {
  for (const proof::ConeClaim& cone : proof.cones) {
    if (!cone.variables.empty()) cones_.insert({{cone.location, cone.variables.front()}, &cone});
  }
}

Slices::Slice& Slices::over(const std::vector<Var>& variables) {
  return slices_.try_emplace(variables, *this, variables).first->second;
}

SlicedTransition& Slices::Slice::transition(cfg::TransitionId id) {
  if (const auto found = transitions_.find(id); found != transitions_.end()) return found->second;
  const TransitionContext& context = owner_->contexts_->at(id);
  std::vector<const proof::ConeClaim*> cones;
  for (const Var var : variables_) {
    const auto [first, last] = owner_->cones_.equal_range({context.transition().from, var});
    for (auto found = first; found != last; ++found) cones.push_back(found->second);
  }
  std::ranges::sort(cones);  // they lie in one array, so this is the proof's order
  return transitions_.try_emplace(id, *owner_->graph_, context, variables_, cones).first->second;
}

std::optional<std::vector<double>> Slices::Slice::direction(const SparseVector& form,
                                                            SparseVector& rest) const {
  std::vector<double> result(variables_.size());
  for (const auto& [var, coefficient] : form) {
    const auto found = std::ranges::lower_bound(variables_, var);
    const double rounded = to_double(coefficient);
    if (found == variables_.end() || *found != var || !std::isfinite(rounded)) return std::nullopt;
    result[found - variables_.begin()] = rounded;
    rest.add(var, coefficient - Rational(rounded));
  }
  return result;
}

std::optional<Rational> Slices::exact_bound(double bound, const SparseVector& rest,
                                            const std::vector<cfg::TransitionId>& transitions) const {
  if (!std::isfinite(bound)) return std::nullopt;
  Rational price;
  for (const cfg::TransitionId id : transitions) {
    if (rest.empty()) break;
    const TransitionContext& context = contexts_->at(id);
    const auto most = context.upper_bound(context.transition().after({rest, 0}));
    if (!most) return std::nullopt;
    price = std::max(price, most->value);
  }
  return Rational(Rational(bound) + price);
}

std::optional<Rational> evaluate_search(const cfg::Graph& graph, const LiveTransitions& live, Slices& slices,
                                        const proof::Constraint& constraint, const proof::BySearch& search) {
  if (std::ranges::adjacent_find(search.variables, std::greater_equal{}) != search.variables.end()) {
    return std::nullopt;
  }
  Slices::Slice& slice = slices.over(search.variables);
  SparseVector rest;
  auto root = slice.direction(constraint.form, rest);
  if (!root) return std::nullopt;

  // The root's value is the greatest sum of offsets on a way down to a closed branch.
  struct Node {
    cfg::LocationId location;
    std::vector<double> direction;
    double offset;
    Window window;
  };
  std::vector<Node> nodes;
  nodes.push_back({constraint.location, std::move(*root), 0});
  const proof::BySearch::Branch unlisted;
  std::vector<double> before(search.variables.size());
  double bound = std::numeric_limits<double>::lowest();
  auto listed = search.branches.begin();
  for (std::uint32_t index = 0; index < nodes.size(); ++index) {
    const Node node = std::move(nodes[index]);
    const std::size_t first_child = nodes.size();
    const std::vector<cfg::TransitionId>& transitions =
        index == 0 ? live.into(node.location, constraint.form) : live.into(node.location);
    const bool idles = std::ranges::any_of(
        transitions, [&](cfg::TransitionId id) { return slice.transition(id).is_idle(); });
    for (const cfg::TransitionId id : transitions) {
      SlicedTransition& transition = slice.transition(id);
      const std::optional<Window> window = transition.window().before(idles ? Window{} : node.window);
      if (!window || transition.is_idle()) continue;
      const bool is_listed =
          listed != search.branches.end() && listed->node == index && listed->transition == id;
      const proof::BySearch::Branch& branch = is_listed ? *listed++ : unlisted;
      const double offset =
          add_up(node.offset, transition.pull_back(node.direction, branch.multipliers, before));
      const cfg::LocationId source = graph.transitions[id].from;
      if (!std::isfinite(offset)) return std::nullopt;
      if (branch.child == proof::BySearch::no_child) {
        bound = std::max(bound, add_up(offset, transition.close(before).upper));
      } else if (branch.child == nodes.size() && source != cfg::entry) {
        nodes.push_back({source, before, offset, *window});
      } else if (branch.child >= first_child && branch.child < nodes.size() &&
                 nodes[branch.child].location == source) {
        Node& shared = nodes[branch.child];
        shared.window.cover(*window);
        shared.offset =
            std::max(shared.offset, add_up(offset, transition.difference(before, shared.direction)));
      } else {
        return std::nullopt;
      }
    }
  }
  if (listed != search.branches.end()) return std::nullopt;
  return slices.exact_bound(bound, rest, live.into(constraint.location, constraint.form));
}

}  // namespace ellcone::certify
