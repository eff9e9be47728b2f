#include <gtest/gtest.h>

#include "c_report/hand_made.hpp"

namespace ellcone::c_report {
namespace {

/// The verdicts of the C's one check, whose copies have these.
std::vector<Verdict> merged(const std::vector<Verdict>& verdicts, bool has_origin = true) {
  HandMade made({{"a.c", "x / y"}});
  FileReport translated;
  for (const Verdict verdict : verdicts) {
    made.line("", "x / y");
    if (has_origin) made.checks(CheckKind::Division, CheckKind::Division, "x ^/ y");
    translated.checks.push_back({.kind = CheckKind::Division,
                                 .position = {made.translation.lines.back().line, 1},
                                 .verdict = verdict});
  }
  std::vector<Verdict> result;
  for (const CheckReport& check : report_on_c(made.translation, translated).report.checks)
    result.push_back(check.verdict);
  return result;
}

TEST(CChecks, HaveTheWorstVerdictOfTheirCopies) {
  using enum Verdict;
  EXPECT_EQ(merged({Unreachable, Unreachable}), std::vector{Unreachable});
  EXPECT_EQ(merged({Unreachable, Proved, Unreachable}), std::vector{Proved});
  EXPECT_EQ(merged({Proved, Unknown, Unreachable}), std::vector{Unknown});
}

TEST(CChecks, ThatStandForNoneOfTheCAreShownOnlyIfTheyMayFail) {
  using enum Verdict;
  EXPECT_TRUE(merged({Proved, Unreachable}, false).empty());
  EXPECT_EQ(merged({Proved, Unknown}, false), std::vector{Unknown});
  EXPECT_EQ(merged({Violated}, false), std::vector{Unknown});
}

TEST(CChecks, HaveTheFileThePlaceAndTheTextOfTheC) {
  const FileReport report = two_calls().report();
  ASSERT_EQ(report.checks.size(), 2U);
  EXPECT_EQ(report.checks[0].text, "tally.sum + 1 < 3");
  EXPECT_EQ(report.checks[0].file, "");
  EXPECT_EQ(report.checks[0].verdict, Verdict::Violated);
  EXPECT_EQ(report.checks[1].text, "t->sum += sign * ellcone_int(0, 1)");
  EXPECT_EQ(report.checks[1].file, "lib/step.c");
  EXPECT_EQ(report.checks[1].position.line, 2);
  EXPECT_EQ(report.checks[1].position.column, 10);
  EXPECT_EQ(report.loops.at(0).text, "for (;;)");
  EXPECT_EQ(report.loops.at(0).position.line, 2);
  EXPECT_EQ(report.arithmetic, "C's integer types");
}

/// A resonator, a sum that grows and a temporary that copies the state.
HandMade filter() {
  HandMade made({{"f.c", "\n\n\nwhile (1) { input(); assert(roll.z1 <= 100); }"}});
  made.names({{"z1", "roll.z1"}, {"z2", "roll.z2"}, {"gain", "pid.gain"}})
      .line("double z1 = 0;", "while")
      .line("double z2 = 0;", "while")
      .line("float copy = 0;", "while")
      .line("double gain = 1;", "while")
      .line("while (true) {", "while (1)")
      .assertion("z1 <= 100", "roll.z1 <= 100")
      .input("double u = rand(-1, 1);", "input()")
      .line("double next = 1.5*z1 - 0.7*z2 + u;", "input")
      .line("z2 = z1;", "input")
      .line("z1 = next;", "input")
      .line("copy = float(z1);", "input")
      .line("gain = 1.001*gain;", "input")
      .line("}");
  return made;
}

TEST(CLoops, SpeakOnlyOfTheVariablesOfTheC) {
  const FileReport report = filter().report({.trace = true, .samples = true});
  const LoopReport& loop = report.loops.at(0);
  EXPECT_EQ(names_of(loop.bounds), (Strings{"roll.z1", "roll.z2", "pid.gain"}));
  EXPECT_EQ(loop.cones.at(0).variables, (Strings{"roll.z1", "roll.z2"}));
  EXPECT_TRUE(loop.cones.at(0).formula.starts_with("sqrt(roll.z1^2 - ")) << loop.cones.at(0).formula;
  EXPECT_EQ(loop.bounds.at(2).hint, "check the coefficients, or limit the iterations of the loop at line 4");
  EXPECT_EQ(loop.runs.at(0).states.at(0), (std::vector{0.0, 0.0, 1.0}));
  EXPECT_EQ(report.checks.back().boundaries.at(0).linear.terms.at(0).first, "roll.z1");
  EXPECT_EQ(report.arithmetic, "IEEE 754 binary64");
  EXPECT_TRUE(std::ranges::any_of(report.trace, [](const TraceStep& step) {
    return step.sentence == "The base holds every value of roll.z1, roll.z2 as the loop starts.";
  }));
}

TEST(CLoops, AHintNeverAdvisesTheSyntaxOfImp) {
  HandMade made({{"f.c", "for (;;) v = sensor;"}});
  made.names({{"v", "adc.v"}}).line("real v = 0;", "for").line("while (true) {", "for (;;)");
  made.input("havoc v;", "sensor").line("}");
  EXPECT_EQ(made.report().loops.at(0).bounds.at(0).hint, "give adc.v a range, with ellcone_assume");
}

TEST(CLoops, AreNeverReachedOnlyIfNoCopyIs) {
  HandMade made({{"f.c", "while (a) {} while (b) {} memset(v, 0, n);"}});
  made.line("", "while (a)")
      .line("", "while (a)")
      .line("", "while (b)")
      .line("", "while (b)")
      .line("", "memset");
  const FileReport translated{.loops = {{.position = {1, 1}, .reachable = false},
                                        {.position = {2, 1}},
                                        {.position = {3, 1}, .reachable = false},
                                        {.position = {4, 1}, .reachable = false},
                                        {.position = {5, 1}, .unrolled = true}}};
  const std::vector<LoopReport> loops = report_on_c(made.translation, translated).report.loops;
  ASSERT_EQ(loops.size(), 2U);
  EXPECT_TRUE(loops[0].reachable);
  EXPECT_EQ(loops[1].text, "while (b)");
  EXPECT_FALSE(loops[1].reachable);
}

TEST(CDiagnostics, WarningsAboutTheTextOfImpAreDroppedAndNotesAreMoved) {
  HandMade made({{"a.c", ""}, {"b.h", "\n\n  x = 1;"}});
  made.line("", "x = 1;");
  const FileReport translated{
      .diagnostics = {{Severity::Warning, {1, 5}, "not as in C", "", "integer-division"},
                      {Severity::Note, {1, 5}, "too many paths"},
                      {Severity::Warning, {}, "the time ran out"}}};
  const std::vector<Diagnostic> shown = report_on_c(made.translation, translated).report.diagnostics;
  ASSERT_EQ(shown.size(), 2U);
  EXPECT_EQ(shown[0].file, "b.h");
  EXPECT_EQ(shown[0].position.line, 3);
  EXPECT_EQ(shown[1].position.line, 0);
}

TEST(CDiagnostics, ALimitIsBadInputAndAnyOtherRefusalIsAFault) {
  const auto report_of = [](const std::string& text) {
    return HandMade({{"a.c", "\n  int v[N];"}}).line(text, "int v").report();
  };
  const FileReport large = report_of("int v[900000] = 0;");
  EXPECT_EQ(large.status, Status::BadInput);
  EXPECT_EQ(large.diagnostics.at(0).position.line, 2);
  EXPECT_EQ(large.diagnostics.at(0).position.column, 3);
  EXPECT_EQ(report_of("int = ;").status, Status::Fault);
}

}  // namespace
}  // namespace ellcone::c_report
