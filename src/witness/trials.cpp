#include "witness/trials.hpp"

#include <algorithm>
#include <cmath>

#include "witness/driver.hpp"

namespace ellcone::witness {
namespace {

bool has_arguments(const Transition& transition) {
  return std::ranges::any_of(transition.locals, [](const Local& local) { return !local.arguments.empty(); });
}

void record(Simulator& simulator, const Move& move, ArgumentRanges& ranges) {
  const Transition& transition = simulator.model().transitions[move.transition];
  auto& seen = ranges[move.transition];
  seen.resize(transition.locals.size());
  for (std::size_t k = 0; k < transition.locals.size(); ++k) {
    const std::vector<Form>& arguments = transition.locals[k].arguments;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      constexpr double largest = std::numeric_limits<double>::max();
      const double raw = simulator.value(arguments[i], move.tape);
      const double value = std::isnan(raw) ? 0 : std::clamp(raw, -largest, largest);
      if (seen[k].size() == i) seen[k].emplace_back(value, value);
      seen[k][i] = {std::min(seen[k][i].first, value), std::max(seen[k][i].second, value)};
    }
  }
}

}  // namespace

Trials run_trials(const Model& model, std::optional<cfg::LocationId> through) {
  Trials trials{ArgumentRanges(model.transitions.size()), std::vector<bool>(model.transitions.size())};
  ArgumentRanges& ranges = trials.arguments;
  Simulator simulator(model);
  Driver driver(simulator);
  Move aside;
  const auto look_aside = [&](cfg::LocationId location) {
    for (const cfg::TransitionId id : model.locations[location].aside) {
      if (!has_arguments(model.transitions[id]) || !simulator.is_open(model.transitions[id])) continue;
      const bool fails = model.locations[model.transitions[id].to].kind == cfg::Location::Kind::Failed;
      if (driver.try_transition(aside, id) || fails) record(simulator, aside, ranges);
    }
  };
  driver.watch([&](const Move& move) {
    record(simulator, move, ranges);
    trials.taken[move.transition] = true;
    look_aside(model.transitions[move.transition].from);
  });
  using enum Strategy::Inputs;
  Goal anywhere = Goal::arrival(model, std::nullopt);
  if (through) anywhere.distances = model.distances_to({*through});
  const std::uint64_t work_per_run = 150'000 + 500 * (model.transitions.size() + model.variables);
  const auto run = [&](const Strategy& strategy, std::size_t iterations) {
    driver.set_limit(simulator.work() + work_per_run);
    driver.run(anywhere, strategy, iterations);
  };
  run({.inputs = High, .reach = 100}, 1000);
  run({.inputs = Low, .branch = 1, .reach = 100}, 1000);
  run({.inputs = Uniform, .reach = 10}, 100);
  for (const unsigned patience : {1U, 2U, 4U, 8U, 16U, 64U})
    run({.inputs = Switching, .patience = patience}, 250);
  return trials;
}

}  // namespace ellcone::witness
