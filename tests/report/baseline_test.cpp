#include "report/baseline.hpp"

#include <gtest/gtest.h>

#include <fstream>
#include <functional>
#include <sstream>

#include "report/matching.hpp"
#include "report/movement.hpp"
#include "report/read.hpp"
#include "report/sample.hpp"

namespace ellcone::report {
namespace {

/// One letter for each change: Regression, Improvement or Note.
std::string kinds(const std::vector<FileReport>& before, const std::vector<FileReport>& now) {
  Document document{now};
  document.changes = compare(read_json(to_json({before})), document.files, 0.01);
  std::string letters;
  for (const Change& change : *document.changes) letters += "RIN"[static_cast<int>(change.kind)];
  EXPECT_EQ(exit_code(document),
            letters.find('R') == std::string::npos ? ExitCode::Settled : ExitCode::Unsettled);
  return letters;
}

struct Edit {
  std::string name;
  std::string expected;
  std::function<void(FileReport&)> apply;
};

TEST(Baseline, FailsOnlyOnARegression) {
  const std::vector<Edit> edits = {
      {"known unknowns", "", [](FileReport&) {}},
      {"moved lines", "",
       [](FileReport& file) {
         file.loops[0].position.line += 7;
         for (CheckReport& check : file.checks) check.position = {check.position.line + 7, 1};
       }},
      {"reordered checks", "", [](FileReport& file) { std::swap(file.checks[0], file.checks[2]); }},
      {"no longer proved", "R", [](FileReport& file) { file.checks[0].verdict = Verdict::Unknown; }},
      {"now proved", "I", [](FileReport& file) { file.checks[1].verdict = Verdict::Proved; }},
      {"unknown, now violated", "N", [](FileReport& file) { file.checks[1].verdict = Verdict::Violated; }},
      {"new and unproved", "R", [](FileReport& file) { file.checks.push_back({.text = "f < 3"}); }},
      {"a second copy of an unknown", "R", [](FileReport& file) { file.checks.push_back(file.checks[1]); }},
      {"a proved twin before a known failure", "",
       [](FileReport& file) {
         file.checks.insert(file.checks.begin(), {.text = "x < 1", .verdict = Verdict::Proved});
       }},
      {"check removed", "N", [](FileReport& file) { file.checks.erase(file.checks.begin()); }},
      {"within tolerance", "", [](FileReport& file) { *file.loops[0].bounds[0].high *= 1.009; }},
      {"past tolerance", "R", [](FileReport& file) { *file.loops[0].bounds[0].high *= 1.011; }},
      {"narrowed", "I", [](FileReport& file) { file.loops[0].bounds[0].low = -10; }},
      {"lost at the exit", "R", [](FileReport& file) { file.exit.bounds[0].low.reset(); }},
      {"variable removed", "N", [](FileReport& file) { file.loops[0].bounds.pop_back(); }},
      {"edited header", "R",
       [](FileReport& file) {
         file.loops[0].text = "while (true)";
         file.loops[0].bounds[0].high = 30;
       }},
      {"a wider twin before the loop", "",
       [](FileReport& file) {
         file.loops.push_back(file.loops[0]);
         file.loops[0].bounds[0].high = 30;
       }},
      {"renamed", "N", [](FileReport& file) { file.path = "other.imp"; }},
  };
  for (const Edit& edit : edits) {
    FileReport now = sample_report();
    edit.apply(now);
    EXPECT_EQ(kinds({sample_report()}, {now}), edit.expected) << edit.name;
  }
}

TEST(Baseline, ReportsFilesThatCameOrWent) {
  FileReport other = sample_report();
  other.path = "other.imp";
  EXPECT_EQ(kinds({sample_report(), other}, {sample_report()}), "N");
  EXPECT_EQ(kinds({sample_report()}, {sample_report(), other}), "NRR");
}

TEST(Baseline, MatchesPathsAfterTheCheckoutMoved) {
  EXPECT_EQ(match_paths({"/old/a/x.imp", "/old/b/x.imp", "./y.imp"},
                        {"y.imp", "new/b/x.imp", "new/a/x.imp", "z.imp"}),
            (Matching{2, 1, 0, std::nullopt}));
}

TEST(Baseline, MeasuresToleranceAgainstTheRange) {
  const auto high = [](const VariableBound& before, const VariableBound& now, double tolerance = 0.01) {
    return movement(before, now, Side::Above, tolerance);
  };
  EXPECT_EQ(high({"x", -10, 0}, {"x", -10, 1e-9}), Movement::None);
  EXPECT_EQ(high({"x", 1000, 1001}, {"x", 1000, 1002}), Movement::Widened);
  EXPECT_EQ(high({"x", 0, 0}, {"x", 0, 1e-9}), Movement::Widened);
  EXPECT_EQ(high({"x", 0, safe_to_print(0.1, Side::Above)}, {"x", 0, 0.1}, 0), Movement::None);
}

TEST(Baseline, GivesAConstantItsToleranceWhetherOrNotItIsADouble) {
  for (const VariableBound& before :
       std::vector<VariableBound>{{"x", 0.5, 0.5},
                                  {"x", 0.09999999999999999, 0.10000000000000002},
                                  {"x", 0.333333333333333, 0.333333333333334}}) {
    const auto scaled = [&](double factor) {
      const double value = factor * before.high.value();
      return movement(before, {"x", value, value}, Side::Above, 0.01);
    };
    EXPECT_EQ(scaled(1.009), Movement::None);
    EXPECT_EQ(scaled(1.011), Movement::Widened);
  }
}

TEST(Baseline, ComparesGrowthFormulas) {
  const std::vector<std::pair<std::string, Movement>> cases = {
      {"-1 + 1.505*y", Movement::None},  {"3/2*y - 1", Movement::None},
      {"-1 + 1.6*y", Movement::Widened}, {"1.5*y", Movement::Widened},
      {"-1 + y", Movement::Narrowed},    {"-5 + 2*y", Movement::Widened},
      {"-1 + 1.5*t", Movement::Changed}, {"", Movement::Lost}};
  for (const auto& [formula, expected] : cases) {
    EXPECT_EQ(movement({.high_formula = "-1 + 1.5*y"}, {.high_formula = formula}, Side::Above, 0.01),
              expected)
        << formula;
  }
}

// Users keep baselines for years: this file must stay readable as it is.
TEST(Baseline, ReadsAStoredReportOfFormatOne) {
  std::ostringstream stored;
  stored << std::ifstream(ELLCONE_SOURCE_DIR "/tests/report/format1.json").rdbuf();
  Document document{{sample_report()}};
  document.changes = compare(read_json(stored.str()), document.files, 0.01);
  EXPECT_EQ(
      changes_text(document, {}),
      "loop.imp:3:3: improvement: f <= 15: was unknown, now proved\n"
      "loop.imp:5:3: regression: x < 1: was proved, now violated\n"
      "loop.imp:2:1: regression: upper bound of f at `for y from 0 to inf` widened: was 14, now 14.8372\n"
      "against the baseline: 2 regressions, 1 improvement\n");
}

}  // namespace
}  // namespace ellcone::report
