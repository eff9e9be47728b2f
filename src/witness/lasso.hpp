// Shows in exact arithmetic that a cycle of transitions can be repeated for ever, and takes a variable beyond
// every limit. It is a simple case of Leike and Heizmann's geometric nontermination arguments. With its
// inputs fixed the cycle is an affine map, so a linear recurrence that the first few states obey holds for
// all of them. If they lie on a polynomial or a geometric series, the signs of the first differences of each
// guard and of the variable then tell all later ones.
#pragma once

#include "run/choices.hpp"
#include "witness/path.hpp"

namespace ellcone::witness {

/// A path's moves up to `stem`, and then those from there up to `end` again and again.
struct Lasso {
  const Path& path;
  std::size_t stem = 0;
  std::size_t end = 0;
};

struct Escape {
  std::size_t warm_up = 0;       ///< Cycles that are made before the argument starts.
  std::vector<Rational> values;  ///< The variable after those, and after each of the next few cycles.
  bool accelerates = false;
  run::Script script;  ///< The choices that get that far.
};

/// The graph must be exact for the program, but for the locals that are not inputs.
std::optional<Escape> escape_along(const cfg::Graph& graph, const Lasso& lasso, Var variable);

}  // namespace ellcone::witness
