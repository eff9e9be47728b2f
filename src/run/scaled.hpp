// Vectors as integers over one denominator. A dense matrix product is ten times quicker in this form, since
// no term has to be reduced or rounded.
#pragma once

#include <span>
#include <vector>

#include "run/number.hpp"

namespace ellcone::run {

/// Element k lies between low[k] / denominator and high[k] / denominator.
struct ScaledVector {
  std::vector<Integer> low;
  std::vector<Integer> high;  ///< Not filled if the vector is exact.
  Integer denominator;
  bool exact = true;

  /// False if the elements differ so much in size that the integers would be far longer than `precision`.
  bool assign(std::span<const Number> values, long precision);
};

/// Numerators of the bounds on `row` times `vector`, over the product of their denominators. `row` is exact.
void multiply(const ScaledVector& row, const ScaledVector& vector, Integer& low, Integer& high);

}  // namespace ellcone::run
