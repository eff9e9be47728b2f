// The determinant of a matrix of unknowns, as the objective of a semidefinite program.
#pragma once

#include "sdp/problem.hpp"

namespace ellcone::domain {

/// Makes the problem maximise det(matrix), and so minimise the volume of an ellipsoid of that shape.
void maximize_determinant(sdp::Problem& problem, const sdp::Block& matrix);

/// Requires cap I - matrix to be semidefinite, which keeps the determinant finite round a flat set.
void require_capped(sdp::Problem& problem, const sdp::Block& matrix, double cap);

}  // namespace ellcone::domain
