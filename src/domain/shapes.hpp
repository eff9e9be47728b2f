// Turns floating-point proposals into shapes: short in their decimals, and certified to be definite.
#pragma once

#include "domain/cone.hpp"

namespace ellcone::domain {

/// About the inverse of a definite matrix, and exactly symmetric.
std::optional<SparseMatrix> approximate_inverse(const SparseMatrix& matrix);

/// A shape whose norm is within a few millionths of the matrix's. Nothing if the matrix is not definite.
std::optional<Shape> short_shape(const SparseMatrix& matrix);

}  // namespace ellcone::domain
