// Finds the inputs that a pair of guards ties to the state, as `assume(8*q <= sum && sum < 8*q + 8)` does to
// q. Such an input is no free choice but an affine value with a small remainder, and both the search for runs
// and the search for proofs do far better when they see it so. Nothing here needs trust.
#pragma once

#include "cfg/graph.hpp"

namespace ellcone::witness {

/// The input lies between ceiling - width and ceiling.
struct Pin {
  /// Of the state, of earlier locals, and of inputs that are not pinned.
  LinearForm ceiling;
  Rational width;
  bool is_strict = false;  ///< The input is less than the ceiling.
};

/// By local.
std::map<std::uint32_t, Pin> pinned_inputs(const cfg::Transition& transition);

}  // namespace ellcone::witness
