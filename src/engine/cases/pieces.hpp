// The strategies for terms that are not affine. Linearising a term over a wide range leaves a wide remainder,
// which then acts as a disturbance. These take it away, or make it small. Each returns false, and may have
// spoilt the plan, if it has nothing to split.
#pragma once

#include "engine/cases/plan.hpp"

namespace ellcone::engine {

/// A bounded gain that multiplies the state gets one transition for each end of its range. That is exact for
/// a gain that may change at will, and makes the loop a switched affine one. No location can be split after
/// this.
bool split_at_corners(Plan& plan);

/// Cuts each transition into pieces along the form that its terms depend on most. The remainder of a smooth
/// term falls with the square of their count.
bool split_into_pieces(Plan& plan, int count);

/// A parameter is fixed before the loop, but not known. Each cell of its range gets a copy of the loop.
class ParameterCells {
 public:
  /// Nothing unless the loop's terms depend on such a parameter.
  static std::optional<ParameterCells> of(const Plan& plan);

  bool split(Plan& plan) const;
  /// Branch and bound: divides only the cells that are loose in the plan that split() made. False if there
  /// would be too many.
  bool divide(const Plan& plan, const std::set<LocationId>& loose);

 private:
  std::map<TransitionId, Var>
      sources_;                 ///< For each transition into the loop, what it takes the parameter from.
  std::vector<Rational> ends_;  ///< Of the cells, with those of the whole range.
};

}  // namespace ellcone::engine
