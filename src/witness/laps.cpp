// Runs for programs with ring buffers. The simulator knows nothing of their delay, and nothing changes for a
// whole lap, so no trend shows either. A comb filter is driven hardest by an input that is constant, or, if
// its feedback is negative, by one that changes sign with each lap.
#include <set>

#include "syntax/shape.hpp"
#include "witness/hunt.hpp"
#include "witness/pattern.hpp"

namespace ellcone::witness {
namespace {

/// For each run, while a check is open and once none is.
constexpr double work_for_checks = 60e6;
constexpr double work_for_ranges = 2e6;
/// Enough for a loop gain of 0.98 to come within a percent of its limit.
constexpr std::size_t most_laps = 256;
constexpr std::size_t most_lengths = 3;

/// Each site goes from one end of its range to the other after every `lap` choices.
Pattern square_wave(const syntax::Program& program, std::size_t lap) {
  Habit habit{.cycle = std::vector<double>(lap, std::numeric_limits<float>::max())};
  habit.cycle.resize(2 * lap, std::numeric_limits<float>::lowest());
  Pattern pattern;
  for (syntax::SiteId site = 0; site < program.sites.size(); ++site) pattern.habits[site] = habit;
  return pattern;
}

}  // namespace

void run_in_laps(const syntax::Program& program, const Hunt& hunt) {
  std::set<std::size_t> lengths;
  for (const cfg::Variable& variable : hunt.graph.variables) {
    if (variable.summary_of)
      lengths.insert(syntax::element_count(program.symbols[*variable.summary_of].dimensions));
  }
  if (lengths.empty()) return;
  const auto run = [&](const Pattern& pattern) {
    PatternChoices choices(pattern);
    hunt.replayer.allow(hunt.scaled(has_unknown_check(hunt.report) ? work_for_checks : work_for_ranges));
    if (!hunt.out_of_time()) hunt.replayer.replay(choices, most_laps * *lengths.rbegin());
  };
  run({.high = true});
  run({.high = false});
  while (lengths.size() > most_lengths) lengths.erase(lengths.begin());
  for (const std::size_t length : lengths) {
    if (has_unknown_check(hunt.report)) run(square_wave(program, length));
  }
}

}  // namespace ellcone::witness
