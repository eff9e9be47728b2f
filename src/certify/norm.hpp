// The rules for cones. proof::NormProof bounds the norm of a vector of forms by the triangle inequality, and
// proof::ByCone reads a linear constraint off a cone by the Cauchy-Schwarz inequality.
#pragma once

#include <set>
#include <tuple>

#include "certify/transition_context.hpp"

namespace ellcone::certify {

/// A vector of forms, from which a norm proof takes one part after another.
class FormVector {
 public:
  explicit FormVector(const std::vector<LinearForm>& rows);
  /// The cone's variables less its centre, after the transition.
  FormVector(const proof::ConeClaim& cone, const LinearTransition& transition);

  void take(const SparseVector& along, const LinearForm& value);
  /// Takes out K (variables - centre) and returns K; nothing stands for the identity.
  std::optional<SparseMatrix> take(const proof::ConeClaim& cone);

  /// Each variable's coefficients.
  std::map<Var, SparseVector> columns();
  std::vector<LinearForm> rows();
  SparseVector constants() const;
  /// A bound on the squared norm, by the transition's ranges.
  std::optional<Rational> squared_spread(const SparseMatrix& shape, const TransitionContext& context);

 private:
  void spell_out();

  std::size_t size_;
  std::map<Index, LinearForm> rows_;
  /// If set, row i also holds this list's variable i. A transition that shifts a few of a thousand variables
  /// then costs only those few.
  const std::vector<Var>* implied_ = nullptr;
};

SparseMatrix diagonal_shape(const std::vector<Rational>& weights);

/// u.(variables - centre) - length * radius, which the cone keeps at or below zero if length >= |axes' u|.
LinearForm cone_tangent(const proof::ConeClaim& cone, const SparseVector& direction, const Rational& length);
/// The square of the least such length.
Rational squared_support(const proof::Shape& shape, const SparseVector& direction);
/// The greatest squared norm of a corner; nothing unless each side turns left to the next.
std::optional<Rational> squared_reach(const proof::PolygonProof& sides, const std::vector<Rational>& weights);

bool checks_tangent(const proof::ConeClaim& cone, const proof::Constraint& constraint,
                    const Rational& length);

/// Remembers the matrix inequalities that it has accepted, since many transitions share one.
class NormChecker {
 public:
  explicit NormChecker(const proof::Proof& proof) : proof_(&proof) {}

  bool is_well_formed(const proof::ConeClaim& cone);
  bool checks_transition(const TransitionContext& context, const proof::ConeClaim& cone,
                         const proof::NormProof& proof);
  bool checks_bound(const TransitionContext& context, const proof::NormBound& bound);

 private:
  bool checks(const TransitionContext& context, FormVector vector, const SparseMatrix& shape,
              const LinearForm& radius, const proof::NormProof& proof);
  bool checks_gain(const SparseMatrix& source, const std::optional<SparseMatrix>& map,
                   const SparseMatrix& target, const Rational& gain);

  const proof::Proof* proof_;
  std::set<const proof::Shape*> shapes_;
  std::set<SparseMatrix> diagonals_;  ///< Keeps them alive, so that their addresses can be remembered.
  std::set<std::tuple<const SparseMatrix*, const SparseMatrix*, Rational, SparseMatrix>> gains_;
};

}  // namespace ellcone::certify
