// Turns the domain's cones into claims of the proof, and reads linear constraints off them.
#pragma once

#include "domain/cone.hpp"
#include "engine/store.hpp"

namespace ellcone::engine {

/// Equal matrices get the same pointer, which is how the domain and the certifier know a ratio of one.
class Shapes {
 public:
  /// Null if the matrix is not definite.
  std::shared_ptr<const proof::Shape> intern(const SparseMatrix& matrix);

 private:
  std::map<SparseMatrix, std::shared_ptr<const proof::Shape>> shapes_;
};

domain::Shape matrix_of(const std::shared_ptr<const proof::Shape>& shape);

/// Sets a claim's centre and radius from a cone of the domain.
void state_cone(const domain::Cone& cone, proof::ConeClaim& claim);
/// The variables in a claim's centre and radius.
std::vector<Var> axes_of(const proof::ConeClaim& cone);

/// Adds the tangent of a cone in a direction, given by places in the cone, as a constraint.
void add_tangent(Store& store, ConeId id, const SparseVector& direction);
/// Adds a cone, with its tangents along each variable.
void add_with_tangents(Store& store, proof::ConeClaim claim);
/// Adds the tangents of a location's cones that face the way of `form`.
void add_tangents(Store& store, LocationId location, const SparseVector& form);

/// Fine enough that a proof never pays more for a square root than the domain allowed for it.
Rational fine_length(const SparseMatrix& shape, const SparseVector& vector);

}  // namespace ellcone::engine
