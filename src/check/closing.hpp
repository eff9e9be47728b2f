// How a cone of constant centre and radius closes the leaves of a search. Its states lie within
// centre + radius * axes * (the unit ball).
#pragma once

#include "check/fixed_point.hpp"
#include "check/transition.hpp"

namespace ellcone::check {

/// A coefficient for each of the search's variables. It is exactly these doubles, however they were chosen.
using Direction = std::vector<double>;

/// Bounds the part of a direction that lies on one cone at a transition's source.
class ClosingCone {
 public:
  /// `places` are those of the cone's variables among the search's.
  ClosingCone(const Transition& transition, const proof::ConeClaim& cone, std::vector<std::size_t> places,
              Work& work);

  Rational bound(const Direction& direction);

 private:
  std::vector<std::size_t> places_;
  FixedPointForms ranges_;
  FixedPointForms centre_;
  FixedPointForms axes_;
};

/// Where a transition takes such a cone, which has all the search's variables.
class ConeImage {
 public:
  ConeImage(const Transition& transition, const proof::ConeClaim& cone, Work& work);

  /// Bounds a direction after the transition; nothing if it reads some other variable that has no range.
  std::optional<Rational> bound(const Direction& direction);

 private:
  bool is_bounded_ = true;
  FixedPointForms centre_;  ///< The centre's image, with all that the transition adds.
  FixedPointForms axes_;
};

}  // namespace ellcone::check
