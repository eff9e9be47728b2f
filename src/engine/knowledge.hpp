// The proof that the engine is building, with the indexes that its searches need.
#pragma once

#include <set>

#include "certify/step_context.hpp"
#include "engine/budget.hpp"

namespace ellcone::engine {

using cfg::LocationId;
using cfg::state_part;
using cfg::StepId;
using proof::ConeId;
using proof::FactId;

/// There is one fact for each location and form. Between passes all of them hold, and a bound only ever
/// falls, so a proof that once went through stays valid.
class Knowledge {
 public:
  using Reason = decltype(proof::Fact::reason);

  Knowledge(const cfg::Graph& graph, Budget& budget);
  Knowledge(const Knowledge&) = delete;
  Knowledge& operator=(const Knowledge&) = delete;

  const cfg::Graph& graph() const { return graph_; }
  Budget& budget() const { return budget_; }
  const proof::Proof& proof() const { return proof_; }
  /// A fact that is not in force is left with an empty form.
  proof::Proof release();

  const certify::LinearStep& step(StepId id) const { return steps_[id]; }
  const certify::StepContext& context(StepId id) const { return contexts_[id]; }
  const std::vector<certify::StepContext>& contexts() const { return contexts_; }
  /// With no enclosure or lemma admitted.
  certify::StepContext bare_context(StepId id) const;
  proof::StepProof& step_proof(StepId id) { return proof_.steps[id]; }
  /// Call after changing a step's lemmas or enclosures.
  void readmit(StepId id);
  /// Call instead after changing its slopes or ghosts.
  void relinearise(StepId id);

  const std::vector<StepId>& steps_into(LocationId location) const { return places_[location].into; }
  const std::vector<StepId>& steps_from(LocationId location) const { return places_[location].from; }
  bool reaches(LocationId location) const { return places_[location].reached; }
  void set_reached(LocationId location, bool reached) { places_[location].reached = reached; }
  bool is_live(StepId id) const {
    return reaches(steps_[id].from) && !proof_.steps[id].refutation && !is_presumed_dead(id);
  }
  /// The caller has to refute these steps in the end, or roll back.
  void presume_dead(std::set<StepId> steps) { presumed_dead_ = std::move(steps); }
  bool is_presumed_dead(StepId id) const { return presumed_dead_.contains(id); }
  /// The proof's ghosts count as in scope everywhere.
  bool in_scope(LocationId location, Var var) const;

  Range range(LocationId location, Var var) const;
  bool is_bounded(LocationId location, Var var) const;
  /// Scaled to a leading coefficient of one, or to coprime integers if its variables are integers.
  SparseVector normalised(SparseVector form) const;
  /// The fact about a normalised form, which is added, not yet in force, if there is none.
  FactId fact_for(LocationId location, const SparseVector& form);
  const proof::Fact& fact(FactId id) const { return proof_.facts[id]; }
  bool in_force(FactId id) const { return in_force_[id]; }
  const std::map<SparseVector, FactId>& facts_at(LocationId location) const {
    return places_[location].facts;
  }
  /// The facts of several variables that mention `var`, in force or not.
  const std::vector<FactId>& relations(LocationId location, Var var) const;
  /// For passes that move bounds both ways before they are done. No value takes the fact out of force.
  void set_bound(FactId id, const Limit& bound);
  void set_reason(FactId id, Reason reason) { proof_.facts[id].reason = std::move(reason); }
  /// False if the fact has as good a bound already.
  bool improve(FactId id, const Rational& bound, Reason reason);

  const std::vector<ConeId>& cones_at(LocationId location) const { return places_[location].cones; }
  ConeId add_cone(proof::Cone cone);
  Var add_ghost(proof::Ghost ghost);

  struct Mark {
    std::size_t facts = 0;
    std::size_t cones = 0;
    std::size_t ghosts = 0;
  };
  Mark mark() const { return {proof_.facts.size(), proof_.cones.size(), proof_.ghosts.size()}; }
  /// Forgets the facts, cones and ghosts added since the mark. The caller resets the steps that used them.
  void roll_back(const Mark& mark);

 private:
  struct Place {
    std::vector<StepId> into;
    std::vector<StepId> from;
    std::vector<Var> scope;  ///< Sorted, with the counters.
    bool reached = true;
    certify::Box box;
    std::map<SparseVector, FactId> facts;
    std::unordered_map<Var, std::vector<FactId>> relations;
    std::vector<ConeId> cones;
  };

  const cfg::Graph& graph_;
  Budget& budget_;
  proof::Proof proof_;
  std::vector<bool> in_force_;
  std::set<StepId> presumed_dead_;
  std::vector<Place> places_;
  std::vector<certify::LinearStep> steps_;
  std::vector<certify::StepContext> contexts_;
};

/// Rounds up a bound whose digits have grown long.
Rational shortened(const Rational& bound);

}  // namespace ellcone::engine
