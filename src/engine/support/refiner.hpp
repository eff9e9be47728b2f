// Support-function refinement. An ellipsoid overstates a range, but it is all that is needed to close a
// search. The greatest value of v.x at a location is the greatest, over the transitions x' = A x + b + G w
// into it, of v.b + |G'v| plus the greatest value of (A'v).x at the source. Unfolding that recursion, and
// bounding its leaves by the invariant, converges to the true range of a linear system; it is Le Guernic and
// Girard's reachability by support functions (2010), run backwards and best first.
//
// This class picks the directions, shares the work among the searches, and adds their results to the store.
#pragma once

#include "engine/findings.hpp"
#include "engine/support/backward_search.hpp"
#include "engine/support/dataflow.hpp"

namespace ellcone::engine {

class SupportRefiner {
 public:
  using Goals = std::vector<std::pair<LocationId, Var>>;

  /// `regions` are in the order in which they are analysed.
  SupportRefiner(Store& store, const std::vector<Region>& regions, Findings& findings);

  /// Tightens both ends of each variable that has a range. `share` scales the work.
  void refine_ranges(Goals goals, double share);
  /// Tightens the bound on a form at a location, and stops early once it is known to be on one side of
  /// `goal`. Its constraint is added if there is none.
  void refine_form(LocationId location, const SparseVector& form, const Limit& goal, double share = 1);
  /// Whether some variable of a loop has no range, or one that its search could not show to be nearly tight.
  bool leaves_doubt(LocationId head);
  /// Searches back from the live transitions to a failed check, under all their guards, for a contradiction.
  void refute_failure(LocationId failed);
  /// Both ends of a form's range, unless they have been searched for already.
  void refine_both_ways(LocationId location, const SparseVector& form);

 private:
  using Reach = Dataflow::Reach;
  struct Side {
    ConstraintId constraint = 0;
    SparseVector rest;
    BackwardSearch search;
    double upper_at_checkpoint = 0;
    std::size_t checkpoint = 0;
    bool stalled = false;
    double share_of_nodes = 1;
  };
  struct Round;

  std::vector<TransitionId> transitions_for(LocationId location, const SparseVector& form) const;
  std::optional<Side> start(Round& round, const Reach& reach, LocationId location, const SparseVector& form);
  bool advance(Side& side, const Reach& reach, double share, double allowance) const;

  void conclude(Round& round, Side& side, double width);
  /// Whether another round could gain something.
  bool refine_range(Round& round, LocationId location, Var var, double share);

  Store& store_;
  Findings& findings_;
  double crowding_ = 1;  ///< Grows with the number of loops.
  Dataflow dataflow_;
  std::set<std::pair<LocationId, Var>>
      open_;  ///< Ranges that their searches could not show to be nearly tight.
  std::multimap<std::pair<LocationId, Var>, TransitionId> samples_;
};

}  // namespace ellcone::engine
