#include "witness/search.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace ellcone::witness {
namespace {

/// Iterations that a run goes on past its plan, in case the peak has moved.
std::size_t tail_after(const Path& path) {
  return 2 + path.size() / 16;
}

/// Moves inputs to the better ends of their ranges, latest first, until the score should grow by `wanted`.
/// Returns the growth to expect.
double push_inputs(const Model& model, Path& path, const Sensitivity& sensitivity, double wanted, Aim aim,
                   bool probed) {
  double gained = 0;
  for (const auto& [move, index, derivative] : sensitivity.inputs()) {
    if (probed && move + 1 == path.size()) continue;  // A probe picks its own inputs.
    const Local& input = model.transitions[path.transition(move)].locals[index];
    double& value = path.tape(move)[index];
    const double old = value;
    value = shifted(input, old, (wanted - gained) / derivative, aim);
    gained += derivative * (value - old);
    if (gained > wanted || value != (derivative > 0 ? input.high : input.low)) break;
  }
  return gained;
}

}  // namespace

bool beats(double score, double other) {
  return score > other && (std::isinf(other) || score - other > 1e-5 * std::abs(other));
}

Sensitivity Search::sensitivity_of(const Goal& goal, const ScoredRun& candidate) {
  std::vector<double> direction(model_.variables);
  if (goal.sign != 0) direction[goal.variable] = goal.sign;
  return {simulator_, candidate.path, direction, candidate.violated};
}

/// Each sweep remakes every move for the most gain, given the moves after it. Without guards and functions
/// no sweep loses, and one is enough where there are no branches either.
void Search::improve(const Goal& goal, const Strategy& strategy, ScoredRun& candidate, double enough) {
  for (int sweep = 0; sweep < 8 && candidate.exists() && candidate.score < enough && !exhausted(); ++sweep) {
    const Sensitivity sensitivity = sensitivity_of(goal, candidate);
    const Plan plan{candidate.path, sensitivity};
    Trial trial = driver_.run(goal, strategy, tail_after(candidate.path), &plan);
    if (!beats(trial.best.score, candidate.score)) return;
    candidate = std::move(trial.best);
  }
}

void Search::polish(const Goal& goal, ScoredRun& candidate, double aim, double enough) {
  double share = 1;
  for (int round = 0; round < 14 && candidate.exists() && candidate.score < enough && !exhausted(); ++round) {
    const Sensitivity sensitivity = sensitivity_of(goal, candidate);
    const Transition& last = model_.transitions[candidate.path.transition(candidate.path.size() - 1)];
    const bool equality =
        std::ranges::any_of(candidate.violated, [&](std::uint32_t k) { return last.guards[k].equality; });
    const double gap = aim - candidate.score;
    Path path = candidate.path;
    const double gained = push_inputs(model_, path, sensitivity, share * gap,
                                      equality ? Aim::Exactly : Aim::Beyond, !model_.is_head(last.to));
    if (!(gained > (goal.fails_check ? 0 : 1e-5 * std::abs(candidate.score)))) return;
    const Plan plan{path, sensitivity, Plan::Keep::Inputs};
    Trial trial = driver_.run(goal, {.greedy = true}, 1, &plan);
    if (trial.best.score > candidate.score) {
      candidate = std::move(trial.best);
    } else {
      share = std::min(share, gained / gap) / 2;
    }
  }
}

void Search::add_an_iteration(const Goal& goal, ScoredRun& candidate, double aim, double enough) {
  const auto is_iteration = [&](cfg::TransitionId id) {
    return model_.transitions[id].from == model_.transitions[id].to;
  };
  std::size_t size = candidate.path.size();
  while (size > 0 && !is_iteration(candidate.path.transition(size - 1))) --size;
  if (size == 0 || candidate.score >= enough) return;
  const auto retrace = [&](const Goal& target, const ScoredRun& along, const Path& path) {
    const Sensitivity sensitivity = sensitivity_of(goal, along);
    const Plan plan{path, sensitivity, Plan::Keep::Inputs};
    return driver_.run(target, {.greedy = true}, 0, &plan).best;
  };
  Goal again = Goal::failure(model_, {candidate.path.transition(size - 1)});
  again.earliest = size;
  ScoredRun allowed = retrace(again, candidate, candidate.path.prefix(size));
  polish(again, allowed, 0, infinity);
  if (allowed.score < infinity) return;
  ScoredRun longer = retrace(goal, allowed, allowed.path);
  polish(goal, longer, aim, enough);
  if (longer.score > candidate.score) candidate = std::move(longer);
}

/// For a plan, whose states are not known yet: the slopes of functions are those of the simulator's state.
Move Search::move_at_rest(cfg::TransitionId id) {
  const Transition& transition = model_.transitions[id];
  Move move{id, std::vector<double>(transition.tape_size)};
  for (const std::uint32_t input : transition.inputs)
    move.tape[input] = std::clamp(0.0, transition.locals[input].low, transition.locals[input].high);
  simulator_.compute_functions(move);
  return move;
}

Path Search::mutated(const Path& path) {
  // Mostly the changes are among the last few moves, but some lengthen the run at its start.
  const std::size_t reach = std::size_t{4} << (random_() % 3);
  const std::size_t depth = 1 + random_() % std::min(path.size(), reach);
  Path result;
  for (std::size_t k = 0; k < path.size(); ++k) {
    const Transition& old = model_.transitions[path.transition(k)];
    const std::vector<cfg::TransitionId>& onward = model_.locations[old.from].onward;
    bool replaced = false;
    const bool changes = k + depth == path.size() || (k == 1 && path.size() < 24);
    for (std::size_t count = changes && !onward.empty() ? 1 + random_() % 3 : 0; count > 0 && !replaced;
         --count) {
      const cfg::TransitionId id = onward[random_() % onward.size()];
      replaced = count == 1 && (k + 1 < path.size() || model_.is_head(old.to)) &&
                 model_.transitions[id].to == old.to && random_() % 2 == 0;
      if (replaced || model_.transitions[id].to == old.from) result.append(move_at_rest(id));
    }
    if (!replaced) result.append(path.transition(k), path.tape(k));
  }
  return result;
}

void Search::shake(const Goal& goal, ScoredRun& candidate, double enough) {
  constexpr int patience = 30;
  const Strategy strategy{.greedy = true};
  for (int misses = 0;
       misses < patience && candidate.path.size() > 0 && candidate.score < enough && !exhausted(); ++misses) {
    const ScoredRun changed{candidate.score, mutated(candidate.path), candidate.violated};
    const Sensitivity sensitivity = sensitivity_of(goal, changed);
    const Plan plan{changed.path, sensitivity};
    ScoredRun other = driver_.run(goal, strategy, 0, &plan).best;
    improve(goal, strategy, other, enough);
    if (!beats(other.score, candidate.score)) continue;
    candidate = std::move(other);
    misses = 0;
  }
}

const ScoredRun& Search::approach(cfg::LocationId location) {
  ScoredRun& known = approaches_[location];
  using enum Strategy::Inputs;
  for (const Strategy::Inputs inputs : {Small, High, Low, Uniform}) {
    if (!known.exists()) known = driver_.run(Goal::arrival(model_, location), {.inputs = inputs}, 0).best;
  }
  return known;
}

ScoredRun Search::follow_hint(const Goal& goal, const Hint& hint, double enough) {
  if (hint.transitions.empty()) return {};
  const ScoredRun& prefix = approach(model_.transitions[hint.transitions.front()].from);
  if (!prefix.exists()) return {};
  Path path = prefix.path;
  simulator_.restart();
  for (const cfg::TransitionId id : hint.transitions) path.append(move_at_rest(id));
  std::vector<double> direction(model_.variables);
  for (const auto& [var, coefficient] : hint.form) {
    if (!cfg::is_local(var)) direction[var] = to_double(coefficient);
  }
  // A hint without a form is after the guards of its last transition.
  std::vector<std::uint32_t> guards;
  for (std::uint32_t k = 0;
       hint.form.empty() && k < model_.transitions[hint.transitions.back()].guards.size(); ++k)
    guards.push_back(k);
  const Sensitivity sensitivity(simulator_, path, direction, guards);
  const Plan plan{path, sensitivity, Plan::Keep::Transitions};
  const Strategy strategy{.greedy = true};
  ScoredRun candidate = driver_.run(goal, strategy, 0, &plan).best;
  improve(goal, strategy, candidate, enough);
  return candidate;
}

Strategy Search::strategy_for(std::size_t start, const Goal& goal) {
  using enum Strategy::Inputs;
  constexpr std::array<Strategy, 5> fixed{{{.inputs = High, .greedy = true},
                                           {.inputs = Low, .branch = 1},
                                           {.inputs = Uniform},
                                           {.inputs = High},
                                           {.inputs = Small}}};
  Strategy strategy = fixed.at(start % fixed.size());
  if (start >= fixed.size()) {
    ++draws_;
    constexpr std::array<Strategy::Inputs, 6> kinds{Switching, Low, Switching, Uniform, Switching, High};
    strategy = {.inputs = kinds.at(draws_ % kinds.size()),
                .greedy = draws_ % 5 == 0,
                .branch = draws_ / 3,
                .patience = 1U << (draws_ % 7)};
  }
  if (model_.has_unbounded_inputs) {
    // The last two are near the largest float and double.
    constexpr std::array<double, 7> reaches{2, 10, 100, 1000, 1e6, 3e38, 1e308};
    strategy.reach = reaches.at(start % (goal.fails_check ? reaches.size() : 4));
  }
  return strategy;
}

ScoredRun Search::explore(const Goal& goal, std::size_t iterations, std::size_t starts, double enough) {
  ScoredRun best;
  for (std::size_t start = 0; start < starts && best.score < enough && !exhausted(); ++start) {
    const Strategy strategy = strategy_for(start, goal);
    Trial trial = driver_.run(goal, strategy, iterations);
    for (ScoredRun* candidate : {&trial.best, &trial.last}) {
      if (best.score >= enough) break;
      improve(goal, strategy, *candidate, enough);
      if (goal.fails_check) polish(goal, *candidate, 0, enough);
      if (beats(candidate->score, best.score)) best = std::move(*candidate);
    }
  }
  return best;
}

}  // namespace ellcone::witness
