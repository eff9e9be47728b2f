// Looks for the simulated run that does best on a goal, by multi-start local search. Each sweep goes back
// along a run for the score's derivatives, as the adjoint method of optimal control does, and then forward
// again with the best move at each step. Such runs are the lower bounds and the counterexamples.
#pragma once

#include "witness/driver.hpp"
#include "witness/witness.hpp"

namespace ellcone::witness {

class Search {
 public:
  explicit Search(const Model& model) : model_(model), simulator_(model), driver_(simulator_) {}

  std::uint64_t work() const { return simulator_.work(); }
  /// Lets the calls that follow do this much more work.
  void allow(std::uint64_t work) { driver_.set_limit(simulator_.work() + work); }
  bool exhausted() const { return driver_.exhausted(); }

  // Each of these stops once a score is `enough`.

  /// Gets to the hint's start, and follows it where the guards allow.
  ScoredRun follow_hint(const Goal& goal, const Hint& hint, double enough);
  /// Runs of about that many `iterations`, by the first few `starts` of an endless list of strategies, each
  /// improved.
  ScoredRun explore(const Goal& goal, std::size_t iterations, std::size_t starts, double enough);
  /// Moves inputs only part of the way, for a score that a guard or a curve limits. `aim` is a score to try
  /// for.
  void polish(const Goal& goal, ScoredRun& candidate, double aim, double enough);
  /// Holds earlier inputs back just enough for the guards to allow the last iteration once more, as when a
  /// tank is filled to just below the level at which its valve shuts.
  void add_an_iteration(const Goal& goal, ScoredRun& candidate, double aim, double enough);
  /// Leaves a local peak among branches: changes a few late moves at random, and lets the rest adapt.
  void shake(const Goal& goal, ScoredRun& candidate, double enough);

 private:
  Move move_at_rest(cfg::TransitionId id);
  Path mutated(const Path& path);
  Sensitivity sensitivity_of(const Goal& goal, const ScoredRun& candidate);
  void improve(const Goal& goal, const Strategy& strategy, ScoredRun& candidate, double enough);
  Strategy strategy_for(std::size_t start, const Goal& goal);
  const ScoredRun& approach(cfg::LocationId location);

  const Model& model_;
  Simulator simulator_;
  Driver driver_;
  std::map<cfg::LocationId, ScoredRun> approaches_;
  std::size_t draws_ = 0;
  std::mt19937_64 random_{1};
};

/// Whether `score` is better than `other` by more than noise.
bool beats(double score, double other);

}  // namespace ellcone::witness
