// Runs backward searches within their budgets, and adds what they find to the proof.
#pragma once

#include "engine/findings.hpp"
#include "engine/region.hpp"
#include "engine/support/backward_search.hpp"

namespace ellcone::engine {

class Refiner {
 public:
  Refiner(Store& store, Findings& findings);

  /// Reads a region's transitions. Call it before searching there, and again once they have changed.
  void index(const Region& region);
  /// Tightens the range of each bounded variable in the region. `share` scales the work.
  void refine_ranges(const Region& region, double share);
  /// Tightens the bound on a form at a location, and stops early once it is known to be on one side of
  /// `goal`. Its constraint is added if there is none.
  void refine_form(LocationId location, const SparseVector& form, const Limit& goal, double share = 1);
  /// Whether some variable of a loop has no range, or one that its search could not show to be nearly tight.
  bool leaves_doubt(const Region& region) const;
  /// Searches back from the live transitions to a failed check, under all their guards, for a contradiction.
  void refute_failure(LocationId failed);
  /// Both ends of a form's range, unless they have been searched for already.
  void refine_both_ways(LocationId location, const SparseVector& form);
  /// For variables that grow too fast for a cone in a loop of known length: presumes a vast range for them,
  /// which stands if searches to the start of the loop then find a smaller one.
  void bound_by_exhaustion(const Region& region);

 private:
  /// The variables that a search can come to, and whether it is bound to converge on them.
  struct Reach {
    std::vector<Var> variables;
    bool scales = false;       ///< Some transition multiplies or mixes them, so ranges alone may be loose.
    bool accumulates = false;  ///< Some loop adds to one of them without shrinking it.
  };
  struct Side {
    ConstraintId constraint = 0;
    SparseVector rest;
    BackwardSearch search;
    double upper_at_checkpoint = 0;
    std::size_t checkpoint = 0;
    bool stalled = false;
  };
  struct Round;

  const Reach& reach_of(const SparseVector& form);
  std::vector<TransitionId> transitions_for(LocationId location, const SparseVector& form) const;
  std::optional<Side> start(Round& round, const Reach& reach, LocationId location, const SparseVector& form);
  bool advance(Side& side, const Reach& reach, double share, double allowance) const;
  void refine_goals(std::vector<std::pair<LocationId, Var>> goals, double share);
  void conclude(Round& round, Side& side, double width);
  /// Whether another round could gain something.
  bool refine_range(Round& round, LocationId location, Var var, double share);

  Store& store_;
  Findings& findings_;
  double crowding_ = 1;  ///< Grows with the number of loops.
  std::unordered_map<Var, std::set<Var>> reads_;
  std::set<Var> scaled_;
  std::set<std::pair<LocationId, Var>> open_;
  std::set<Var> accumulated_;
  std::map<std::vector<Var>, Reach> reaches_;
  std::multimap<std::pair<LocationId, Var>, TransitionId> samples_;
};

}  // namespace ellcone::engine
