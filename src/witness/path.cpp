#include "witness/path.hpp"

#include <algorithm>
#include <cmath>

namespace ellcone::witness {
namespace {

void find_distances(const Model& model, Goal& goal) {
  std::vector<cfg::LocationId> scored = goal.arrivals;
  for (const auto& [source, transitions] : goal.probes) scored.push_back(source);
  goal.distances = model.distances_to(scored);
}

}  // namespace

void Path::append(cfg::TransitionId transition, std::span<const double> tape) {
  transitions_.push_back(transition);
  tapes_.insert(tapes_.end(), tape.begin(), tape.end());
  starts_.push_back(tapes_.size());
}

Path Path::prefix(std::size_t size) const {
  Path result;
  result.transitions_.assign(transitions_.begin(), transitions_.begin() + size);
  result.starts_.assign(starts_.begin(), starts_.begin() + size + 1);
  result.tapes_.assign(tapes_.begin(), tapes_.begin() + starts_[size]);
  return result;
}

std::size_t Path::head_visits(const Model& model) const {
  return std::ranges::count_if(transitions_, [&](cfg::TransitionId transition) {
    return model.is_head(model.transitions[transition].to);
  });
}

Goal Goal::extreme(const Model& model, const std::vector<cfg::LocationId>& locations, Var variable,
                   double sign) {
  Goal goal{.variable = variable, .sign = sign};
  for (const cfg::LocationId location : locations) {
    if (model.is_head(location)) {
      goal.arrivals.push_back(location);
      continue;
    }
    for (const cfg::TransitionId id : model.locations[location].incoming) {
      const Transition& transition = model.transitions[id];
      if (model.locations[location].kind != cfg::Location::Kind::Sample ||
          std::ranges::binary_search(transition.updates, variable, {}, &Update::var)) {
        goal.probes[transition.from].push_back(id);
      }
    }
  }
  find_distances(model, goal);
  return goal;
}

Goal Goal::failure(const Model& model, const std::vector<cfg::TransitionId>& transitions) {
  Goal goal{.fails_check = true};
  for (const cfg::TransitionId id : transitions) goal.probes[model.transitions[id].from].push_back(id);
  find_distances(model, goal);
  return goal;
}

Goal Goal::arrival(const Model& model, std::optional<cfg::LocationId> location) {
  Goal goal;
  if (location) {
    goal.arrivals = {*location};
    find_distances(model, goal);
  } else {
    // Further on is nearer, so that a run leaves each loop in the end.
    for (std::size_t k = model.locations.size(); k > 0; --k)
      goal.distances.push_back(static_cast<std::uint32_t>(k));
  }
  return goal;
}

Sensitivity::Sensitivity(Simulator& simulator, const Path& path, std::span<const double> direction,
                         std::span<const std::uint32_t> violated)
    : width_(direction.size()), states_((path.size() + 1) * width_) {
  const auto row = [&](std::size_t k) { return std::span(states_).subspan(k * width_, width_); };
  std::ranges::copy(direction, row(path.size()).begin());
  double scale = 1;
  for (std::size_t k = path.size(); k-- > 0;) {
    const Transition& transition = simulator.model().transitions[path.transition(k)];
    simulator.clear_derivative(transition);
    simulator.add_updates(transition, row(k + 1), row(k));
    if (k + 1 == path.size()) simulator.add_guards(transition, violated, row(k));
    const std::span<const double> derivative = simulator.finish_derivative(transition, path.tape(k), row(k));
    for (const std::uint32_t input : transition.inputs) {
      if (std::isnormal(scale * derivative[input])) inputs_.push_back({k, input, scale * derivative[input]});
    }
    simulator.charge(20 + 2 * width_);
    // The limits below leave room for several moves.
    if (k % 4 != 0) continue;
    double largest = 0;
    for (const double entry : row(k)) largest = std::max(largest, std::abs(entry));
    const double factor = largest > 1e50 ? 1e-50 : largest > 0 && largest < 1e-50 ? 1e50 : 1;
    for (double& entry : row(k)) entry = std::abs(entry) > 1e-150 ? entry * factor : 0;
    scale /= factor;
  }
}

}  // namespace ellcone::witness
