// The dual simplex method, for linear programmes with a few columns and hundreds of rows. Its basis is always
// a valid set of Farkas multipliers, and stays one when bounds fall or rows are added, so each programme
// resumes from where it last ended, most often with one pivot or none.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "polytope/system.hpp"

namespace ellcone::polytope {

/// normals x <= bounds, with the normals one after another. The first are the cell's sides.
struct Polytope {
  Vector normals;
  Vector bounds;
  /// The facets that last entered a basis. Successive programmes are alike, so these are tried first.
  mutable std::array<std::uint32_t, 32> recent{};
  mutable std::size_t entries = 0;
};

/// Multipliers that bound a direction after a transfer. Rows are numbered through the transfer's own and on
/// through the facets of the source's polytope.
struct Basis {
  std::array<std::uint32_t, most_columns + 1> rows{};
  std::array<double, most_columns + 1> weights{};
  std::array<double, most_columns> vertex{};  ///< Where the rows met when it was solved.
  std::uint32_t size = 0;                     ///< Zero until the programme has been solved.
  std::uint32_t first_facet = 0;
  double constant = 0;  ///< All of the bound that does not come from facets.

  /// Visits each facet that has a weight.
  template <class Visit>
  void for_each_facet(const Visit& visit) const {
    for (std::uint32_t i = 0; i < size; ++i) {
      if (rows[i] >= first_facet && weights[i] > 0) visit(rows[i] - first_facet, weights[i]);
    }
  }
  double value(const Vector& bounds) const {
    double sum = constant;
    for_each_facet([&](std::uint32_t facet, double weight) { sum += weight * bounds[facet]; });
    return sum;
  }
};

/// Improves the basis until it is optimal, and adds its count of operations to `work`. If the transfer cannot
/// be taken, it also returns multipliers that bound zero by a negative number.
std::optional<Basis> maximise(const Transfer& transfer, const Polytope& source,
                              std::span<const double> direction, Basis& basis, double& work);

}  // namespace ellcone::polytope
