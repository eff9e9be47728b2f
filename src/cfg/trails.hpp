// The guards and choices met along paths, as lists that share their beginnings.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <tuple>

#include "cfg/locals.hpp"

namespace ellcone::cfg {

/// The last node of each list, or 0 for an empty one. Equal lists of guards have the same number.
struct Trail {
  std::uint32_t guards = 0;
  std::uint32_t choices = 0;
  bool operator==(const Trail&) const = default;
};

class Trails {
 public:
  struct ChoiceNode {
    std::uint32_t parent = 0;
    std::size_t count = 0;
    Choice choice;
    bool two_way = false;  ///< A constant, one of just two that the site offered.
  };

  Trails(const Locals& locals, Budget& budget) : locals_(locals), budget_(budget) {}

  /// Nothing if the guard plainly cannot hold, and the same trail if it plainly does.
  std::optional<Trail> assume(Trail trail, Guard guard);
  Trail choose(Trail trail, syntax::SiteId site, LinearForm value, bool two_way = false);

  /// What the guards along this direction say of it.
  Range range_along(Trail trail, const SparseVector& terms) const;
  std::vector<Guard> guards(Trail trail) const;
  std::vector<Choice> choices(Trail trail) const;
  std::size_t guard_count(Trail trail) const { return guards_[trail.guards].count; }
  const ChoiceNode& last_choice(Trail trail) const { return choices_[trail.choices]; }

 private:
  /// The guard says sign * directions[direction] <= bound.
  struct GuardNode {
    std::uint32_t parent = 0;
    std::size_t count = 0;
    std::size_t direction = 0;
    int sign = 0;
    Rational bound;
    Guard guard;
  };
  void tighten(Guard& guard) const;

  const Locals& locals_;
  Budget& budget_;
  std::deque<GuardNode> guards_{1};
  std::deque<ChoiceNode> choices_{1};
  std::map<SparseVector, std::size_t> directions_;  ///< Each starts with the coefficient 1.
  std::map<std::tuple<std::uint32_t, std::size_t, int, Rational, bool>, std::uint32_t> guard_numbers_;
};

/// For a check that is reached but cannot fail.
inline Guard never() {
  return {LinearForm::number(1)};
}

/// The guard that holds exactly where this one does not.
inline Guard negation(const Guard& guard) {
  return {-guard.form, !guard.strict};
}

}  // namespace ellcone::cfg
