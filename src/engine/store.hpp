// The proof that the engine is building, with the indexes that its searches need.
#pragma once

#include <set>

#include "certify/transition_context.hpp"
#include "engine/budget.hpp"

namespace ellcone::engine {

using cfg::LocationId;
using cfg::state_part;
using cfg::TransitionId;
using proof::ConeId;
using proof::ConstraintId;

/// There is one constraint for each location and form. Between passes all of them hold, and a bound only ever
/// falls, so a proof that once went through stays valid.
class Store {
 public:
  using Reason = decltype(proof::Constraint::reason);

  Store(const cfg::Graph& graph, Budget& budget);
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;

  const cfg::Graph& graph() const { return graph_; }
  Budget& budget() const { return budget_; }
  const proof::Proof& proof() const { return proof_; }
  /// A constraint that is not in force is left with an empty form.
  proof::Proof release();

  const certify::LinearTransition& transition(TransitionId id) const { return transitions_[id]; }
  const certify::TransitionContext& context(TransitionId id) const { return contexts_[id]; }
  const std::vector<certify::TransitionContext>& contexts() const { return contexts_; }
  /// With no enclosure or lemma admitted.
  certify::TransitionContext bare_context(TransitionId id) const;
  proof::TransitionProof& transition_proof(TransitionId id) { return proof_.transitions[id]; }
  /// Call after changing a transition's lemmas or enclosures.
  void readmit(TransitionId id);
  /// Call instead after changing its slopes or ghosts.
  void relinearise(TransitionId id);

  const std::vector<TransitionId>& transitions_into(LocationId location) const {
    return places_[location].into;
  }
  const std::vector<TransitionId>& transitions_from(LocationId location) const {
    return places_[location].from;
  }
  bool reaches(LocationId location) const { return places_[location].reached; }
  void set_reached(LocationId location, bool reached) { places_[location].reached = reached; }
  bool is_live(TransitionId id) const {
    return reaches(transitions_[id].from) && !proof_.transitions[id].refutation && !is_presumed_dead(id);
  }
  /// The caller has to refute these transitions in the end, or roll back.
  void presume_dead(std::set<TransitionId> transitions) { presumed_dead_ = std::move(transitions); }
  bool is_presumed_dead(TransitionId id) const { return presumed_dead_.contains(id); }
  /// The proof's ghosts count as in scope everywhere.
  bool in_scope(LocationId location, Var var) const;

  Range range(LocationId location, Var var) const;
  bool is_bounded(LocationId location, Var var) const;
  /// Scaled to a leading coefficient of one, or to coprime integers if its variables are integers.
  SparseVector normalised(SparseVector form) const;
  /// The constraint about a normalised form, which is added, not yet in force, if there is none.
  ConstraintId constraint_for(LocationId location, const SparseVector& form);
  const proof::Constraint& constraint(ConstraintId id) const { return proof_.constraints[id]; }
  bool in_force(ConstraintId id) const { return in_force_[id]; }
  const std::map<SparseVector, ConstraintId>& constraints_at(LocationId location) const {
    return places_[location].constraints;
  }
  /// The constraints of several variables that mention `var`, in force or not.
  const std::vector<ConstraintId>& relations(LocationId location, Var var) const;
  /// For passes that move bounds both ways before they are done. No value takes the constraint out of force.
  void set_bound(ConstraintId id, const Limit& bound);
  void set_reason(ConstraintId id, Reason reason) { proof_.constraints[id].reason = std::move(reason); }
  /// False if the constraint has as good a bound already.
  bool improve(ConstraintId id, const Rational& bound, Reason reason);

  const std::vector<ConeId>& cones_at(LocationId location) const { return places_[location].cones; }
  ConeId add_cone(proof::ConeClaim cone);
  Var add_ghost(proof::Ghost ghost);

  struct Mark {
    std::size_t constraints = 0;
    std::size_t cones = 0;
    std::size_t ghosts = 0;
  };
  Mark mark() const { return {proof_.constraints.size(), proof_.cones.size(), proof_.ghosts.size()}; }
  /// Forgets the constraints, cones and ghosts added since the mark. The caller resets the transitions that
  /// used them.
  void roll_back(const Mark& mark);

 private:
  struct Place {
    std::vector<TransitionId> into;
    std::vector<TransitionId> from;
    std::vector<Var> scope;  ///< Sorted, with the counters.
    bool reached = true;
    certify::Box box;
    std::map<SparseVector, ConstraintId> constraints;
    std::unordered_map<Var, std::vector<ConstraintId>> relations;
    std::vector<ConeId> cones;
  };

  const cfg::Graph& graph_;
  Budget& budget_;
  proof::Proof proof_;
  std::vector<bool> in_force_;
  std::set<TransitionId> presumed_dead_;
  std::vector<Place> places_;
  std::vector<certify::LinearTransition> transitions_;
  std::vector<certify::TransitionContext> contexts_;
};

/// Rounds up a bound whose digits have grown long.
Rational shortened(const Rational& bound);

}  // namespace ellcone::engine
