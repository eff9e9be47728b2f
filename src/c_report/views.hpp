// What holds at the loops' heads and at the exit, in the terms of the C. A claim that mentions a variable of
// the translator's own is left out.
#pragma once

#include "c_report/names.hpp"
#include "c_report/runs.hpp"

namespace ellcone::c_report {

class Views {
 public:
  Views(const SourceMap& map, const FileReport& translated, Runs& runs);

  /// Each inlined call has its own copy of a loop. A loop that the translator has made up is left out.
  std::vector<LoopReport> loops() const;
  ExitReport exit() const;
  std::vector<TraceStep> trace() const;
  std::vector<Boundary> boundaries(const CheckReport& check) const;

 private:
  std::vector<VariableBound> bounds(const std::vector<VariableBound>& all, const Names& names) const;
  std::vector<ModeReport> modes(const std::vector<ModeReport>& all, const Names& names) const;
  LoopReport loop(std::size_t index) const;

  const SourceMap& map_;
  const FileReport& translated_;
  Runs& runs_;
  /// No report says which run reached a value. So if any run may not be one of the C, none is shown.
  bool runs_are_real_;
  std::vector<Names> names_;                   ///< By loop of the translation.
  std::map<std::size_t, std::size_t> places_;  ///< Of the loops that are kept, among loops().
};

}  // namespace ellcone::c_report
