#include <gtest/gtest.h>

#include <sstream>

#include "c_report/choices.hpp"
#include "c_report/hand_made.hpp"
#include "c_report/tools.hpp"
#include "cfg/lowering.hpp"
#include "syntax/parse.hpp"

namespace ellcone::c_report {
namespace {

using State = std::vector<std::pair<std::string, double>>;
using Kind = c::InputOrigin::Kind;

std::string replayed(const HandMade& made, const Counterexample& run) {
  const SourceMap map(made.translation);
  const syntax::Program program = syntax::parse(made.translation.program);
  ChoicesFromC choices(map, program, run.choices);
  std::ostringstream csv;
  trace_in_c(map, program, choices, run.turns, csv);
  return csv.str();
}

TEST(CRuns, TheCopiesOfAnInputGiveOneListInOrderOfTime) {
  const HandMade made = two_calls();
  const Counterexample run = made.report().checks.at(0).counterexample.value();
  ASSERT_EQ(run.choices.size(), 1U);
  EXPECT_EQ(run.choices[0].file, "lib/step.c");
  EXPECT_EQ(run.choices[0].position.column, 20);
  EXPECT_EQ(run.choices[0].values, (Strings{"1", "0", "1", "0"}));
  EXPECT_EQ(run.state, (State{{"tally.sum", 2}}));
  EXPECT_EQ(replayed(made, run), "step,event,line,tally.sum\n1,loop,2,0\n2,loop,2,1\n2,failed,4,2\n");
}

TEST(CRuns, AStoredRunMayRepeatItsValuesButMustFitTheProgram) {
  const HandMade made = two_calls();
  Counterexample run{.turns = 2, .choices = {{{2, 20}, {}, {{{"1", "0"}, 2}}, "../moved/step.c"}}};
  EXPECT_TRUE(replayed(made, run).ends_with("2,failed,4,2\n"));
  run.choices[0].values = {"one"};
  EXPECT_THROW(replayed(made, run), Misfit);
  EXPECT_THROW(replayed(made, {.choices = {{{2, 20}, {"1"}}}}), Misfit);
}

TEST(CRuns, TheCycleOfADivergenceIsInOrderOfTimeToo) {
  HandMade made({{"a.c", "for (;;) input();"}});
  made.names({{"x", "s.x"}}).line("int x = 0;", "for").line("while (true) {", "for (;;)");
  made.input("x += randint(2, 2);", "input").input("x += randint(3, 3);", "input").line("}");
  const Divergence divergence{.step = "10", .cycle = {{{3, 6}, {"2", "2"}}, {{4, 6}, {"3", "3"}}}};
  const FileReport translated{
      .loops = {{.position = {2, 1}, .bounds = {{.name = "x", .divergence = divergence}}}}};
  const VariableBound bound = report_on_c(made.translation, translated).report.loops.at(0).bounds.at(0);
  EXPECT_EQ(bound.divergence.value().cycle.at(0).values, (Strings{"2", "3", "2", "3"}));
}

TEST(CRuns, AnInfinityTakesThePlaceOfItsCallsValue) {
  HandMade made({{"a.c", "x = nondet(); assert(x != -INFINITY);"}});
  made.input("double x = rand(0, 1);", "nondet").input("int k = randint(-1, 2);", "nondet", Kind::Class);
  const Counterexample run =
      made.assertion("k >= 0", "x != -INFINITY").report().checks.at(0).counterexample.value();
  EXPECT_EQ(run.choices.at(0).values, Strings{"-inf"});
  EXPECT_NE(replayed(made, run).find("failed"), std::string::npos);
}

TEST(CRuns, ARunThatGuessesIsNoEvidence) {
  HandMade made({{"a.c", "assert(early); s = signbit(x); assert(s);"}});
  made.names({{"s", "s"}}).line("int s = 0;", "s =").assertion("s == 1", "early");
  const FileReport report =
      made.input("s = randint(0, 1);", "signbit", Kind::Unknown).assertion("s == 1", "assert(s)").report();
  EXPECT_EQ(report.checks.at(0).verdict, Verdict::Violated);
  EXPECT_EQ(report.checks.at(1).verdict, Verdict::Unknown);
  EXPECT_FALSE(report.checks.at(1).counterexample);
  EXPECT_EQ(report.exit.bounds.at(0).high, 1);
  EXPECT_FALSE(report.exit.bounds.at(0).reached_high);
  EXPECT_EQ(report.exit.bounds.at(0).decimals.reached_high, "");
}

TEST(CRuns, AnInfiniteOperandIsNoFailureOfTheC) {
  HandMade made({{"a.c", "x + 1"}});
  made.line("assert(false);", "x").checks(CheckKind::Assertion, CheckKind::Finite, "x ^+ 1");
  const CheckReport check = made.report().checks.at(0);
  EXPECT_EQ(check.verdict, Verdict::Unknown);
  EXPECT_FALSE(check.counterexample);
}

TEST(CRuns, AStateHasTheVariablesInScopeBehindATemporary) {
  HandMade made({{"a.c", "assert(ok(a) && b); if (c) reach_error();"}});
  made.names({{"a", "a"}, {"b", "b"}, {"c", "c"}, {"y", "y", {}, "ok"}, {"unused", "unused", {}, "ok"}});
  for (const char* text : {"int a = 1;", "int b = 2;", "int c = 3;", "int t = 0;", "if (a > 5) {",
                           "int unused = 7;", "t = unused;", "} else {", "int y = b;", "t = y;", "}"})
    made.line(text, "ok");
  made.assertion("t == 0", "ok(a) && b")
      .line("if (c > 0) {", "if")
      .assertion("false", "reach_error()")
      .line("}");
  const FileReport report = made.report();
  EXPECT_EQ(report.checks.at(0).counterexample.value().state, (State{{"a", 1}, {"b", 2}}));
  EXPECT_EQ(report.checks.at(1).counterexample.value().state, (State{{"c", 3}}));
}

TEST(CRuns, ACheckThatImpLacksEndsTheRunAsAFailure) {
  HandMade made({{"a.c", "p->x"}});
  made.line("int p = 0;", "p")
      .line("assert(p != 0);", "p")
      .checks(CheckKind::Assertion, CheckKind::NullPointer, "p^->x");
  made.line("assume(p != 0);", "p");
  EXPECT_EQ(made.report().checks.at(0).kind, CheckKind::NullPointer);
  run::RandomChoices choices(1);
  std::ostringstream csv;
  const run::Outcome outcome =
      trace_in_c(SourceMap(made.translation), syntax::parse(made.translation.program), choices, 1, csv);
  EXPECT_EQ(outcome.ending, run::Ending::CheckFailed);
}

TEST(CGraph, HasTheNamesAndLinesOfTheC) {
  const HandMade made = two_calls();
  syntax::Program program = syntax::parse(made.translation.program);
  cfg::Graph graph = cfg::lower(program);
  const std::string dot = graphviz_in_c(SourceMap(made.translation), std::move(graph));
  for (const char* part : {"tally.sum := ", "loop, line 2\\l", "turns@2 counts", "line 2 of lib/step.c"})
    EXPECT_NE(dot.find(part), std::string::npos) << part << " is not in " << dot;
}

}  // namespace
}  // namespace ellcone::c_report
