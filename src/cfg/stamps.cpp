#include "cfg/stamps.hpp"

#include <algorithm>
#include <span>

namespace ellcone::cfg {
namespace {

/// Whether the two are equal after a transition into the head, provided that they have always been so there.
bool keeps_equal(const Transition& transition, Var a, Var b) {
  const auto first = transition.updates.find(a);
  const auto second = transition.updates.find(b);
  if (first == transition.updates.end() || second == transition.updates.end())
    return first == second && transition.from == transition.to;
  return first->second == second->second;
}

}  // namespace

std::map<Var, Var> stamps_of(const Graph& graph, const Writer::Mark& start, LocationId head,
                             const Paths& entering) {
  const auto transitions = std::span(graph.transitions).subspan(start.transitions);
  std::set<std::pair<Var, Var>> differences;
  for (const Transition& transition : transitions) {
    for (const Local& local : transition.locals) {
      if (local.kind != Local::Kind::Wrap || transition.from != head) continue;
      const SparseVector terms = state_part(local.arguments.front().terms);
      if (terms.size() == 2 && terms.front().value == -terms.back().value)
        differences.emplace(terms.front().index, terms.back().index);
    }
  }
  std::map<Var, Var> stamps;
  for (const std::pair<Var, Var>& pair : differences) {
    const auto enters_equal = [&](const Path& path) {
      return path.value(pair.first) == path.value(pair.second);
    };
    const auto stays_equal = [&](const Transition& transition) {
      return transition.to != head || keeps_equal(transition, pair.first, pair.second);
    };
    const bool counts = std::ranges::count(graph.locations[head].counters, pair.second, &Counter::var) > 0;
    if (!counts && std::ranges::all_of(entering, enters_equal) &&
        std::ranges::all_of(transitions, stays_equal))
      stamps.emplace(pair.second, pair.first);
  }
  return stamps;
}

}  // namespace ellcone::cfg
