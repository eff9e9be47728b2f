#include "engine/cones/cone_store.hpp"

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

void state_cone(const domain::Cone& cone, proof::Cone& claim) {
  claim.centre.assign(claim.variables.size(), {});
  claim.radius = LinearForm::number(cone.radius);
  for (const auto& [place, value] : cone.centre) claim.centre[place].constant = value;
  for (const domain::Axis& axis : cone.axes) {
    const LinearForm turns{SparseVector::unit(axis.counter), -axis.base_level};
    claim.radius.add_scaled(turns, axis.slope);
    for (const auto& [place, value] : axis.drift) claim.centre[place].add_scaled(turns, value);
  }
}

std::vector<Var> axes_of(const proof::Cone& cone) {
  std::set<Var> axes;
  for (const Entry& term : cone.radius.terms) axes.insert(term.index);
  for (const LinearForm& row : cone.centre) {
    for (const Entry& term : row.terms) axes.insert(term.index);
  }
  return {axes.begin(), axes.end()};
}

void add_cut(Knowledge& knowledge, ConeId id, const SparseVector& direction) {
  const proof::Cone& cone = knowledge.proof().cones[id];
  const Rational length = sqrt_up(certify::squared_support(*cone.shape, direction), 7);
  const LinearForm cut = certify::cone_cut(cone, direction, length);
  const SparseVector form = knowledge.normalised(cut.terms);
  const Rational scale = form.front().value / cut.terms.front().value;
  knowledge.improve(knowledge.fact_for(cone.location, form), shortened(-scale * cut.constant),
                    proof::ByCone{id, scale * length});
}

void add_cuts(Knowledge& knowledge, LocationId location, const SparseVector& form) {
  for (const ConeId id : knowledge.cones_at(location)) {
    const SparseVector direction = certify::restricted(form, knowledge.proof().cones[id].variables);
    if (direction.size() > 1) add_cut(knowledge, id, direction);
  }
}

Rational fine_length(const SparseMatrix& shape, const SparseVector& vector) {
  return sqrt_up(certify::squared_norm(shape, vector), 24);
}

}  // namespace ellcone::engine
