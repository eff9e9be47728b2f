#include "witness/pattern.hpp"

#include <algorithm>

#include "witness/replayer.hpp"

namespace ellcone::witness {
namespace {

constexpr std::size_t longest_window = 4096;
constexpr std::size_t longest_lead_in = 64;

/// The shift under which the fewest values change. A resonance seldom has a whole period, and then this is
/// the one that stays in phase the longest.
std::size_t best_period(std::span<const double> window) {
  const std::size_t compared = window.size() / 2;
  std::size_t best = 1;
  std::size_t fewest = compared + 1;
  for (std::size_t period = 1; period <= compared && fewest > 0; ++period) {
    std::size_t changed = 0;
    for (std::size_t k = 0; k < compared && changed < fewest; ++k)
      changed += window[k] != window[k + period] ? 1 : 0;
    if (changed >= fewest) continue;
    fewest = changed;
    best = period;
  }
  // Values that follow no pattern are not worth a long one.
  return 4 * fewest > compared ? 1 : best;
}

Habit habit_of(const std::vector<double>& values) {
  const std::size_t size = values.size();
  if (size < 8 && std::ranges::count(values, values.back()) < std::ssize(values))
    return {{values.begin(), values.end() - 1}, {values.back()}};
  std::size_t start = size / 4;
  const std::size_t period =
      best_period(std::span(values).subspan(start, std::min((size + 1) / 2, longest_window)));
  while (start > 0 && values[start - 1] == values[start - 1 + period]) --start;
  const auto first = values.begin() + static_cast<std::ptrdiff_t>(start);
  Habit habit{{values.begin(), first}, {first, first + static_cast<std::ptrdiff_t>(period)}};
  if (start > longest_lead_in) {
    // The cycle then starts at once, in step with the other sites.
    habit.lead_in.clear();
    std::rotate(habit.cycle.begin(), habit.cycle.end() - static_cast<std::ptrdiff_t>(start % period),
                habit.cycle.end());
  }
  if (values.back() != *first && std::count(first, values.end(), *first) == values.end() - first - 1)
    habit.last = values.back();
  return habit;
}

}  // namespace

Pattern pattern_of(const Model& model, const Path& path) {
  Pattern pattern;
  for (const auto& [site, values] : choices_along(model, path)) pattern.habits[site] = habit_of(values);
  return pattern;
}

Rational PatternChoices::choose(const run::Request& request) {
  const auto found = pattern_.habits.find(request.site);
  if (found == pattern_.habits.end()) {
    const Limit& end = pattern_.high ? request.range.high : request.range.low;
    return end ? *end : Rational(0);
  }
  const auto& [lead_in, cycle, last] = found->second;
  Site& site = sites_[request.site];
  const std::size_t place = site.used++;
  const double value = last && place >= length_ ? *last
                       : place < lead_in.size() ? lead_in[place]
                                                : cycle[(place - lead_in.size()) % cycle.size()];
  const auto [exact, is_new] = site.exact.try_emplace(value);
  if (is_new) exact->second = allowed_value(request, value);
  return request.nearest(exact->second);
}

Rational CyclicChoices::choose(const run::Request& request) {
  Site& site = sites_[request.site];
  if (site.cycle.size() < period_) site.cycle.push_back(random_.choose(request));
  return request.nearest(site.cycle[site.used++ % period_]);
}

}  // namespace ellcone::witness
