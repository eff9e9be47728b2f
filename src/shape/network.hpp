// A linear system that an automaton switches, in doubles. Each location gets an ellipsoid {x : x' P^-1 x <=
// 1}, and we call P its extent. An edge with the matrix A has a gain of at most g if A P_from A' <= g^2 P_to.
// A family of extents with every gain below one is a multiple Lyapunov function.
#pragma once

#include "shape/dense.hpp"

namespace ellcone::shape {

struct Arc {
  std::size_t from = 0;
  std::size_t to = 0;
  Matrix matrix;
  Matrix inputs;  ///< The extent of what it adds. It is definite.
};

struct Network {
  std::size_t dimension = 0;
  std::size_t locations = 0;
  std::vector<Arc> arcs;
};

/// By location.
using Extents = std::vector<Matrix>;

/// Infinite unless every extent is definite.
double worst_gain(const Network& network, const Extents& extents);

/// Quick, and fitted to the inputs, but it misses systems that have little slack.
std::optional<Extents> extents_by_iteration(const Network& network);
/// Solves for the locations where paths meet, and carries their extents along the paths between them.
std::optional<Extents> extents_by_junctions(const Network& network);

/// The shape P^-1 in decimals; nothing unless the extent is definite.
std::optional<SparseMatrix> shape_of_extent(const Matrix& extent);

}  // namespace ellcone::shape
