// The rule for proof::BySearch. The support function of a linear image is that of its source in the
// pulled-back direction, so a tree of such steps bounds a form. It is evaluated in doubles, with each
// rounding error paid for.
#pragma once

#include "certify/slice.hpp"

namespace ellcone::certify {

/// The transitions that some run may take, by where they lead.
class LiveTransitions {
 public:
  LiveTransitions(const cfg::Graph& graph, const proof::Proof& proof);

  bool reaches(cfg::LocationId location) const { return reached_[location]; }
  const std::vector<cfg::TransitionId>& into(cfg::LocationId location) const { return into_[location]; }
  /// The transitions that a constraint about `form` must hold after.
  const std::vector<cfg::TransitionId>& into(cfg::LocationId location, const SparseVector& form) const;

 private:
  const cfg::Graph* graph_;
  std::vector<bool> reached_;
  std::vector<std::vector<cfg::TransitionId>> into_;
  std::map<std::pair<cfg::LocationId, Var>, std::vector<cfg::TransitionId>> samples_;
  std::vector<cfg::TransitionId> none_;
};

/// Compiles each transition once for each list of variables.
class Slices {
 public:
  /// `contexts` has one for each transition.
  Slices(const cfg::Graph& graph, const proof::Proof& proof, const std::vector<TransitionContext>& contexts);

  class Slice {
   public:
    Slice(const Slices& owner, std::vector<Var> variables)
        : owner_(&owner), variables_(std::move(variables)) {}
    const std::vector<Var>& variables() const { return variables_; }
    SlicedTransition& transition(cfg::TransitionId id);
    /// The form as a direction; nothing if it has another variable. `rest` bounds what rounding left out.
    std::optional<std::vector<double>> direction(const SparseVector& form, SparseVector& rest) const;

   private:
    const Slices* owner_;
    std::vector<Var> variables_;
    std::unordered_map<cfg::TransitionId, SlicedTransition> transitions_;
  };
  Slice& over(const std::vector<Var>& variables);

  /// A bound on form.x after any of `steps`, given a bound on the form's direction and its `rest`.
  std::optional<Rational> exact_bound(double bound, const SparseVector& rest,
                                      const std::vector<cfg::TransitionId>& transitions) const;

 private:
  const cfg::Graph* graph_;
  const std::vector<TransitionContext>* contexts_;
  /// By location and first variable.
  std::multimap<std::pair<cfg::LocationId, Var>, const proof::ConeClaim*> cones_;
  std::map<std::vector<Var>, Slice> slices_;
};

/// The bound that a search gives for the constraint's form.
std::optional<Rational> evaluate_search(const cfg::Graph& graph, const LiveTransitions& live, Slices& slices,
                                        const proof::Constraint& constraint, const proof::BySearch& search);

}  // namespace ellcone::certify
