// Strongly connected components, by Tarjan's algorithm. They give the regions of a graph, the nesting of its
// loops, and the packs of its variables.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

namespace ellcone::engine {

/// For each node, the nodes that it depends on. Those that are not keys are ignored.
using Dependencies = std::map<std::uint32_t, std::vector<std::uint32_t>>;

/// Each component is sorted, and comes after those that it depends on.
std::vector<std::vector<std::uint32_t>> components(const Dependencies& graph);

}  // namespace ellcone::engine
