// What a report calls the variables at a loop's head.
#pragma once

#include <map>
#include <string>

#include "query/results.hpp"

namespace ellcone::query {

/// A loop's own count of iterations goes by the name of a program variable that equals it, and else by
/// "#turns",
/// "#turns2" and so on by its depth in the text: no line number, so that baselines survive edits. A ghost
/// of the proof goes by the form that it is certified to equal there.
class Names {
 public:
  Names(const Analysis& analysis, const cfg::View& view, cfg::LocationId head);
  /// Leaves the counts of iterations unnamed, which is enough for a condition of the program.
  Names(const cfg::Graph& graph, const certify::Certified& certified, const cfg::View& view,
        cfg::LocationId head);

  /// A variable that is out of scope, or hidden by another of its name, has none: a formula with it would be
  /// read as saying something else.
  bool has(Var var) const { return names_.contains(var); }
  bool has_all(const std::vector<Var>& variables) const;
  bool has_all(const SparseVector& form) const;

  std::string operator()(Var var) const;
  /// Without the brackets round a ghost's form.
  const std::string& bare(Var var) const { return names_.at(var); }
  std::string format(const LinearForm& form) const;
  /// The name of the array whose elements are just these variables.
  std::optional<std::string> array(const std::vector<Var>& variables) const;
  /// Whether a counter has taken this variable's name.
  bool stands_for_counter(Var var) const { return stand_ins_.contains(var); }
  /// The counters and ghosts that go by a form which they equal.
  const std::map<Var, LinearForm>& aliases() const { return aliases_; }

 private:
  void name_counters(const Analysis& analysis, cfg::LocationId head);
  void name_ghosts(const certify::Certified& certified, cfg::LocationId head);

  const cfg::Graph& graph_;
  std::map<Var, std::string> names_;
  std::set<Var> stand_ins_;
  std::map<Var, LinearForm> aliases_;
};

}  // namespace ellcone::query
