// What every rule reads: the graph, the proof and the transitions that are live. Also the words for refusals.
#pragma once

#include "check/work.hpp"
#include "proof/proof.hpp"

namespace ellcone::check {

/// form <= value, or form < value.
struct UpperBound {
  Rational value;
  bool strict = false;
};

bool is_increasing(const std::vector<Var>& variables);
/// Where a variable stands in an increasing list.
std::optional<Index> place_of(const std::vector<Var>& variables, Var var);

/// The shortest decimal that reads back as the same double.
std::string decimal(double value);
/// Says that a proof gives a weaker bound than is needed.
Refusal shortfall(const Rational& known, const Rational& needed);

/// The least bound that has been noted for each form at each location.
class LeastBounds {
 public:
  void add(cfg::LocationId location, const SparseVector& form, const Rational& bound);
  std::optional<Rational> least(cfg::LocationId location, const SparseVector& form) const;

 private:
  std::map<std::pair<cfg::LocationId, SparseVector>, Rational> bounds_;
};

class Setting {
 public:
  /// Refuses a proof with another number of transitions than the graph.
  Setting(const cfg::Graph& the_graph, const proof::Proof& the_proof, Work& the_work);

  const cfg::Graph& graph;
  const proof::Proof& proof;
  Work& work;

  /// The graph's variables and the proof's ghosts.
  std::size_t state_size() const { return graph.variables.size() + proof.ghosts.size(); }
  bool is_sample(cfg::LocationId id) const { return graph.locations[id].kind == cfg::Location::Kind::Sample; }
  /// Whether a path of transitions that the proof does not refute leads there from the entry.
  bool is_live(cfg::LocationId id) const { return live_[id]; }
  const std::vector<cfg::TransitionId>& live_transitions_into(cfg::LocationId id) const { return into_[id]; }
  /// The live transitions after which a constraint must hold.
  std::vector<cfg::TransitionId> transitions_before(const proof::Constraint& constraint) const;

  /// Refuses unless `known`, a bound of `form`, gives form <= needed. An integer form's bound rounds down.
  void require_at_most(const SparseVector& form, const UpperBound& known, const Rational& needed) const;

  std::string describe(const SparseVector& form) const;
  std::string describe_location(cfg::LocationId id) const;
  std::string describe_transition(cfg::TransitionId id) const;
  std::string describe_constraint(proof::ConstraintId id) const;

 private:
  std::vector<bool> live_;
  std::vector<std::vector<cfg::TransitionId>> into_;
};

}  // namespace ellcone::check
