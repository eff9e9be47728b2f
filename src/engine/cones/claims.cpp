#include "engine/cones/claims.hpp"

#include <set>

#include "certify/definite.hpp"
#include "certify/definite_blocks.hpp"
#include "certify/norm.hpp"
#include "shape/propose.hpp"

namespace ellcone::engine {

std::shared_ptr<const proof::Shape> Shapes::intern(const SparseMatrix& matrix) {
  const auto [found, is_new] = shapes_.try_emplace(matrix);
  if (is_new) {
    if (auto axes = shape::propose_axes(matrix)) {
      found->second = std::make_shared<const proof::Shape>(proof::Shape{matrix, std::move(*axes)});
    }
  }
  return found->second;
}

domain::Shape matrix_of(const std::shared_ptr<const proof::Shape>& shape) {
  return {shape, &shape->matrix};
}

void state_cone(const domain::Cone& cone, proof::ConeClaim& claim) {
  claim.centre.assign(claim.variables.size(), {});
  claim.radius = LinearForm::number(cone.radius);
  for (const auto& [place, value] : cone.centre) claim.centre[place].constant = value;
  for (const domain::Axis& axis : cone.axes) {
    const LinearForm iterations{SparseVector::unit(axis.counter), -axis.base_level};
    claim.radius.add_scaled(iterations, axis.slope);
    for (const auto& [place, value] : axis.drift) claim.centre[place].add_scaled(iterations, value);
  }
}

std::vector<Var> axes_of(const proof::ConeClaim& cone) {
  std::set<Var> axes;
  for (const Entry& term : cone.radius.terms) axes.insert(term.index);
  for (const LinearForm& row : cone.centre) {
    for (const Entry& term : row.terms) axes.insert(term.index);
  }
  return {axes.begin(), axes.end()};
}

void add_tangent(Store& store, ConeId id, const SparseVector& direction) {
  const proof::ConeClaim& cone = store.proof().cones[id];
  const Rational length = sqrt_up(certify::squared_support(*cone.shape, direction), 7);
  const LinearForm tangent = certify::cone_tangent(cone, direction, length);
  const SparseVector form = normalised(store.graph(), tangent.terms);
  const Rational scale = form.front().value / tangent.terms.front().value;
  store.improve(store.declare(cone.location, form), shortened(-scale * tangent.constant),
                proof::ByCone{id, scale * length});
}

void add_with_tangents(Store& store, proof::ConeClaim claim) {
  const auto size = static_cast<Index>(claim.variables.size());
  const ConeId id = store.add_cone(std::move(claim));
  for (Index place = 0; place < size; ++place) {
    for (const int sign : {1, -1}) add_tangent(store, id, SparseVector::unit(place, sign));
  }
}

void add_tangents(Store& store, LocationId location, const SparseVector& form) {
  for (const ConeId id : store.at(location).cones) {
    const SparseVector direction = certify::restricted(form, store.proof().cones[id].variables);
    if (direction.size() > 1) add_tangent(store, id, direction);
  }
}

Rational fine_length(const SparseMatrix& shape, const SparseVector& vector) {
  return sqrt_up(certify::squared_norm(shape, vector), 24);
}

}  // namespace ellcone::engine
