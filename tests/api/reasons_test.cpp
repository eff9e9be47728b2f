// A reason gives the first cause, and says no more of the program than is true.
#include "api/programs.hpp"

namespace ellcone::testing {
namespace {

VariableBound unbounded_in(const std::string& text, const std::string& name) {
  const FileReport report = analysed(text);
  for (const VariableBound& bound : report.loops.back().bounds) {
    if (bound.name != name) continue;
    EXPECT_FALSE(bound.low && bound.high) << text;
    EXPECT_NE(bound.hint, "") << text;
    return bound;
  }
  ADD_FAILURE() << "no variable " << name;
  return {};
}

TEST(Reasons, StateWhatIsTrueOfTheProgram) {
  const std::string unstable = "its update is unstable, with an eigenvalue of modulus ";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"real x = 1; while (true) x = 1.05*x;", unstable + "1.05"},
      {"float x = 0; while (true) x = 1.0001*x + rand(-1, 1);", unstable + "1.0001"},
      {"float x = 0, y = 0; while (true) (x, y) = (x - 1.21*y + rand(-1, 1), x);", unstable + "1.1"},
      {"float x = 0; while (true) x = x/3*3 + rand(-1, 1);",
       "its update has a gain of 1, so whatever is added to it accumulates"},
      {"real x = 1; while (true) { if (x > 0) x = 1.5*x; else x = x/2; }",
       "a run takes it beyond every limit"},
      {"real x; while (true) x = x / 2;", "it may be given any value"},
      {"while (true) { y = 1; x = y + x / 2; }", "it may start with any value"}};
  for (const auto& [text, reason] : cases) EXPECT_EQ(unbounded_in(text, "x").reason, reason) << text;
}

TEST(Reasons, OnlySpeakOfTheSearchWhereBranchesOrTermsMayHoldTheLoop) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"real x = 1, y = 1; while (true) choose { (x, y) = (2*y, 0); } or { (x, y) = (0, 2*x); }",
       "no invariant was found that all the branches keep, though one may exist"},
      {"float x = 1; while (true) { if (x > 0) x = 1.5*x; else x = x/2; }",
       "no invariant was found, though one may exist: one branch alone would be unstable, with an eigenvalue "
       "of modulus 1.5"},
      {"double x = 2; while (true) x = x*x + 1;", "no range was found for the power in its update"}};
  for (const auto& [text, reason] : cases) EXPECT_EQ(unbounded_in(text, "x").reason, reason) << text;
}

TEST(Reasons, GoBackToTheFirstCause) {
  const std::string first =
      "no bound is known for a: its update is unstable, with an eigenvalue of modulus 2";
  const std::string text =
      "real a = 1, b = 0; float c = 0; while (*) a = 2*a;"
      "while (true) { b = b/2 + a*a; c = c/2 + b; assert(c >= -1e30 - 1/(1 + a)); }";
  const VariableBound bound = unbounded_in(text, "c");
  EXPECT_EQ(bound.reason,
            "it depends on a, for which no bound is known: its update is unstable, with an eigenvalue of "
            "modulus 2");
  EXPECT_EQ(bound.hint, "check the coefficients, or limit the iterations of the loop at line 1");
  const FileReport report = analysed("real a = 1; while (true) { a = 2*a; assert(a < 1e9); }", {.effort = 0});
  EXPECT_EQ(report.checks.at(0).reason, first);
}

TEST(Reasons, AreGivenForEveryUnknownCheckAndNoOther) {
  const std::string text = "real x = 0; while (true) { x = x/2 + rand(-1, 1); assert(x < 1.999999); }";
  const CheckReport unknown = analysed(text, {.effort = 0}).checks.at(0);
  EXPECT_EQ(unknown.reason,
            "the invariants that were found do not imply it, and no run was found that fails it");
  EXPECT_NE(unknown.hint, "");
  const CheckReport violated = analysed(text).checks.at(0);
  EXPECT_EQ(violated.verdict, Verdict::Violated);
  EXPECT_EQ(violated.reason + violated.hint, "");
}

}  // namespace
}  // namespace ellcone::testing
