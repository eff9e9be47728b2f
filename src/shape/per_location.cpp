// Scales the variables to the sizes that the inputs give them, and asks network.hpp for an extent at each
// location.
#include <algorithm>
#include <cmath>

#include "shape/network.hpp"
#include "shape/system.hpp"

namespace ellcone::shape {
namespace {

/// Of its scale, the noise on each variable. It keeps an extent from going flat after a singular matrix.
constexpr double location_noise = 1.0 / 16;
constexpr double most_network_entries = 8e6;

}  // namespace

std::optional<std::vector<SparseMatrix>> propose_per_location(std::size_t dimension, std::size_t locations,
                                                              const std::vector<Edge>& edges) {
  if (std::pow(dimension, 2) * static_cast<double>(edges.size() + locations) > most_network_entries)
    return std::nullopt;
  Problem problem{dimension};
  for (const Edge& edge : edges) problem.modes.push_back({edge.matrix, {}, edge.generators});
  std::vector<SparseMatrix> matrices = distinct_matrices(problem);
  if (!fits_doubles(matrices)) return std::nullopt;
  const System system(problem, std::move(matrices));
  const Matrix scales = diagonal_matrix(system.scales);
  const Matrix inverse = inverse_of_lower(scales);

  Network network{dimension, locations};
  for (const Edge& edge : edges) {
    Matrix inputs = scaled_identity(dimension, location_noise * location_noise);
    if (!edge.generators.empty()) {
      SparseMatrix generators = edge.generators;
      for (SparseVector& generator : generators) generator *= 1 / system.unit;
      inputs = std::move(inputs) + outer_square(inverse * transposed(to_dense(generators, dimension)));
    }
    network.arcs.push_back(
        {edge.from, edge.to, inverse * to_dense(edge.matrix, dimension) * scales, std::move(inputs)});
  }
  std::optional<Extents> extents = extents_by_iteration(network);
  if (!extents) extents = extents_by_junctions(network);
  if (!extents) return std::nullopt;
  std::vector<SparseMatrix> shapes;
  for (const Matrix& extent : *extents) {
    std::optional<SparseMatrix> shape = shape_of_extent(sandwich(scales, extent));
    if (!shape) return std::nullopt;
    shapes.push_back(std::move(*shape));
  }
  return shapes;
}

}  // namespace ellcone::shape
