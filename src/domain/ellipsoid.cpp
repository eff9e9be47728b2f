#include "domain/ellipsoid.hpp"

#include <algorithm>
#include <stdexcept>

#include "certify/definite_blocks.hpp"
#include "domain/alignment.hpp"
#include "domain/norm.hpp"
#include "domain/shapes.hpp"
#include "domain/volume.hpp"
#include "domain/whitening.hpp"

namespace ellcone::domain {
namespace {

/// The digits of a shape that are more than the solver's noise.
constexpr int solver_digits = 6;

/// Adds `part` to `whole`, with its indices raised by `offset`.
void place(SparseVector& whole, const SparseVector& part, Index offset) {
  for (const auto& [index, value] : part) whole.add(index + offset, value);
}

/// Appends a pack to a product. The packs' weights sum to one, so the product's norm is at most the greatest
/// of their norms, each taken in units of its own radius.
void append_pack(Cone& whole, SparseMatrix& shape, const Cone& pack, const Rational& weight) {
  const auto offset = static_cast<Index>(shape.size());
  const Rational unit = pack.radius > 0 ? pack.radius : 1;
  for (const SparseVector& row : scaled(weight / (unit * unit), *pack.shape)) {
    place(shape.emplace_back(), row, offset);
  }
  place(whole.centre, pack.centre, offset);
  whole.radius = std::max<Rational>(whole.radius, pack.radius / unit);
  for (std::size_t i = 0; i < whole.axes.size(); ++i) {
    Axis& axis = whole.axes[i];
    if (!axis.extrapolated) continue;
    place(axis.drift, pack.axes[i].drift, offset);
    axis.slope = std::max<Rational>(axis.slope, pack.axes[i].slope / unit);
  }
}

/// The paper's program for an image. It is posed between coordinates in which the source is the unit ball and
/// the padded image is about round, since the solver works to only eight digits.
std::optional<SparseMatrix> least_image_shape(const SparseMatrix& source, const SparseMatrix& matrix,
                                              const Rational& padding) {
  const std::size_t size = matrix.size();
  const std::optional<SparseMatrix> white = whitening(source);
  if (!white || size == 0 || size > most_fitted_variables) return std::nullopt;
  const SparseMatrix semi_axes = multiply(matrix, transpose(*white, source.size()));
  SparseMatrix extent = multiply(semi_axes, transpose(semi_axes, source.size()));
  for (Index i = 0; i < size; ++i) extent[i].add(i, padding);
  const std::optional<SparseMatrix> forward = whitening(extent);
  if (!forward) return std::nullopt;

  sdp::Problem problem;
  const sdp::Block shape = problem.new_symmetric(size);
  require_capped(problem, pulled_back(shape, multiply(*forward, semi_axes), source.size()), 1);
  if (padding > 0) require_capped(problem, pulled_back(shape, scaled(sqrt_up(padding), *forward), size), 1);
  maximize_determinant(problem, shape);
  const std::optional<sdp::Solution> solution = problem.solve();
  if (!solution) return std::nullopt;
  return certify::congruence(transpose(*forward, size), value_of(shape, *solution));
}

}  // namespace

std::optional<Cone> add_bounded_input(const Cone& cone, std::span<const SparseVector> vertices) {
  std::vector<Cone> translates;
  translates.reserve(vertices.size());
  for (const SparseVector& vertex : vertices) {
    translates.push_back({cone.shape, cone.centre + vertex, cone.radius, {}});
  }
  return least_volume_union(translates);
}

std::optional<Cone> affine_image(const Cone& cone, const SparseMatrix& matrix, const Shift& shift,
                                 const Rational& padding) {
  require_well_formed(cone);
  if (!certify::fits_columns(matrix, cone.shape->size())) {
    throw std::invalid_argument("a map reads a variable that the cone lacks");
  }
  const std::optional<SparseMatrix> proposal = least_image_shape(*cone.shape, matrix, padding);
  const std::optional<Shape> shape = proposal ? short_shape(*proposal, solver_digits) : std::nullopt;
  if (!shape) return std::nullopt;
  const std::optional<LinearPart> linear = LinearPart::certified(matrix, cone.shape, *shape);
  if (!linear) return std::nullopt;
  return image(cone, *linear, shift);
}

std::optional<Cone> project(const Cone& cone, std::span<const Index> kept) {
  SparseMatrix selection;
  selection.reserve(kept.size());
  for (const Index variable : kept) selection.push_back(SparseVector::unit(variable));
  return affine_image(cone, selection, {});
}

std::optional<Cone> product(const Cone& first, const Cone& second) {
  require_well_formed(first);
  require_well_formed(second);
  const auto same_start = [](const Axis& a, const Axis& b) {
    return a.counter == b.counter && a.base_level == b.base_level;
  };
  const std::size_t size = first.shape->size() + second.shape->size();
  if (size == 0 || !std::ranges::equal(first.axes, second.axes, same_start)) return std::nullopt;

  Cone result;
  for (std::size_t i = 0; i < first.axes.size(); ++i) {
    const Axis& axis = first.axes[i];
    result.axes.push_back(
        {axis.counter, axis.base_level, axis.extrapolated && second.axes[i].extrapolated, 0, {}});
  }
  SparseMatrix shape;
  for (const Cone* pack : {&first, &second})
    append_pack(result, shape, *pack, fraction(pack->shape->size(), size));
  result.shape = std::make_shared<const SparseMatrix>(std::move(shape));
  return result;
}

}  // namespace ellcone::domain
