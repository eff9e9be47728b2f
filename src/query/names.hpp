// What a report calls the variables at one location.
#pragma once

#include <map>
#include <string>

#include "certify/certifier.hpp"

namespace ellcone::query {

/// A loop's own count of turns goes by the name of a program variable that equals it, and else by "#turns",
/// "#turns2" and so on from the outermost loop in: no line number, so that baselines survive edits.
class Names {
 public:
  Names(const cfg::Graph& graph, const certify::Certified& certified, cfg::LocationId location);

  std::string operator()(Var var) const;
  /// Without the brackets round a ghost's form.
  std::string bare(Var var) const;
  std::string format(const LinearForm& form) const;
  /// The name of the array whose elements are just these variables.
  std::optional<std::string> array(const std::vector<Var>& variables) const;
  /// Whether a counter has taken this variable's name.
  bool stands_for_counter(Var var) const { return aliases_.contains(var); }

 private:
  const cfg::Graph& graph_;
  const proof::Proof& proof_;
  std::map<Var, std::string> counters_;
  std::set<Var> aliases_;
};

}  // namespace ellcone::query
