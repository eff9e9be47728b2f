// The checker must confirm the very bound that the analyzer finds for a search, and little less.
#include "check/search.hpp"

#include <gtest/gtest.h>

#include <array>
#include <random>

#include "certify/search.hpp"

namespace ellcone::check {
namespace {

using proof::BySearch;

/// A loop with some linear transitions, at whose head ranges and a cone are taken as given.
struct Loop {
  cfg::Graph graph;
  proof::Proof proof;
  Box box;

  Loop(Index size, std::size_t modes) {
    graph.variables.resize(size);
    graph.locations = {{cfg::Location::Kind::Entry}, {cfg::Location::Kind::Head}};
    graph.transitions.assign(modes + 1, {1, 1, {{.range = {Rational(-1), fraction(2, 3)}}}});
    graph.transitions[0].from = 0;
    proof.transitions.resize(modes + 1);
    proof.constraints = {{1, SparseVector::unit(0, fraction(1, 3)), 0, BySearch{}}};
    for (Var var = 0; var < size; ++var) {
      graph.transitions[0].updates[var] = {};
      search().variables.push_back(var);
    }
  }

  BySearch& search() { return std::get<BySearch>(proof.constraints[0].reason); }

  Rational analyzer_bound() {
    const std::array<certify::Box, 2> boxes{certify::Box(), certify::Box(box.begin(), box.end())};
    std::vector<certify::LinearTransition> transitions;
    std::vector<certify::TransitionContext> contexts;
    for (cfg::TransitionId id = 0; id < graph.transitions.size(); ++id)
      transitions.push_back(certify::linearise(graph, proof, id));
    for (cfg::TransitionId id = 0; id < graph.transitions.size(); ++id)
      contexts.emplace_back(transitions[id], proof, id, boxes[transitions[id].from]);
    certify::Slices slices(graph, proof, contexts);
    return certify::evaluate_search(graph, certify::LiveTransitions(graph, proof), slices,
                                    proof.constraints[0], search())
        .value();
  }

  void confirm(const Rational& bound) {
    proof.constraints[0].bound = bound;
    Work work(1'000'000'000'000);
    const Setting setting(graph, proof, work);
    const Box anything;
    std::map<cfg::TransitionId, Transition> transitions;
    for (cfg::TransitionId id = 0; id < graph.transitions.size(); ++id)
      transitions.try_emplace(id, setting, id, id == 0 ? anything : box);
    check_searches(setting, transitions);
  }
};

Loop random_loop(std::mt19937& random, bool shares_children) {
  const auto size = static_cast<Index>(1 + random() % 5);
  const auto number = [&] { return fraction(static_cast<long>(random() % 199) - 99, 100 * size); };
  std::vector<Rational> scales;
  Loop loop(size, 1 + random() % 3);
  proof::Shape shape;
  proof::ConeClaim cone{1, loop.search().variables, {}, {}, LinearForm::number(fraction(10, 3))};
  for (Var var = 0; var < size; ++var) {
    scales.push_back(power(1000, static_cast<unsigned>(random() % 9)) / power(1000, 4));
    loop.box[var] = scales[var] * Range{Rational(-5), fraction(13, 3)};
    cone.centre.push_back(LinearForm::number(scales[var] * number()));
    shape.axes.push_back(scales[var] * (SparseVector::unit(var) + SparseVector::unit(0, number())));
  }
  cone.shape = std::make_shared<proof::Shape>(shape);
  loop.proof.cones = {cone};
  for (cfg::Transition& transition : std::span(loop.graph.transitions).subspan(1)) {
    transition.guards.resize(1);
    for (Var var = 0; var < size; ++var) {
      LinearForm form{SparseVector::unit(cfg::first_local, number()), number()};
      for (Var other = 0; other < size; ++other) form.terms.add(other, number() / scales[other]);
      transition.updates[var] = scales[var] * form;
      transition.guards[0].form.terms.add(var, scales[0] * number() / scales[var]);
    }
  }
  std::uint32_t nodes = 1;
  for (std::uint32_t node = 0; node < std::min(nodes, 30U); ++node) {
    const std::uint32_t first_child = nodes;
    for (cfg::TransitionId transition = 1; transition < loop.graph.transitions.size(); ++transition) {
      if (random() % 5 == 0) continue;
      auto& branch = loop.search().branches.emplace_back(BySearch::Branch{node, transition});
      if (random() % 8 != 0)
        branch.child = shares_children && nodes > first_child && random() % 3 == 0 ? first_child : nodes++;
      if (random() % 4 == 0) branch.multipliers = {{{proof::Hypothesis::Kind::Guard, 0}, 0.1}};
    }
  }
  loop.proof.constraints[0].form *= 1 / scales[0];
  for (auto& branch : loop.search().branches) {
    for (auto& multiplier : branch.multipliers) multiplier.weight /= scales[0].get_d();
  }
  return loop;
}

TEST(CheckSearch, AgreesWithTheAnalyzerOnRandomTreesOfAnyScale) {
  std::mt19937 random(11);
  for (int round = 0; round < 300; ++round) {
    const bool shares_children = round % 2 == 0;
    Loop loop = random_loop(random, shares_children);
    const Rational bound = loop.analyzer_bound();
    EXPECT_NO_THROW(loop.confirm(bound)) << round;
    // The analyzer prices a shared child by magnitudes, and the checker by the ends of the ranges.
    if (shares_children) continue;
    EXPECT_THROW(loop.confirm(bound - 1e-11), Refusal) << round;
  }
}

TEST(CheckSearch, FollowsTheAnalyzerWhereAnyOtherDirectionWouldGrow) {
  // A transition triples the direction, and the multiplier takes two thirds of it away again.
  Loop loop(2, 1);
  loop.box = {{0, {Rational(-1), Rational(1)}}, {1, {Rational(-1), Rational(1)}}};
  loop.graph.transitions[1].updates = {{0, LinearForm::variable(0, 3)}, {1, {}}};
  loop.graph.transitions[1].guards = {{LinearForm::variable(0) - LinearForm::variable(1, fraction(1, 10))}};
  double direction = 1.0 / 3;
  for (std::uint32_t node = 0; node < 200; ++node) {
    const double weight = 2 * direction;
    loop.search().branches.push_back({node, 1, node + 1, {{{proof::Hypothesis::Kind::Guard, 0}, weight}}});
    direction = 3 * direction - weight;
  }
  const Rational bound = loop.analyzer_bound();
  EXPECT_LT(bound, 2);
  EXPECT_NO_THROW(loop.confirm(bound));
}

TEST(CheckSearch, TakesNoMoreIterationsThanTheCounterAllows) {
  Loop loop(2, 1);
  loop.graph.locations[1].counters = {{1}};
  loop.box = {{0, {Rational(-1000), Rational(1000)}}, {1, {Rational(0), Rational(3)}}};
  loop.graph.transitions[1].guards = {{LinearForm::variable(1) - LinearForm::number(2)}};
  for (const Var var : {0, 1})
    loop.graph.transitions[1].updates[var] = LinearForm::variable(var) + LinearForm::number(1);
  loop.search().branches = {{0, 1, 1}, {1, 1, 2}, {2, 1, 3}};
  EXPECT_NO_THROW(loop.confirm(loop.analyzer_bound()));
  EXPECT_NO_THROW(loop.confirm(1 + 1e-11));
  EXPECT_THROW(loop.confirm(1 - 1e-11), Refusal);
  loop.graph.transitions[1].guards.clear();
  EXPECT_THROW(loop.confirm(300), Refusal);
}

TEST(CheckSearch, FollowsALongChainThroughUnderflow) {
  Loop loop(1, 1);
  loop.box[0] = {Rational(-1000), Rational(1000)};
  loop.graph.transitions[1].updates[0] =
      LinearForm::variable(0, fraction(9, 10)) + LinearForm::variable(cfg::first_local);
  for (std::uint32_t node = 0; node < 20'000; ++node) loop.search().branches.push_back({node, 1, node + 1});
  const Rational exact = fraction(20, 9);
  EXPECT_NO_THROW(loop.confirm(exact + 1e-11));
  EXPECT_THROW(loop.confirm(exact - 1e-300), Refusal);
}

}  // namespace
}  // namespace ellcone::check
