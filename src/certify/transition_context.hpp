// What is known during one transition, and the rule for proof::LinearProof: by Farkas' lemma, a form is
// bounded by a non-negative combination of hypotheses.
#pragma once

#include <optional>
#include <unordered_map>

#include "proof/proof.hpp"

namespace ellcone::certify {

/// The ranges that a location's one-variable constraints give.
using Box = std::unordered_map<Var, Range>;

/// Narrows a box by coefficient * var <= bound.
void narrow(Box& box, const Entry& term, const Rational& bound);

/// A transition with the ghosts' updates added, and each local that has slopes or an offset split into those
/// and a remainder.
struct LinearTransition {
  cfg::LocationId from = 0;
  cfg::LocationId to = 0;
  std::vector<cfg::Local> locals;  ///< A range is that of what now has the local's number.
  std::vector<LinearForm> values;  ///< What each of the graph's locals stands for.
  std::vector<cfg::Guard> guards;
  std::map<Var, LinearForm> updates;
  const cfg::Transition* original = nullptr;  ///< In the graph.

  /// A form in the graph's locals, with what each stands for in its place.
  LinearForm rewritten(const LinearForm& form) const;
  const LinearForm* update(Var var) const;
  /// The form's value after the transition, in terms of the state before it and the locals.
  LinearForm after(const LinearForm& form) const;
};

/// The form's value after a transition of the graph, in its own locals.
LinearForm after(const cfg::Transition& transition, const LinearForm& form);

LinearTransition linearise(const cfg::Graph& graph, const proof::Proof& proof, cfg::TransitionId id);

struct UpperBound {
  Rational value;
  bool strict = false;
};

/// It refers to the transition, the proof and the box, and sees later changes to their bounds.
class TransitionContext {
 public:
  TransitionContext(const LinearTransition& transition, const proof::Proof& proof, cfg::TransitionId id,
                    const Box& source);

  const LinearTransition& transition() const { return *transition_; }
  cfg::TransitionId id() const { return id_; }
  /// Null for no bound.
  const Rational* limit(Var var, bool upper) const;
  Range range(Var var) const;
  /// Nothing if the hypothesis does not hold here, or has not been admitted yet.
  std::optional<cfg::Guard> hypothesis(proof::Hypothesis name) const;

  std::optional<UpperBound> upper_bound(LinearForm form, const proof::LinearProof& proof = {}) const;
  bool proves_at_most(const LinearForm& form, const Rational& bound, const proof::LinearProof& proof) const;
  bool is_refuted_by(const proof::LinearProof& proof) const;

  /// These take the parts of the transition's proof as known, in their order.
  void admit_enclosure(std::uint32_t local);
  void admit_range(const proof::RangeLemma& lemma);
  void admit_next_norm() { ++norms_admitted_; }

 private:
  const LinearTransition* transition_;
  const proof::Proof* proof_;
  cfg::TransitionId id_;
  const Box* source_;
  Box narrowed_;
  std::uint32_t enclosed_below_ = 0;
  std::uint32_t norms_admitted_ = 0;
};

/// Whether the form takes integer values only. Ghosts of the proof and locals count as real.
bool is_integral(const cfg::Graph& graph, const SparseVector& form);
/// The bound, rounded down if the form is integral.
Rational tighten(const cfg::Graph& graph, const SparseVector& form, const UpperBound& bound);

}  // namespace ellcone::certify
