// Simulates whole runs: along a plan as far as the guards allow, and then by a strategy.
#pragma once

#include <functional>
#include <random>

#include "witness/path.hpp"

namespace ellcone::witness {

/// How a run chooses where nothing better is known.
struct Strategy {
  enum class Inputs {
    High,
    Low,
    Small,      ///< Nearest to zero.
    Uniform,    ///< Anywhere in the range; branches at random too, those that leave a loop included.
    Switching,  ///< At the ends; inputs and branches are drawn anew once in `patience` iterations.
  };
  Inputs inputs = Inputs::High;
  bool greedy = false;     ///< Each move does the most for the goal, and `inputs` only breaks ties.
  std::size_t branch = 0;  ///< Which of a location's transitions is tried first.
  unsigned patience = 1;
  double reach = 2;  ///< How far an unbounded input goes.
};

/// A path to follow, with what each state is worth.
struct Plan {
  enum class Keep { Nothing, Transitions, Inputs };
  const Path& path;
  const Sensitivity& sensitivity;
  Keep keep = Keep::Nothing;
};

struct Trial {
  ScoredRun best;
  ScoredRun last;  ///< Left empty if it is the best.
};

class Driver {
 public:
  explicit Driver(Simulator& simulator) : simulator_(simulator), model_(simulator.model()) {}

  /// A run stops once the simulator's work has passed this.
  void set_limit(std::uint64_t limit) { limit_ = limit; }
  bool exhausted() const { return simulator_.work() >= limit_; }
  /// Called with each move before it is made.
  void watch(std::function<void(const Move&)> watcher) { watcher_ = std::move(watcher); }

  /// After the plan, the run stays that many `iterations` in each nest of loops, and then makes for the goal.
  Trial run(const Goal& goal, const Strategy& strategy, std::size_t iterations, const Plan* plan = nullptr);
  /// Fills `move` with inputs by the current run's strategy, changed where the guards need that.
  bool try_transition(Move& move, cfg::TransitionId id, std::span<const double> direction = {},
                      std::span<const double> inputs = {}, bool keep_inputs = false);

 private:
  /// A point of the run that was scored.
  struct Mark {
    double score = -infinity;
    std::size_t moves = 0;
    bool probed = false;
    Move probe;
  };

  double usual_input(const Transition& transition, std::uint32_t input, Limits limits);
  void score();
  void probe(cfg::TransitionId id);
  void mark(double score, bool probed);
  /// Turns `direction` to where the guards of the move just tried come nearer to holding.
  void aim_at_guards(std::vector<double>& direction);
  bool offer(cfg::TransitionId id, std::span<const double> direction, int rank,
             std::span<const double> inputs = {}, bool keep_inputs = false);
  void choose_by_plan(const Plan& plan, std::size_t place);
  void choose_freely(bool lingering, std::span<const double> direction);
  std::span<const double> way_out(std::span<const double> direction);
  bool advance();
  bool follow(const Plan& plan);
  void roam(std::size_t iterations);
  ScoredRun candidate(const Mark& mark) const;

  Simulator& simulator_;
  const Model& model_;
  std::uint64_t limit_ = 0;
  std::function<void(const Move&)> watcher_;
  std::mt19937_64 random_{1};

  const Goal* goal_ = nullptr;
  Strategy strategy_;
  std::uint64_t pattern_ = 0;  ///< The bits that a switching strategy holds.
  cfg::LocationId location_ = 0;
  Path path_;
  Mark best_;
  Mark last_;
  std::vector<double> direction_;  ///< Where the goal's score grows, as far as is known.
  std::vector<double> steering_;
  std::vector<double> gains_;
  Move tried_;
  Move chosen_;
  std::optional<std::pair<int, double>> merit_;  ///< Of chosen_: its rank, then its gain.
};

}  // namespace ellcone::witness
