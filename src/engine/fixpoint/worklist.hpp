// The one fixpoint iterator of the engine: chaotic iteration by a worklist, which always takes the earliest
// stop of a weak topological order that has something new to look at. That is Bourdoncle's recursive
// strategy, less the visits to locations whose sources have not changed.
//
// The iterator knows control flow and nothing else. Cones, template constraints and affine equalities each
// plug in as a Domain, which keeps the abstract values and applies the transitions to them.
#pragma once

#include "engine/fixpoint/order.hpp"

namespace ellcone::engine {

class Domain {
 public:
  enum class Outcome {
    Stable,   ///< The location's value is as it was.
    Changed,  ///< The transitions that leave it must be applied again.
    Failed,   ///< There is no fixpoint to be had, and the iteration ends.
  };
  using Transitions = std::span<const cfg::TransitionId>;

  virtual ~Domain() = default;
  /// Takes in the forward transitions whose sources have changed. At a head, this is the entry to its loop.
  virtual Outcome join(cfg::LocationId location, Transitions changed) = 0;
  /// Takes in the back transitions whose sources have changed, once the loop's body is stable. It must answer
  /// Changed only finitely often for each entry.
  virtual Outcome widen(cfg::LocationId head, Transitions changed) = 0;
};

/// False if the domain failed.
bool iterate(const WeakTopologicalOrder& order, Domain& domain);

}  // namespace ellcone::engine
