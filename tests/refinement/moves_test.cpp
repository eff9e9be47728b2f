// What each move makes of one small graph, and the recipes that are refused.
#include <gtest/gtest.h>

#include "refinement/meter.hpp"

namespace ellcone::refinement {
namespace {

using Ends = std::vector<std::pair<cfg::LocationId, cfg::LocationId>>;
using Cells = std::vector<cfg::LocationId>;

/// The head 1 flips the flag 0, and the join 2 then adds it to the sum 1. Location 3 is a Sample.
cfg::Graph toggle() {
  using Kind = cfg::Location::Kind;
  const LinearForm flag = LinearForm::variable(0);
  const LinearForm one = LinearForm::number(1);
  return {.variables = {{"flag", true}, {"sum"}},
          .locations = {{Kind::Entry}, {Kind::Head}, {Kind::Join}, {Kind::Sample}},
          .transitions = {{0, 1, {}, {}, {{0, {}}, {1, {}}}},
                          {1, 2, {}, {{flag}}, {{0, one}}},
                          {1, 2, {}, {{one - flag}}, {{0, {}}}},
                          {2, 1, {}, {}, {{1, LinearForm::variable(1) + flag}}}}};
}

Ends ends_of(const RefinedGraph& refined) {
  Ends ends;
  for (const cfg::Transition& each : refined.graph.transitions) ends.emplace_back(each.from, each.to);
  return ends;
}

TEST(Moves, AnExcerptStartsAtItsBoundary) {
  const RefinedGraph refined = refine(toggle(), {Excerpt{{2}}});
  EXPECT_EQ(ends_of(refined), (Ends{{0, 1}, {1, 2}, {1, 2}}));
  EXPECT_TRUE(refined.graph.transitions[0].updates.empty());
  EXPECT_EQ(refined.cells_of(1), Cells{});
  EXPECT_EQ(refined.cells_of(2), Cells{2});
}

TEST(Moves, ASliceMergesTransitionsThatItCannotTellApart) {
  const RefinedGraph refined = refine(toggle(), {Slice{}});
  EXPECT_EQ(ends_of(refined), (Ends{{0, 1}, {1, 2}, {2, 1}}));
  EXPECT_FALSE(refined.keeps(SparseVector::unit(0)));
}

TEST(Moves, ASliceTellsRoundingErrorsApartByWhatTheySayOfTheirSums) {
  const LinearForm x = LinearForm::variable(0);
  const cfg::Local error{.kind = cfg::Local::Kind::Error,
                         .arguments = {x},
                         .weights = {fraction(1, 1000)},
                         .format = syntax::Type::Float,
                         .summands = {{0, 0}}};
  const auto transitions_left = [&](const auto& change) {
    const cfg::Transition step{0, 1, {error}, {}, {{0, x + LinearForm::variable(cfg::first_local)}}};
    cfg::Graph graph{.variables = {{"x"}},
                     .locations = {{cfg::Location::Kind::Entry}, {cfg::Location::Kind::Exit}},
                     .transitions = {step, step}};
    change(graph.transitions.back().locals.front());
    return refine(graph, {Slice{{0}}}).graph.transitions.size();
  };
  EXPECT_EQ(transitions_left([](cfg::Local&) {}), 1U);
  EXPECT_EQ(transitions_left([](cfg::Local& other) { other.format = syntax::Type::Double; }), 2U);
  EXPECT_EQ(transitions_left([](cfg::Local& other) { other.is_stored = true; }), 2U);
  EXPECT_EQ(transitions_left([](cfg::Local& other) { other.summands.clear(); }), 2U);
  EXPECT_EQ(transitions_left([](cfg::Local& other) { other.summands.front().slack = 1; }), 2U);
  EXPECT_EQ(transitions_left([](cfg::Local& other) { other.increments = other.summands; }), 2U);
}

TEST(Moves, SplitsNumberTheirCellsInOrder) {
  EXPECT_EQ(ends_of(refine(toggle(), {SplitByCondition{1, SparseVector::unit(0), {0}}})),
            (Ends{{0, 1}, {1, 3}, {2, 3}, {3, 1}, {3, 2}}));
  const RefinedGraph refined = refine(toggle(), {SplitByEntry{2, {1, 0}}});
  EXPECT_EQ(ends_of(refined), (Ends{{0, 1}, {1, 3}, {1, 2}, {2, 1}, {3, 1}}));
  EXPECT_EQ(refined.cells_of(2), (Cells{2, 3}));
}

TEST(Moves, ABypassComposesAndUncovers) {
  const RefinedGraph refined = refine(toggle(), {Bypass{2}});
  EXPECT_EQ(ends_of(refined), (Ends{{0, 1}, {1, 1}, {1, 1}}));
  EXPECT_TRUE(refined.graph.transitions[1].updates.at(1) == LinearForm::variable(1) + LinearForm::number(1));
  EXPECT_EQ(refine(toggle(), {SplitByEntry{2, {1, 0}}, Bypass{2}}).cells_of(2), Cells{});
}

TEST(Moves, ARunStaysInTheCopyThatItEntered) {
  const RefinedGraph refined =
      refine(toggle(), {SplitByCondition{1, SparseVector::unit(0), {0}}, Duplicate{{3}, {1, 0}}});
  EXPECT_EQ(ends_of(refined), (Ends{{0, 1}, {1, 4}, {2, 3}, {3, 1}, {3, 2}, {4, 1}, {4, 2}}));
  cfg::Graph graph = toggle();
  graph.transitions.push_back({0, 2});
  EXPECT_EQ(ends_of(refine(graph, {Duplicate{{1, 2}, {0, 1}}})),
            (Ends{{0, 1}, {0, 4}, {1, 3}, {1, 3}, {2, 4}, {2, 4}, {3, 1}, {4, 2}}));
}

TEST(Moves, PiecesCoverBothSidesOfEachThreshold) {
  const RefinedGraph refined = refine(toggle(), {SplitTransitions{{{3, SparseVector::unit(1), {0, 5}}}}});
  EXPECT_EQ(ends_of(refined), (Ends{{0, 1}, {1, 2}, {1, 2}, {2, 1}, {2, 1}, {2, 1}}));
}

TEST(Moves, CornersPutEachEndInPlaceOfAFactorButLeaveIntegersAlone) {
  const LinearForm flag = LinearForm::variable(0);
  const LinearForm sum = LinearForm::variable(1);
  cfg::Graph graph = toggle();
  cfg::Transition& back = graph.transitions[3];
  back.locals = {{.kind = cfg::Local::Kind::Product, .arguments = {Rational(3) * flag, sum}}};
  back.guards = {{flag - sum}};
  back.updates = {{0, flag + flag}, {1, LinearForm::variable(cfg::first_local)}};
  const RefinedGraph refined = refine(graph, {Corners{{{3, SparseVector::unit(0), {2, 5}}}}});
  const std::vector<cfg::Transition>& made = refined.graph.transitions;
  ASSERT_EQ(made.size(), 7U);
  EXPECT_EQ(made[3].guards.size(), 2U);
  EXPECT_TRUE(made[4].updates.at(1) == Rational(6) * sum);
  EXPECT_TRUE(made[5].updates.at(1) == Rational(15) * sum);
  EXPECT_TRUE(made[5].updates.at(0) == flag + flag);
  EXPECT_TRUE(made[5].guards.at(0).form == flag - sum);
  EXPECT_EQ(made[6].guards.size(), 2U);
}

TEST(Moves, CornersMoveOtherFactorsAlongTheirSlopes) {
  const LinearForm factor = LinearForm::variable(cfg::first_local);
  const LinearForm other = LinearForm::variable(cfg::first_local + 1);
  const LinearForm sum = LinearForm::variable(1);
  cfg::Graph graph = toggle();
  graph.transitions[3].locals = {{.range = {Rational(2), Rational(5)}},
                                 {},
                                 {.kind = cfg::Local::Kind::Product, .arguments = {sum, other}}};
  graph.transitions[3].guards.clear();
  graph.transitions[3].updates = {{1, LinearForm::variable(cfg::first_local + 2)}};
  const RefinedGraph refined =
      refine(graph, {Corners{{{3, factor.terms, {2, 5}}}, {{3, Rational(3) * other.terms}}}});
  ASSERT_EQ(refined.graph.transitions.size(), 5U);
  const cfg::Transition& high = refined.graph.transitions[4];
  EXPECT_TRUE(high.updates.at(1) == Rational(15) * sum + LinearForm::variable(cfg::first_local + 2));
  EXPECT_TRUE(high.locals.at(2).arguments.front() == other - Rational(3) * factor);
}

TEST(Moves, CornersChangeOnlyTheLastGuardOfATransitionWithoutUpdates) {
  const LinearForm sum = LinearForm::variable(1);
  const LinearForm input = LinearForm::variable(cfg::first_local);
  cfg::Graph graph = toggle();
  graph.transitions[3] = {
      2, 1, {{.range = {Rational(2), Rational(5)}}}, {{sum - input - input}, {input - sum}}};
  const RefinedGraph refined = refine(graph, {Corners{{{3, input.terms, {2, 5}}}}});
  std::vector<Rational> ends;
  for (const cfg::Transition& each : refined.graph.transitions) {
    if (each.from != 2 || each.guards.size() != 2) continue;
    EXPECT_NE(each.guards.front().form.terms[cfg::first_local], 0);
    ends.push_back(each.guards.back().form.constant);
  }
  EXPECT_EQ(ends, (std::vector<Rational>{2, 5}));
}

TEST(Moves, MalformedAndHugeRecipesAreRefused) {
  const SparseVector flag = SparseVector::unit(0);
  std::vector<Rational> many;
  for (std::size_t k = 0; k < limits::locations; ++k) many.emplace_back(k);
  const std::vector<std::pair<Recipe, std::string>> cases{
      {{Excerpt{{2, 1}}}, "must increase"},
      {{Excerpt{{4}}}, "does not have"},
      {{Excerpt{{3}}}, "unrolled loop"},
      {{Slice{{0, 0}}}, "must increase"},
      {{Slice{{2}}}, "does not keep"},
      {{Slice{{0}}, Slice{{0, 1}}}, "does not keep"},
      {{Slice{{1}}}, "reads one that it forgets"},
      {{SplitByCondition{4, flag, {0}}}, "does not have"},
      {{SplitByCondition{0, flag, {0}}}, "head or a join"},
      {{SplitByCondition{1, {}, {0}}}, "kept variables only"},
      {{SplitByCondition{1, SparseVector::unit(cfg::first_local), {0}}}, "kept variables only"},
      {{SplitByCondition{1, flag, {}}}, "thresholds"},
      {{SplitByCondition{1, flag, {1, 1}}}, "thresholds"},
      {{SplitByEntry{2, {0}}}, "a class to each"},
      {{SplitByEntry{2, {0, 4294967295}}}, "more classes"},
      {{SplitByEntry{9, {}}}, "does not have"},
      {{Duplicate{{0}, {}}}, "head or a join"},
      {{Duplicate{{1, 2}, {0, 0}}}, "a class to each"},
      {{Duplicate{{1, 2}, {7}}}, "more classes"},
      {{SplitTransitions{{{4, flag, {0}}}}}, "name transitions"},
      {{SplitTransitions{{{1, SparseVector::unit(cfg::first_local), {0}}}}}, "transition's locals"},
      {{Corners{{{3, flag, {0}}}}}, "two ends"},
      {{Corners{{{3, flag, {0, 1}}}}, SplitTransitions{}, Bypass{2}}, "after corners"},
      {{Bypass{1}}, "only a join"},
      {{Bypass{4}}, "only a join"},
      {{SplitByCondition{1, flag, {power(2, 200'000)}}}, "longer than the limit"},
      {{SplitByCondition{1, flag, many}}, "more locations than the limit"},
      {{SplitByCondition{1, flag, std::vector<Rational>(1000, power(2, 100'000))}},
       "more work than the limit"},
  };
  for (const auto& [recipe, message] : cases) {
    try {
      refine(toggle(), recipe);
      ADD_FAILURE() << "accepted, but should give: " << message;
    } catch (const BadMove& error) {
      EXPECT_NE(std::string(error.what()).find(message), std::string::npos)
          << message << ": " << error.what();
    }
  }
}

}  // namespace
}  // namespace ellcone::refinement
