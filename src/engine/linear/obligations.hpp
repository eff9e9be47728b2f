// The verification conditions of template constraints: for each transition, the forms that it must keep
// within their bounds, written in the state before it. Widening and policy iteration both work from this
// table.
#pragma once

#include "engine/linear/prover.hpp"
#include "engine/region.hpp"

namespace ellcone::engine {

struct Obligation {
  std::size_t goal = 0;  ///< The constraint's place in the list that was given.
  LinearForm after;
  proof::LinearProof proof;
  /// Other transitions that the proof serves: they know the same, and their form differs by a smaller
  /// constant.
  std::vector<TransitionId> twins;
};

/// By transition. A transition from a location to itself owes nothing to a constraint whose variables it
/// leaves alone.
using Obligations = std::map<TransitionId, std::vector<Obligation>>;

Obligations obligations_of(const Store& store, const Region& region, const std::vector<ConstraintId>& goals);
/// Each goal's proofs on the live transitions.
std::vector<proof::ByInduction> reasons_of(const Store& store, const Obligations& obligations,
                                           std::size_t goals);

}  // namespace ellcone::engine
