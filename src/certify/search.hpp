// The rule that evaluates a backward search.
#pragma once

#include "certify/slice.hpp"

namespace ellcone::certify {

/// The steps that some run may take, by where they lead.
class LiveSteps {
 public:
  LiveSteps(const cfg::Graph& graph, const proof::Proof& proof);

  bool reaches(cfg::LocationId location) const { return reached_[location]; }
  const std::vector<cfg::StepId>& into(cfg::LocationId location) const { return into_[location]; }
  /// The steps that a fact about `form` must hold after.
  const std::vector<cfg::StepId>& into(cfg::LocationId location, const SparseVector& form) const;

 private:
  const cfg::Graph* graph_;
  std::vector<bool> reached_;
  std::vector<std::vector<cfg::StepId>> into_;
  std::map<std::pair<cfg::LocationId, Var>, std::vector<cfg::StepId>> samples_;
  std::vector<cfg::StepId> none_;
};

/// Compiles each step once for each list of variables.
class Slices {
 public:
  /// `contexts` has one for each step.
  Slices(const cfg::Graph& graph, const proof::Proof& proof, const std::vector<StepContext>& contexts);

  class Slice {
   public:
    Slice(const Slices& owner, std::vector<Var> variables)
        : owner_(&owner), variables_(std::move(variables)) {}
    const std::vector<Var>& variables() const { return variables_; }
    SlicedStep& step(cfg::StepId id);
    /// The form as a direction; nothing if it has another variable. `rest` bounds what rounding left out.
    std::optional<std::vector<double>> direction(const SparseVector& form, SparseVector& rest) const;

   private:
    const Slices* owner_;
    std::vector<Var> variables_;
    std::unordered_map<cfg::StepId, SlicedStep> steps_;
  };
  Slice& over(const std::vector<Var>& variables);

  /// A bound on form.x after any of `steps`, given a bound on the form's direction and its `rest`.
  std::optional<Rational> exact_bound(double bound, const SparseVector& rest,
                                      const std::vector<cfg::StepId>& steps) const;

 private:
  const cfg::Graph* graph_;
  const std::vector<StepContext>* contexts_;
  /// By location and first variable.
  std::multimap<std::pair<cfg::LocationId, Var>, const proof::Cone*> cones_;
  std::map<std::vector<Var>, Slice> slices_;
};

/// The bound that a search gives for the fact's form.
std::optional<Rational> evaluate_search(const cfg::Graph& graph, const LiveSteps& live, Slices& slices,
                                        const proof::Fact& fact, const proof::BySearch& search);

}  // namespace ellcone::certify
