#include "witness/driver.hpp"

#include <algorithm>
#include <cmath>

namespace ellcone::witness {
namespace {

using Inputs = Strategy::Inputs;

/// A run gives up on a loop that it has been trying to leave for this many iterations.
constexpr std::size_t longest_wait = 20'000;

}  // namespace

double Driver::usual_input(const Transition& transition, std::uint32_t input, Limits limits) {
  switch (strategy_.inputs) {
    case Inputs::High:
      return limits.high;
    case Inputs::Low:
      return limits.low;
    case Inputs::Small:
      return std::max(limits.low, std::min(0.0, limits.high));
    case Inputs::Switching:
      return ((pattern_ >> (input % 61)) & 1U) != 0 ? limits.high : limits.low;
    case Inputs::Uniform:
      break;
  }
  const bool integer = transition.locals[input].integer;
  const double share = static_cast<double>(random_() % 1000) / 1000;
  const double value = (1 - share) * limits.low + share * (limits.high + (integer ? 1 : 0));
  return integer ? std::floor(value) : value;
}

bool Driver::try_transition(Move& move, cfg::TransitionId id, std::span<const double> direction,
                            std::span<const double> inputs, bool keep_inputs) {
  const Transition& transition = model_.transitions[id];
  simulator_.charge(20 + 5 * transition.tape_size);
  move.transition = id;
  move.tape.assign(transition.tape_size, 0);
  for (const std::uint32_t input : transition.inputs) {
    move.tape[input] =
        inputs.empty() ? usual_input(transition, input, simulator_.limits(transition, input, strategy_.reach))
                       : inputs[input];
  }
  if (direction.empty() || transition.inputs.empty()) return simulator_.satisfy_guards(move, {});
  simulator_.compute_functions(move);
  simulator_.clear_derivative(transition);
  simulator_.add_updates(transition, direction, {});
  const std::span<const double> gains = simulator_.finish_derivative(transition, move.tape, {});
  gains_.assign(gains.begin(), gains.end());
  for (const std::uint32_t input : transition.inputs) {
    if (keep_inputs || gains_[input] == 0) continue;
    const Limits limits = simulator_.limits(transition, input, strategy_.reach);
    move.tape[input] = gains_[input] > 0 ? limits.high : limits.low;
  }
  return simulator_.satisfy_guards(move, gains_);
}

void Driver::mark(double score, bool probed) {
  const auto fill = [&](Mark& mark) {
    mark.score = score;
    mark.moves = path_.size();
    mark.probed = probed;
    if (probed) mark.probe = tried_;
  };
  simulator_.charge(probed ? 40 : 4);
  if (last_.moves < path_.size() || score > last_.score) fill(last_);
  if (score > best_.score) fill(best_);
}

void Driver::aim_at_guards(std::vector<double>& direction) {
  const Transition& transition = model_.transitions[tried_.transition];
  simulator_.charge(direction.size());
  std::ranges::fill(direction, 0);
  simulator_.clear_derivative(transition);
  simulator_.add_guards(transition, tried_.violated, direction);
  simulator_.finish_derivative(transition, tried_.tape, direction);
}

void Driver::probe(cfg::TransitionId id) {
  const Transition& transition = model_.transitions[id];
  if (goal_->fails_check) {
    const double score = try_transition(tried_, id) ? infinity : -tried_.violation;
    if (strategy_.greedy && (last_.moves < path_.size() || score > last_.score)) aim_at_guards(direction_);
    mark(score, true);
  } else if (simulator_.is_open(transition) && try_transition(tried_, id, direction_)) {
    const auto update = std::ranges::lower_bound(transition.updates, goal_->variable, {}, &Update::var);
    const bool updated = update != transition.updates.end() && update->var == goal_->variable;
    mark(goal_->sign *
             (updated ? simulator_.value(update->form, tried_.tape) : simulator_.state()[goal_->variable]),
         true);
  }
}

void Driver::score() {
  if (goal_->distances[location_] != 0 || path_.size() < goal_->earliest) return;
  if (std::ranges::find(goal_->arrivals, location_) != goal_->arrivals.end()) {
    mark(goal_->sign == 0 ? 0 : goal_->sign * simulator_.state()[goal_->variable], false);
  }
  if (const auto probes = goal_->probes.find(location_); probes != goal_->probes.end()) {
    for (const cfg::TransitionId id : probes->second) probe(id);
  }
}

/// Makes the transition the chosen move if it can be taken and beats the one so far.
bool Driver::offer(cfg::TransitionId id, std::span<const double> direction, int rank,
                   std::span<const double> inputs, bool keep_inputs) {
  const Transition& transition = model_.transitions[id];
  if (merit_ && (rank < merit_->first || (rank == merit_->first && direction.empty()))) return false;
  if (goal_->distances[transition.to] == Model::unreachable || !simulator_.is_open(transition) ||
      !try_transition(tried_, id, direction, inputs, keep_inputs) || !simulator_.compute_updates(tried_)) {
    return false;
  }
  double gain = 0;
  for (std::size_t k = 0; k < transition.updates.size() && !direction.empty(); ++k) {
    const Var var = transition.updates[k].var;
    gain += direction[var] * (tried_.after[k] - simulator_.state()[var]);
  }
  if (merit_ && rank == merit_->first && !(gain > merit_->second)) return false;
  merit_ = {rank, gain};
  std::swap(tried_, chosen_);
  return true;
}

void Driver::choose_by_plan(const Plan& plan, std::size_t place) {
  const cfg::TransitionId planned = plan.path.transition(place);
  const std::span<const double> direction = plan.sensitivity.after(place);
  if (offer(planned, direction, 1, plan.path.tape(place), plan.keep == Plan::Keep::Inputs) &&
      plan.keep != Plan::Keep::Nothing)
    return;
  for (const cfg::TransitionId id : model_.locations[location_].onward) {
    if (id != planned)
      offer(id, direction, model_.transitions[id].to == model_.transitions[planned].to ? 1 : 0);
  }
}

/// Where to steer for the guards of a transition towards the goal; `direction` only breaks ties.
std::span<const double> Driver::way_out(std::span<const double> direction) {
  double least = infinity;
  for (const cfg::TransitionId id : model_.locations[location_].onward) {
    if (goal_->distances[model_.transitions[id].to] >= goal_->distances[location_] &&
        (goal_->distances[location_] != 0 ||
         model_.locations[model_.transitions[id].to].kind != cfg::Location::Kind::Exit)) {
      continue;
    }
    if (try_transition(tried_, id)) return direction;
    if (tried_.violation >= least) continue;
    least = tried_.violation;
    aim_at_guards(steering_);
  }
  if (std::isinf(least)) return direction;
  for (std::size_t var = 0; var < direction.size(); ++var) steering_[var] += 1e-6 * direction[var];
  return steering_;
}

void Driver::choose_freely(bool lingering, std::span<const double> direction) {
  const Location& here = model_.locations[location_];
  const bool uniform = strategy_.inputs == Inputs::Uniform;
  const bool switching = strategy_.inputs == Inputs::Switching;
  if (switching &&
      (path_.size() == 0 || (model_.is_head(location_) && random_() % strategy_.patience == 0))) {
    pattern_ = random_();
  }
  const std::size_t first = uniform     ? random_()
                            : switching ? pattern_ >> (8 + location_ % 40)
                                        : strategy_.branch;
  for (std::size_t k = 0; k < here.onward.size(); ++k) {
    const cfg::TransitionId id = here.onward[(first % here.onward.size() + k) % here.onward.size()];
    const cfg::LocationId to = model_.transitions[id].to;
    const bool wanted = lingering ? uniform || model_.locations[to].nest == here.nest
                                  : goal_->distances[to] < goal_->distances[location_];
    if (offer(id, direction, wanted ? 1 : 0) && wanted && direction.empty()) return;
  }
}

/// Makes the chosen move. False if the run is over.
bool Driver::advance() {
  if (!merit_) return false;
  merit_.reset();
  if (watcher_) watcher_(chosen_);
  simulator_.commit(chosen_);
  path_.append(chosen_);
  location_ = model_.transitions[chosen_.transition].to;
  score();
  return best_.score < infinity && !exhausted();
}

bool Driver::follow(const Plan& plan) {
  const auto source = [&](std::size_t place) { return model_.transitions[plan.path.transition(place)].from; };
  for (std::size_t place = 0, waited = 0; place < plan.path.size() && waited < longest_wait;) {
    const cfg::LocationId target = model_.transitions[plan.path.transition(place)].to;
    if (goal_->distances[target] == Model::unreachable) break;
    const cfg::LocationId from = location_;
    choose_by_plan(plan, place);
    if (!advance()) return false;
    if (location_ != target && location_ == from) {
      ++waited;  // The loop needs more iterations than were planned.
      continue;
    }
    ++place;
    while (place < plan.path.size() && source(place) != location_) ++place;
  }
  return true;
}

void Driver::roam(std::size_t iterations) {
  const bool is_scored = !goal_->arrivals.empty() || !goal_->probes.empty();
  std::size_t elapsed = 0;
  for (cfg::LocationId nest = model_.locations[location_].nest;
       elapsed < iterations + (is_scored ? longest_wait : 50);) {
    const bool lingering = elapsed < iterations;
    if (!lingering && last_.score > -infinity && last_.moves == path_.size()) return;
    std::span<const double> direction;
    if (strategy_.greedy) direction = direction_;
    choose_freely(lingering, lingering || !model_.is_head(location_) ? direction : way_out(direction));
    if (!advance()) return;
    if (model_.is_head(location_)) ++elapsed;
    if (model_.locations[location_].nest != nest) {
      nest = model_.locations[location_].nest;
      elapsed = 0;
    }
  }
}

ScoredRun Driver::candidate(const Mark& mark) const {
  if (mark.score == -infinity) return {};
  ScoredRun result{mark.score, path_.prefix(mark.moves), {}};
  if (mark.probed) {
    result.path.append(mark.probe);
    result.violated = mark.probe.violated;
  }
  return result;
}

Trial Driver::run(const Goal& goal, const Strategy& strategy, std::size_t iterations, const Plan* plan) {
  goal_ = &goal;
  strategy_ = strategy;
  location_ = cfg::entry;
  path_ = {};
  best_ = last_ = {};
  merit_.reset();
  simulator_.restart();
  simulator_.charge(500);
  direction_.assign(model_.variables, 0);
  steering_.resize(model_.variables);
  if (goal.sign != 0) direction_[goal.variable] = goal.sign;
  if (goal.fails_check && strategy.greedy && !goal.probes.empty()) {
    try_transition(tried_, goal.probes.begin()->second.front());
    aim_at_guards(direction_);
  }
  score();
  if (best_.score < infinity && (plan == nullptr || follow(*plan))) roam(iterations);
  return {candidate(best_), last_.moves == best_.moves ? ScoredRun() : candidate(last_)};
}

}  // namespace ellcone::witness
