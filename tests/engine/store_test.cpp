// Transactions, candidates and the scheduler.
#include "engine/workbench.hpp"

namespace ellcone::engine {
namespace {

const char* const squaring = "real x = 0, y = 0; while (true) (x, y) = (0.25*x^2 + 0.5, x);";

TEST(Store, ARolledBackTransactionLeavesNothing) {
  Workbench bench(squaring);
  Store& store = bench.store;
  const TransitionId body = bench.loop.inside.front();
  const ConstraintId old = store.declare(bench.head, SparseVector::unit(0));
  store.improve(old, 5, proof::ByCone{7});
  const auto updates = store.transition(body).updates;
  {
    const Transaction attempt(store);
    store.improve(old, 4, proof::ByInduction{});
    store.improve(store.declare(bench.head, SparseVector({{0, 1}, {1, 1}})), 1, {});
    store.edit(body, [](proof::TransitionProof& own) { own.enclosures[0] = {.slopes = {1}}; });
    store.add_ghost({"g", {{body, LinearForm::number(1)}}});
    store.add_cone({bench.head});
    store.set_refutation(body, proof::LinearProof{});
    store.set_assumed_dead(bench.loop.entering.front(), true);
    store.set_reached(bench.head, false);
    EXPECT_EQ(store.transition(body).update(0)->terms[0], fraction(1, 4));
    EXPECT_EQ(store.context(body).range(0).high, Rational(4));
  }
  EXPECT_EQ(store.context(body).range(0).high, Rational(5));
  EXPECT_EQ(std::get<proof::ByCone>(store.constraint(old).reason).cone, 7U);
  EXPECT_EQ(store.at(bench.head).constraints.size(), 1U);
  EXPECT_TRUE(store.at(bench.head).relations_of(0).empty() && store.at(bench.head).cones.empty());
  EXPECT_EQ(store.transition(body).updates, updates);
  EXPECT_TRUE(store.is_live(body) && store.is_live(bench.loop.entering.front()));
}

TEST(Store, AnOuterTransactionUndoesWhatAnInnerOneCommitted) {
  Workbench bench(squaring);
  const ConstraintId id = bench.store.declare(bench.head, SparseVector::unit(bench.var("x")));
  {
    const Transaction outer(bench.store);
    bench.store.improve(id, 3, {});
    Transaction inner(bench.store);
    bench.store.improve(id, 2, {});
    inner.commit();
    EXPECT_EQ(bench.high("x"), 2);
    EXPECT_FALSE(bench.store.improve(id, 2, {}));
  }
  EXPECT_EQ(bench.high("x"), HUGE_VAL);
}

/// Assumes the bounds 1, 2, 3 and so on, and gives the verdicts that it was told to.
class ScriptedCandidate : public Candidate {
 public:
  ScriptedCandidate(Workbench& bench, std::vector<Verdict> verdicts)
      : bench_(bench), verdicts_(std::move(verdicts)) {}
  void assume() override {
    EXPECT_EQ(bench_.high("x"), HUGE_VAL);
    bench_.store.set_bound(bench_.store.declare(bench_.head, SparseVector::unit(0)), Rational(attempts_ + 1));
  }
  Verdict validate() override { return verdicts_.at(attempts_++); }

 private:
  Workbench& bench_;
  std::vector<Verdict> verdicts_;
  unsigned attempts_ = 0;
};

TEST(Candidates, OnlyTheAttemptThatHoldsIsKept) {
  using enum Candidate::Verdict;
  Workbench bench(squaring);
  ScriptedCandidate refuted(bench, {Revised, Refuted});
  EXPECT_FALSE(establish(bench.store, refuted));
  ScriptedCandidate revised(bench, {Revised, Revised, Holds});
  EXPECT_TRUE(establish(bench.store, revised));
  EXPECT_EQ(bench.high("x"), 3);
}

TEST(Scheduler, RunsAStageOnlyForNewsThatItHasNotAnswered) {
  const Pass quiet{"quiet", [](Task&) {}};
  const Pass herald{"herald", [](Task& task) { task.news |= Ghosts; }};
  const Pass deaf{"deaf", [](Task&) {}};
  const Pass skipped{"skipped", [](Task&) { FAIL(); }};
  const Schedule schedule{{{&quiet}, Start | Ghosts},
                          {{&quiet}, Start | Ghosts},
                          {{&herald, &skipped}, Start | Ghosts},
                          {{&deaf}, Ranges}};
  Workbench bench(squaring);
  Scheduler({"skipped"}, bench.findings.passes).run(schedule, bench.task, 5);
  std::string runs;
  for (const PassStatistics& row : bench.findings.passes) runs += row.name + std::to_string(row.runs);
  EXPECT_EQ(runs, "quiet2herald1");
}

TEST(Scheduler, WithAnyPassSkippedTheProofIsStillCertified) {
  const cfg::Graph graph = cfg::build_graph(syntax::parse(R"(float x = 0, y = 0; real s = 0; int n = 0;
    while (n < 1000) { (x, y) = (0.5*x - 0.7*y + rand(-1, 1), x); s += x; n++; assert(x < 11); })"));
  for (const std::string& name : pass_names()) {
    Budget budget({.effort = 0.01});
    Findings findings;
    std::size_t refused = 0;
    certify_or_weaken(graph, find_proof(graph, budget, findings, {name}), refused);
    EXPECT_EQ(refused, 0U) << name;
    EXPECT_EQ(std::ranges::count(findings.passes, name, &PassStatistics::name), 0) << name;
  }
}

}  // namespace
}  // namespace ellcone::engine
