#include "engine/support/search_space.hpp"

#include <algorithm>
#include <cmath>

#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// About where a convex function is least on [0, high].
template <class Function>
double golden_section(double high, const Function& function) {
  constexpr double ratio = 0.381966;
  double low = 0;
  double inner = ratio * high;
  double least = function(inner);
  for (int round = 0; round < 14; ++round) {
    const bool goes_up = high - inner > inner - low;
    const double probe = goes_up ? inner + ratio * (high - inner) : inner - ratio * (inner - low);
    if (const double value = function(probe); value < least) {
      (goes_up ? low : high) = inner;
      inner = probe;
      least = value;
    } else {
      (goes_up ? high : low) = probe;
    }
  }
  return inner;
}

}  // namespace

const std::vector<TransitionId>& SearchSpace::transitions_into(LocationId location) {
  const auto [found, is_new] = live_.try_emplace(location);
  if (is_new) {
    std::ranges::copy_if(store_.at(location).into, std::back_inserter(found->second),
                         [&](TransitionId id) { return store_.is_live(id); });
  }
  return found->second;
}

SearchSpace::Guarded& SearchSpace::guarded(TransitionId id) {
  const auto [found, is_new] = guarded_.try_emplace(id);
  Guarded& result = found->second;
  const certify::LinearTransition& transition = store_.transition(id);
  if (!is_new || slice_.variables().size() > tuning::widest_guarded_slice) return result;
  result.columns = slice_.variables();
  std::vector<LinearForm> updates;
  for (const Var var : slice_.variables()) {
    updates.push_back(transition.after(LinearForm::variable(var)));
    for (const Entry& term : updates.back().terms) {
      if (std::ranges::find(result.columns, term.index) == result.columns.end())
        result.columns.push_back(term.index);
    }
  }
  const auto is_read = [&](const Entry& term) { return std::ranges::count(result.columns, term.index) > 0; };
  result.is_guarded = std::ranges::any_of(transition.guards, [&](const cfg::Guard& guard) {
    return std::ranges::any_of(guard.form.terms, is_read);
  });
  for (const LinearForm& update : updates) {
    std::vector<double>& row = result.rows.emplace_back();
    for (const Var var : result.columns) row.push_back(to_double(update.terms[var]));
  }
  result.prover.emplace(store_, id);
  return result;
}

bool SearchSpace::is_guarded(TransitionId id) {
  return !store_.transition(id).guards.empty() && guarded(id).is_guarded;
}

std::vector<double> SearchSpace::objective(const Guarded& transition, std::span<const double> direction) {
  std::vector<double> result(transition.columns.size());
  for (std::size_t i = 0; i < direction.size(); ++i) {
    for (std::size_t j = 0; j < result.size(); ++j) result[j] += direction[i] * transition.rows[i][j];
  }
  return result;
}

Multipliers SearchSpace::closing_multipliers(TransitionId id, std::span<const double> direction) {
  Guarded& transition = guarded(id);
  return transition.prover.value().suggest(transition.columns, objective(transition, direction));
}

Multipliers SearchSpace::tuned(TransitionId id, std::span<const double> direction, Multipliers start,
                               bool keeps_first, double& work) {
  certify::SlicedTransition& transition = slice_.transition(id);
  std::vector<double> before(direction.size());
  Multipliers positive;
  const auto value = [&](const Multipliers& weights) {
    positive.clear();
    std::ranges::copy_if(weights, std::back_inserter(positive),
                         [](const auto& use) { return use.weight > 0; });
    work += 60;
    const double offset = transition.pull_back(direction, positive, before);
    return offset + transition.close(before).upper;
  };
  double least = value(start);
  if (!keeps_first && value({}) < least) {
    start.clear();
    least = value(start);
  }
  double size = 0;
  for (const double entry : before) size += std::abs(entry);

  const std::vector<cfg::Guard>& guards = store_.transition(id).guards;
  for (std::uint32_t k = 0; k < std::min(guards.size(), tuning::most_tuned_guards); ++k) {
    const proof::Hypothesis name{proof::Hypothesis::Kind::Guard, k};
    const auto place = static_cast<std::size_t>(
        std::ranges::find(start, name, &proof::Multiplier<double>::hypothesis) - start.begin());
    if (keeps_first && place == 0) continue;
    if (place == start.size()) start.push_back({name, 0});
    double length = 0;
    for (const Entry& term : state_part(guards[k].form.terms)) length += std::abs(term.value.get_d());
    const double old_weight = start[place].weight;
    const double most = 2 * (old_weight + size / length);
    const auto with_weight = [&](double weight) {
      start[place].weight = weight;
      return value(start);
    };
    const bool is_worth_moving = std::isfinite(most) && (old_weight > 0 || with_weight(1e-3 * most) < least);
    const double weight = is_worth_moving ? golden_section(most, with_weight) : old_weight;
    if (const double found = with_weight(weight); found < least) {
      least = found;
    } else {
      start[place].weight = old_weight;
    }
  }
  std::erase_if(start, [](const auto& use) { return !(use.weight > 0); });
  return start;
}

}  // namespace ellcone::engine
