#include <gtest/gtest.h>

#include <random>

#include "run/folding.hpp"
#include "run/trace.hpp"
#include "witness/subject.hpp"
#include "witness/trend.hpp"

namespace ellcone::witness {
namespace {

TEST(LongRuns, FailAndAreStoredShortAndReplay) {
  for (const char* text :
       {"real s = 0; while (true) { s += 0.01*rand(-1, 1); assert(abs(s) <= 1000); }",
        "int n = 0; while (*) n += randint(-1, 2); assert(n < 250000);",
        ("real a = 0, b = 0; for i from 1 to 110000 { a += rand(0, 1); b += rand(0, 1); }"
         "assert(a - b < 1e5);"),
        "real x = 0, y = 0; while (true) { (x, y) = (x - y + rand(-1, 1), x); assert(x < 80000); }",
        "float x = 1; while (true) x = 1.0007f*x + rand(0, 1);",
        ("int s = 0, m = 0, h = 0; while (true) { s += randint(0, 1); if (s == 300) { s = 0; m++; }"
         "  if (m == 200) { m = 0; h++; } assert(h < 2); }")}) {
    Subject subject(text);
    subject.search();
    const Counterexample found = subject.report.checks.back().counterexample.value_or(Counterexample());
    EXPECT_GE(found.turns, 100'000U) << text;
    std::size_t stored = 0;
    for (const SiteChoices& site : found.choices) {
      stored += site.values.size();
      for (const Repeat& repeat : site.repeats) stored += repeat.values.size();
    }
    EXPECT_LE(stored, 30U) << text;
    run::ScriptedChoices choices = run::script_of(subject.program, found);
    run::Observer nobody;
    const run::Outcome outcome = run::execute(subject.program, choices, nobody, {.steps = found.turns});
    ASSERT_EQ(outcome.failures.size(), 1U) << text;
    EXPECT_EQ(outcome.failures[0].iterations, found.turns) << text;
  }
}

TEST(LongRuns, ACycleOfInputsShowsADriftThatOnlyRoundingCauses) {
  // A high-pass filter whose pole has been rounded to one. In exact arithmetic its output stays below 3.
  Subject subject(R"(float c = 0.9999934, a = 1.999986887, b = -0.999986887, x1 = 0, x2 = 0, y1 = 0, y2 = 0;
    while (true) {
      float u = rand(-1, 1), y = u*c - x1*(2*c) + x2*c + y1*a + y2*b;
      x2 = x1; x1 = u; y2 = y1; y1 = y;
      assert(abs(y) <= 20);
    })");
  subject.search();
  EXPECT_GT(subject.report.checks.back().counterexample.value_or(Counterexample()).turns, 10'000U);
}

TEST(LongRuns, ARandomRunShowsErrorsThatWander) {
  // In exact arithmetic the sum is that of the last two inputs.
  Subject subject(R"(float a = 0, b = 0, sum = 0;
    while (true) { float u = rand(0, 1000); sum += u; sum -= b; b = a; a = u; assert(abs(sum - a - b) < 0.005); })");
  subject.search();
  EXPECT_GT(subject.report.checks.back().counterexample.value_or(Counterexample()).turns, 2100U);
}

TEST(LongRuns, EndSoonWithoutATrendThatIsSteepEnough) {
  for (const char* text : {"double x = 0; while (true) { x = 0.9*x + 1; assert(x < 11); }",
                           "int n = 0; while (true) { n++; assert(n < 1000000000000); }",
                           "double v = 0, x = 0; while (true) { v += 1; x += v; }",
                           "int n = 0; for i from 0 to 1000000 { n = 1 - n; assert(n < 2); }"}) {
    const Subject subject(text);
    Trend trend(subject.program, subject.report.checks, {1e4, 1e8, 1e9});
    run::RandomChoices choices(1);
    run::Observer nobody;
    EXPECT_LT(run::execute(subject.program, choices, nobody, {.steps = 100'000, .gauge = &trend}).iterations,
              1100U)
        << text;
  }
}

TEST(LongRuns, DoNotWaitForTheEndOfALoopThatIsTooShortToFail) {
  Subject subject("int n = 0; while (n < 300000) n += randint(0, 1); assert(n < 10000000);");
  subject.search();
  EXPECT_EQ(subject.report.checks[0].verdict, Verdict::Unknown);
  EXPECT_LT(subject.report.loops[0].bounds[0].reached_high.value_or(0), 100'000);
}

TEST(LongRuns, FoldWithoutLoss) {
  std::mt19937 random(1);
  for (int round = 0; round < 200; ++round) {
    std::vector<std::uint32_t> sequence;
    for (int part = 0; part < 4; ++part) {
      std::vector<std::uint32_t> pattern(1 + random() % 6);
      for (std::uint32_t& value : pattern) value = static_cast<std::uint32_t>(random() % 3);
      for (std::size_t times = random() % 100; times > 0; --times)
        sequence.insert(sequence.end(), pattern.begin(), pattern.end());
    }
    std::vector<std::uint32_t> unfolded;
    std::size_t stored = 0;
    for (const auto& [pattern, times] : run::fold(sequence)) {
      stored += pattern.size();
      for (std::size_t k = 0; k < times; ++k) unfolded.insert(unfolded.end(), pattern.begin(), pattern.end());
    }
    EXPECT_EQ(unfolded, sequence);
    EXPECT_LE(stored, 70U);
  }
}

TEST(NarrowRounding, IsOnlyWorthARunWhereItChangesAValue) {
  const auto differs = [](const char* text) {
    run::RandomChoices choices(1);
    run::Observer nobody;
    return run::execute(syntax::parse(text), choices, nobody, {.intermediates = run::Intermediates::AsInC})
        .rounded_wider;
  };
  EXPECT_FALSE(differs("float x = 0; while (x < 1e2) x += 0.5;"));
  EXPECT_FALSE(differs("double x = 0.1; x = x/3;"));
  EXPECT_TRUE(differs("float x = 1; x = 0.1*x;"));
  EXPECT_TRUE(differs("float x = 16777216; x = x + 1.0 - x;"));
}

std::optional<Divergence> divergence_in(const std::string& text) {
  Subject subject(text);
  subject.search({}, {.effort = 0.1});
  return subject.report.loops.at(0).bounds.at(0).divergence;
}

TEST(Divergence, GivesTheCycleAndItsExactStep) {
  const Divergence drift =
      divergence_in("real s = 0, y = 0; while (true) { s += 0.01*rand(-1, 2); y = y/2 + s; }")
          .value_or(Divergence());
  EXPECT_EQ(drift.step, "0.02");
  EXPECT_FALSE(drift.accelerates);
  EXPECT_EQ(drift.cycle.at(0).values, std::vector<std::string>{"2"});
  const Divergence swing =
      divergence_in("real x = 0, y = 0; while (true) (x, y) = (rand(-1, 1) - y, x);").value_or(Divergence());
  EXPECT_EQ(swing.period, 4U);
  EXPECT_TRUE(swing.step == "2" || swing.step == "-2") << swing.step;
  for (const char* text :
       {"real x = 1; while (x > 0) x = 1.05*x;", "int x = 0, v = 0; while (*) { v++; x += v; }"})
    EXPECT_TRUE(divergence_in(text).value_or(Divergence()).accelerates) << text;
}

TEST(Divergence, IsNotClaimedOfGrowthThatEnds) {
  for (const char* text :
       {"int n = 0; while (n < 1000000000) n++;", "real x = 0; while (true) x = 0.999999999*x + 1;",
        "real x = 0; while (true) x = min(x + 1, 1e9);", "float x = 0; while (true) x += 1;",
        "int x = 0, t = 0; while (true) { t++; if (t < 1000000000) x++; }",
        "int x = 0, t = 0; while (true) { t++; if (t*t < 1000000000) x++; }",
        "int x = 0; while (true) x = (x + 1) % 1000000000;",
        "int x = 0, g = 0, v = 1000000000; while (g >= 0) { x++; g += v; v--; }",
        "real x = 0; while (true) { x += 1; assume(x < 1e9); }",
        "real x = 0, y = 0; while (true) { x += 1; y = rand(x, 1e9); }",
        "real x = 0, y = 0; while (true) { x += 1; y = sqrt(1e9 - x); }"})
    EXPECT_FALSE(divergence_in(text)) << text;
}

}  // namespace
}  // namespace ellcone::witness
