// A simulated run, what it is after, and how its result depends on each of its moves.
#pragma once

#include <map>
#include <optional>

#include "witness/simulator.hpp"

namespace ellcone::witness {

/// Steps from the entry, with their tapes.
class Path {
 public:
  std::size_t size() const { return steps_.size(); }
  cfg::StepId step(std::size_t k) const { return steps_[k]; }
  std::span<const double> tape(std::size_t k) const {
    return std::span(tapes_).subspan(starts_[k], starts_[k + 1] - starts_[k]);
  }
  std::span<double> tape(std::size_t k) {
    return std::span(tapes_).subspan(starts_[k], starts_[k + 1] - starts_[k]);
  }
  void append(cfg::StepId step, std::span<const double> tape);
  void append(const Move& move) { append(move.step, move.tape); }
  Path prefix(std::size_t size) const;
  std::size_t head_visits(const Model& model) const;

 private:
  std::vector<cfg::StepId> steps_;
  std::vector<std::size_t> starts_{0};
  std::vector<double> tapes_;
};

/// Either a large `sign * variable` at some locations, or to take one of some steps to a failed check.
struct Goal {
  /// Heads are scored when a run arrives. The steps to the other locations are only tried, on the side.
  static Goal extreme(const Model& model, const std::vector<cfg::LocationId>& locations, Var variable,
                      double sign);
  static Goal failure(const Model& model, const std::vector<cfg::StepId>& steps);
  /// Only to get to a location, or with none, to go anywhere.
  static Goal arrival(const Model& model, std::optional<cfg::LocationId> location);

  bool fails_check = false;
  std::size_t earliest = 0;  ///< A run is not scored before it has made this many moves.
  Var variable = 0;
  double sign = 0;
  std::vector<cfg::LocationId> arrivals;
  std::map<cfg::LocationId, std::vector<cfg::StepId>> probes;  ///< By their source.
  std::vector<std::uint32_t> distances;                        ///< From each location to one that is scored.
};

/// A path that ends where it was scored. For a failure the score is minus the violation of the last step's
/// guards, and infinite if they hold.
struct Candidate {
  double score = -infinity;
  Path path;
  std::vector<std::uint32_t> violated;  ///< Guards of the last step.

  bool exists() const { return score > -infinity; }
};

/// The derivatives of a path's score, with all later steps and inputs held fixed.
class Sensitivity {
 public:
  /// The score is `direction` times the last state, less the last step's `violated` guards.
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
