// The smallest ball round a set of balls, in one shape's norm. A cone's base is a ball, and so is each axis,
// with the drift as its centre and the slope as its radius, so this is what a join has to find. Any centre is
// sound, since the radius is worked out from it. Two balls have a closed form, and more are approached by the
// iteration of Badoiu and Clarkson (2003).
#pragma once

#include <span>

#include "numeric/sparse.hpp"

namespace ellcone::domain {

/// The radius may be negative: it is then a credit against the distance to the centre.
struct Ball {
  SparseVector centre;
  Rational radius;
};

/// At least the greatest radius + |centre - point| over the balls, of which there is one or more.
Rational reach_from(const SparseMatrix& shape, const SparseVector& point, std::span<const Ball> balls);

/// A point of nearly least reach. It is the best one in one dimension, for two balls, and for a set that is
/// symmetric about a point, unless that takes irrational or long numbers.
SparseVector enclosing_centre(const SparseMatrix& shape, std::span<const Ball> balls);

}  // namespace ellcone::domain
