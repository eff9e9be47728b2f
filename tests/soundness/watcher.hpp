// Holds a run against a report.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ellcone/report.hpp"
#include "run/interpreter.hpp"
#include "soundness/affine.hpp"

namespace ellcone::soundness {

enum class Breach { Fault, Bound, Cone, Formula, Verdict, Reachability, Certificate };

struct Finding {
  Breach breach = Breach::Fault;
  std::string detail;
};

/// How much the runs put to the test.
struct Coverage {
  std::size_t states = 0;
  std::size_t cones = 0;
  std::size_t formulas = 0;
  std::size_t unread = 0;  ///< Cones and formulas passed over for a name that a run has no value for.
};

/// For one run.
class Watcher : public run::Observer {
 public:
  Watcher(const syntax::Program& program, const FileReport& report, Coverage& coverage);

  void at_head(syntax::LoopId loop, const run::State& state) override;
  void at_check(syntax::CheckId check, run::Truth holds, const run::State& state) override;
  void at_exit(const run::State& state) override;

  /// The first thing that the run did and the report rules out.
  const std::optional<Finding>& finding() const { return finding_; }

 private:
  void note_nesting(const syntax::Stmt& stmt, std::optional<syntax::LoopId> outer);
  void enter(std::string place, bool reachable, const std::vector<syntax::SymbolId>& scope,
             const run::State& state);
  std::optional<double> value_of(const std::string& name) const;
  std::optional<Estimate> evaluate(std::string_view text) const;
  void test_bound(const VariableBound& bound);
  void test_cone(const ConeReport& cone);
  void test_relation(const std::string& relation);
  void find(Breach breach, const std::string& what);

  const syntax::Program& program_;
  const FileReport& report_;
  Coverage& coverage_;
  std::vector<std::optional<syntax::LoopId>> outer_;  ///< By loop.
  std::vector<std::size_t> visits_;                   ///< To each loop's head since the loop was entered.
  std::optional<syntax::LoopId> loop_;
  std::string place_;
  std::map<std::string, const run::Number*> values_;
  std::optional<Finding> finding_;
};

}  // namespace ellcone::soundness
