// What holds of the analysis whatever the program.
#include <fmt/core.h>

#include <random>

#include "api/programs.hpp"
#include "sdp/problem.hpp"

namespace ellcone::testing {
namespace {

std::string corpus(const std::string& name) {
  return read_file(tests_folder / "corpus" / (name + ".imp"));
}

TEST(Report, GivesTheWalksCone) {
  const FileReport report = analysed(corpus("paper/walk_16"));
  EXPECT_EQ(report.loops.at(0).cones.at(0).formula, "norm(x) <= y");
  EXPECT_EQ(report.loops[0].bounds.at(0).high_formula, "y");
  EXPECT_FALSE(report.exit.reachable);
}

TEST(Report, TellsUnreachableFromProved) {
  const FileReport report =
      analysed("real x = 0; while (*) { x = x/2 + 1; if (x > 3) assert(false); assert(x <= 2); }");
  EXPECT_EQ(report.checks.at(0).verdict, Verdict::Unreachable);
  EXPECT_EQ(report.checks.at(1).verdict, Verdict::Proved);
}

TEST(Report, CoversEveryValueOfAboutButRunsOnlyItsCentre) {
  for (const char* type : {"real", "double", "float"}) {
    const FileReport report = analysed(fmt::format(
        "{} x = rand(1, 2), y = about(3, 0.5)*x, z = x/about(-2, 1);"
        "assert(y <= 7.01); assert(y <= 6.99); assert(y < 6); assert(z >= -2.01); assert(z >= -1.99);",
        type));
    std::vector<Verdict> verdicts;
    for (const CheckReport& check : report.checks) {
      if (check.kind == CheckKind::Assertion) verdicts.push_back(check.verdict);
    }
    EXPECT_EQ(verdicts, (std::vector{Verdict::Proved, Verdict::Unknown, Verdict::Violated, Verdict::Proved,
                                     Verdict::Unknown}))
        << type;
  }
  EXPECT_EQ(analyze("real x = about(1, -1);").status, Status::BadInput);
  EXPECT_EQ(analyze("real x = 1, y = about(x, 1);").status, Status::BadInput);
}

TEST(Report, NeverWritesAHiddenVariableIntoAFormula) {
  const FileReport report =
      analysed("real x = 0; for i from 0 to inf { x += rand(0, 1); for i from 0 to randint(0, 1000) skip; }");
  EXPECT_EQ(report.loops.at(0).bounds.at(0).high_formula, "i");
  EXPECT_EQ(report.loops.at(1).bounds.at(0).high_formula, "");
  EXPECT_TRUE(report.loops[1].cones.empty());
}

TEST(Report, NamesItsArithmetic) {
  EXPECT_EQ(analysed("real x = 1;").arithmetic, "exact reals");
  EXPECT_EQ(analysed("real x = 1;", {.real_as = Arithmetic::Float}).arithmetic, "IEEE 754 binary32");
}

TEST(Report, SampleRunsOfAnInnerLoopCountTheOuterIterations) {
  const FileReport report = analysed(
      "real x = 0; while (true) { x += 1000; for i from 0 to 999 { x += rand(-0.25, 0.25); if (*) break; } }",
      {.samples = true});
  ASSERT_FALSE(report.loops.at(1).runs.empty());
  double last = 0;
  for (const SampleRun& run : report.loops[1].runs) {
    ASSERT_EQ(run.outer_counters.size(), 1U);
    const auto& [name, iterations] = run.outer_counters[0];
    EXPECT_EQ(name, "#turns");
    ASSERT_EQ(iterations.size(), run.states.size());
    if (run.extreme) continue;
    for (std::size_t k = 0; k < iterations.size(); ++k)
      EXPECT_NEAR(run.states[k].at(0), 1000 * (iterations[k] + 1), 400);
    last = std::max(last, iterations.back());
  }
  EXPECT_GT(last, 5);
}

TEST(Bounds, DoNotCompoundAlongASequenceOfLoops) {
  std::string text = "real x = 0, y = 0;";
  for (int k = 0; k < 20; ++k) text += "while (*) (x, y) = (0.9*x - 0.5*y + rand(-1, 1), x);";
  const FileReport report = analysed(text, {.effort = 0});
  EXPECT_LE(report.loops.back().bounds.at(0).high.value(),
            1.01 * report.loops.front().bounds.at(0).high.value());
}

TEST(Bounds, OfIndependentBranchesAreThoseOfEachAlone) {
  std::string text = "real x[7] = 0; while (true) {";
  for (int k = 0; k < 7; ++k)
    text += fmt::format("if (*) x[{0}] = x[{0}]/2 - 1; else x[{0}] = 0.8*x[{0}] + 1;", k);
  const FileReport report = analysed(text + "}");
  EXPECT_EQ(report.statistics.claims_refused, 0U);
  for (const VariableBound& bound : report.loops.at(0).bounds) {
    EXPECT_NEAR(bound.low.value(), -2, 1e-3);
    EXPECT_NEAR(bound.high.value(), 5, 1e-3);
  }
}

struct Rewriting {
  std::string original;
  std::string rewritten;
  std::vector<std::pair<std::string, std::string>> names;
};

TEST(Bounds, SurviveRenamingReorderingAndTemporaries) {
  const std::vector<Rewriting> cases{{corpus("filters/second_order"),
                                      R"(real older = 0, newer = 0;
          while (true) { real fed = 1.5*newer; real u = rand(-1, 1); t = fed - 0.7*older; older = newer; newer = 1.6*u + t; })",
                                      {{"x", "newer"}, {"y", "older"}}},
                                     {corpus("guarded/anti_windup"),
                                      R"(real a = 0, z = 0;
          while (true) { real target = rand(0, 10); real slip = target - z; real sum = a + 0.1*slip; real drag = 0.9*z;
            a = clamp(sum, -5, 5); real push = clamp(a + 2*slip, -12, 12); z = 0.1*push + drag; })",
                                      {{"speed", "z"}, {"integral", "a"}}},
                                     {corpus("nonlinear/quadratic_term"),
                                      R"(real b = rand(0, 0.1), a = rand(0, 0.1);
          while (true) { real square = a*a; real next = 0.01*a + 1.01*b; a = 0.01*square + 0.98*a - 0.03*b; b = next; })",
                                      {{"x", "a"}, {"y", "b"}}},
                                     {corpus("switched/two_modes"),
                                      R"(real q = rand(-1, 1), p = rand(-1, 1);
          while (true) { real u = rand(-1, 1); real s = p;
            if (*) { p = (3*p + 3*q)/4.4; q = (q - 2*s)/4.4; } else { p = (-p - q)/4.4; q = -4*s/4.4; } p += u; })",
                                      {{"x[0]", "p"}, {"x[1]", "q"}}},
                                     {corpus("counters/multirate"),
                                      R"(real s = 0, f = 0;
          while (true) { real u = rand(-1, 1); real aim = u - 0.5*s;
            for k from 1 to 40 { real kept = 0.95*f; f = kept + 0.05*aim; } s = 0.2*f + 0.8*s; })",
                                      {{"fast", "f"}, {"slow", "s"}}}};
  for (const Rewriting& rewriting : cases) {
    const FileReport original = analysed(rewriting.original);
    const FileReport rewritten = analysed(rewriting.rewritten);
    for (const auto& [before, after] : rewriting.names) {
      const auto [low, high] = range_of(original.loops.at(0).bounds, before);
      const auto [new_low, new_high] = range_of(rewritten.loops.at(0).bounds, after);
      EXPECT_NEAR(new_low, low, 0.01 * std::abs(low)) << rewriting.rewritten;
      EXPECT_NEAR(new_high, high, 0.01 * std::abs(high)) << rewriting.rewritten;
    }
  }
}

TEST(Bounds, StaySoundWithASolverThatLies) {
  // Each of these asks the solver for a shape, and none of their assertions is true.
  const std::vector<std::string> programs{
      "real x = 1, y = 1; while (true) { choose { (x, y) = (1.1*y, 0); } or { (x, y) = (0, 1.1*x); } "
      "assert(x <= 1e6); }",
      R"(real p = 0, q = 0; for t from 0 to inf { assert(p + q <= 10.9*t);
         choose { p += 10; q += 1; } or { p -= 10; } or { q -= 1; } })"};
  std::mt19937 random(1);
  const std::vector<std::function<double()>> lies{
      [] { return NAN; }, [] { return 0.0; }, [] { return 1e300; },
      [&] { return static_cast<double>(random() % 200) / 50 - 1; }};
  for (std::size_t kind = 0; kind <= lies.size(); ++kind) {
    const sdp::ScopedSolver liar([&](const sdp::Problem& problem) -> sdp::Answer {
      if (kind == lies.size()) return std::nullopt;
      std::vector<double> answer(problem.unknowns());
      std::generate(answer.begin(), answer.end(), lies[kind]);
      return answer;
    });
    for (const std::string& text : programs) {
      const FileReport report = analysed(text);
      EXPECT_GT(report.statistics.sdp_calls, 0U) << text;
      EXPECT_EQ(report.checks.at(0).verdict, Verdict::Violated) << text;
    }
  }
}

TEST(Budgets, LessEffortGivesWiderBounds) {
  const auto high = [](double effort) {
    return range_of(analysed(corpus("filters/second_order"), {.effort = effort}).loops.at(0).bounds, "x")
        .second;
  };
  EXPECT_NEAR(high(1), 14.8372, 0.01);
  EXPECT_GT(high(0), 16);
  EXPECT_LT(high(0), 100);
}

TEST(Budgets, ATimeoutThatHasPassedProvesNothingAndSaysSo) {
  const FileReport report = analysed(corpus("paper/walk_4"), {.timeout_seconds = -1});
  for (const CheckReport& check : report.checks) EXPECT_NE(check.verdict, Verdict::Proved);
  EXPECT_EQ(report.diagnostics.at(0).severity, Severity::Warning);
}

}  // namespace
}  // namespace ellcone::testing
