#include "paper/images.hpp"

#include <algorithm>

#include "certify/definite_blocks.hpp"
#include "domain/alignment.hpp"
#include "domain/ellipsoid.hpp"
#include "domain/shapes.hpp"
#include "engine/cones/claims.hpp"
#include "paper/allowance.hpp"

namespace ellcone::paper {
namespace {

using domain::Cone;

/// A box of up to this many dimensions is given by its corners.
constexpr std::size_t most_generators_by_corners = 4;
/// A flat image gets a squared thickness of its squared width over this. A thinner one would magnify every
/// input that points across it.
constexpr int flatness = 100;

/// The columns in which a matrix has entries, in order.
std::vector<Index> columns_read(const SparseMatrix& matrix) {
  std::set<Index> columns;
  for (const SparseVector& row : matrix) {
    for (const Entry& entry : row) columns.insert(entry.index);
  }
  return {columns.begin(), columns.end()};
}

/// The rows of a union's inclusion condition for one ellipsoid. A point needs no multiplier.
std::size_t inclusion_rows(const Cone& ellipsoid) {
  return (ellipsoid.radius > 0 ? 2 : 1) * ellipsoid.shape->size() + 1;
}

}  // namespace

Cone point_at(SparseVector place, std::size_t size) {
  return {std::make_shared<const SparseMatrix>(identity_matrix(size)), std::move(place), 0, {}};
}

std::set<SparseVector> vertices_of(const domain::Shift& shift) {
  const bool by_corners = shift.generators.size() <= most_generators_by_corners;
  const Rational stretch = sqrt_up(Rational(shift.generators.size()), 3);
  std::set<SparseVector> vertices{shift.offset};
  for (const SparseVector& generator : shift.generators) {
    if (!by_corners) {
      vertices.insert({shift.offset + stretch * generator, shift.offset - stretch * generator});
      continue;
    }
    std::set<SparseVector> doubled;
    for (const SparseVector& vertex : vertices) doubled.insert({vertex + generator, vertex - generator});
    vertices = std::move(doubled);
  }
  return vertices;
}

Cone unit_slice(const proof::ConeClaim& claim) {
  const auto value_of = [](const LinearForm& form) {
    Rational value = form.constant;
    for (const Entry& term : form.terms) value += term.value;
    return value;
  };
  Cone slice{engine::matrix_of(claim.shape), {}, abs(value_of(claim.radius)), {}};
  for (Index i = 0; i < claim.centre.size(); ++i) slice.centre.add(i, value_of(claim.centre[i]));
  return slice;
}

std::optional<Cone> Ellipsoids::mapped(const Cone& ellipsoid, const SparseMatrix& matrix) {
  const std::size_t columns = ellipsoid.shape->size();
  if (matrix == identity_matrix(columns)) return ellipsoid;
  if (ellipsoid.radius == 0 || columns_read(matrix).empty())
    return point_at(multiply(matrix, ellipsoid.centre), matrix.size());
  if (!pay_for_program(store_.budget(), matrix.size(), 3, std::max(matrix.size(), columns)))
    return std::nullopt;
  if (auto image = domain::affine_image(ellipsoid, matrix, {})) return image;
  const std::optional<SparseMatrix> extent = domain::approximate_inverse(*ellipsoid.shape);
  if (!extent) return std::nullopt;
  Rational widest;
  for (const SparseVector& row : matrix) widest = std::max(widest, dot(row, multiply(*extent, row)));
  return domain::affine_image(ellipsoid, matrix, {}, round_decimal(widest / flatness, 1, Rounding::Up));
}

std::optional<Cone> Ellipsoids::shifted(const Cone& ellipsoid, const std::set<SparseVector>& vertices) {
  if (vertices.size() == 1)
    return Cone{ellipsoid.shape, ellipsoid.centre + *vertices.begin(), ellipsoid.radius};
  if (!pay_for_program(store_.budget(), ellipsoid.shape->size(), vertices.size(), inclusion_rows(ellipsoid)))
    return std::nullopt;
  return domain::add_bounded_input(ellipsoid, std::vector(vertices.begin(), vertices.end()));
}

std::optional<Cone> Ellipsoids::united(const std::vector<Cone>& ellipsoids) {
  if (ellipsoids.empty()) return std::nullopt;
  const Cone& first = ellipsoids.front();
  const auto is_like_first = [&](const Cone& other) {
    return domain::same_shape(first.shape, other.shape) && (other.radius > 0 || other.centre == first.centre);
  };
  if (std::ranges::all_of(ellipsoids, is_like_first)) return domain::join(ellipsoids);
  const std::size_t rows = inclusion_rows(std::ranges::max(ellipsoids, {}, &Cone::radius));
  if (!pay_for_program(store_.budget(), first.shape->size(), ellipsoids.size(), rows)) return std::nullopt;
  return domain::least_volume_union(ellipsoids);
}

std::optional<Cone> Ellipsoids::image_of_packs(const engine::Transfer& transfer, std::size_t size) {
  std::optional<Cone> packs;
  SparseMatrix map(size);
  for (const auto& [id, matrix] : transfer.upstream) {
    std::optional<Cone> pack = unit_slice(store_.proof().cones[id]);
    const std::vector<Index> read = columns_read(matrix);
    if (read.empty()) continue;
    if (read.size() < pack->shape->size()) {
      if (!pay_for_program(store_.budget(), read.size(), 2, pack->shape->size())) return std::nullopt;
      pack = domain::project(*pack, read);
    }
    if (!pack) return std::nullopt;
    const auto offset = static_cast<Index>(packs ? packs->shape->size() : 0);
    for (std::size_t row = 0; row < size; ++row) {
      for (const auto& [column, value] : certify::restricted(matrix[row], read))
        map[row].add(offset + column, value);
    }
    // The transfer's shift already holds the image of each pack's centre.
    pack->centre = {};
    packs = packs ? domain::product(*packs, *pack) : pack;
    if (!packs) return std::nullopt;
  }
  return packs ? mapped(*packs, map) : point_at({}, size);
}

std::optional<Cone> Ellipsoids::image_of(const engine::Transfer& transfer, std::size_t size) {
  const std::optional<Cone> image = image_of_packs(transfer, size);
  return image ? shifted(*image, vertices_of(transfer.shift)) : std::nullopt;
}

std::optional<Cone> Ellipsoids::entering(const engine::Flow& flow, cfg::LocationId location) {
  std::vector<Cone> images;
  for (const engine::Transfer& transfer : flow.transfers) {
    if (!transfer.enters || transfer.to != location) continue;
    std::optional<Cone> image = image_of(transfer, flow.claims.at(location).variables.size());
    if (!image) return std::nullopt;
    images.push_back(std::move(*image));
  }
  return united(images);
}

}  // namespace ellcone::paper
