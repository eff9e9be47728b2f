// Polynomial growth, slow geometric growth, and differences that stay bounded while their variables grow.
#include "certify/search.hpp"
#include "engine/workbench.hpp"

namespace ellcone::engine {
namespace {

/// The whole engine on a program, with the final pass refusing nothing.
struct Analysis {
  explicit Analysis(const std::string& text, const std::vector<std::string>& skipped = {})
      : graph(cfg::build_graph(syntax::parse(text))) {
    Budget budget{{}};
    Findings findings;
    proof = find_proof(graph, budget, findings, skipped);
    std::size_t refused = 0;
    certify_or_weaken(graph, proof, refused);
    EXPECT_EQ(refused, 0U) << text;
  }

  bool proves_all() const {
    const certify::LiveTransitions live(graph, proof);
    return std::ranges::all_of(graph.checks, [&](const cfg::CheckSite& site) {
      return !live.reaches(site.failed) || std::ranges::any_of(proof.constraints, [&](const auto& each) {
        return each.location == site.failed && each.form.empty() && each.bound < 0;
      });
    });
  }

  cfg::Graph graph;
  proof::Proof proof;
};

/// The program ends in an assertion that lacks its condition.
void expect_sharp(const std::string& start, const std::string& holds, const std::string& fails) {
  EXPECT_TRUE(Analysis(start + "assert(" + holds + ");").proves_all()) << start << holds;
  EXPECT_FALSE(Analysis(start + "assert(" + fails + ");").proves_all()) << start << fails;
}

TEST(Growth, SumsOfPowersAreExact) {
  expect_sharp("int k = 0, s = 0; while (*) { s += 2*k + 1; k++; }", "s == k*k", "s == k*k + k");
  expect_sharp("int n, k = 0, s = 0; assume(n >= 0); while (k < n) { k++; s += k*k; }",
               "6*s == n*(n + 1)*(2*n + 1)", "3*s <= n*n*n");
  expect_sharp("int s = 0; for (int k = 1; k <= 1000; k++) s += k*k*k;", "s == 250500250000",
               "s < 250500250000");
}

TEST(Growth, NestsAreCounted) {
  const std::string start =
      "int n, c = 0; assume(n >= 0); for (int i = 0; i < n; i++) for (int j = 0; j < i; j++) ";
  expect_sharp(start + "c++;", "2*c == n*(n - 1)", "2*c == n*(n + 1)");
  expect_sharp(start + "if (*) c++;", "2*c <= n*n", "3*c <= n*n");
  expect_sharp(start + "for (int k = 0; k < j; k++) c++;", "6*c == n*(n - 1)*(n - 2)", "c <= n*n");
}

TEST(Growth, AProductWithAParameterFollowsAnEqualityGuard) {
  expect_sharp("int b, q = 0, r = 0, a = 0; while (*) { a++; if (r + 1 == b) { q++; r = 0; } else r++; }",
               "q*b + r == a", "q*b == a");
}

TEST(Growth, EachIntegratorAddsADegree) {
  const std::string start =
      "real q = 0, p = 0, v = 0; int t = 0; while (*) { q += p; p += v; v += rand(-1, 1); t++; }";
  expect_sharp(start, "abs(p) <= t^2/2", "abs(p) <= 0.49*t^2");
  expect_sharp(start + "if (t <= 1000) ", "abs(q) <= 166167000", "abs(q) <= 166166999");
  EXPECT_FALSE(
      Analysis(start + "if (t <= 1000) assert(q <= 166167000);", {"polynomial-growth"}).proves_all());
}

TEST(Growth, ALineHoldsAGainJustAboveOne) {
  Workbench bench("real x = 1; for (int k = 0; k < 3600000; k++) x = 1.00000003*x;");
  bench.run_templates();
  EXPECT_EQ(bench.high("x"), HUGE_VAL);
  bench.run({&passes::slow_growth});
  EXPECT_GT(bench.high("x"), std::exp(0.108));
  EXPECT_LT(bench.high("x"), 1.01 * std::exp(0.108));
  bench.expect_certified();
}

TEST(Growth, LinesHoldAPackOnSeveralPaths) {
  // The third path multiplies both by 1 + 1e-7, so they can reach e^0.1 times where they start.
  Workbench bench(R"(real x = rand(-1, 1), y = 0; for (int k = 0; k < 1000000; k++)
    choose { (x, y) = (y/5, 5*x); } or { x = 0.5*x + 0.1*y; } or { (x, y) = (1.0000001*x, 1.0000001*y); })");
  bench.run_templates();
  EXPECT_EQ(bench.high("y"), HUGE_VAL);
  bench.run({&passes::slow_growth});
  EXPECT_GT(bench.high("y"), 5 * std::exp(0.1));
  EXPECT_LT(bench.high("y"), 1.01 * 5 * std::exp(0.1));
  bench.expect_certified();
}

TEST(Growth, StretchesFollowATenfoldGrowth) {
  // It ends at 9.974.
  expect_sharp("real x = 1; for (int k = 0; k < 2300000; k++) x = 1.000001*x;", "x <= 10.25 && x >= 9.7",
               "x <= 9.97");
}

TEST(Growth, AVariableGetsTheRangeOfItsGhost) {
  const std::string text = R"(real count = 0, rate = 0, pos = 0, vel = 0, acc = 0; while (true) {
    rate += rand(-1, 1); count += rate; real d = count - pos; acc += 0.01*d; vel += acc + 0.1*d; pos += vel + 0.5*d; })";
  const auto highest = [&](const std::vector<std::string>& skipped) {
    Workbench bench(text);
    Scheduler scheduler(skipped, bench.findings.passes);
    analyse_region(scheduler, bench.workspace, bench.loop);
    return bench.high("acc");
  };
  EXPECT_NEAR(highest({}), 1.061, 0.001);  // a run reaches 1.06065
  EXPECT_GT(highest({"ghost-ranges"}), 1.1);
}

TEST(Growth, TheErrorsOfATrackingLoopStayBounded) {
  for (const std::string loop : {R"(count += randint(-50, 50); real d = count - pos;
                                    vel += 0.02*d; pos += vel + 0.25*d; assert(abs(vel) <= 50.1);)",
                                 R"(rate += rand(-1, 1); count += rate; real d = count - pos;
                                    acc += 0.01*d; vel += acc + 0.1*d; pos += vel + 0.5*d;
                                    assert(abs(d) <= 20 && abs(rate - vel) <= 7 && abs(acc) <= 1.07);)"}) {
    const std::string text =
        "real count = 0, rate = 0, pos = 0, vel = 0, acc = 0; while (true) {" + loop + "}";
    EXPECT_TRUE(Analysis(text).proves_all()) << loop;
    EXPECT_FALSE(Analysis(text, {"ghosts"}).proves_all()) << loop;
  }
}

}  // namespace
}  // namespace ellcone::engine
