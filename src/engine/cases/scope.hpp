// The part of a program that one question depends on: a program slice (Weiser, 1981), by data and control
// dependence. Cases are split within a slice, so flags that have nothing to do with each other never
// multiply.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

struct Scope {
  const Region* loop = nullptr;  ///< Null for a check that follows no loop.
  std::vector<LocationId>
      locations;               ///< Increasing: the loop's, the joins before it, and the way to the checks.
  std::vector<Var> variables;  ///< Increasing.
  std::vector<Var> asked;      ///< Those whose ranges in the loop are in question.
  std::vector<LocationId> failures;  ///< The first is in question. The others may be proved along the way.
};

/// The program's variables that the loop changes and that are in scope at its head, but for its counters.
std::vector<Var> state_of(const Store& store, const Region& loop);

/// One for each largest slice of these variables.
std::vector<Scope> scopes_for_ranges(const Store& store, const Region& loop,
                                     const std::vector<Var>& variables);

/// One slice for all the variables that lack a bound, for a lemma that is too dear to prove for each. It
/// takes in the loop's checks that ranges alone will not decide. Nothing if there is no such variable.
std::optional<Scope> unbounded_scope(const Store& store, const Region& loop);

/// It takes in the nearest loop before the check, and the other checks that the same slice decides.
Scope scope_for_check(const Store& store, const std::vector<Region>& regions, LocationId failed);

}  // namespace ellcone::engine
