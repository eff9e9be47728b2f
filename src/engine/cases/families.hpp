// A filter whose coefficients are all functions of one parameter, such as a cutoff or a measured period, is a
// linear parameter-varying system. Coefficients that varied each by itself would soon make it unstable. So
// the parameter's range is cut into cells, and in each the coefficients move together along a chord of their
// curve, whose two ends are the corners of a switched system. What is off the chord is of second order.
#pragma once

#include "engine/cases/plan.hpp"

namespace ellcone::engine {

/// For a parameter that is an input of each iteration. False, and the plan may be spoilt, if there is none.
bool split_along_input(Plan& plan);

/// For a parameter from which the coefficients were computed before the loop.
class FixedFamily {
 public:
  /// Nothing unless a loop with one head has several such coefficients.
  static std::optional<FixedFamily> of(const Plan& plan);

  bool split(Plan& plan) const;
  /// Divides some cells of the plan that split() made. False if there would be too many.
  bool divide(const std::set<LocationId>& cells);

 private:
  LocationId head_ = 0;
  Var factor_ = 0;                              ///< The widest coefficient, which stands for the parameter.
  std::vector<std::map<Var, double>> samples_;  ///< Of the coefficients, by increasing factor.
  std::set<std::size_t> ends_;  ///< The samples at which cells end, with the first and the last.
};

}  // namespace ellcone::engine
