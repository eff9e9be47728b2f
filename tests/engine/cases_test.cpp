// Each way to split cases, on a program that needs it: what the main proof knows without the lemma, what the
// lemma adds, and that the certifier agrees.
#include "engine/cases/lemma.hpp"
#include "engine/cases/modes.hpp"
#include "engine/cases/pieces.hpp"
#include "engine/workbench.hpp"

namespace ellcone::engine {
namespace {

using Names = std::vector<std::string>;

/// A program that has been through every pass but those that split cases.
class CaseBench : public Workbench {
 public:
  explicit CaseBench(const std::string& text, Names skipped = {}) : Workbench(text) {
    skipped.insert(skipped.end(), {"range-cases", "check-cases"});
    skip(skipped);
    workspace.analyse(workspace);
  }

  /// In the lemmas that follow.
  void skip(const Names& skipped) {
    workspace.analyse = [this, skipped](Workspace& each) {
      Scheduler scheduler(skipped, findings.passes);
      for (const Region& region : each.regions) analyse_region(scheduler, each, region);
    };
  }

  Scope range_of(const std::string& name) { return scopes_for_ranges(store, loop, {var(name)}).at(0); }
  Scope first_check() { return scope_for_check(store, workspace.regions, graph.checks.front().failed); }
  bool is_proved() { return is_ruled_out(store, graph.checks.front().failed); }

  /// Returns how many cells of the loop are reached.
  std::size_t prove(const Scope& scope, const std::function<bool(Plan&)>& strategy) {
    const Plan base = Plan::of(store, scope).value();
    Evidence evidence(base);
    Plan plan = base;
    EXPECT_TRUE(strategy(plan));
    return prove_lemma(workspace, scope, plan, evidence).size();
  }
};

/// The plant grows while packets are lost, at most twice in a row. Its peak is 4/3.
const char* const lossy = R"(real x = 0; int lost = 0;
  while (true) { if (lost < 2 && *) { x = 2*x; lost++; } else { x = 0.1*x + rand(-0.2, 0.2); lost = 0; } })";

/// Runs take the room above 21.9.
std::string thermostat(const std::string& check = "") {
  return "real heater = 0, room = 20; int on = 0; while (true) {" + check + R"(
    if (room < 19.5) on = 1;
    if (room > 20.5) on = 0;
    heater = 0.7*heater + 9*on;
    room += 0.05*(heater + rand(0, 10) - room); })";
}

TEST(Cases, FlagsGiveEachCountOfLostPacketsItsOwnRange) {
  CaseBench bench(lossy);
  EXPECT_EQ(bench.prove(bench.range_of("x"), split_by_flags), 3U);
  EXPECT_GE(bench.high("x"), 1.3333);
  EXPECT_LT(bench.high("x"), 1.34);
  bench.expect_certified();
}

TEST(Cases, TheLastBranchTellsALoopThatRanFromOneThatDidNot) {
  CaseBench bench("int n, k = 0; while (k < n) k++; if (n > 0) assert(k == n);");
  EXPECT_FALSE(bench.is_proved());
  EXPECT_EQ(bench.prove(bench.first_check(), split_by_last_branch), 2U);
  EXPECT_TRUE(bench.is_proved());
  bench.expect_certified();
}

TEST(Cases, TheWayInKeepsWhatWasTestedBeforeTheLoop) {
  CaseBench bench(R"(real x, y = 0; if (x > 0) x += 1; else x -= 1;
    while (*) y = 0.5*y + 1;
    assert(abs(x) >= 1);)");
  EXPECT_FALSE(bench.is_proved());
  EXPECT_EQ(bench.prove(bench.first_check(), split_by_way_in), 2U);
  EXPECT_TRUE(bench.is_proved());
  bench.expect_certified();
}

TEST(Cases, CornersAreExactForAGainThatVaries) {
  CaseBench bench("real y = 0; while (true) y += rand(0.01, 0.9)*(rand(-1, 1) - y);", {"term-bounds"});
  EXPECT_GT(bench.high("y"), 1.1);
  bench.prove(bench.range_of("y"), split_at_corners);
  EXPECT_GE(bench.high("y"), 1);
  EXPECT_LT(bench.high("y"), 1.01);
  bench.expect_certified();
}

TEST(Cases, PiecesShrinkTheRemainderOfASmoothTerm) {
  CaseBench bench("real x = 0; while (true) x = 0.9*x - 0.6*sin(x)*cos(x/4) + rand(-0.7, 0.7);",
                  {"term-bounds"});
  const double before = bench.high("x");
  bench.prove(bench.range_of("x"), [](Plan& plan) { return split_into_pieces(plan, 16); });
  EXPECT_LT(bench.high("x"), 0.9 * before);
  bench.expect_certified();
}

TEST(Cases, EachCellOfAParameterGetsACopyOfTheLoop) {
  // The impulse response sums to one for each c.
  CaseBench bench("real c = rand(0, 0.8), y = 0; while (true) y = c*y + (1 - c)*rand(-1, 1);",
                  {"term-bounds"});
  const Scope scope = bench.range_of("y");
  const Plan base = Plan::of(bench.store, scope).value();
  ParameterCells cells = ParameterCells::of(base).value();
  const auto split = [&](Plan& plan) { return cells.split(plan); };
  const double whole = bench.high("y");
  const std::size_t count = bench.prove(scope, split);
  const double coarse = bench.high("y");
  EXPECT_GT(count, 1U);
  EXPECT_LT(coarse, whole);

  Plan plan = base;
  ASSERT_TRUE(cells.split(plan));
  const std::vector<LocationId> copies = plan.cells();
  ASSERT_TRUE(cells.divide(plan, {copies.front()}));
  const std::size_t divided = bench.prove(scope, split);
  EXPECT_GT(divided, count);
  EXPECT_LT(divided, 2 * count);
  EXPECT_LT(bench.high("y"), coarse);
  EXPECT_GE(bench.high("y"), 1);
  bench.expect_certified();
}

TEST(Cases, UnrelatedFlagsAreSlicedApart) {
  CaseBench bench(R"(real x = 0, y = 0; int f = 0, g = 0;
    while (true) {
      if (f == 0) { x = 2*x; f = 1; } else { x = 0.1*x + rand(-1, 1); f = 0; }
      if (g == 0 && *) { y = 3*y; g = 1; } else { y = 0.1*y + rand(-1, 1); g = 0; }
    })");
  const std::vector<Scope> scopes =
      scopes_for_ranges(bench.store, bench.loop, {bench.var("x"), bench.var("y")});
  ASSERT_EQ(scopes.size(), 2U);
  for (const Scope& scope : scopes) {
    EXPECT_NE(std::ranges::count(scope.variables, bench.var("f")),
              std::ranges::count(scope.variables, bench.var("g")));
    EXPECT_EQ(bench.prove(scope, split_by_flags), 2U);
  }
  EXPECT_LT(bench.high("x"), 2.6);
  EXPECT_LT(bench.high("y"), 4.4);
  bench.expect_certified();
}

TEST(Cases, ThePassesClimbTheLadderByThemselves) {
  CaseBench ranges(lossy);
  ranges.run({&passes::range_cases});
  EXPECT_LT(ranges.high("x"), 1.34);
  ranges.expect_certified();

  const std::string start = "int f = randint(0, 1), a = 0; while (*) { if (f == 0) a++; } ";
  CaseBench holds(start + "if (f == 1) assert(a == 0);");
  EXPECT_FALSE(holds.is_proved());
  EXPECT_TRUE(holds.run_on_check({&passes::check_cases}));
  holds.expect_certified();
  EXPECT_FALSE(CaseBench(start + "if (f == 0) assert(a == 0);").run_on_check({&passes::check_cases}));
}

TEST(Cases, TheFinalPassDropsWhatLeansOnAFalseLemma) {
  CaseBench bench(lossy);
  bench.prove(bench.range_of("x"), split_by_flags);
  proof::Proof proof = bench.store.release();
  const SparseVector x = SparseVector::unit(bench.var("x"));
  const auto halve = [&](proof::Proof& part) {
    for (proof::Constraint& each : part.constraints) each.bound /= each.form == x ? 2 : 1;
  };
  halve(proof);
  halve(proof.lemmas.at(0).proof);
  std::size_t refused = 0;
  const certify::Certified certified = certify_or_weaken(bench.graph, proof, refused);
  EXPECT_GT(refused, 0U);
  EXPECT_FALSE(certified.proof().constraints.empty());  // The count's range leans on nothing.
  for (const proof::Constraint& each : certified.proof().constraints)
    EXPECT_FALSE(each.location == bench.head && each.form == x && each.bound < fraction(4, 3));
}

TEST(Polytopes, ReadTheGuardsOfARelay) {
  CaseBench bench(thermostat());
  bench.skip({"guarded-polytopes"});
  bench.prove(bench.range_of("room"), split_by_flags);
  const double without = bench.high("room");
  bench.skip({});
  bench.prove(bench.range_of("room"), split_by_flags);
  EXPECT_LT(bench.high("room"), std::min(without, 22.5));
  EXPECT_GT(bench.high("room"), 21.9);
  bench.expect_certified();
}

TEST(Polytopes, HoldALoopThatSwitchesFreely) {
  // Runs reach 19.29.
  const char* const text = R"(real x = 0, y = 0;
    while (true) {
      if (*) (x, y) = (0.7*x - 0.8*y + rand(-1, 1), 0.4*x + 0.7*y);
      else (x, y) = (0.7*x - 0.5*y, 0.6*x + 0.7*y);
    })";
  CaseBench bench(text, {"support"});
  const auto as_it_is = [](Plan& /*plan*/) { return true; };
  bench.skip({"support", "switched-polytopes"});
  bench.prove(bench.range_of("x"), as_it_is);
  EXPECT_GT(bench.high("x"), 21);
  bench.skip({"support"});
  bench.prove(bench.range_of("x"), as_it_is);
  EXPECT_GT(bench.high("x"), 19.29);
  EXPECT_LT(bench.high("x"), 21);
  bench.expect_certified();
}

TEST(Polytopes, RefuteACheckThatNoRangeDecides) {
  CaseBench bench(thermostat("assert(room - 0.1*heater <= 21.2);"));
  Names skipped{"refutation", "path-refutation", "guarded-polytopes", "switched-polytopes",
                "check-polytopes"};
  bench.skip(skipped);
  bench.prove(bench.first_check(), split_by_flags);
  EXPECT_FALSE(bench.is_proved());
  skipped.pop_back();
  bench.skip(skipped);
  bench.prove(bench.first_check(), split_by_flags);
  EXPECT_TRUE(bench.is_proved());
  bench.expect_certified();
}

}  // namespace
}  // namespace ellcone::engine
