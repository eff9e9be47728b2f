// Simplifies a transition that a move has given new guards or composed, and sees when no run can take it.
#pragma once

#include <optional>

#include "refinement/forms.hpp"

namespace ellcone::refinement {

/// What a transition's guards and the ranges of its locals say at a glance: a range for each direction that a
/// guard bounds. The directions of single variables make a box.
class GuardRanges {
 public:
  GuardRanges(const cfg::Transition& transition, Meter& meter);

  /// Holds the form's value whenever the transition is taken.
  Range range(const LinearForm& form) const;
  /// The same, from the box alone.
  Range box_range(const LinearForm& form) const;
  /// The variables and locals that can have only one value.
  Substitution constants() const;
  /// Whether no other guard on the same side of this one's direction is stronger, or as strong and later.
  bool is_strongest(std::size_t guard) const { return strongest_[guard]; }
  /// Whether two parallel guards leave nothing between them.
  bool is_contradictory() const { return contradictory_; }

 private:
  Range along(const SparseVector& terms) const;

  Meter& meter_;
  std::map<SparseVector, Range> directions_;  ///< Each starts with the coefficient 1.
  std::map<Var, Range> box_;
  std::vector<bool> strongest_;
  bool contradictory_ = false;
};

/// Substitutes what the guards fix, folds the locals that this makes affine, and drops needless guards and
/// locals. The guards that stay keep their order. Gives nothing if plainly no run takes the transition.
std::optional<cfg::Transition> simplified(cfg::Transition transition,
                                          const std::vector<cfg::Variable>& variables, Meter& meter);

}  // namespace ellcone::refinement
