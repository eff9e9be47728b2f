// Loops that run until they converge, and loop bodies that work through a whole block of samples.
#include "engine/cases/lemma.hpp"
#include "engine/workbench.hpp"

namespace ellcone::engine {
namespace {

class Analysed : public Workbench {
 public:
  explicit Analysed(const std::string& text, const std::vector<std::string>& skipped = {}) : Workbench(text) {
    workspace.analyse = [this, skipped](Workspace& each) {
      Scheduler scheduler(skipped, findings.passes);
      for (const Region& region : each.regions) analyse_region(scheduler, each, region);
    };
    workspace.analyse(workspace);
  }

  std::ptrdiff_t open_checks() const {
    return std::ranges::count_if(
        graph.checks, [&](const cfg::CheckSite& site) { return !is_ruled_out(store, site.failed); });
  }
};

TEST(Unwinding, BoundsTheCountOfAnIterationThatConverges) {
  // From 1, Heron's steps towards the root of 50 are 24.5, 11.8, 5.0, 1.5, 0.15, 0.0015 and 2e-7.
  const std::string heron = R"(real a = rand(49.99, 50.01), x = 1, step = 1; int8 count = 0;
    while (abs(step) > 0.01) { step = (a/x - x)/2; x += step; count++; })";
  EXPECT_GT(Analysed(heron, {"range-cases", "check-cases"}).open_checks(), 0);
  Analysed bench(heron);
  EXPECT_EQ(bench.open_checks(), 0);
  EXPECT_EQ(bench.high("count"), 6);
  bench.expect_certified();
}

TEST(Unwinding, FollowsANestWhoseInnerLoopIsLeftByACurvedTest) {
  Analysed bench(R"(for k from 2 to 4 {
      real x = k; int8 count = 0;
      while (true) { x = (x + k/x)/2; count++; if (x*x - k < 0.001) break; }
      assert(count <= 4 && x >= 1.41);
    })");
  EXPECT_EQ(bench.open_checks(), 0);
  bench.expect_certified();
}

TEST(Unwinding, ProvesNothingOfALoopThatARareStartKeepsGoing) {
  Analysed bench(R"(real x = rand(0, 1); int8 count = 0;
    while (abs(x - 1) > 0.01) { x = x*(2 - x); count++; })");
  EXPECT_EQ(bench.open_checks(), 1);
  bench.expect_certified();
}

/// A loop whose body is `step`, that many times over.
std::string block_of(const std::string& declarations, const std::string& step, int samples) {
  std::string text = declarations + " while (true) {";
  for (int k = 0; k < samples; ++k) text += step;
  return text + "}";
}

TEST(Blocks, ManySaturationsStayOnOnePathAndAreShownNeverToAct) {
  const auto resonator = [](int samples) {
    return block_of("int16 y = 0, z = 0;",
                    "(y, z) = ((24576*y - 11469*z + 4096*randint(-8000, 8000)) >> 14, y);"
                    "y = clamp(y, -30000, 30000);",
                    samples);
  };
  EXPECT_GT(Workbench(resonator(2)).loop.inside.size(), 1U);
  Analysed bench(resonator(6));
  EXPECT_EQ(bench.loop.inside.size(), 1U);
  // The absolute sum of the impulse response is 9.273, and the input's gain a quarter.
  EXPECT_NEAR(bench.high("y"), 9.273 * 2000, 40);
  bench.expect_certified();
}

TEST(Blocks, SaturationsThatActStillBoundTheirResults) {
  Analysed bench(block_of("int16 y = 0;", "y = clamp(2*y + randint(-100, 100), -500, 700);", 5));
  EXPECT_EQ(bench.high("y"), 700);
  EXPECT_EQ(bench.open_checks(), 0);
  bench.expect_certified();
}

TEST(Blocks, MagnitudesAloneRuleOutOverflowOnALongPath) {
  const std::vector<std::string> others{"entering-terms",  "refutation",      "path-refutation",
                                        "term-refutation", "check-polytopes", "check-cases"};
  const auto open_with_gain = [&](const std::string& gain) {
    Analysed bench(block_of("float x = 0;", "x = " + gain + "*x + rand(-1, 1);", 12), others);
    const std::ptrdiff_t open = bench.open_checks();
    bench.expect_certified();
    return open;
  };
  EXPECT_LE(open_with_gain("0.75f"), 3) << "only the first statements are left to the other passes";
  EXPECT_GE(open_with_gain("1.5f"), 12);
}

}  // namespace
}  // namespace ellcone::engine
