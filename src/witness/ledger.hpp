// Enters the values and failures of replayed runs into the report. A run that passes a proved bound or fails
// a proved check would show a fault of ours, and is reported as one.
#pragma once

#include <memory>

#include "ellcone/report.hpp"
#include "run/interpreter.hpp"
#include "run/reads.hpp"

namespace ellcone::witness {

/// A replay up to one of its visits to a head.
struct Moment {
  std::shared_ptr<const run::Outcome> outcome;
  std::size_t iterations = 0;
};

/// One reported scalar at one loop's head, or at the exit.
struct Cell {
  syntax::SymbolId symbol = 0;
  std::size_t element = 0;
  VariableBound* bound = nullptr;

  struct Extreme {
    double score = 0;  ///< The value, or minus it for the lowest; minus infinity until one is seen.
    run::Number value;
    Moment moment;
  };
  Extreme lowest;
  Extreme highest;
};

/// Throws std::logic_error when a run contradicts something that the report has as proved.
class Ledger : public run::Observer {
 public:
  Ledger(const syntax::Program& program, FileReport& report);

  /// By LoopId, and the exit last; each in the order of the report's bounds.
  const std::vector<std::vector<Cell>>& views() const { return views_; }

  /// Runs the program until it has made `visits` visits to the heads that `counted` marks.
  std::shared_ptr<const run::Outcome> replay(run::Choices& choices, const run::Settings& settings,
                                             const std::vector<bool>& counted, std::size_t visits);
  std::size_t visits_made() const { return visits_; }
  /// Writes the reached values.
  void close();

 private:
  bool wants_more() const override { return visits_ < visits_wanted_; }
  void at_head(syntax::LoopId loop, const run::State& state) override;
  void before_failure(const syntax::Stmt& stmt) override { failing_ = &stmt; }
  void at_check(syntax::CheckId check, run::Truth holds, const run::State& state) override;
  void at_exit(const run::State& state) override;
  void note(std::vector<Cell>& view, const run::State& state);

  const syntax::Program& program_;
  FileReport& report_;
  std::vector<std::vector<Cell>> views_;
  const syntax::Stmt* failing_ = nullptr;

  Moment now_;
  const std::vector<bool>* counted_ = nullptr;
  std::size_t visits_ = 0;
  std::size_t visits_wanted_ = 0;
  std::map<syntax::CheckId, Counterexample> failing_states_;  ///< Only the states are filled.
};

}  // namespace ellcone::witness
