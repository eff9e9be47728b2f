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

  /// True only if a direction after the transition is at most `room`.
  bool is_within(const Direction& direction, const Threshold& room);

 private:
  bool is_bounded_ = true;
  /// Each variable's image. With n of them, the ball's coordinates come first, and the transition's own
  /// variables are numbered from n.
  FixedPointForms images_;
};

}  // namespace ellcone::check
