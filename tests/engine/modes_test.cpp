// Loops whose stability rests on an automaton or on guards. Each bound is compared with a simulation.
#include <random>

#include "certify/norm.hpp"
#include "engine/cones/cycles.hpp"
#include "engine/workbench.hpp"
#include "refinement/refined_graph.hpp"

namespace ellcone::engine {
namespace {

/// The greatest certified value of `name` at any head, once the loop is split at these values of `mode`.
double high_by_modes(const std::string& text, const std::string& mode, int values, const std::string& name) {
  const Workbench bench(text);
  refinement::SplitByCondition split{bench.head, SparseVector::unit(bench.var(mode))};
  for (int value = 0; value + 1 < values; ++value) split.thresholds.emplace_back(value);
  const cfg::Graph graph = refinement::refine(bench.graph, {split}).graph;
  Budget budget({});
  Findings findings;
  std::size_t refused = 0;
  const certify::Certified certified = certify_or_weaken(graph, find_proof(graph, budget, findings), refused);
  EXPECT_EQ(refused, 0U);
  double high = -HUGE_VAL;
  for (const LocationId head : graph.loops.front().locations) {
    if (!certified.reaches(head)) continue;
    const auto range = certified.box(head).find(bench.var(name));
    if (range == certified.box(head).end() || !range->second.high) return HUGE_VAL;
    high = std::max(high, to_double(*range->second.high));
  }
  return high;
}

TEST(Modes, AHeldInputIsBoundedToItsImpulseResponse) {
  for (const int period : {3, 12, 20}) {
    const double high = high_by_modes(R"(real x = 0, u = 0; int tick = 0;
      while (true) {
        if (tick == 0) u = -0.08*x;
        x = 1.01*x + u + rand(-1, 1);
        if (tick == )" + std::to_string(period - 1) +
                                          ") tick = 0; else tick++; }",
                                      "tick", period, "x");
    // The greatest x comes at the end of a period, over which x becomes gain * x + reach * input.
    const double reach = (std::pow(1.01, period) - 1) / 0.01;
    const double truth = reach / (1 - std::abs(std::pow(1.01, period) - 0.08 * reach));
    EXPECT_GE(high, truth);
    EXPECT_LT(high, 1.01 * truth);
  }
}

TEST(Modes, ALimitOnLostPacketsKeepsAnUnstablePlantBounded) {
  const double high = high_by_modes(R"(real x = 0, y = 0; int lost = 0;
    while (true) {
      if (lost < 4 && *) { (x, y) = (1.1*x + 0.1*y, 0.1*x + 1.1*y); lost++; }
      else { (x, y) = (0.1*x + 0.1*y, 0.1*x + 0.1*y); lost = 0; }
      x += rand(0, 1); y += rand(0, 1);
    })",
                                    "lost", 5, "x");
  double truth = 0;
  for (int step = 0; step < 500; ++step) truth = (step % 5 == 0 ? 0.2 : 1.2) * truth + 1;
  EXPECT_GE(high, truth);
  EXPECT_LT(high, 1.02 * truth);
}

TEST(Modes, ACycleStretchesIfItsGainsMultiplyToMoreThanOne) {
  EXPECT_TRUE(has_stretching_cycle({{1, 2, 3}, {2, 3, 1}, {3, 1, fraction(1, 2)}, {1, 2, fraction(1, 2)}}));
  EXPECT_TRUE(has_stretching_cycle({{1, 1, 1 + fraction(1, 1'000'000'000'000)}}));
  EXPECT_FALSE(has_stretching_cycle({{1, 2, 3}, {2, 3, 1}, {3, 1, fraction(1, 3)}}));
  EXPECT_FALSE(has_stretching_cycle({{1, 2, 100}, {2, 1, 0}}));
  EXPECT_FALSE(has_stretching_cycle({{3, 4, 2}, {2, 3, 2}, {1, 2, 2}, {4, 4, 1}}));
}

TEST(Modes, APackThatGrowsRoundAJoinIsNotIterated) {
  std::string text = "real x[8] = 0; while (true) {";
  for (int k = 0; k < 8; ++k) {
    const std::string x = "x[" + std::to_string(k) + "]";
    text.append("if (*) ").append(x).append(" *= 1.5; else ").append(x).append(" = rand(-1, 1);");
  }
  Workbench bench(text + "}");
  ASSERT_GT(bench.loop.locations.size(), 1U);
  bench.run_templates();
  const double before = bench.budget.spent();
  bench.run({&passes::growing_cones});
  EXPECT_TRUE(bench.cone_sizes().empty());
  // Reading a transition into a flow costs 20,000 units, and each application of it 30,000 more.
  EXPECT_LT(bench.budget.spent() - before, 8 * 50'000.0 * static_cast<double>(bench.loop.inside.size()));
}

TEST(Modes, AnInnerLoopForgetsTheLevelConesThatItsOuterLoopGaveUp) {
  Workbench bench(R"(real u = 0, v = 0;
    for i from 0 to inf {
      (u, v) = (0.6*u - 0.8*v + rand(-1, 1), 0.8*u + 0.6*v);
      real a = u, b = u;
      for j from 1 to 100 { choose { a += 1; } or { b -= 1; } }
    })");
  bench.run_templates();
  bench.run({&passes::growing_cones});
  ASSERT_FALSE(bench.store.at(bench.head).cones.empty());
  const proof::ConeClaim& cone = bench.store.proof().cones[bench.store.at(bench.head).cones.front()];
  EXPECT_NEAR(to_double(cone.radius.terms[bench.var("i")]), 1, 0.01);
  bench.expect_certified();
}

TEST(Modes, AffineMapsInManyVariablesGetTheLeastRadius) {
  std::mt19937 random(1);
  const auto numbers = [&](double size) {
    std::string row;
    for (int i = 0; i < 12; ++i)
      row += (i == 0 ? "[" : ", ") + std::to_string(size * (static_cast<double>(random() % 201) / 100 - 1));
    return row + "]";
  };
  std::string text = "real x[12] = 0;";
  for (const std::string mode : {"0", "1", "2"}) {
    text += " const b" + mode + " = " + numbers(1) + ", A" + mode + " = ";
    for (int i = 0; i < 12; ++i) text += (i == 0 ? "[" : ", ") + numbers(0.25);
    text += "];";
  }
  Workbench bench(text +
                  " while (true) choose { x = A0*x + b0; } or { x = A1*x + b1; } or { x = A2*x + b2; }");
  bench.run({&passes::bounded_cones});
  ASSERT_EQ(bench.cone_sizes(), std::vector<std::size_t>{12});
  proof::ConeClaim cone = bench.store.proof().cones[0];
  const auto holds = [&](TransitionId id) {
    return certify::NormChecker(bench.store.proof())
        .checks_transition(bench.store.context(id), cone, cone.transitions.at(id));
  };
  EXPECT_TRUE(cone.transitions.at(bench.loop.inside.front()).quadratic);
  EXPECT_TRUE(std::ranges::all_of(bench.loop.inside, holds));
  cone.radius.constant *= fraction(99, 100);
  EXPECT_FALSE(std::ranges::all_of(bench.loop.inside, holds));
  bench.expect_certified();
}

std::string saturated_loop(const std::string& limit) {
  return R"(real x = 0, y = 0;
    while (true) {
      real u = clamp(-0.6*x - 0.2*y, -)" +
         limit + ", " + limit + R"();
      (x, y) = (1.1*x + 0.2*y + u + rand(-0.1, 0.1), 0.1*x + 0.5*y + rand(-0.1, 0.1));
    })";
}

TEST(GuardedCones, HoldAnUnstablePlantWhoseActuatorSaturates) {
  Workbench bench(saturated_loop("0.19"));
  bench.run_templates();
  bench.run({&passes::bounded_cones, &passes::reference_cones});
  EXPECT_EQ(bench.high("x"), HUGE_VAL);
  bench.run({&passes::guarded_cones});
  double x = 0;
  double y = 0;
  for (int step = 0; step < 200; ++step) {
    std::tie(x, y) = std::pair(1.1 * x + 0.2 * y + std::clamp(-0.6 * x - 0.2 * y, -0.19, 0.19) + 0.1,
                               0.1 * x + 0.5 * y + 0.1);
  }
  EXPECT_GE(bench.high("x"), x);
  EXPECT_LT(bench.high("x"), 2 * x);
  bench.expect_certified();
}

TEST(GuardedCones, AddNothingWhereTheInputsOverpowerTheActuator) {
  Workbench bench(saturated_loop("0.1"));
  bench.run_templates();
  bench.run({&passes::guarded_cones});
  EXPECT_TRUE(bench.cone_sizes().empty());
  bench.expect_certified();
}

}  // namespace
}  // namespace ellcone::engine
