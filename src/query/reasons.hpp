// Says why a bound or a verdict is missing. A sentence that states something of the program is true of it;
// one that begins with "no ... was found" speaks only of the search.
#pragma once

#include <string>

#include "ellcone/options.hpp"
#include "query/causes.hpp"

namespace ellcone::query {

struct Explanation {
  std::string reason;
  std::string hint;  ///< What the user can try.
};

/// How the user can get a harder search. The paper's method has no effort to raise.
const char* harder_search(Method method);

class Reasons {
 public:
  Reasons(const cfg::Graph& graph, const certify::Certified& certified, Method method, bool quote_names)
      : graph_(graph), causes_(graph, certified), harder_(harder_search(method)), quote_names_(quote_names) {}

  /// Nothing if the variable is bounded there, or is a loop's counter.
  std::optional<Explanation> why_unbounded(cfg::LocationId location, Var var);
  /// For a live transition to a failed check.
  Explanation why_unrefuted(cfg::TransitionId id);
  /// A name as it stands in a sentence.
  std::string in_prose(const std::string& name) const { return quote_names_ ? "`" + name + "`" : name; }

 private:
  std::string name_of(const Cause& cause) const;

  const cfg::Graph& graph_;
  Causes causes_;
  std::string harder_;
  bool quote_names_;
};

}  // namespace ellcone::query
