// What simulated runs of a plan attain. It tells where a proved range is loose or a check is false, so that
// cases are split only where that can pay, and it gives candidates their first guesses. None of it is a
// result.
#pragma once

#include "engine/cases/plan.hpp"
#include "witness/search.hpp"

namespace ellcone::engine {

class Evidence {
 public:
  explicit Evidence(const Plan& plan);
  Evidence(const Evidence&) = delete;
  Evidence& operator=(const Evidence&) = delete;

  struct Reach {
    double low = 0;
    double high = 0;
    bool levels_off = false;  ///< Longer runs add little, so the variable is likely to be bounded.
  };
  /// At a head of the program's graph. Nothing if no run gets there.
  const std::optional<Reach>& reach(LocationId origin, Var var);
  /// By what share of the reached width a range is too wide. Zero if the runs say nothing of that.
  double excess(LocationId origin, Var var, const Range& range);
  /// Takes a variable to reach at least this range, where there are better grounds for that than the runs.
  void expect(LocationId origin, Var var, double low, double high);
  /// Takes the runs to say nothing of a variable, so that its range is never in doubt.
  void waive(LocationId origin, Var var) { reaches_[{origin, var}].reset(); }
  /// Whether some run gets to a failure of the program's graph.
  bool fails(LocationId origin);

 private:
  std::optional<Reach> explore(LocationId origin, Var var);

  const Plan& plan_;
  witness::Model model_;
  witness::Search search_;
  std::map<std::pair<LocationId, Var>, std::optional<Reach>> reaches_;
};

}  // namespace ellcone::engine
