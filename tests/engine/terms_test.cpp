// The methods for whole expressions, each on a program that needs it, with the true range where that is
// known.
#include "engine/cases/boxes.hpp"
#include "engine/cases/families.hpp"
#include "engine/cases/lemma.hpp"
#include "engine/subdivision/branch_and_bound.hpp"
#include "engine/subdivision/secant.hpp"
#include "engine/workbench.hpp"

namespace ellcone::engine {
namespace {

/// A program that has been through the schedule, but for case splits and the passes named.
class TermBench : public Workbench {
 public:
  explicit TermBench(const std::string& text, std::vector<std::string> skipped = {}) : Workbench(text) {
    skipped.insert(skipped.end(), {"range-cases", "check-cases"});
    workspace.analyse = [this, skipped](Workspace& each) {
      Scheduler scheduler(skipped, findings.passes);
      for (const Region& region : each.regions) analyse_region(scheduler, each, region);
    };
    workspace.analyse(workspace);
  }

  bool is_proved() { return is_ruled_out(store, graph.checks.front().failed); }
  void refine_for(const std::string& name, const std::function<bool(Plan&)>& strategy, Depth depth) {
    const Scope scope = scopes_for_ranges(store, loop, {var(name)}).at(0);
    const Plan base = Plan::of(store, scope).value();
    Evidence evidence(base);
    Plan plan = base;
    ASSERT_TRUE(strategy(plan));
    prove_lemma(workspace, scope, plan, evidence, depth);
  }
};

TEST(WholeTerms, BranchAndBoundFindsAMaximumOnAGuardsEdge) {
  // On the line x + y = 1, x y^2 peaks at 4/27.
  Workbench bench("real x = rand(0, 1), y = rand(0, 1); assume(x + y <= 1); real z = x*y*y; while (true) {}");
  const TransitionId id = bench.loop.entering.front();
  BranchAndBound search(bench.store, id, bench.graph.transitions[id].updates.at(bench.var("z")));
  const double bound = search.run({.tolerance = 1e-4, .pieces = 1000}).bound;
  EXPECT_GE(bound, 4.0 / 27);
  EXPECT_LT(bound, 4.0 / 27 * 1.0002);
  EXPECT_LT(search.proof().pieces.size(), 1000U) << "it should converge before its limit";
}

TEST(WholeTerms, TheSecantMethodCrossesASlowPoleInAFewStepsAndGivesUpOnGrowth) {
  const auto settle = [](double gain) {
    Secant secant;
    double bound = 0;
    int steps = 0;
    for (; std::isfinite(bound) && gain * bound + 1 > bound; ++steps)
      bound = secant.rise({bound, gain * bound + 1 - bound, 1e-9, 2 * bound});
    return std::pair(bound, steps);
  };
  EXPECT_NEAR(settle(0.99999).first, 100'000, 1);
  EXPECT_LE(settle(0.99999).second, 4);
  EXPECT_EQ(settle(1.001).first, HUGE_VAL);
}

TEST(WholeTerms, ABoxHoldsAFilterWithAMeasuredPeriod) {
  const std::string text = R"(float y = 0;
    while (true) { float dt = rand(0.0001, 0.002), a = 0.005f/(0.005f + dt); y = a*y + (1.0f - a)*rand(-100, 100); })";
  EXPECT_GT(TermBench(text, {"term-bounds"}).high("y"), 200);
  TermBench bench(text);
  EXPECT_GE(bench.high("y"), 100);
  EXPECT_LT(bench.high("y"), 100.05);
  bench.expect_certified();
}

TEST(WholeTerms, APolygonHoldsAMapThatNoBoxDoes) {
  const std::string text = R"(real x = rand(-0.4, 0.3), y = rand(-0.4, 0.3);
    while (true) { x += 0.01*(2*x*x + y*y - x); y += 0.01*(y*y - y); })";
  EXPECT_EQ(TermBench(text, {"term-bounds"}).high("x"), HUGE_VAL);
  TermBench bench(text);
  EXPECT_GT(bench.high("x"), 0.302);
  EXPECT_LT(bench.high("x"), 0.34);
  bench.expect_certified();
}

TEST(WholeTerms, SubdivisionRefutesOnlyWhatIsFalse) {
  const auto program = [](const std::string& bound) {
    return "real b = rand(2, 8); assert(b*2/b + sin(b) <= " + bound + "); while (true) {}";
  };
  EXPECT_FALSE(TermBench(program("3.001"), {"term-refutation"}).is_proved());
  EXPECT_FALSE(TermBench(program("2.999")).is_proved());
  TermBench bench(program("3.001"));
  EXPECT_TRUE(bench.is_proved());
  bench.expect_certified();
}

TEST(WholeTerms, ARotationKeepsItsBallAndADampedOneIsHeldAgainstItsInput) {
  const auto program = [](const std::string& damping, const std::string& input) {
    return "real x = 1, y = 0; while (true) { real t = rand(-3, 3); (x, y) = (" + damping +
           "*(cos(t)*x - sin(t)*y) + " + input + ", " + damping + "*(sin(t)*x + cos(t)*y)); }";
  };
  TermBench exact(program("1", "0"));
  EXPECT_EQ(exact.high("y"), 1);
  exact.expect_certified();
  TermBench damped(program("0.9", "rand(-1, 1)"));
  EXPECT_GE(damped.high("x"), 10);
  EXPECT_LT(damped.high("x"), 10.02);
  damped.expect_certified();
}

TEST(WholeTerms, CellsOfAParameterHoldNewtonsIteration) {
  TermBench bench("real a = rand(1, 20), x = 1/a; while (true) x = x*(3 - a*x*x)/2;");
  EXPECT_EQ(bench.high("x"), HUGE_VAL);
  bench.refine_for("x", split_by_parameter, Depth::Boxes);
  EXPECT_GE(bench.high("x"), 1);
  EXPECT_LT(bench.high("x"), 1.001);
  bench.expect_certified();
}

TEST(WholeTerms, ALoopOfKnownLengthIsFollowedStepByStep) {
  TermBench bench("real x = rand(0, 0.5); for (int k = 0; k < 150; k++) x += 0.01*x*x;");
  EXPECT_GT(bench.high("x"), 10);
  bench.refine_for("x", split_by_iteration, Depth::Boxes);
  double reached = 0.5;
  for (int k = 0; k < 150; ++k) reached += 0.01 * reached * reached;
  EXPECT_NEAR(bench.high("x"), reached, 1e-3);
  bench.expect_certified();
}

TEST(WholeTerms, CoefficientsOfOneParameterMoveTogether) {
  const std::string design = "real w = rand(0.15, 0.25), a1 = 2 - 1.4*w - w*w, a2 = 1.4*w - 1;";
  const std::string step = "(x, y) = (a1*x + a2*y + rand(-1, 1), x);";
  TermBench fixed("real x = 0, y = 0;" + design + "while (true) {" + step + "}");
  EXPECT_EQ(fixed.high("x"), HUGE_VAL);
  fixed.refine_for(
      "x", [](Plan& plan) { return FixedFamily::of(plan).value().split(plan); }, Depth::Rough);
  EXPECT_GT(fixed.high("x"), 1 / 0.15 / 0.15);
  EXPECT_LT(fixed.high("x"), 70);
  fixed.expect_certified();

  TermBench varying("real x = 0, y = 0; while (true) {" + design + step + "}");
  EXPECT_EQ(varying.high("x"), HUGE_VAL);
  varying.refine_for("x", split_along_input, Depth::Rough);
  EXPECT_LT(varying.high("x"), 150);
  varying.expect_certified();
}

}  // namespace
}  // namespace ellcone::engine
