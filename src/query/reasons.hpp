// Says why a bound or a verdict is missing. A sentence that states something of the program is true of it;
// one that begins with "no ... was found" speaks only of the search.
#pragma once

#include <string>

#include "query/causes.hpp"

namespace ellcone::query {

struct Explanation {
  std::string reason;
  std::string hint;  ///< What the user can try.
};

class Reasons {
 public:
  Reasons(const cfg::Graph& graph, const certify::Certified& certified)
      : graph_(graph), causes_(graph, certified) {}

  /// Nothing if the variable is bounded there, or is a loop's counter.
  std::optional<Explanation> why_unbounded(cfg::LocationId location, Var var);
  /// For a live transition to a failed check.
  Explanation why_unrefuted(cfg::TransitionId id);

 private:
  std::string name_of(const Cause& cause) const;

  const cfg::Graph& graph_;
  Causes causes_;
};

}  // namespace ellcone::query
