// Projects an ellipsoid onto some of its coordinates, in doubles. It serves pictures, never results.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "ellcone/report.hpp"

namespace ellcone::html {

/// The rows and columns `kept` of the inverse of the cone's matrix. For this S, the projection of |x|_Q <= r
/// is |x|_{inverse of S} <= r. Nothing if the matrix is not definite in doubles.
std::optional<std::vector<std::vector<double>>> shadow(const ConeReport& cone,
                                                       const std::vector<std::size_t>& kept);

}  // namespace ellcone::html
