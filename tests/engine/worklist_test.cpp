// The order, the worklist and the two widening policies, apart from any real program.
#include "engine/fixpoint/worklist.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "engine/cones/widening.hpp"
#include "engine/linear/widening.hpp"

namespace ellcone::engine {
namespace {

using Edges = std::vector<std::pair<LocationId, LocationId>>;

/// Location 0 is outside the order, so the edges from it are the initial ones.
struct Skeleton {
  Skeleton(LocationId last, const Edges& edges) : locations(last), ids(edges.size()) {
    for (const auto& [from, to] : edges) graph.transitions.push_back({from, to});
    std::iota(locations.begin(), locations.end(), 1);
    std::iota(ids.begin(), ids.end(), 0);
  }
  WeakTopologicalOrder order() const { return {graph, locations, ids}; }

  cfg::Graph graph;
  std::vector<LocationId> locations;
  std::vector<TransitionId> ids;
};

/// The example in Bourdoncle's paper.
const Skeleton bourdoncle(
    8, {{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 5}, {5, 6}, {6, 5}, {6, 7}, {4, 7}, {7, 3}, {7, 8}, {2, 8}});

/// The longest path to each location, counted up to a ceiling.
class Lengths : public Domain {
 public:
  Lengths(const cfg::Graph& graph, int ceiling) : graph_(graph), ceiling_(ceiling) {}

  Outcome join(LocationId location, Transitions changed) override {
    visits += std::to_string(location);
    return raise(location, changed);
  }
  Outcome widen(LocationId head, Transitions changed) override {
    visits += ')';
    return raise(head, changed);
  }

  std::map<LocationId, int> values;
  std::string visits;

 private:
  Outcome raise(LocationId location, Transitions changed) {
    if (ceiling_ == 0) return Outcome::Failed;
    const int before = values[location];
    for (const TransitionId id : changed)
      values[location] =
          std::max(values[location], std::min(values[graph_.transitions[id].from] + 1, ceiling_));
    return values[location] > before ? Outcome::Changed : Outcome::Stable;
  }

  const cfg::Graph& graph_;
  int ceiling_;
};

TEST(Order, BracketsEachLoopBehindItsHead) {
  const WeakTopologicalOrder order = bourdoncle.order();
  std::string text;
  for (const auto& [location, closes] : order.stops())
    text += closes ? ")" : (order.is_head(location) ? "(" : "") + std::to_string(location);
  EXPECT_EQ(text, "12(34(56)7)8");
}

TEST(Worklist, StabilisesAnInnerLoopFirstAndSkipsWhatHasNotChanged) {
  Lengths domain(bourdoncle.graph, 8);
  EXPECT_TRUE(iterate(bourdoncle.order(), domain));
  EXPECT_EQ(domain.visits, "123456)6)67)4578");
}

TEST(Worklist, StopsWhenTheDomainFails) {
  Lengths domain(bourdoncle.graph, 0);
  EXPECT_FALSE(iterate(bourdoncle.order(), domain));
  EXPECT_EQ(domain.visits, "1");
}

TEST(Worklist, FindsTheLeastFixpointOfRandomGraphs) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    Edges edges{{0, 1}};
    for (int k = 0; k < 11; ++k) {
      const auto from = static_cast<LocationId>(random() % 9);
      edges.emplace_back(from, 1 + random() % 8);
    }
    const Skeleton skeleton(8, edges);
    Lengths domain(skeleton.graph, 20);
    ASSERT_TRUE(iterate(skeleton.order(), domain));
    std::vector<int> expected(9);
    for (int round = 0; round < 30; ++round) {
      for (const auto& [from, to] : edges) {
        if (from == 0 || expected[from] > 0)
          expected[to] = std::max(expected[to], std::min(expected[from] + 1, 20));
      }
    }
    for (const LocationId id : skeleton.locations) EXPECT_EQ(domain.values[id], expected[id]) << trial;
  }
}

TEST(BoundWidening, RisesPlainlyThenJumpsThenGivesUp) {
  BoundWidening widening;
  widening.note(10);
  EXPECT_EQ(widening.widen(11), Rational(11));
  EXPECT_EQ(widening.widen(12), Rational(12));
  EXPECT_EQ(widening.widen(13), Rational(16));
  std::size_t rises = 3;
  while (widening.widen(20)) ++rises;
  EXPECT_EQ(rises, tuning::overshoots.size());
}

/// The stable cone for x <- gain * x + [-1, 1] from zero, if the policy finds one.
std::optional<domain::Cone> stable_cone(const Rational& gain) {
  const domain::Shape line = std::make_shared<const SparseMatrix>(identity_matrix(1));
  const auto linear = domain::LinearPart::certified({SparseVector::unit(0, gain)}, line, line).value();
  ConeWidening widening(0, true, true);
  for (domain::Cone cone = widening.start(domain::add_counter({line, {}, 0, {}}, 0, 0));;) {
    const domain::Cone image =
        domain::increment_counter(domain::image(cone, linear, {.generators = {SparseVector::unit(0)}}), 0, 1);
    if (domain::includes(cone, image)) return cone;
    auto next = widening.next(cone, {{image}, {gain}}, [](const auto& cones) { return domain::join(cones); });
    if (!next) return std::nullopt;
    cone = std::move(next->cone);
  }
}

TEST(ConeWidening, KeepsAContractionLevelOpensAWalkAndGivesUpOnGrowth) {
  const domain::Cone level = stable_cone(fraction(3, 4)).value();
  EXPECT_EQ(std::pair(level.radius, level.axes[0].slope), std::pair(Rational(4), Rational(0)));
  const domain::Cone open = stable_cone(1).value();
  EXPECT_EQ(std::pair(open.radius, open.axes[0].slope), std::pair(Rational(0), Rational(1)));
  EXPECT_FALSE(stable_cone(2));
}

}  // namespace
}  // namespace ellcone::engine
