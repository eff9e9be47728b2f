// A few quick runs in doubles, for first guesses. Nothing in them is a result.
#pragma once

#include <optional>
#include <vector>

#include "witness/model.hpp"

namespace ellcone::witness {

/// For each transition, for each local, the range that each of its arguments takes on a few quick runs in
/// doubles; empty for a transition that no run took or, on the way to a failed check, tried. A first guess,
/// never a result.
using ArgumentRanges = std::vector<std::vector<std::vector<std::pair<double, double>>>>;
struct Trials {
  ArgumentRanges arguments;
  std::vector<bool> taken;  ///< For each transition, whether some run took it.
};
/// With `through`, the runs go only where they can still get to that location.
Trials run_trials(const Model& model, std::optional<cfg::LocationId> through = std::nullopt);

}  // namespace ellcone::witness
