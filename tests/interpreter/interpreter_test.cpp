#include "run/interpreter.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <sstream>

#include "interpreter/execution.hpp"
#include "run/trace.hpp"
#include "syntax/parse.hpp"

namespace ellcone::run {
namespace {

/// Leaves x as an interval close to 2.
const std::string inexact = "real x = 0; for k from 1 to 200 x = 0.3*x + 1.4;";

TEST(Interpreter, GivesEachConstructItsMeaning) {
  const std::vector<std::string> programs = {
      "real x = 0.1; x += 0.2; assert(x == 0.3); x /= 9; assert(30*x == 1);",
      "real x = 1, y = 2; (x, y) = (y, x); assert(x == 2 && y == 1);",
      ("const A = [[1, 2], [3, 4]]; real v[2] = [1, -1]; v = A*v/2 + [1, 0]; assert(v[0] == 0.5 && v[1] == "
       "-0.5);"),
      "real v[3] = 2; v += 1; v[1] = 0; v = -v*2; assert(v[0] == -6 && v[1] == 0);",
      ("int a = -7, b = 3; assert(a % b == -1 && -a % -b == 1); assert(-b^2 == -9 && a^3 == -343 && a^0 == "
       "1);"),
      "int a = 3; for k from 1 to 100 a *= 3; assert(a == 3^101 && (a + 1) % 3 == 1);",
      "real x = 3; assert(norm(x, 4) == 5 && sqrt(x*x/25) == 0.6 && abs(1 - x) == 2 && min(x, 7, 2) == 2);",
      "real x = 3; assert(clamp(x, 0, 1) == 1 && clamp(x, 5, 4) == 4 && max(x, -x) == 3);",
      ("real x = 1; assert(0.84147098480 < sin(x) && sin(x) < 0.84147098481 && cos(x - 1) == 1 && cos(x) < "
       "0.5404);"),
      ("int s = 0; for (int k = 0; k < 9; k++) { if (k == 2) continue; if (k == 5) break; s += k; } assert(s "
       "== 8);"),
      "int n = 3, s = 0; for k from 1 to n { n++; s += k; } assert(s == 6);",
      "real x = 0; if (x != 0 && 1/x > 0) x = 5; assert(x == 0 || 1/x > 0);",
      inexact + "real y = x; assert(y == x && x - y == 0 && -x + y == 0 && max(x, 1) == x && abs(-x) == x);",
      inexact + "x = clamp(7*x, -10, 10); assert(x <= 10 && x == 10);",
      inexact + "real y = 3*x/3; if (x < 2) y = 0; assert(y == 0);",
      inexact + "real y = 3*x/3; if (y == x) y = 0; assert(y == 0);",
      "double x = 0.1; x += 0.2; assert(x != 0.3 && x*2^54 == 5404319552844596);",
      "float x = 16777216; x = x + 1; assert(x == 16777216); x = x + 3; assert(x == 16777220);",
      "real r = 1 + 1/2^24 + 1/2^90; float x = r; assert(x == 1 + 1/2^23);",
      "float x = 16777216; int i = 16777217; if (x == i && i != 16777216) x = i - x; assert(x == 0);",
      "float x = 1e-45; assert(x == 1/2^149); x = x/2; assert(x == 0);",
      "float x = 0.1; int taken = 0; if (x == 0.1) taken = 1; assert(taken == 1 && x != 0.1);",
  };
  for (const std::string& text : programs) {
    const Execution run(text);
    EXPECT_EQ(run.outcome.ending, Ending::Exit) << text;
    EXPECT_FALSE(run.seen.checks.empty()) << text;
    EXPECT_EQ(run.seen.checks, std::string(run.seen.checks.size(), 'T')) << text;
  }
}

TEST(Interpreter, EndsForTheRightReason) {
  struct Case {
    std::string text;
    Ending ending;
    std::string checks;
  };
  const std::vector<Case> cases = {
      {"real x = 0; assert(x > 0); assert(x == 0);", Ending::Exit, "FT"},
      {"real x = 0; x = 1/x; assert(true);", Ending::CheckFailed, "F"},
      {"int n = 0; n = 1 % n;", Ending::CheckFailed, "F"},
      {"real x = 0; x = sqrt(x); x = sqrt(x - 1);", Ending::CheckFailed, "TF"},
      {"int n = 0; pick e in {5, 1/n}; assert(true);", Ending::CheckFailed, "F"},
      {"real x = 0; assume(x > 0); assert(true);", Ending::Dropped, ""},
      {"real x = 0; x = rand(1, x);", Ending::Dropped, ""},
      {"while (true) skip;", Ending::OutOfSteps, ""},
      {"int n = 2; while (true) n = n*n;", Ending::TooLarge, ""},
      {"real x = 1.1; while (true) x = x*x;", Ending::TooLarge, ""},
      {"real x = 0.9; while (true) x = x*x;", Ending::OutOfSteps, ""},
      {"real x = 2; x = sqrt(x); assert(x*x == 2); assert(x*x == 2 || x > 1);", Ending::Exit, "T?T"},
      {"real x = 2; x = sqrt(x); if (x*x == 2) x = 0;", Ending::Undecided, "T"},
  };
  for (const Case& expected : cases) {
    const Execution run(expected.text);
    EXPECT_EQ(run.outcome.ending, expected.ending) << expected.text;
    EXPECT_EQ(run.seen.checks, expected.checks) << expected.text;
  }
  EXPECT_EQ(Execution("while (true) skip;", {}, {.work = 100}).outcome.ending, Ending::OutOfWork);
}

TEST(Interpreter, OverflowsOnlyWhereItRounds) {
  const std::string text = "float x = 1e30; x = x*x/1e30;";
  const Execution narrow(text);
  ASSERT_EQ(narrow.outcome.ending, Ending::CheckFailed);
  EXPECT_EQ(narrow.program.checks[narrow.outcome.failures.at(0).check].kind, CheckKind::Overflow);
  EXPECT_EQ(Execution(text, {}, {.intermediates = Intermediates::Double}).outcome.ending, Ending::Exit);
  const std::string sum = "double x = 1e17, y = 1; y = x + y - x;";
  EXPECT_EQ(Execution(sum).value("y").low(), 0);
  EXPECT_EQ(Execution(sum, {}, {.intermediates = Intermediates::Exact}).value("y").low(), 1);
}

TEST(Interpreter, FollowsTheUsualArithmeticConversionsOnRequest) {
  // The compiler is the oracle: each text is also C++.
  const float f = 0.7F;
  const float g = 1e-8F;
  const double d = 0.3;
  const int i = 16777217;
  const std::vector<std::pair<std::string, double>> cases = {
      {"f*0.1", f * 0.1},
      {"f*0.1f", f * 0.1F},
      {"f*f*d", f * f * d},
      {"d*f*f", d * f * f},
      {"f + g + d", f + g + d},
      {"d + f + g", d + f + g},
      {"d - (f + g)", d - (f + g)},
      {"i + 2 + f + d", static_cast<float>(i + 2) + f + d},
      {"i*d + i*f", i * d + static_cast<float>(i) * f},
      {"d*0.1f/3", d * 0.1F / 3},
      {"sqrt(f)", std::sqrt(static_cast<double>(f))},
      {"f*tenth + f*short_tenth", f * 0.1 + f * 0.1F},
  };
  const std::string start =
      "const tenth = 0.1, short_tenth = 0.1f; float f = 0.7f, g = 1e-8f; double d = 0.3; int i = 16777217;";
  const Settings as_in_c{.intermediates = Intermediates::AsInC};
  for (const auto& [text, expected] : cases)
    EXPECT_EQ(Execution(start + "double r = " + text + ";", {}, as_in_c).value("r").low(), expected) << text;
  const std::string branch = start + "int r = 0; if (f < 0.7) r += 1; if (f == 0.7f) r += 2;";
  EXPECT_EQ(Execution(branch, {}, as_in_c).value("r").low(), 3);
  EXPECT_EQ(Execution(branch).value("r").low(), 2);
}

TEST(Interpreter, ReplaysInTheRoundingThatFailsTheCheck) {
  // Rounded to float, the product overflows. Rounded as in C, it fails the assertion.
  const syntax::Program program = syntax::parse("float g = 2; double d = 1e40; d = d*g; assert(d < 1);");
  const auto last = static_cast<syntax::CheckId>(program.checks.size() - 1);
  std::ostringstream csv;
  EXPECT_EQ(trace_replay(program, {}, csv, last).failures.at(0).check, last);
  EXPECT_EQ(trace_replay(program, {}, csv, last - 1).failures.at(0).check, last - 1);
  EXPECT_EQ(trace_replay(program, {}, csv).failures.at(0).check, last - 1);
}

template <class Float>
void expect_as_in_c(const std::string& type) {
  const Execution run(
      type + " x = 0.3, y = 0.7; for k from 1 to 300 (x, y) = (1.5*x - 0.7*y/1.1 + sqrt(abs(y))/9, x);");
  auto x = static_cast<Float>(0.3);
  auto y = static_cast<Float>(0.7);
  for (int k = 0; k < 300; ++k) {
    y = std::exchange(x, static_cast<Float>(1.5) * x - static_cast<Float>(0.7) * y / static_cast<Float>(1.1) +
                             std::sqrt(std::abs(y)) / 9);
  }
  EXPECT_EQ(run.value("x").low(), Rational(x)) << type;
}

TEST(Interpreter, RoundsAsTheHardwareDoes) {
  expect_as_in_c<float>("float");
  expect_as_in_c<double>("double");
}

TEST(Interpreter, RaisesItsPrecisionUnnoticedAndEnclosesTheExactRun) {
  const syntax::Program program = syntax::parse(
      "real x = 0, y = 0; for k from 1 to 600 (x, y) = (1.5*x + y/(-10/7) - rand(-1, 1), min(x, 3));");
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    RandomChoices choices(seed);
    Recorder seen;
    const Outcome outcome = execute(program, choices, seen, {.precision = 64});
    EXPECT_GT(outcome.precision, 64);
    EXPECT_EQ(seen.heads, 601U);
    ASSERT_EQ(outcome.choices.size(), 600U);
    Rational x;
    Rational y;
    for (const ChoiceMade& choice : outcome.choices) {
      const Rational next = fraction(3, 2) * x - fraction(7, 10) * y - choice.value;
      y = std::min(x, Rational(3));
      x = next;
    }
    const Number& result = seen.last[0][0];
    EXPECT_FALSE(result.exact());
    EXPECT_TRUE(result.low() <= x && x <= result.high());
    EXPECT_LT(result.high() - result.low(), abs(x) / 1e17);
  }
}

TEST(Interpreter, ADenseProductEnclosesTheExactOne) {
  const Execution run(
      "const A = [[0.5, -0.31, 1/3, 0.2], [-0.7, 0.1, 0.45, -1e-9], [1, 0, 0, 0], [0.3, 0.3, -2/7, 0.6]];"
      "real x[4] = [1, -2, 0, 0.5]; for k from 1 to 150 { x = A*x; if (k % 3 == 0) x[3] = 1/3; }");
  const std::vector<Rational>& matrix = run.program.symbols[0].values;
  std::vector<Rational> x = {1, -2, 0, fraction(1, 2)};
  for (int k = 1; k <= 150; ++k) {
    std::vector<Rational> next(4);
    for (std::size_t i = 0; i < 16; ++i) next[i / 4] += matrix[i] * x[i % 4];
    if (k % 3 == 0) next[3] = fraction(1, 3);
    x = next;
  }
  for (std::size_t i = 0; i < 4; ++i) {
    const Number& result = run.seen.last[1][i];
    EXPECT_TRUE(result.low() <= x[i] && x[i] <= result.high());
    EXPECT_LT(result.high() - result.low(), 1e-18);
  }
}

TEST(Choices, AScriptIsFollowedThenDefaultsAndIsNeverTrusted) {
  const std::string text = "real x = 0; for k from 1 to 3 x += rand(1, 2);";
  EXPECT_EQ(Execution(text, {{0, {fraction(4, 3), 2}}}).value("x").low(), fraction(13, 3));
  EXPECT_EQ(Execution(text, {{0, {3}}}).outcome.ending, Ending::Refused);
  EXPECT_EQ(Execution("int n;", {{0, {fraction(1, 2)}}}).outcome.ending, Ending::Refused);
  EXPECT_EQ(Execution("float x;", {{0, {power(10, 39)}}}).outcome.ending, Ending::Refused);
  EXPECT_EQ(Execution("choose { skip; } or { skip; }", {{0, {2}}}).outcome.ending, Ending::Refused);
  EXPECT_EQ(Execution("pick e in {5, 7}; real x = e;", {{0, {1}}}).value("x").low(), 7);
}

TEST(Choices, SeededSourcesAreAllowedAndReachEveryBranch) {
  const syntax::Program program = syntax::parse(inexact +
                                                "while (true) { int n; real r = rand(-x, x/3); pick i in "
                                                "1..3; assert(i != 1); assert(i != 2); assert(i != 3); }");
  RandomChoices random(1);
  ExtremeChoices extreme(1);
  for (Choices* choices : std::initializer_list<Choices*>{&random, &extreme}) {
    Observer nobody;
    const Outcome outcome = execute(program, *choices, nobody, {.steps = 2000});
    EXPECT_EQ(outcome.ending, Ending::OutOfSteps);
    EXPECT_EQ(outcome.failures.size(), 3U);
  }
}

TEST(Trace, HasARowForEachHeadFailureAndTheExit) {
  std::ostringstream csv;
  const Outcome outcome = trace_random(
      syntax::parse("real v[2] = [0.1, 2];\nfor step from 1 to 2 {\nv = 3*v;\nassert(v[0] < 0.5); }"), 1, 10,
      csv);
  EXPECT_EQ(outcome.ending, Ending::Exit);
  EXPECT_EQ(csv.str(),
            "step,event,line,v[0],v[1],step'\n1,loop,2,0.1,2,1\n2,loop,2,0.3,6,2\n2,failed,4,0.9,18,\n"
            "3,loop,2,0.9,18,3\n3,exit,,0.9,18,\n");
}

TEST(Trace, ReplaysACounterexample) {
  const syntax::Program program = syntax::parse(
      "real a, b; while (true) { if (*) x = 0; x += rand(-1e-9, 1/3); assert(x < 1 || a == b); }");
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    RandomChoices choices(seed);
    Observer nobody;
    const Outcome found = execute(program, choices, nobody, {.steps = 20'000});
    ASSERT_EQ(found.failures.size(), 1U);
    std::ostringstream csv;
    const Outcome again = trace_replay(program, counterexample_of(program, found, found.failures[0]), csv);
    ASSERT_EQ(again.failures.size(), 1U);
    EXPECT_EQ(again.failures[0].iterations, found.failures[0].iterations);
    for (std::size_t k = 0; k < found.failures[0].choices; ++k)
      EXPECT_EQ(again.choices.at(k).value, found.choices[k].value);
  }
}

TEST(Trace, RefusesAMalformedCounterexample) {
  const syntax::Program program = syntax::parse("real x = rand(-1, 1);");
  const auto read = [&](const std::string& text) {
    return script_of(program, {.choices = {{program.sites[0], {text}}}}).choose({});
  };
  EXPECT_EQ(read("-2.5e-1"), fraction(-1, 4));
  EXPECT_EQ(read("010/30"), fraction(1, 3));
  for (const char* text : {"", "-", ".", "1/0", "1/-2", "1e", "1e999999999", "0x10", " 1", "nan", "1.2.3"}) {
    EXPECT_THROW(read(text), InputError) << text;
  }
  EXPECT_THROW(script_of(program, {.choices = {{{9, 9}, {"0"}}}}), InputError);
}

}  // namespace
}  // namespace ellcone::run
