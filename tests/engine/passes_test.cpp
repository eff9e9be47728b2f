// Each pass on a program that needs it: what is known before, what it adds, and that the certifier agrees.
#include "engine/workbench.hpp"

namespace ellcone::engine {
namespace {

using namespace passes;
using Sizes = std::vector<std::size_t>;

/// The absolute sum of its impulse response is 14.8364.
const char* const second_order = R"(real x = 0, y = 0;
  while (true) { assert(x + y <= 29.5); (x, y) = (1.5*x - 0.7*y + 1.6*rand(-1, 1), x); })";
const char* const plane_walk = R"(real x[2] = 0;
  for t from 0 to inf { assert(x[0]^2 + 4*x[1]^2 <= 4*t^2); pick i in 0..1; pick e in {-1, 1}; x[i] += e; })";

TEST(Passes, WideningFindsABoundThatPolicyIterationMakesExact) {
  Workbench bench("real x = 0; while (true) x = 0.7*x + 1;");
  bench.run({&widening});
  EXPECT_GT(bench.high("x"), 3.34);
  EXPECT_LT(bench.high("x"), HUGE_VAL);
  bench.run({&policy_iteration});
  EXPECT_EQ(bench.store.at(bench.head).range(bench.var("x")), (Range{Rational(0), fraction(10, 3)}));
  bench.expect_certified();
}

TEST(Passes, WideningFindsEqualitiesAndDeadTransitions) {
  Workbench bench("int i = 0, j = 0; while (true) { i += 1; j += 3; if (j < 2*i) i = 0; }");
  bench.run({&widening});
  EXPECT_EQ(
      std::ranges::count_if(bench.loop.inside, [&](TransitionId id) { return bench.store.is_live(id); }), 1);
  bench.expect_certified();
}

TEST(Passes, GuardRangesNarrowAVariableThatAGuardTiesToAnother) {
  Workbench bench("real x = 0, y = rand(0, 5); while (true) { x = rand(0, 100); assume(x <= y); y = x/2; }");
  bench.run({&widening, &policy_iteration});
  const auto input_high = [&] {
    return bench.store.context(bench.loop.inside.front()).range(cfg::first_local).high;
  };
  EXPECT_EQ(input_high(), Rational(100));
  bench.run({&guard_ranges});
  EXPECT_EQ(input_high(), Rational(5));
  bench.expect_certified();
}

TEST(Passes, ExactEndsTakeRoundingErrorsOffANumberOfTheFormat) {
  Workbench bench("float y = 0; while (true) y = 0.75f*y + 0.25f*rand(0, 1);");
  establish(bench.store, *term_ranges.guess(bench.workspace, bench.loop), [&] {
    Task task(bench.workspace, bench.loop);
    for (const Pass* pass : {&widening, &policy_iteration}) pass->run(task);
  });
  EXPECT_GT(bench.high("y"), 1);
  bench.run({&exact_ends});
  EXPECT_EQ(bench.store.at(bench.head).range(bench.var("y")), (Range{Rational(0), Rational(1)}));
  bench.expect_certified();
}

TEST(Passes, MutualBoundsRecoverWhatWideningLoses) {
  Workbench bench("real x = 0, y = 0; while (true) choose { x = 0.999*y + 1; } or { y = 0.999*x + 1; }");
  bench.run_templates();
  EXPECT_EQ(bench.high("x"), HUGE_VAL);
  bench.run({&mutual_bounds});
  EXPECT_NEAR(bench.high("x"), 1000, 1e-3);
  bench.expect_certified();
}

TEST(Passes, BoundedConesHoldAFilterAndSupportMakesItTight) {
  Workbench bench(second_order);
  bench.run_templates();
  EXPECT_EQ(bench.high("x"), HUGE_VAL);
  bench.run({&bounded_cones});
  EXPECT_EQ(bench.cone_sizes(), Sizes{2});
  EXPECT_TRUE((bench.task.news & Ellipsoids) != 0);
  EXPECT_GT(bench.high("x"), 16);
  bench.run({&support});
  EXPECT_NEAR(bench.high("x"), 14.838, 0.002);
  bench.expect_certified();
}

TEST(Passes, WholeBoundsStopALagShortOfItsLimitInReals) {
  Workbench bench("int16 y = 0; while (true) y += div(randint(-32767, 32767) - y, 4);");
  const std::unique_ptr<Candidate> candidate = integer_ranges.guess(bench.workspace, bench.loop);
  EXPECT_TRUE(establish(bench.store, *candidate, [&] { bench.run_templates(); }));
  const auto low = [&] { return bench.store.at(bench.head).range(bench.var("y")).low; };
  EXPECT_EQ(low(), Rational(-32768));
  bench.run({&whole_bounds});
  EXPECT_EQ(low(), Rational(-32767));
  bench.expect_certified();
}

TEST(Passes, IntegerRangesGiveUpAWrapThatTrialRunsMiss) {
  Workbench bench("uint16 t = 0; while (true) t = uint16(t + 1);");
  const std::unique_ptr<Candidate> candidate = integer_ranges.guess(bench.workspace, bench.loop);
  EXPECT_TRUE(establish(bench.store, *candidate, [&] { bench.run_templates(); }));
  EXPECT_EQ(bench.high("t"), 65535);
  bench.expect_certified();
}

TEST(Passes, ReferenceConesReadASaturationAsAnInput) {
  Workbench bench(R"(real x = 0, y = 0;
    while (true) (x, y) = (1.5*x - 0.7*y + clamp(3*x, -1, 1) + rand(-1, 1), x);)");
  bench.run_templates();
  bench.run({&bounded_cones});
  EXPECT_EQ(bench.high("x"), HUGE_VAL);
  bench.run({&reference_cones});
  EXPECT_EQ(bench.cone_sizes(), Sizes{2});
  EXPECT_LT(bench.high("x"), HUGE_VAL);
  bench.expect_certified();
}

TEST(Passes, GrowingConesHoldEachAccumulatorAndJointConesAllTogether) {
  Workbench bench(plane_walk);
  bench.run_templates();
  bench.run({&bounded_cones});
  EXPECT_EQ(bench.cone_sizes(), Sizes{});
  bench.run({&growing_cones});
  EXPECT_EQ(bench.cone_sizes(), (Sizes{1, 1}));
  bench.run({&joint_cones});
  EXPECT_EQ(bench.cone_sizes(), (Sizes{1, 1, 2}));
  EXPECT_EQ(bench.store.proof().cones.back().radius, LinearForm::variable(bench.var("t")));
  bench.expect_certified();
}

TEST(Passes, AssertionConesTakeTheShapeOfTheAssertion) {
  Workbench bench(
      "real x[2] = 0; for t from 0 to inf { assert(norm(x[0], 2*x[1]) <= 2*t);"
      "pick i in 0..1; pick e in {-1, 1}; x[i] += e; }");
  bench.run_templates();
  bench.run({&growing_cones});
  EXPECT_FALSE(bench.run_on_check({&entering_terms, &refutation}));
  bench.run({&assertion_cones, &joint_cones});
  EXPECT_EQ(bench.cone_sizes(), (Sizes{1, 1, 2}));
  EXPECT_EQ(bench.store.proof().cones.back().shape->matrix.at(1)[1], 4);
  EXPECT_TRUE(bench.run_on_check({&refutation}));
  bench.expect_certified();
}

TEST(Passes, GhostsPartAMeanThatDriftsFromADifferenceThatContracts) {
  Workbench bench(R"(real a = 0, b = 0;
    while (true) { assert(a - b <= 5); (a, b) = (0.75*a + 0.25*b + rand(-1, 1), 0.25*a + 0.75*b); })");
  bench.run_templates();
  bench.run({&ghosts});
  ASSERT_EQ(bench.store.proof().ghosts.size(), 2U);
  EXPECT_EQ(bench.store.proof().ghosts[0].name, "a - b");
  EXPECT_EQ(bench.store.proof().ghosts[1].name, "a + b");
  bench.run_templates();
  EXPECT_EQ(bench.store.at(bench.head).range(static_cast<Var>(bench.graph.variables.size())).high,
            Rational(2));
  bench.expect_certified();
}

TEST(Passes, HorizonFollowsGrowthBackToTheStartOfALoopOfKnownLength) {
  Workbench bench("real x = 1; for k from 1 to 1000 x = 1.001*x;");
  bench.run_templates();
  EXPECT_EQ(bench.high("x"), HUGE_VAL);
  bench.run({&horizon});
  EXPECT_NEAR(bench.high("x"), std::pow(1.001, 1000), 1e-3);
  bench.expect_certified();
}

TEST(Passes, EnteringTermsBoundAProductBeforeTheLoop) {
  Workbench bench("real x = rand(1, 2) * rand(-3, 4); while (true) x = x/2;");
  bench.run({&entering_terms, &widening, &policy_iteration});
  EXPECT_EQ(bench.high("x"), 8);
  bench.expect_certified();
}

TEST(Passes, TermRangesBoundASquareThatFeedsBack) {
  Workbench bench("real x = 0; while (true) x = 0.25*x^2 + rand(0, 0.5);");
  const auto candidate = term_ranges.guess(bench.workspace, bench.loop);
  ASSERT_NE(candidate, nullptr);
  EXPECT_TRUE(establish(bench.store, *candidate, [&] {
    Task attempt(bench.workspace, bench.loop);
    for (const Pass* pass : {&widening, &policy_iteration}) pass->run(attempt);
  }));
  EXPECT_NEAR(bench.high("x"), 2 - std::sqrt(2.0), 0.005);
  bench.expect_certified();
}

TEST(Passes, DeadBranchesHoldOnlyIfTheBranchesAreRefuted) {
  for (const auto& [limit, holds] : {std::pair{"20", true}, {"14.836", false}}) {
    Workbench bench(
        std::string("real x = 0, y = 0; while (true) { (x, y) = (1.5*x - 0.7*y + 1.6*rand(-1, 1), x);") +
        "if (x > " + limit + ") y = 9*x; }");
    const auto candidate = dead_branches.guess(bench.workspace, bench.loop);
    ASSERT_NE(candidate, nullptr);
    const auto solve = [&] {
      Task attempt(bench.workspace, bench.loop);
      for (const Pass* pass : {&widening, &bounded_cones, &support}) pass->run(attempt);
    };
    EXPECT_EQ(establish(bench.store, *candidate, solve), holds);
    EXPECT_EQ(bench.high("x") < 15, holds);
    bench.expect_certified();
  }
}

TEST(Passes, RefutationSearchesInTheDirectionOfTheCheck) {
  Workbench bench(second_order);
  bench.run({&widening, &bounded_cones, &support});
  EXPECT_GT(bench.high("x") + bench.high("y"), 29.5);
  EXPECT_TRUE(bench.run_on_check({&refutation}));
  bench.expect_certified();
}

TEST(Passes, PathRefutationSearchesBackFromAGuardedCheck) {
  Workbench bench(R"(real x = 0, y = 0;
    while (*) (x, y) = (1.5*x - 0.7*y + 1.6*rand(-1, 1), x);
    if (x <= 3) assert(x - y <= 12);)");
  bench.run({&widening, &bounded_cones, &support});
  EXPECT_FALSE(bench.run_on_check({&guard_ranges}));
  EXPECT_TRUE(bench.run_on_check({&path_refutation}));
  bench.expect_certified();
}

}  // namespace
}  // namespace ellcone::engine
