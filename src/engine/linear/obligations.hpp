// Which steps each linear fact of a region has to survive.
#pragma once

#include "engine/linear/prover.hpp"
#include "engine/region.hpp"

namespace ellcone::engine {

struct Obligation {
  std::size_t goal = 0;  ///< The fact's place in the list that was given.
  LinearForm after;
  proof::LinearProof proof;
  /// Other steps that the proof serves: they know the same, and their form differs by a smaller constant.
  std::vector<StepId> twins;
};

/// By step. A step from a location to itself owes nothing to a fact whose variables it leaves alone.
using Obligations = std::map<StepId, std::vector<Obligation>>;

Obligations obligations_of(const Knowledge& knowledge, const Region& region,
                           const std::vector<FactId>& goals);
/// Each goal's proofs on the live steps.
std::vector<proof::ByInduction> reasons_of(const Knowledge& knowledge, const Obligations& obligations,
                                           std::size_t goals);

}  // namespace ellcone::engine
