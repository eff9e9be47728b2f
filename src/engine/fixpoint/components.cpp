#include "engine/fixpoint/components.hpp"

#include <algorithm>
#include <limits>
#include <unordered_map>

namespace ellcone::engine {

// Tarjan's algorithm with a stack of its own, since a delay line can be thousands of variables long.
std::vector<std::vector<std::uint32_t>> components(const Dependencies& graph) {
  constexpr std::size_t finished = std::numeric_limits<std::size_t>::max();
  struct Visit {
    Dependencies::const_iterator node;
    std::size_t place = 0;
    std::size_t next = 0;
  };
  std::vector<std::vector<std::uint32_t>> result;
  std::unordered_map<std::uint32_t, std::size_t> lowest;
  std::vector<std::uint32_t> open;
  std::vector<Visit> path;
  const auto enter = [&](Dependencies::const_iterator node) {
    lowest[node->first] = open.size();
    path.push_back({node, open.size()});
    open.push_back(node->first);
  };
  for (auto root = graph.begin(); root != graph.end(); ++root) {
    if (!lowest.contains(root->first)) enter(root);
    while (!path.empty()) {
      Visit& visit = path.back();
      const auto& [node, successors] = *visit.node;
      if (visit.next < successors.size()) {
        const auto successor = graph.find(successors[visit.next]);
        if (successor != graph.end() && !lowest.contains(successor->first)) {
          enter(successor);  // and look at it again afterwards
          continue;
        }
        if (successor != graph.end()) lowest[node] = std::min(lowest[node], lowest[successor->first]);
        ++visit.next;
        continue;
      }
      if (lowest[node] == visit.place) {
        auto& component =
            result.emplace_back(open.begin() + static_cast<std::ptrdiff_t>(visit.place), open.end());
        open.resize(visit.place);
        for (const std::uint32_t member : component) lowest[member] = finished;
        std::ranges::sort(component);
      }
      path.pop_back();
    }
  }
  return result;
}

}  // namespace ellcone::engine
