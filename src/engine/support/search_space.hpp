// What the backward searches of one round share, and how they weigh guards.
#pragma once

#include "certify/search.hpp"
#include "engine/linear/prover.hpp"

namespace ellcone::engine {

using Multipliers = std::vector<proof::Multiplier<double>>;

/// It reads the bounds as they are when a transition is first used.
class SearchSpace {
 public:
  SearchSpace(const Store& store, certify::Slices::Slice& slice, bool uses_guards)
      : store_(store), slice_(slice), uses_guards_(uses_guards) {}

  const Store& store() const { return store_; }
  certify::Slices::Slice& slice() { return slice_; }
  /// Whether guards bend the directions of children, and do not only close branches.
  bool uses_guards() const { return uses_guards_; }
  const std::vector<TransitionId>& transitions_into(LocationId location);
  /// Whether a guard of the transition bears on what the slice's updates read.
  bool is_guarded(TransitionId id);
  /// Those with which a guarded transition's guards, constraints and ranges bound a direction best.
  Multipliers closing_multipliers(TransitionId id, std::span<const double> direction);
  /// Moves the weights of the guards, one at a time, to where the invariant bounds the direction least.
  /// With `keeps_first`, the first weight stays as it is. Adds to `work`.
  Multipliers tuned(TransitionId id, std::span<const double> direction, Multipliers start, bool keeps_first,
                    double& work);

 private:
  struct Guarded {
    std::optional<Prover> prover;
    bool is_guarded = false;
    std::vector<Var> columns;  ///< The slice's variables, then whatever else its updates read.
    std::vector<std::vector<double>> rows;
  };
  Guarded& guarded(TransitionId id);
  static std::vector<double> objective(const Guarded& transition, std::span<const double> direction);

  const Store& store_;
  certify::Slices::Slice& slice_;
  bool uses_guards_;
  std::unordered_map<LocationId, std::vector<TransitionId>> live_;
  std::unordered_map<TransitionId, Guarded> guarded_;
};

}  // namespace ellcone::engine
