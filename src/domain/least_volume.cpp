// The paper's semidefinite program for the union, posed in coordinates in which the union is round.
#include <algorithm>

#include "certify/definite_blocks.hpp"
#include "domain/alignment.hpp"
#include "domain/ellipsoid.hpp"
#include "domain/norm.hpp"
#include "domain/shapes.hpp"
#include "domain/volume.hpp"
#include "domain/whitening.hpp"

namespace ellcone::domain {
namespace {

/// In round coordinates a union is over half a unit thick each way, so this cap binds only where it is flat.
constexpr double shape_cap = 4;

/// The set centre + sum u_k semi_axes[k] with |u| <= 1, as rows: the semi-axes, then the centre.
using Body = SparseMatrix;

std::optional<std::vector<Body>> bodies_about(const SparseVector& origin, std::span<const Cone> ellipsoids) {
  std::vector<Body> bodies;
  for (const Cone& ellipsoid : ellipsoids) {
    const std::optional<SparseMatrix> white =
        ellipsoid.radius > 0 ? whitening(*ellipsoid.shape) : SparseMatrix{};
    if (!white) return std::nullopt;
    bodies.push_back(scaled(ellipsoid.radius, *white));
    bodies.back().push_back(ellipsoid.centre - origin);
  }
  return bodies;
}

/// `forward` makes the bodies' second moment the identity, and `backward` is about its inverse.
struct Coordinates {
  SparseMatrix forward;
  SparseMatrix backward;
};

std::optional<Coordinates> round_coordinates(const std::vector<Body>& bodies, std::size_t size) {
  SparseMatrix rows;
  for (const Body& body : bodies) rows.insert(rows.end(), body.begin(), body.end());
  SparseMatrix moment = scaled(fraction(1, bodies.size()), multiply(transpose(rows, size), rows));
  std::optional<SparseMatrix> forward = whitening(moment);
  if (!forward) {
    Rational widest;
    for (Index i = 0; i < size; ++i) widest = std::max(widest, moment[i][i]);
    if (widest == 0) widest = 1;
    for (Index i = 0; i < size; ++i) moment[i].add(i, (moment[i][i] > 0 ? moment[i][i] : widest) / 250'000);
    forward = whitening(moment);
  }
  if (!forward) return std::nullopt;
  return Coordinates{*forward, multiply(moment, transpose(*forward, size))};
}

/// The ellipsoid x' shape x - 2 x.linear + linear' shape^-1 linear <= 1: the paper's X and z.
struct Unknowns {
  sdp::Block shape;
  std::vector<sdp::Affine> linear;
};

sdp::Affine inner_product(const sdp::Block& shape, const std::vector<double>& a,
                          const std::vector<double>& b) {
  sdp::Affine sum;
  for (std::size_t row = 0; row < a.size(); ++row) {
    for (std::size_t column = 0; column <= row; ++column) {
      sum.add_scaled(shape(row, column), a[row] * b[column] + (column < row ? a[column] * b[row] : 0));
    }
  }
  return sum;
}

/// The paper's inclusion condition after the substitution x = centre + sum u_k semi_axes[k], under which a
/// point needs no multiplier at all.
void require_inside(sdp::Problem& problem, const Unknowns& unknowns, const Body& body) {
  const std::size_t size = unknowns.linear.size();
  const std::size_t last = body.size() - 1;
  std::vector<std::vector<double>> rows(body.size(), std::vector<double>(size));
  sdp::Block lmi(body.size() + size);
  for (std::size_t k = 0; k <= last; ++k) {
    for (const auto& [index, value] : body[k]) rows[k][index] = to_double(value);
    for (std::size_t j = 0; j <= k; ++j) lmi(k, j) = -inner_product(unknowns.shape, rows[k], rows[j]);
  }
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t k = 0; k <= last; ++k)
      lmi(last, k).add_scaled(unknowns.linear[i], (k == last ? 2 : 1) * rows[k][i]);
    lmi(last + 1 + i, last) = unknowns.linear[i];
    for (std::size_t j = 0; j <= i; ++j) lmi(last + 1 + i, last + 1 + j) = unknowns.shape(i, j);
  }
  lmi(last, last).constant += 1;
  if (last > 0) {
    const sdp::Affine multiplier = problem.new_scalar();
    for (std::size_t k = 0; k <= last; ++k) lmi(k, k).add_scaled(multiplier, k < last ? 1 : -1);
  }
  problem.require_semidefinite(std::move(lmi));
}

/// The solver's ellipsoid of radius one, about the bodies' origin. It is not yet known to hold them.
std::optional<Cone> propose(const std::vector<Body>& bodies, const Coordinates& coordinates) {
  const std::size_t size = coordinates.forward.size();
  const SparseMatrix forward_columns = transpose(coordinates.forward, size);
  sdp::Problem problem;
  Unknowns unknowns{problem.new_symmetric(size), {}};
  for (std::size_t i = 0; i < size; ++i) unknowns.linear.push_back(problem.new_scalar());
  for (const Body& body : bodies) require_inside(problem, unknowns, multiply(body, forward_columns));
  require_capped(problem, unknowns.shape, shape_cap);
  maximize_determinant(problem, unknowns.shape);
  const std::optional<sdp::Solution> solution = problem.solve();
  if (!solution) return std::nullopt;

  const SparseMatrix round_shape = value_of(unknowns.shape, *solution);
  SparseVector linear;
  for (Index row = 0; row < size; ++row) linear.add(row, (*solution)(unknowns.linear[row]));
  const std::optional<SparseMatrix> inverse = approximate_inverse(round_shape);
  const std::optional<Shape> shape = short_shape(certify::congruence(forward_columns, round_shape));
  if (!inverse || !shape) return std::nullopt;
  return Cone{*shape, multiply(coordinates.backward, multiply(*inverse, linear)), 1, {}};
}

}  // namespace

std::optional<Cone> least_volume_union(std::span<const Cone> cones) {
  std::vector<Cone> ellipsoids;
  SparseVector mean;
  for (const Cone& cone : cones) {
    ellipsoids.push_back({cone.shape, cone.centre, cone.radius, {}});
    require_comparable(ellipsoids.front(), ellipsoids.back());
    mean.add_scaled(cone.centre, fraction(1, cones.size()));
  }
  const std::size_t size = cones.empty() ? 0 : cones.front().shape->size();
  if (size == 0 || size > most_fitted_variables) return std::nullopt;

  const std::optional<std::vector<Body>> bodies = bodies_about(mean, ellipsoids);
  if (!bodies) return std::nullopt;
  const std::optional<Coordinates> coordinates = round_coordinates(*bodies, size);
  std::optional<Cone> result = coordinates ? propose(*bodies, *coordinates) : std::nullopt;
  if (!result) return std::nullopt;
  result->centre = rounded(*result->shape, result->centre + mean, 1);

  // Even a converged answer often misses its inputs by a rounding error.
  for (const long millionths : {0, 10, 100, 1'000, 10'000}) {
    result->radius = 1 + fraction(millionths, 1'000'000);
    if (std::ranges::all_of(ellipsoids, [&](const Cone& inner) { return includes(*result, inner); }))
      return result;
  }
  return std::nullopt;
}

}  // namespace ellcone::domain
