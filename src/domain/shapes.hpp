// Turns a floating-point proposal into a shape. A shape is a free choice, like a template: any definite
// matrix is sound, and a poor one costs only tightness. So a solver's answer is rounded to short decimals,
// which keep certificates small and formulas readable, and is then certified to be definite.
#pragma once

#include "domain/cone.hpp"

namespace ellcone::domain {

/// About the inverse of a definite matrix, and exactly symmetric.
std::optional<SparseMatrix> approximate_inverse(const SparseMatrix& matrix);

/// A shape whose entries have `least_digits` digits, or as many more as it takes to keep its norm within
/// 50 / 10^least_digits of the matrix's. Nothing if the matrix is not definite.
std::optional<Shape> short_shape(const SparseMatrix& matrix, int least_digits = 7);

}  // namespace ellcone::domain
