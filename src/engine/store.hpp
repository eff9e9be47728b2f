// The proof under construction, with the indexes that the passes read it through.
//
// It holds one constraint for each location and template. A constraint is in force once it has a bound.
// Between passes each of those is true, provided that the open candidates are, and its bound only ever falls,
// so a reason that once held never has to be found again. Each write keeps the indexes and the transitions'
// contexts up to date, and can be undone by a Transaction.
#pragma once

#include <functional>
#include <set>

#include "certify/transition_context.hpp"
#include "engine/budget.hpp"

namespace ellcone::engine {

using cfg::LocationId;
using cfg::state_part;
using cfg::TransitionId;
using proof::ConeId;
using proof::ConstraintId;

/// All that is known at one location.
struct Place {
  std::vector<TransitionId> into;
  std::vector<TransitionId> from;
  bool reached = true;
  std::map<SparseVector, ConstraintId> constraints;  ///< By template, in force or not.
  std::vector<ConeId> cones;
  certify::Box box;
  std::unordered_map<Var, std::vector<ConstraintId>> relations;
  std::vector<Var> scope;  ///< Sorted, with the counters.
  Var first_ghost = 0;

  Range range(Var var) const;
  bool bounds(Var var) const;
  /// The proof's ghosts count as in scope everywhere.
  bool has_in_scope(Var var) const;
  /// The constraints of several variables that mention `var`, in force or not.
  const std::vector<ConstraintId>& relations_of(Var var) const;
};

class Store {
 public:
  using Reason = decltype(proof::Constraint::reason);

  Store(const cfg::Graph& graph, Budget& budget);
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;

  const cfg::Graph& graph() const { return graph_; }
  Budget& budget() const { return budget_; }
  const proof::Proof& proof() const { return proof_; }
  const Place& at(LocationId location) const { return places_[location]; }
  const proof::Constraint& constraint(ConstraintId id) const { return proof_.constraints[id]; }
  bool in_force(ConstraintId id) const { return in_force_[id]; }
  const certify::LinearTransition& transition(TransitionId id) const { return transitions_[id]; }
  const certify::TransitionContext& context(TransitionId id) const { return contexts_[id]; }
  const std::vector<certify::TransitionContext>& contexts() const { return contexts_; }
  bool is_live(TransitionId id) const {
    return at(transitions_[id].from).reached && !proof_.transitions[id].refutation && !assumed_dead_[id];
  }

  /// Whether it belongs to a delay line of the loop in hand, and so counts as an input with a range.
  bool is_delay_element(Var var) const { return delay_elements_.contains(var); }
  bool has_delay_elements() const { return !delay_elements_.empty(); }
  void set_delay_elements(std::set<Var> elements);

  /// Counts that only rise, so that a reader can tell what has happened since it last looked.
  struct Tally {
    std::size_t gains = 0;           ///< Tighter bounds, cones, ghosts and refutations.
    std::size_t linearisations = 0;  ///< Changes to the affine form of a transition.
  };
  const Tally& tally() const { return tally_; }

  /// The constraint on a normalised template, which is added, not yet in force, if there is none.
  ConstraintId declare(LocationId location, const SparseVector& form);
  /// A new one that no Place lists, for a hypothesis that only its own pass has a use for.
  ConstraintId declare_unlisted(LocationId location, SparseVector form);
  /// False if the constraint has as good a bound already.
  bool improve(ConstraintId id, const Rational& bound, Reason reason);
  /// For iterates and candidates, which are not yet true. No value takes the constraint out of force.
  void set_bound(ConstraintId id, const Limit& bound);
  void set_reached(LocationId location, bool reached);
  void set_assumed_dead(TransitionId id, bool is_dead);
  void set_refutation(TransitionId id, std::optional<proof::LinearProof> refutation);
  void edit(TransitionId id, const std::function<void(proof::TransitionProof&)>& change);
  ConeId add_cone(proof::ConeClaim cone);
  Var add_ghost(proof::Ghost ghost);
  void add_lemma(proof::Lemma lemma) { proof_.lemmas.push_back(std::move(lemma)); }

  /// A constraint that is not in force is left with an empty form.
  proof::Proof release();

 private:
  friend class Transaction;
  /// What a transaction must put back: the sizes at its start, and the first value of all that it overwrote.
  struct Journal {
    std::size_t constraints = 0;
    std::size_t cones = 0;
    std::size_t ghosts = 0;
    std::map<ConstraintId, Limit> bounds;
    std::map<ConstraintId, Reason> reasons;
    std::map<TransitionId, proof::TransitionProof> transitions;
    std::map<TransitionId, bool> assumed_dead;
    std::map<LocationId, bool> reached;
  };
  void write_bound(ConstraintId id, const Limit& bound);
  void rebuild_context(TransitionId id);
  void relinearise(TransitionId id);
  void commit();
  void roll_back();

  const cfg::Graph& graph_;
  Budget& budget_;
  proof::Proof proof_;
  std::vector<bool> in_force_;
  std::vector<bool> assumed_dead_;
  std::set<Var> delay_elements_;
  std::vector<Place> places_;
  std::vector<certify::LinearTransition> transitions_;
  std::vector<certify::TransitionContext> contexts_;
  std::vector<Journal> journals_;  ///< One for each open transaction, innermost last.
  Tally tally_;
};

/// Undoes every write to the store since it began, unless it is committed. Transactions nest.
class Transaction {
 public:
  explicit Transaction(Store& store);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();
  void commit();

 private:
  Store* store_;  ///< Null once committed.
};

/// Scaled to a leading coefficient of one, or to coprime integers if its variables are integers.
SparseVector normalised(const cfg::Graph& graph, SparseVector form);
/// Rounds up a bound whose digits have grown long.
Rational shortened(const Rational& bound);

}  // namespace ellcone::engine
