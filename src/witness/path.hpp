// A simulated run, what it is after, and how its result depends on each of its moves.
#pragma once

#include <map>
#include <optional>

#include "witness/simulator.hpp"

namespace ellcone::witness {

/// Transitions from the entry, with their tapes.
class Path {
 public:
  std::size_t size() const { return transitions_.size(); }
  cfg::TransitionId transition(std::size_t k) const { return transitions_[k]; }
  std::span<const double> tape(std::size_t k) const {
    return std::span(tapes_).subspan(starts_[k], starts_[k + 1] - starts_[k]);
  }
  std::span<double> tape(std::size_t k) {
    return std::span(tapes_).subspan(starts_[k], starts_[k + 1] - starts_[k]);
  }
  void append(cfg::TransitionId transition, std::span<const double> tape);
  void append(const Move& move) { append(move.transition, move.tape); }
  Path prefix(std::size_t size) const;
  std::size_t head_visits(const Model& model) const;

 private:
  std::vector<cfg::TransitionId> transitions_;
  std::vector<std::size_t> starts_{0};
  std::vector<double> tapes_;
};

/// Either a large `sign * variable` at some locations, or to take one of some transitions to a failed check.
struct Goal {
  /// Heads are scored when a run arrives. The transitions to the other locations are only tried, on the side.
  static Goal extreme(const Model& model, const std::vector<cfg::LocationId>& locations, Var variable,
                      double sign);
  static Goal failure(const Model& model, const std::vector<cfg::TransitionId>& transitions);
  /// Only to get to a location, or with none, to go anywhere.
  static Goal arrival(const Model& model, std::optional<cfg::LocationId> location);

  bool fails_check = false;
  std::size_t earliest = 0;  ///< A run is not scored before it has made this many moves.
  Var variable = 0;
  double sign = 0;
  std::vector<cfg::LocationId> arrivals;
  std::map<cfg::LocationId, std::vector<cfg::TransitionId>> probes;  ///< By their source.
  std::vector<std::uint32_t> distances;  ///< From each location to one that is scored.
};

/// A path that ends where it was scored. For a failure the score is minus the violation of the last
/// transition's guards, and infinite if they hold.
struct ScoredRun {
  double score = -infinity;
  Path path;
  std::vector<std::uint32_t> violated;  ///< Guards of the last transition.

  bool exists() const { return score > -infinity; }
};

/// The derivatives of a path's score, with all later transitions and inputs held fixed.
class Sensitivity {
 public:
  /// The score is `direction` times the last state, less the last transition's `violated` guards.
  Sensitivity(Simulator& simulator, const Path& path, std::span<const double> direction,
              std::span<const std::uint32_t> violated);

  /// By the state after move k. Only its direction counts: it has been scaled to stay in range.
  std::span<const double> after(std::size_t k) const {
    return std::span(states_).subspan((k + 1) * width_, width_);
  }

  struct Input {
    std::size_t move = 0;
    std::uint32_t local = 0;
    double derivative = 0;
  };
  /// Those that matter, latest first.
  const std::vector<Input>& inputs() const { return inputs_; }

 private:
  std::size_t width_;
  std::vector<double> states_;
  std::vector<Input> inputs_;
};

}  // namespace ellcone::witness
