#include "engine/cones/cycles.hpp"

#include <algorithm>
#include <cmath>

namespace ellcone::engine {

bool has_stretching_cycle(const std::vector<GainArc>& arcs) {
  const auto stretches = [](const GainArc& arc) { return arc.gain > 1; };
  if (std::ranges::none_of(arcs, stretches)) return false;
  struct Step {
    std::size_t from;
    std::size_t to;
    double logarithm;
  };
  std::vector<Step> steps;
  std::map<LocationId, std::size_t> numbers;
  const auto number_of = [&](LocationId id) { return numbers.try_emplace(id, numbers.size()).first->second; };
  for (const GainArc& arc : arcs) {
    if (arc.from == arc.to && stretches(arc)) return true;
    const double logarithm = std::log(to_double(arc.gain));
    if (std::isfinite(logarithm)) steps.push_back({number_of(arc.from), number_of(arc.to), logarithm});
  }
  // Without such a cycle, the heaviest path to each location has fewer arcs than there are locations.
  std::vector<double> heaviest(numbers.size());
  for (std::size_t sweep = 0; sweep <= numbers.size(); ++sweep) {
    bool has_risen = false;
    for (const auto& [from, to, logarithm] : steps) {
      if (heaviest[from] + logarithm <= heaviest[to] + 1e-9) continue;
      heaviest[to] = heaviest[from] + logarithm;
      has_risen = true;
    }
    if (!has_risen) return false;
  }
  return true;
}

}  // namespace ellcone::engine
