// What is known during one transition, and the linear rule that bounds a form from it.
#pragma once

#include <map>

#include "check/setting.hpp"

namespace ellcone::check {

/// The ranges of variables; one that is missing has any value.
using Box = std::map<Var, Range>;

/// The range that coefficient * var <= bound gives its variable.
Range half_line(const Rational& coefficient, const Rational& bound);

class Transition {
 public:
  /// Rewrites the enclosed locals, then checks the transition's enclosures and range lemmas. `source` has the
  /// ranges at the transition's source.
  Transition(const Setting& setting, cfg::TransitionId id, const Box& source);

  const cfg::Transition& original() const { return original_; }
  bool updates(Var var) const { return updates_.contains(var); }
  /// A form's value after the transition, in terms of the state before it and the locals.
  LinearForm after(const LinearForm& form) const;
  /// A form in the graph's locals, with the enclosed ones replaced by their slopes and remainders.
  LinearForm rewritten(const LinearForm& form) const;
  const Range& range(Var var) const;
  /// Refuses a form with a variable that this transition does not have.
  void require_known(const SparseVector& form) const;

  /// Refuses a hypothesis that does not hold here, or has not been checked yet.
  cfg::Guard hypothesis(proof::Hypothesis name) const;
  /// Makes form <= 0, which has been checked, the next norm bound.
  void add_norm_bound(LinearForm form);

  UpperBound upper_bound(const LinearForm& form, const proof::LinearProof& proof) const;
  void require_at_most(const LinearForm& form, const Rational& bound, const proof::LinearProof& proof) const;

 private:
  LinearForm substituted(const LinearForm& form, const std::map<Var, LinearForm>& values) const;
  /// Adds the ends of the local's own range to `guards`.
  void add_offset(Index local, const LinearForm& offset, std::vector<cfg::Guard>& guards);
  void rewrite(cfg::TransitionId id);
  void narrow(Var var, const Range& range);
  /// Makes hypotheses of the ends of a range that holds the local plus those of its arguments.
  void add_ends(Index local, const std::vector<cfg::Summand>& summands, const Range& range,
                proof::Hypothesis::Kind low, proof::Hypothesis::Kind high);
  void check_enclosure(Index local, const proof::Enclosure& enclosure);

  const Setting& setting_;
  const cfg::Transition& original_;
  const Box& source_;
  Box narrowed_;                      ///< Takes the place of the source's range where it has one.
  std::map<Var, LinearForm> sloped_;  ///< What each rewritten local stands for.
  std::map<Var, LinearForm> updates_;
  std::map<proof::Hypothesis, cfg::Guard> hypotheses_;  ///< All but the constraints.
  Index norm_bounds_ = 0;
};

}  // namespace ellcone::check
