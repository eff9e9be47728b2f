#include "engine/support/trim.hpp"

#include <algorithm>
#include <numeric>

#include "certify/search.hpp"

namespace ellcone::engine {

namespace {

using Branch = proof::BySearch::Branch;

/// `before` gives the window at a transition's source, or nothing if the transition is to go.
template <class Before>
std::vector<Branch> trimmed(std::vector<Branch> branches, const Before& before) {
  struct Node {
    std::uint32_t old_number = 0;
    certify::Window window;
  };
  std::vector<Node> nodes(1);
  std::vector<std::uint32_t> numbers(branches.size() + 1);
  std::vector<std::size_t> starts(branches.size() + 2);
  for (const Branch& branch : branches) ++starts[branch.node + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Branch> kept;
  kept.reserve(branches.size());
  for (std::uint32_t number = 0; number < nodes.size(); ++number) {
    const Node node = nodes[number];
    for (std::size_t k = starts[node.old_number]; k < starts[node.old_number + 1]; ++k) {
      const std::optional<certify::Window> window = before(branches[k].transition, node.window);
      if (!window) continue;
      Branch& branch = kept.emplace_back(std::move(branches[k]));
      branch.node = number;
      if (branch.child == proof::BySearch::no_child) continue;
      if (numbers[branch.child] == 0) {
        numbers[branch.child] = static_cast<std::uint32_t>(nodes.size());
        nodes.push_back({branch.child, *window});
      }
      branch.child = numbers[branch.child];
      nodes[branch.child].window.cover(*window);
    }
  }
  return kept;
}

}  // namespace

void trim_searches(const cfg::Graph& graph, const std::vector<certify::TransitionContext>& contexts,
                   proof::Proof& proof) {
  const certify::LiveTransitions live(graph, proof);
  std::unordered_map<cfg::TransitionId, certify::WindowTransition> transitions;
  for (proof::Constraint& constraint : proof.constraints) {
    auto* search = std::get_if<proof::BySearch>(&constraint.reason);
    if (search == nullptr) continue;
    std::unordered_map<cfg::LocationId, bool> idles;
    const auto is_idle = [&](cfg::TransitionId id) {
      return certify::is_idle(contexts[id].transition(), search->variables);
    };
    const auto before = [&](cfg::TransitionId id,
                            const certify::Window& after) -> std::optional<certify::Window> {
      if (proof.transitions[id].refutation || !live.reaches(graph.transitions[id].from)) return std::nullopt;
      const auto [found, is_new] = idles.try_emplace(graph.transitions[id].to);
      if (is_new) found->second = std::ranges::any_of(live.into(found->first), is_idle);
      return transitions.try_emplace(id, graph, contexts[id])
          .first->second.before(found->second ? certify::Window{} : after);
    };
    search->branches = trimmed(std::move(search->branches), before);
  }
}

}  // namespace ellcone::engine
