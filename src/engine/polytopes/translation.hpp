// Reads a loop as a polytope::System in some of its variables, and writes the invariant that was found for it
// back as template constraints with their Farkas multipliers. No new proof rule is needed for that.
#pragma once

#include "engine/region.hpp"
#include "polytope/invariant.hpp"

namespace ellcone::engine {

class Translation {
 public:
  /// Each variable must have a range at each location that is reached. Those in `guessed` are not yet proved.
  /// `failures` are transitions from the loop that are to be refuted.
  Translation(Store& store, const Region& loop, std::vector<Var> variables,
              const std::set<ConstraintId>& guessed, const std::vector<TransitionId>& failures);

  /// False if some update reads a value that has no bound.
  bool is_whole() const { return is_whole_; }
  const polytope::System& system() const { return system_; }
  /// Adds a padded invariant to the store. False, with the store spoilt, if its exact form does not hold.
  bool state(const polytope::Invariant& invariant);

 private:
  /// A transfer's row is this hypothesis times `factor`, or else a range, which a proof need not name.
  struct Row {
    std::optional<proof::Hypothesis> hypothesis;
    double factor = 1;
  };
  struct Source {
    TransitionId transition = 0;
    std::vector<Row> rows;
  };
  class TransferBuilder;

  void add_transfer(TransitionId id, std::size_t to, const std::vector<LinearForm>& outputs);
  ConstraintId declare_facet(const polytope::Invariant& invariant, std::size_t cell, std::size_t facet);
  proof::LinearProof proof_of(std::size_t transfer, const polytope::Basis& basis, double scale) const;
  bool state_facet(const polytope::Invariant& invariant, std::size_t cell, std::size_t facet);
  void state_refutations(const polytope::Invariant& invariant);

  Store& store_;
  std::vector<Var> variables_;
  std::vector<double> scales_;  ///< Powers of two. The system's state is the variables over these.
  std::vector<LocationId> locations_;
  std::map<LocationId, std::size_t> cells_;
  polytope::System system_;
  std::vector<Source> sources_;
  std::vector<std::vector<ConstraintId>> constraints_;  ///< By cell and facet.
  std::map<std::size_t, Rational>
      margin_factors_;  ///< For each transfer to a failure, how its guard was scaled.
  std::map<ConstraintId, Limit>
      before_;  ///< For each constraint that is being lowered, what was proved of it.
  bool is_whole_ = true;
};

}  // namespace ellcone::engine
