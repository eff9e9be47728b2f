// The rules about cones and norms.
#pragma once

#include <set>
#include <tuple>

#include "check/transition.hpp"

namespace ellcone::check {

/// Remembers the matrix inequalities that it has confirmed, since many transitions share one.
class Norms {
 public:
  explicit Norms(const Setting& setting) : setting_(setting) {}

  /// The other rules may be used only once every cone has passed this one.
  void check_shape(const proof::ConeClaim& cone);
  void check_cone_after(const Transition& transition, const proof::ConeClaim& cone,
                        const proof::NormProof& proof);
  /// Adds the bound to the transition's hypotheses.
  void check_norm_bound(Transition& transition, const proof::NormBound& bound);
  void check_constraint(const proof::Constraint& constraint, const proof::ByCone& reason) const;

 private:
  class Columns;
  const proof::ConeClaim& cone_at(cfg::LocationId location, proof::ConeId id) const;
  /// |vector|_shape <= radius
  /// False, with nothing checked, unless the transition only translates the cone.
  bool check_translation(const Transition& transition, const proof::ConeClaim& cone,
                         const proof::NormProof& proof);
  void check_norm(const Transition& transition, Columns& vector, const SparseMatrix& shape,
                  const LinearForm& radius, const proof::NormProof& proof);
  void check_quadratic(const Transition& transition, const Columns& vector, const SparseMatrix& shape,
                       const LinearForm& radius, const proof::QuadraticProof& proof) const;
  void check_band(const Transition& transition, const SparseMatrix& shape, const proof::Band& band) const;
  void check_gain(const SparseMatrix& source, SparseMatrix columns, const SparseMatrix& target,
                  const Rational& gain);
  void check_polygon(const Transition& transition, const cfg::Local& norm, const LinearForm& radius,
                     const proof::PolygonProof& sides) const;

  const Setting& setting_;
  std::set<const proof::Shape*> shapes_;
  /// The shapes of Norm locals, kept so that their addresses stay theirs.
  std::set<SparseMatrix> diagonals_;
  std::set<std::tuple<const SparseMatrix*, const SparseMatrix*, Rational, SparseMatrix>> gains_;
};

}  // namespace ellcone::check
