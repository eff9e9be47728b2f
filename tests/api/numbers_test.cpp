// What a report says of integers, of values that doubles cannot hold, and of counters and constants.
#include "api/programs.hpp"

namespace ellcone::testing {
namespace {

using Texts = std::vector<std::string>;

Texts decimals_of(const VariableBound& bound) {
  const auto& [low, high, reached_low, reached_high] = bound.decimals;
  return {low, high, reached_low, reached_high};
}

Texts unchanged_in(const std::vector<VariableBound>& bounds) {
  Texts names;
  for (const VariableBound& bound : bounds) {
    if (bound.unchanged) names.push_back(bound.name);
  }
  return names;
}

TEST(Numbers, IntegersAreExactAtAnySize) {
  const FileReport report = analysed(
      "int a = randint(-9007199254740991, 9007199254740991), b = 9007199254740993;"
      "int c = randint(18446744073709551614, 18446744073709551615); real x = 3; assert(b < 0);");
  const std::vector<VariableBound>& bounds = report.exit.bounds;
  EXPECT_EQ(bounds.at(0).high, 9007199254740991.0);
  EXPECT_EQ(decimals_of(bounds.at(1)), Texts(4, "9007199254740993"));
  EXPECT_FALSE(bounds[1].reached_low || bounds[1].reached_high);
  EXPECT_EQ(bounds.at(2).decimals.low, "18446744073709551614");
  EXPECT_EQ(bounds[2].decimals.high, "18446744073709551615");
  EXPECT_TRUE(bounds[2].integer);
  EXPECT_FALSE(bounds.at(3).integer);
  EXPECT_EQ(decimals_of(bounds[3]), Texts(4));
  EXPECT_EQ(report.checks.at(0).counterexample.value().decimal_state.at(0).second, "9007199254740993");
}

TEST(Numbers, ExtremesThatShareADoubleAreToldApart) {
  const FileReport report = analysed("int n = 2^70; for i from 1 to 3 { n += 1; }");
  EXPECT_EQ(report.loops.at(0).bounds.at(0).decimals.reached_low, "1180591620717411303424");
  EXPECT_EQ(report.loops[0].bounds[0].decimals.reached_high, "1180591620717411303427");
}

TEST(Numbers, NoDoubleStandsForAValueBeyondDoubles) {
  const FileReport report = analysed("real x = -2e400, y = 1e-400; assert(x > y);");
  EXPECT_EQ(decimals_of(report.exit.bounds.at(0)), Texts(4, "-2e400"));
  EXPECT_EQ(decimals_of(report.exit.bounds.at(1)), Texts(4, "1e-400"));
  for (const VariableBound& bound : report.exit.bounds) EXPECT_FALSE(bound.reached_low || bound.reached_high);
  const Counterexample run = report.checks.at(0).counterexample.value();
  EXPECT_EQ(run.decimal_state, (decltype(run.decimal_state){{"x", "-2e400"}, {"y", "1e-400"}}));
  EXPECT_EQ(run.state.at(0).second, -HUGE_VAL);
}

TEST(Numbers, AnIrrationalValueBeyondDoublesIsRoundedInward) {
  const VariableBound bound = analysed("real x = 2; x = -sqrt(x) * 1e-400;").exit.bounds.at(0);
  EXPECT_EQ(bound.decimals.reached_low, "-1.41421356237309e-400");
  EXPECT_EQ(bound.decimals.reached_high, "-1.4142135623731e-400");
}

TEST(Numbers, AValueThatCannotBeToldFromZeroIsNotSaidToReachIt) {
  const VariableBound bound = analysed("real x = 0.5; for i from 1 to 200 { x = x*x; }").exit.bounds.at(0);
  EXPECT_FALSE(bound.reached_low || bound.reached_high);
}

TEST(Counters, AreNamedByDepthEvenInsideAnUnrolledLoop) {
  const FileReport report = analysed(
      "real v[1] = 0; int j = 0; while (j < 1) { real x = 0; while (*) { x += 1.5; v[j] = 2; } j++; }"
      "real z = 0; while (*) z += 2.5;");
  ASSERT_TRUE(report.loops.at(0).unrolled);
  EXPECT_EQ(report.loops.at(1).counter, "#turns2");
  EXPECT_EQ(report.loops[1].bounds.back().high_formula, "1.5*#turns2");
  EXPECT_EQ(report.loops.at(2).counter, "#turns");
}

TEST(Unchanged, AreThoseThatTheLoopNeverAssigns) {
  const FileReport report = analysed(
      "real k[2] = 0.5, x = 0, h = 0, late = 0;"
      "for i from 0 to 999 { havoc h; while (*) x = k[0]*x + 1; }"
      "late = 1; real last = 2;");
  EXPECT_EQ(unchanged_in(report.loops.at(0).bounds), (Texts{"k[0]", "k[1]", "late"}));
  EXPECT_EQ(unchanged_in(report.loops.at(1).bounds), (Texts{"k[0]", "k[1]", "h", "late", "i"}));
  EXPECT_EQ(unchanged_in(report.exit.bounds), (Texts{"k[0]", "k[1]"}));
  EXPECT_EQ(unchanged_in(analysed("real a = 1, b = 2;").exit.bounds), Texts{});
}

}  // namespace
}  // namespace ellcone::testing
