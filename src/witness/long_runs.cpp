// The hunt for counterexamples that are too long to search for: wind-up, drift and slow counters. A pattern
// of choices goes straight to the interpreter, which also sees rounding, and a Trend says when to give up.
#include <algorithm>
#include <cmath>

#include "witness/hunt.hpp"
#include "witness/pattern.hpp"
#include "witness/trend.hpp"

namespace ellcone::witness {
namespace {

/// For one run, and for all together. Trend::Allowance says what each is for.
constexpr double free_work = 6e4;
constexpr double branch_work = 200e6;
constexpr double long_work = 800e6;
/// `ellcone run` must be able to replay the run within its own limit.
constexpr double most_long_work = 1.5e9;
constexpr std::size_t most_patterns = 6;
/// About one cycle in five makes a filter with a pole at one drift for long.
constexpr std::uint64_t drift_cycles = 24;
/// For each of them, where some variable has no bound: a drift may take thousands of iterations to show.
constexpr double drift_work = 6e5;

class LongHunt {
 public:
  LongHunt(const syntax::Program& program, const Hunt& hunt)
      : program_(program), hunt_(hunt), branch_left_(static_cast<double>(hunt.scaled(branch_work))) {
    hunt.replayer.allow(std::min(hunt.scaled(long_work), static_cast<std::uint64_t>(most_long_work)));
  }

  void run(const NearMisses& misses) {
    if (has_one_run(program_)) {
      if (!hunt_.replayer.has_exited()) attempt({});
      return;
    }
    for (std::size_t check = 0; check < misses.size() && tried_.size() < most_patterns; ++check) {
      if (hunt_.report.checks[check].verdict != Verdict::Unknown) continue;
      attempt(pattern_of(hunt_.model, misses[check].empty() ? greedy_path(check) : misses[check].back()));
    }
    attempt({.high = true});
    attempt({.high = false});
    if (has_rounding(program_)) look_for_drift();
  }

 private:
  std::ptrdiff_t unknown_checks() const {
    return std::ranges::count(hunt_.report.checks, Verdict::Unknown, &CheckReport::verdict);
  }

  /// For a check that no short run gets to: the start of a run that steers for its failure.
  Path greedy_path(std::size_t check) const {
    Simulator simulator(hunt_.model);
    Driver driver(simulator);
    Path path;
    driver.watch([&](const Move& move) { path.append(move); });
    driver.set_limit(hunt_.scaled(1e5));
    const Location& failed = hunt_.model.locations[hunt_.graph.checks[check].failed];
    if (!failed.incoming.empty())
      driver.run(Goal::failure(hunt_.model, failed.incoming), {.greedy = true}, 200);
    return path;
  }

  void attempt(const Pattern& pattern) {
    if (unknown_checks() == 0 || hunt_.out_of_time() || std::ranges::count(tried_, pattern) > 0) return;
    tried_.push_back(pattern);
    const std::uint64_t left = hunt_.replayer.left();
    Trend trend(program_, hunt_.report.checks,
                {static_cast<double>(hunt_.scaled(free_work)), branch_left_, static_cast<double>(left)});
    // The forecast is rough, so it only rules out a loop that is much too short.
    if (trend.awaits_an_exit()) trend.ignore_exits_before(forecast(pattern) / 2);
    PatternChoices choices(pattern);
    replay(choices, trend);
    if (!trend.neared_a_check()) branch_left_ -= static_cast<double>(left - hunt_.replayer.left());
    if (std::ranges::any_of(pattern.habits, [](const auto& entry) { return entry.second.last.has_value(); }))
      leave_later(pattern);
  }

  /// The ends of ranges are mostly round numbers. A short cycle of other values makes the same rounding
  /// errors again and again, and they add up where the gain is one.
  void look_for_drift() {
    const auto lacks_a_bound = [](const LoopReport& loop) {
      return std::ranges::any_of(loop.bounds,
                                 [](const VariableBound& bound) { return !bound.low && !bound.high; });
    };
    const double work = std::ranges::any_of(hunt_.report.loops, lacks_a_bound) ? drift_work : free_work / 2;
    for (std::uint64_t seed = 0; seed < drift_cycles && unknown_checks() > 0 && !hunt_.out_of_time();
         ++seed) {
      const auto left = static_cast<double>(hunt_.replayer.left());
      Trend trend(program_, hunt_.report.checks,
                  {static_cast<double>(hunt_.scaled(work)), 0, 2 * left / static_cast<double>(drift_cycles)});
      CyclicChoices choices(seed, 2 + seed % 2);
      replay(choices, trend);
    }
  }

  /// How many iterations a failure should take, judged by runs that leave their loops early. Zero if they do
  /// not tell.
  double forecast(const Pattern& pattern) const {
    constexpr std::size_t step = 64;
    std::vector<std::vector<double>> misses;
    for (std::size_t length = step; length <= 3 * step; length += step) {
      Trend trend(program_, hunt_.report.checks, {static_cast<double>(hunt_.scaled(free_work)), 0, 0});
      PatternChoices choices(pattern);
      run::Observer nobody;
      try {
        const run::Outcome outcome = run::execute(program_, choices, nobody,
                                                  {.intermediates = run::Intermediates::AsInC,
                                                   .accuracy = 30,
                                                   .gauge = &trend,
                                                   .leave_loops_after = length});
        if (outcome.ending != run::Ending::Exit || !outcome.failures.empty()) return 0;
      } catch (const InputError&) {
        return 0;  // An index may be out of range where no true run goes.
      }
      misses.push_back(trend.misses());
    }
    double needed = infinity;
    for (std::size_t k = 0; k < misses[0].size(); ++k) {
      const double before = misses[0][k] - misses[1][k];
      const double last = misses[1][k] - misses[2][k];
      // A miss that shrinks faster and faster, or that grows less and less, may close at any time.
      if (!std::isfinite(last) || last > before + 0.01 * std::abs(before)) return 0;
      if (last > 0) needed = std::min(needed, misses[2][k] / last * step);
    }
    return needed;
  }

  void replay(run::Choices& choices, Trend& trend) {
    TimedGauge gauge(trend, hunt_);
    hunt_.replayer.replay(choices, std::numeric_limits<std::size_t>::max(), &gauge);
  }

  /// A check after a loop that may end at any time shows its trend only over several runs. The secant method
  /// finds the length at which it fails, for as long as the misses shrink as they should.
  void leave_later(const Pattern& pattern) {
    const std::ptrdiff_t unknown = unknown_checks();
    std::vector<double> earlier;
    double earlier_length = 0;
    double length = 64;
    double work = static_cast<double>(hunt_.scaled(free_work));
    for (int round = 0; round < 12 && unknown_checks() == unknown && unknown > 0; ++round) {
      const auto left = static_cast<double>(hunt_.replayer.left());
      Trend trend(program_, hunt_.report.checks, {work, 0, 0});
      PatternChoices choices(pattern, static_cast<std::size_t>(length));
      replay(choices, trend);
      const std::vector<double> misses = trend.misses();
      double needed = earlier.empty() ? 2 * length : infinity;
      for (std::size_t k = 0; k < earlier.size(); ++k) {
        const double rate = (earlier[k] - misses[k]) / (length - earlier_length);
        if (rate > 0 && std::isfinite(rate))
          needed = std::min(needed, 1.001 * (length + misses[k] / rate) + 2);
      }
      const double cost = (left - static_cast<double>(hunt_.replayer.left())) / length;
      if (!(needed * cost < left) || hunt_.out_of_time()) return;
      earlier = misses;
      earlier_length = length;
      // A miss that levels off is found out by a run that is much shorter than the one that it asks for.
      length = std::floor(std::min(needed, 8 * length));
      work = 4 * length * cost;
    }
  }

  /// One of these runs takes seconds, so the clock is read while it goes on.
  class TimedGauge : public run::Gauge {
   public:
    TimedGauge(Trend& trend, const Hunt& hunt) : trend_(trend), hunt_(hunt) {}
    void read(const void* place, double left, double right) override { trend_.read(place, left, right); }
    bool wants_more(const run::Outcome& outcome) override {
      return trend_.wants_more(outcome) && (++visits_ % 1024 != 0 || !hunt_.out_of_time());
    }

   private:
    Trend& trend_;
    const Hunt& hunt_;
    std::size_t visits_ = 0;
  };

  const syntax::Program& program_;
  const Hunt& hunt_;
  double branch_left_;
  std::vector<Pattern> tried_;
};

}  // namespace

void break_by_long_runs(const syntax::Program& program, const Hunt& hunt, const NearMisses& misses) {
  if (!program.loops.empty()) LongHunt(program, hunt).run(misses);
}

}  // namespace ellcone::witness
