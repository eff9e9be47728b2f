// The rules about cones and norms.
#pragma once

#include <set>
#include <tuple>

#include "check/step.hpp"

namespace ellcone::check {

/// Remembers the matrix inequalities that it has confirmed, since many steps share one.
class Norms {
 public:
  explicit Norms(const Setting& setting) : setting_(setting) {}

  /// The other rules may be used only once every cone has passed this one.
  void check_shape(const proof::Cone& cone);
  void check_cone_after(const Step& step, const proof::Cone& cone, const proof::NormProof& proof);
  /// Adds the bound to the step's hypotheses.
  void check_norm_bound(Step& step, const proof::NormBound& bound);
  void check_fact(const proof::Fact& fact, const proof::ByCone& reason) const;

 private:
  class Columns;
  const proof::Cone& cone_at(cfg::LocationId location, proof::ConeId id) const;
  /// |vector|_shape <= radius
  void check_norm(const Step& step, Columns& vector, const SparseMatrix& shape, const LinearForm& radius,
                  const proof::NormProof& proof);
  void check_band(const Step& step, const SparseMatrix& shape, const proof::Band& band) const;
  void check_gain(const SparseMatrix& source, SparseMatrix columns, const SparseMatrix& target,
                  const Rational& gain);
  void check_polygon(const Step& step, const cfg::Local& norm, const LinearForm& radius,
                     const proof::PolygonProof& sides) const;

  const Setting& setting_;
  std::set<const proof::Shape*> shapes_;
  /// The shapes of Norm locals, kept so that their addresses stay theirs.
  std::set<SparseMatrix> diagonals_;
  std::set<std::tuple<const SparseMatrix*, const SparseMatrix*, Rational, SparseMatrix>> gains_;
};

}  // namespace ellcone::check
