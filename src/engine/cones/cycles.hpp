// A cone's radius is multiplied by the gain of each edge that it goes along, so a cycle whose gains multiply
// to more than one leaves no fixpoint. Bellman and Ford's iteration on the logarithms finds such a cycle in
// doubles. The widening would find out too, but only after dozens of exact iterations over every transition.
#pragma once

#include <vector>

#include "engine/store.hpp"

namespace ellcone::engine {

struct GainArc {
  LocationId from = 0;
  LocationId to = 0;
  Rational gain;  ///< Not negative.
};

/// A cycle of several arcs whose gain is within rounding of one does not count.
bool has_stretching_cycle(const std::vector<GainArc>& arcs);

}  // namespace ellcone::engine
