// The runs of a translation's report, in the terms of the C. A report does not say in which order two choices
// were made, nor what the variables behind a temporary held, so each run is executed once more.
#pragma once

#include <memory>

#include "c_report/explanation.hpp"
#include "ellcone/report.hpp"

namespace ellcone::c_report {

/// It parses the translation only when first asked for a run.
class Runs {
 public:
  /// `check_count` is that of the translation's report.
  Runs(const SourceMap& map, std::size_t check_count) : map_(map), check_count_(check_count) {}

  /// Nothing if it need not be a run of the C, or does not fail the check when it rounds as C does.
  std::optional<Counterexample> counterexample(const Counterexample& translated, std::size_t check);
  /// Nothing if it need not be a run of the C.
  std::optional<Divergence> divergence(const Divergence& translated);

 private:
  const syntax::Program& program();

  const SourceMap& map_;
  std::size_t check_count_;
  std::unique_ptr<syntax::Program> program_;
  std::unique_ptr<Explanations> explanations_;
};

}  // namespace ellcone::c_report
