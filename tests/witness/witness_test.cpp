#include "witness/witness.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <sstream>

#include "run/trace.hpp"
#include "syntax/parse.hpp"
#include "witness/driver.hpp"
#include "witness/replayer.hpp"
#include "witness/subject.hpp"
#include "witness/trials.hpp"

namespace ellcone::witness {
namespace {

std::string filter(const std::string& check = "") {
  return "real x = 0, y = 0; while (true) {" + check + " (x, y) = (1.5*x - 0.7*y + 1.6*rand(-1, 1), x); }";
}

/// The absolute sum of that filter's impulse response.
double filter_peak() {
  double sum = 0;
  for (double x = 1.6, y = 0; std::abs(x) + std::abs(y) > 1e-15; y = std::exchange(x, 1.5 * x - 0.7 * y))
    sum += std::abs(x);
  return sum;
}

TEST(Counterexamples, AreFoundAndFailAgainWhenReplayed) {
  // The last check of each program is false.
  const std::vector<std::string> programs = {
      filter("assert(abs(x) <= " + std::to_string(filter_peak() - 1e-5) + ");"),
      filter("assert(x - 0.9*y >= -6.5);"),
      filter("assert(x*x + y*y <= 380);"),
      "real x = 0; while (true) { x = 0.999*x + rand(-1, 1); assert(x >= -860); }",
      "real x = 1; for y from 0 to inf { assert(x <= 1 + 1000*y); x = 1.05*x; }",
      ("real p = 0, q = 0; while (true) { assert(norm(p, q) <= 50); (p, q) = (0.6*p - 0.8*q, 0.8*p + 0.6*q);"
       "  choose { p += 1; } or { p -= 1; } or { q += 1; } or { q -= 1; } }"),
      ("real x[16] = 0; while (true) { assert(x[11] - x[3] <= 40); pick i in 0..15; pick e in {-1, 1}; x[i] "
       "+= e; }"),
      ("real p = 0, q = 0; for y from 1 to 1000 { if (*) break; choose { p += 1; } or { q += 1; } } assert(q "
       "<= 999);"),
      ("int n; assume(n >= 0); int i = 0; real x = 0; while (i < n) { x += rand(-1, 2); i++; } assert(x <= n "
       "+ 700);"),
      "real x = 0, y = 0; while (*) x += rand(0, 1); while (*) y -= rand(0, 1); assert(x < 90 || y > -70);",
      "real x = 0; int n = 0; while (x < 100) { x += rand(-1, 2); n++; } assert(n > 50);",
      "real x = 0; int n = 0; while (x < 100) { x += rand(-1, 2); n++; } assert(n < 400);",
      "real x = 0; int n = 0; while (x < 100) { x += rand(-1, 2); n++; } assert(x < 101.99);",
      "real p = 0; for i from 0 to inf { for j from 0 to 999 { p += rand(-1, 1); } assert(p < 7500); }",
      ("real level = 5; int open = 1; while (true) { if (level >= 9) open = 0; if (level <= 2) open = 1;"
       "  if (open == 1) level += rand(0.1, 0.6); else level -= rand(0.1, 0.4); assert(level >= 1.601); }"),
      ("real x = 0, y = 0; while (true) { (x, y) = (clamp(1.5*x - 0.7*y + 1.6*rand(-1, 1), -10, 10), x); "
       "assert(x - y < 5); }"),
      "real x = 0; while (true) { x = rand(x - 1, x + 0.5); assert(x < 300); }",
      "real x, y; assume(x + y <= 1 && x - y >= 0.5 && y >= 0.2); assert(x > 0.71);",
      "real x = rand(0, 1); assert(x*(1 - x) < 0.2499);",
      "int n; assume(n > 1000000); assert(n % 7 != 3);",
      "if (*) x = 1; assert(x < 5);",
      "real x = rand(-1, 1); x = 1/(3*x - 1);",
      "real x = 0; while (true) { x = 0.9*x + rand(-1, 1); real y = 1/(x - 4.2); }",
      "real x = 0; while (true) { x = 0.9*x + rand(-1, 1); real y = sqrt(x + 9.99); }",
      "int n = 0; while (true) { n += randint(2, 5); int m = 7 % (n - 101); }",
      "float x = 1; while (true) x = 1.1*x + rand(0, 1);",
      "double x = 1; while (true) x = -2*x + rand(0, 1);",
      "double x; x = x + x;",
      "float x = 0; while (true) x = -1.1*x + rand(-1, 1);",
      "float x; assume(x > 2); while (x > 0) x -= 1; assert(x > -0.5);",
      "float t = 0; for tick from 1 to 100000 t += 0.1f; assert(t >= 9999);",
  };
  for (const std::string& text : programs) {
    Subject subject(text);
    subject.search();
    const CheckReport& check = subject.report.checks.back();
    EXPECT_EQ(check.verdict, Verdict::Violated) << text;
    if (!check.counterexample) continue;
    std::ostringstream csv;
    const run::Outcome outcome = run::trace_replay(subject.program, *check.counterexample, csv);
    EXPECT_EQ(std::ranges::count(outcome.failures, subject.report.checks.size() - 1, &run::Failure::check), 1)
        << text;
  }
}

TEST(Counterexamples, AreShortAndShowWhatTheCheckReads) {
  Subject subject("real x[3] = 0; while (true) { assert(x[1] <= 7.5); x[1] += rand(-1, 0.25); }");
  subject.search();
  const Counterexample found = subject.report.checks[0].counterexample.value_or(Counterexample());
  EXPECT_LE(found.turns, 34U);
  ASSERT_EQ(found.choices.size(), 1U);
  EXPECT_EQ(found.choices[0].values.front(), "0.25");
  ASSERT_EQ(found.state.size(), 1U);
  EXPECT_EQ(found.state[0].first, "x[1]");
  EXPECT_GT(found.state[0].second, 7.5);
}

TEST(Counterexamples, AreNotInventedForTrueChecks) {
  for (const std::string& text :
       {filter("assert(x <= " + std::to_string(filter_peak() + 1e-5) + ");"),
        std::string("real x = 0; while (true) { x = 0.9*x + rand(0, 0.1); assert(x < 1); }"),
        std::string("real x = 1e17; x += 1; assert(x > 1e17);")}) {
    Subject subject(text);
    subject.search({}, {.effort = 0.1});
    EXPECT_EQ(subject.report.checks[0].verdict, Verdict::Unknown) << text;
  }
}

TEST(Bounds, AreAttainedWithoutHints) {
  struct Case {
    std::string text;
    double low;
    double high;
    bool at_exit = false;
  };
  const std::vector<Case> cases = {
      {filter(), -filter_peak() - 1e-9, filter_peak() + 1e-9},
      {"real x = 0; while (true) { if (*) x = -0.5*x + 1; else x = 0.5*x; }", 0, 1},
      {"real x = 5; while (true) { if (x < 9) x += rand(0.125, 0.625); else x = 5; }", 5, 9.625},
      {"real x = 0; while (x < 100) x += rand(1, 2);", 100, 102, true},
      {"real x = 0; for k from 1 to 500 x += rand(-1, 2);", -500, 1000, true},
      {"real x = 0; for k from 1 to 3 x += rand(-1, 2);", -3, 6},
  };
  for (const Case& expected : cases) {
    Subject subject(expected.text);
    const VariableBound& bound = subject.claim(expected.low, expected.high, expected.at_exit);
    subject.search();
    const double tolerance = 5e-4 * (expected.high - expected.low);
    EXPECT_NEAR(bound.reached_low.value_or(NAN), expected.low, tolerance) << expected.text;
    EXPECT_NEAR(bound.reached_high.value_or(NAN), expected.high, tolerance) << expected.text;
  }
}

TEST(Bounds, AHintLeadsWhereTheSearchAloneDoesNot) {
  // A combination lock: only the one branch that counts n up, 24 times running, lets x move.
  const std::string text =
      "real x = 0; int n = 0; while (true) { if (n >= 24) x = rand(0, 1);"
      "  choose { n = 0; } or { if (n < 12) n++; else n = -1; } or { if (n >= 12) n++; else n = -2; } }";
  Subject alone(text);
  const VariableBound& missed = alone.claim(0, 1);
  alone.search();
  EXPECT_EQ(missed.reached_high, 0.0);

  Subject subject(text);
  const VariableBound& bound = subject.claim(0, 1);
  const cfg::View& loop = subject.graph.loops[0];
  const Model model(subject.graph);
  Simulator simulator(model);
  Driver driver(simulator);
  driver.set_limit(1'000'000);
  const Path path =
      driver.run(Goal::extreme(model, loop.locations, loop.variables[1], 1), {.greedy = true}, 26).best.path;
  // The hint has the transitions, but neither the way in from the entry nor the inputs.
  Hint hint{SparseVector::unit(loop.variables[0]), {}};
  for (std::size_t k = 1; k < path.size(); ++k) hint.transitions.push_back(path.transition(k));
  subject.search({hint});
  EXPECT_EQ(bound.reached_high, 1.0);
}

TEST(Bounds, AreRoundedInward) {
  Subject subject("real x = 0.1, point = 0.1; if (*) x = 0.3;");
  const VariableBound& bound = subject.claim(0.09, 0.31, true);
  subject.search();
  EXPECT_EQ(bound.reached_low, to_double(fraction(1, 10), Rounding::Up));
  EXPECT_EQ(bound.reached_high, to_double(fraction(3, 10), Rounding::Down));
  EXPECT_EQ(subject.report.exit.bounds[1].reached_low, 0.1);
  EXPECT_EQ(subject.report.exit.bounds[1].reached_high, 0.1);
}

TEST(Faults, ARunThatContradictsTheReportThrows) {
  const std::vector<std::function<void(Subject&)>> false_claims = {
      [](Subject& subject) { subject.claim(0, std::nextafter(3.0, 0.0)); },
      [](Subject& subject) { subject.claim(4, 5, true); },
      [](Subject& subject) { subject.report.checks[0].verdict = Verdict::Proved; },
      [](Subject& subject) { subject.report.checks[1].verdict = Verdict::Unreachable; },
      [](Subject& subject) { subject.report.loops[0].reachable = false; },
      [](Subject& subject) { subject.report.exit.reachable = false; },
  };
  for (const auto& make_claim : false_claims) {
    Subject subject("real x = 0; while (x < 3) x++; assert(x < 3); assert(x > 0);");
    make_claim(subject);
    EXPECT_THROW(subject.search(), std::logic_error);
  }
}

TEST(Samples, AreBoundedAndEndAtTheExtreme) {
  Subject subject("real x = 0; for y from 3 to inf x = 0.99*x + rand(-1, 1);");
  const VariableBound& bound = subject.claim(-100, 100);
  LoopReport& loop = subject.report.loops[0];
  loop.counter = "y";
  subject.search({}, {.samples = true});
  for (const SampleRun& run : loop.runs) {
    EXPECT_LE(run.states.size(), 402U);
    ASSERT_EQ(run.counter.size(), run.states.size());
    EXPECT_EQ(run.counter.front(), 3);
    EXPECT_EQ(run.counter.back(), run.states.back().at(1));
  }
  EXPECT_EQ(std::ranges::count(loop.runs, false, &SampleRun::extreme), 4);
  const auto highest = std::ranges::find(loop.runs, "highest x", &SampleRun::label);
  ASSERT_NE(highest, loop.runs.end());
  EXPECT_NEAR(highest->states.back()[0], bound.reached_high.value_or(NAN), 1e-6);
  EXPECT_GT(highest->states.back()[0], 99.9);
}

TEST(Samples, FollowTheEdgeOfACone) {
  Subject subject("real x = 0; while (true) x += rand(-1, 2);");
  subject.search({}, {.samples = true});
  const std::vector<SampleRun>& runs = subject.report.loops[0].runs;
  const auto lowest = std::ranges::find(runs, "lowest x", &SampleRun::label);
  ASSERT_NE(lowest, runs.end());
  EXPECT_GE(lowest->states.size(), 30U);
  for (std::size_t k = 0; k < lowest->states.size(); ++k)
    EXPECT_EQ(lowest->states[k][0], -lowest->counter[k]);
}

TEST(Arguments, CoverASlowTransient) {
  const Subject subject("real x = 0, y = 0; while (true) { y = sin(x); x = 0.99*x + rand(0, 1); }");
  double highest = 0;
  for (const auto& transition : run_trials(Model(subject.graph)).arguments) {
    for (const auto& local : transition) {
      for (const auto& range : local) highest = std::max(highest, range.second);
    }
  }
  EXPECT_NEAR(highest, 100, 0.1);
}

TEST(Replayer, GuessesTheExactValueOfADouble) {
  EXPECT_EQ(simple_rational(0.1 + 0.2), fraction(3, 10));
  EXPECT_EQ(simple_rational(-2.0 / 3), fraction(-2, 3));
  EXPECT_EQ(simple_rational(1e300), power(10, 300));
  EXPECT_EQ(simple_rational(2.5e-9), fraction(25, 10'000'000'000));
}

}  // namespace
}  // namespace ellcone::witness
