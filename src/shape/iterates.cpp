// The shape of a loop that only translates: the least ellipsoid round its moves.
#include <algorithm>
#include <cmath>
#include <set>

#include "domain/ellipsoid.hpp"
#include "shape/frame.hpp"

namespace ellcone::shape {
namespace {

constexpr std::size_t most_iterates_dimension = 8;
constexpr std::size_t most_solver_points = 64;
/// Moves whose variances are within this ratio in all directions are as good as round.
constexpr double roundness = 2;
/// Flat sets are thickened to about this part of their width.
constexpr double thickness = 1e-3;
/// Gives the shape about five digits, more if it is thin.
constexpr double rounding_slack = 0.01;

std::vector<SparseVector> distinct_about_mean(const std::vector<SparseVector>& points) {
  const std::set<SparseVector> distinct(points.begin(), points.end());
  SparseVector centre;
  for (const SparseVector& point : distinct) centre.add_scaled(point, fraction(1, distinct.size()));
  std::vector<SparseVector> centred(distinct.size());
  std::ranges::transform(distinct, centred.begin(),
                         [&](const SparseVector& point) { return point - centre; });
  return centred;
}

bool is_round(const Matrix& columns) {
  const std::optional<Spectrum> spectrum = spectrum_of(outer_square(columns));
  return !spectrum || spectrum->values.back() <= roundness * spectrum->values.front();
}

/// The factor of the least ellipsoid round columns that are already about round.
std::optional<Matrix> least_volume_factor(const Matrix& columns) {
  const std::size_t size = columns.rows();
  const auto ball = std::make_shared<const SparseMatrix>(identity_matrix(size));
  // The origin, their mean, is given some thickness in case they are flat.
  std::vector<domain::Cone> points{{ball, {}, fraction(1, 4)}};
  for (std::size_t k = 0; k < columns.columns(); ++k) {
    SparseVector point;
    for (Index i = 0; i < size; ++i) point.add(i, fraction(std::lround(columns(i, k) * 1e9), 1'000'000'000));
    points.push_back({ball, std::move(point), 0});
  }
  const std::optional<domain::Cone> hull = domain::least_volume_union(points);
  if (!hull) return std::nullopt;
  const Matrix factor = solve(to_dense(*hull->shape, size), scaled_identity(size));
  // The least ellipsoid is near the covariance's, so anything far from round is the solver's mistake.
  const std::optional<Spectrum> spectrum = spectrum_of(factor);
  if (!spectrum || spectrum->values.back() > 1e3 * spectrum->values.front()) return std::nullopt;
  return cholesky(factor);
}

}  // namespace

SparseMatrix propose_from_iterates(std::size_t dimension, const std::vector<SparseVector>& points) {
  if (dimension < 2 || dimension > most_iterates_dimension) return identity_matrix(dimension);
  const std::vector<SparseVector> moves = distinct_about_mean(points);
  if (moves.size() < 2) return identity_matrix(dimension);
  const System system({dimension, {{.generators = moves}}}, {SparseMatrix(dimension)});
  const Matrix columns = to_dense(system.vectors, system.first_noise + dimension);
  const Matrix spread = column_range(columns, 1, system.first_noise);
  if (is_round(spread)) return identity_matrix(dimension);

  Vector floor = row_norms(spread);
  const double widest = largest(floor);
  for (double& width : floor) width = std::pow(thickness * (width > 0 ? width : widest), 2);
  const Matrix unscale = inverse_of_lower(diagonal_matrix(system.scales));
  const auto lower = cholesky(sandwich(unscale, outer_square(spread) + diagonal_matrix(floor)));
  Frame frame(system);
  if (!lower || !frame.refine(*lower)) return identity_matrix(dimension);
  if (moves.size() <= most_solver_points) {
    const Matrix whitened = inverse_of_lower(*lower) * (unscale * spread);
    const auto factor = least_volume_factor(1 / largest(row_norms(transposed(whitened))) * whitened);
    if (factor) frame.refine(*factor);
  }
  return frame.rounded_shape(rounding_slack);
}

}  // namespace ellcone::shape
