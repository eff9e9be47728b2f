// What a lift makes of one small loop, and the lifts that are refused.
#include <gtest/gtest.h>

#include "refinement/meter.hpp"

namespace ellcone::refinement {
namespace {

const LinearForm index_k = LinearForm::variable(0);
const LinearForm limit_n = LinearForm::variable(1);
const LinearForm k_squared = LinearForm::variable(2);
const LinearForm n_squared = LinearForm::variable(3);

/// k = 0; while (k < n) k++; and then a way out under k*k < 5.
cfg::Graph count_up() {
  using Kind = cfg::Location::Kind;
  const LinearForm one = LinearForm::number(1);
  const cfg::Local square{
      .kind = cfg::Local::Kind::Power, .integer = true, .arguments = {index_k}, .exponent = 2};
  const LinearForm is_small = LinearForm::variable(cfg::first_local) - LinearForm::number(4);
  return {.variables = {{"k", true}, {"n", true}},
          .locations = {{Kind::Entry}, {.kind = Kind::Head, .scope = {0, 1}}, {Kind::Exit}},
          .transitions = {{0, 1, {}, {}, {{0, {}}}},
                          {1, 1, {}, {{index_k + one - limit_n}}, {{0, index_k + one}}},
                          {1, 2, {square}, {{limit_n - index_k}, {is_small}}}}};
}

bool is_guarded_by(const cfg::Transition& transition, const LinearForm& form) {
  return std::ranges::count(transition.guards, form, &cfg::Guard::form) > 0;
}

TEST(Lift, MakesSquaresAffine) {
  const cfg::Graph graph = refine(count_up(), {Lift{{{0, 0}, {1, 1}}}}).graph;
  EXPECT_EQ(graph.variables[2].name, "k*k");
  EXPECT_EQ(graph.transitions[0].locals.size(), 1U);  // n*n, where it comes into scope
  EXPECT_EQ(graph.transitions[1].updates.at(2), k_squared + Rational(2) * index_k + LinearForm::number(1));
  EXPECT_FALSE(graph.transitions[1].updates.contains(3));
  EXPECT_TRUE(graph.transitions[2].locals.empty());
  EXPECT_TRUE(is_guarded_by(graph.transitions[2], k_squared - LinearForm::number(4)));
}

TEST(Lift, APremiseThatMakesAnEqualityTiesTheMonomials) {
  const cfg::Graph graph = refine(count_up(), {Lift{{{0, 0}, {1, 1}}, {{2, {index_k - limit_n}}}}}).graph;
  ASSERT_EQ(graph.transitions.size(), 4U);
  EXPECT_TRUE(is_guarded_by(graph.transitions[2], limit_n - index_k + LinearForm::number(1)));
  EXPECT_FALSE(is_guarded_by(graph.transitions[2], k_squared - n_squared));
  EXPECT_TRUE(is_guarded_by(graph.transitions[3], k_squared - n_squared));
  EXPECT_TRUE(is_guarded_by(graph.transitions[3], n_squared - k_squared));
}

TEST(Lift, MultipliesPremises) {
  const Lift lift{{{0, 0}}, {{1, {-index_k, index_k - LinearForm::number(9)}}}};
  EXPECT_TRUE(
      is_guarded_by(refine(count_up(), {lift}).graph.transitions[3], k_squared - Rational(9) * index_k));
}

TEST(Lift, KeepsNoMonomialAndRefusesWhatIsMalformed) {
  const Lift good{{{0, 0}}};
  EXPECT_FALSE(refine(count_up(), {good}).keeps(k_squared.terms));
  const std::vector<Recipe> recipes{{Lift{}},
                                    {Lift{{{0}}}},
                                    {Lift{{{1, 0}}}},
                                    {Lift{{{0, 2}}}},
                                    {Lift{{{0, 0}, {0, 0}}}},
                                    {Lift{{Monomial(limits::degree + 1, 0)}}},
                                    {Lift{{{0, 0}}, {{3, {}}}}},
                                    {Lift{{{0, 0}}, {{1, {k_squared}}}}},
                                    {Slice{{0}}, Lift{{{0, 1}}}},
                                    {good, Slice{{0}}}};
  for (const Recipe& recipe : recipes) EXPECT_THROW(refine(count_up(), recipe), BadMove);
}

}  // namespace
}  // namespace ellcone::refinement
