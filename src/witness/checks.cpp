// The hunt for counterexamples.
#include <algorithm>
#include <cmath>
#include <set>

#include "witness/hunt.hpp"

namespace ellcone::witness {
namespace {

constexpr double work_per_check = 60e6;
constexpr double work_in_all = 150e6;
constexpr double counterexample_work = 15e6;
constexpr std::size_t most_goals = 8;
constexpr std::size_t most_hints = 8;
constexpr int most_replays = 6;

struct Stage {
  std::size_t iterations = 0;
  std::size_t starts = 0;
};

/// Whether some guard reads a variable that is only added to, so that a run may change its ways late.
bool has_timer(const Model& model) {
  std::set<Var> sums;
  for (const Transition& transition : model.transitions) {
    for (const Update& update : transition.updates) {
      for (const Term& term : update.form.state) {
        if (term.index == update.var && term.coefficient > 0.999) sums.insert(update.var);
      }
    }
  }
  const auto reads_sum = [&](const Form& form) {
    return std::ranges::any_of(form.state, [&](const Term& term) { return sums.contains(term.index); });
  };
  return std::ranges::any_of(model.transitions, [&](const Transition& transition) {
    const bool is_onward = !model.locations[transition.to].onward.empty();
    return is_onward && std::ranges::any_of(transition.guards, reads_sum, &Guard::form);
  });
}

class CheckHunt {
 public:
  CheckHunt(const Hunt& hunt, std::size_t check, std::uint64_t work)
      : hunt_(hunt),
        check_(hunt.report.checks[check]),
        failed_(hunt.graph.checks[check].failed),
        end_(hunt.search.work() + work) {
    // Each way to fail pulls in a direction of its own, so each gets its own search while they are few.
    const std::vector<cfg::TransitionId>& ways = hunt.model.locations[failed_].incoming;
    std::vector<std::vector<cfg::TransitionId>> groups(std::min(ways.size(), most_goals));
    for (std::size_t k = 0; k < ways.size(); ++k) groups[k % groups.size()].push_back(ways[k]);
    for (const auto& group : groups) goals_.push_back(Goal::failure(hunt.model, group));
  }

  /// Returns the near misses.
  std::vector<Path> run() && {
    if (goals_.empty()) return {};
    for (const Stage stage : {Stage{0, 8}, {3, 16}, {12, 16}, {48, 12}}) explore(stage);
    follow_hints();
    for (const Stage stage : {Stage{200, 8}, {700, 5}}) explore(stage);
    const double before = nearest_.score;
    explore({2100, 4});
    // Doubles would hide any gain on a score as low as that of a distant overflow.
    const bool length_may_help = !done() && (nearest_.score > before + 1e-9 * std::abs(before) ||
                                             before < -1e9 || has_timer(hunt_.model));
    if (length_may_help) explore({10'000, 2});
    explore({24, 100});
    if (length_may_help) explore({50'000, 2});
    // The simulator leaves out rounding errors, which may be all that is missing.
    if (!done() && nearest_.exists()) replay(nearest_.path, 2);
    if (check_.verdict != Verdict::Unknown) return {};
    return std::move(replayed_);
  }

 private:
  void replay(const Path& path, std::size_t extra_iterations) {
    hunt_.replayer.replay(path, extra_iterations);
    replayed_.push_back(path);
  }

  bool done() const {
    return check_.verdict != Verdict::Unknown || replays_ >= most_replays || hunt_.out_of_time();
  }

  /// Allows one of `parts` equal shares of the work that is left.
  bool share(std::size_t parts) {
    if (done() || hunt_.search.work() >= end_) return false;
    hunt_.search.allow((end_ - hunt_.search.work()) / parts);
    return true;
  }

  void explore(Stage stage) {
    for (const Goal& goal : goals_) {
      if (share(goals_.size() + 1))
        consider(goal, hunt_.search.explore(goal, stage.iterations, stage.starts, infinity));
    }
  }

  /// The hints that end at the failure, then those about nothing but what the check reads.
  std::vector<const Hint*> useful_hints() const {
    std::set<Var> read;
    std::set<cfg::LocationId> sources;
    for (const cfg::TransitionId id : hunt_.model.locations[failed_].incoming) {
      const Transition& transition = hunt_.model.transitions[id];
      sources.insert(transition.from);
      const auto note = [&](const Form& form) {
        for (const Term& term : form.state) read.insert(term.index);
      };
      for (const Guard& guard : transition.guards) note(guard.form);
      for (const Local& local : transition.locals) std::ranges::for_each(local.arguments, note);
    }
    std::vector<const Hint*> useful;
    const auto end_of = [&](const Hint* hint) {
      return hunt_.model.transitions[hint->transitions.back()].to;
    };
    for (const Hint& hint : hunt_.hints) {
      if (hint.transitions.empty()) continue;
      const bool related =
          sources.contains(end_of(&hint)) &&
          std::ranges::all_of(hint.form, [&](const Entry& entry) { return read.contains(entry.index); });
      if (related || end_of(&hint) == failed_) useful.push_back(&hint);
    }
    std::ranges::stable_sort(useful, std::greater<>(), [&](const Hint* hint) {
      return std::pair(end_of(hint) == failed_, hint->form.size());
    });
    useful.resize(std::min(useful.size(), most_hints));
    return useful;
  }

  void follow_hints() {
    if (done()) return;
    const Goal goal = Goal::failure(hunt_.model, hunt_.model.locations[failed_].incoming);
    for (const Hint* hint : useful_hints()) {
      if (share(4)) consider(goal, hunt_.search.follow_hint(goal, *hint, infinity));
    }
  }

  /// Bisects on the number of iterations.
  ScoredRun shortened(const Goal& goal, ScoredRun found) {
    std::size_t too_few = 0;
    for (int round = 0; round < 5 && share(4); ++round) {
      const std::size_t iterations = found.path.head_visits(hunt_.model);
      if (iterations <= too_few + 2) break;
      const std::size_t middle = (too_few + iterations) / 2;
      ScoredRun other = hunt_.search.explore(goal, middle - 1, 1, infinity);
      if (other.score == infinity && other.path.size() < found.path.size()) {
        found = std::move(other);
      } else {
        too_few = middle;
      }
    }
    return found;
  }

  void consider(const Goal& goal, ScoredRun candidate) {
    if (hunt_.model.has_free_branches && candidate.score > nearest_.score)
      hunt_.search.shake(goal, candidate, infinity);
    if (candidate.score < infinity) {
      if (candidate.score > nearest_.score) nearest_ = std::move(candidate);
      return;
    }
    ++replays_;
    const ScoredRun shorter = shortened(goal, candidate);
    replay(shorter.path, 1);
    if (check_.verdict == Verdict::Unknown && shorter.path.size() < candidate.path.size())
      replay(candidate.path, 1);
  }

  const Hunt& hunt_;
  const CheckReport& check_;
  cfg::LocationId failed_;
  std::uint64_t end_;
  std::vector<Goal> goals_;
  ScoredRun nearest_;
  std::vector<Path> replayed_;
  int replays_ = 0;
};

}  // namespace

NearMisses break_checks(const Hunt& hunt) {
  const std::vector<CheckReport>& checks = hunt.report.checks;
  const auto unknown = [](const CheckReport& check) { return check.verdict == Verdict::Unknown; };
  auto waiting = static_cast<std::uint64_t>(std::ranges::count_if(checks, unknown));
  // However many checks there are, each gets enough for the easy cases.
  const std::uint64_t least = hunt.scaled(2e5);
  std::uint64_t left = hunt.scaled(work_in_all);
  hunt.replayer.allow(hunt.scaled(counterexample_work));
  NearMisses misses(checks.size());
  for (std::size_t check = 0; check < checks.size() && !hunt.out_of_time(); ++check) {
    if (!unknown(checks[check])) continue;
    const std::uint64_t before = hunt.search.work();
    hunt.replayer.allow(hunt.replayer.left() + least / 4);
    misses[check] =
        CheckHunt(hunt, check, std::min(hunt.scaled(work_per_check), least + left / waiting--)).run();
    left -= std::min(left, hunt.search.work() - before);
  }
  return misses;
}

void retry(const Hunt& hunt, const NearMisses& misses) {
  hunt.replayer.allow(hunt.scaled(counterexample_work));
  for (std::size_t check = 0; check < misses.size(); ++check) {
    for (const Path& path : misses[check]) {
      if (hunt.report.checks[check].verdict == Verdict::Unknown && !hunt.out_of_time())
        hunt.replayer.replay(path, 2);
    }
  }
}

}  // namespace ellcone::witness
