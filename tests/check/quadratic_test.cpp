// The S-procedure, in both checkers: a proof that needs its guard, and changes to it that each must refuse.
#include "check/hand_proof.hpp"

namespace ellcone::check {
namespace {

using namespace proof;

/// From x = 0, and while |x| <= 1/2, x becomes 2x. With a = x - 1/2 and b = -x - 1/2, 1 - (2x)^2 = 4ab.
/// Otherwise x becomes x/2, and 1 - (x/2)^2 = (1 - x^2)/4 + 3/4.
struct Doubling : HandProof {
  Doubling() {
    const LinearForm x = LinearForm::variable(0);
    const LinearForm half = LinearForm::number(fraction(1, 2));
    graph.variables = {{"x"}};
    graph.locations = {
        {cfg::Location::Kind::Entry}, {cfg::Location::Kind::Head}, {cfg::Location::Kind::Exit}};
    graph.transitions = {{0, 1, {}, {}, {{0, {}}}},
                         {1, 1, {}, {{x - half}, {-x - half}}, {{0, Rational(2) * x}}},
                         {1, 1, {}, {}, {{0, fraction(1, 2) * x}}}};
    proof.transitions.resize(3);
    const auto shape = std::make_shared<Shape>(Shape{identity_matrix(1), identity_matrix(1)});
    proof.cones = {{1, {0}, {{}}, shape, LinearForm::number(1)},
                   {2, {0}, {{}}, shape, LinearForm::number(1)}};
    proof.cones[0].transitions[0].quadratic = QuadraticProof{};
    proof.cones[0].transitions[1].quadratic = QuadraticProof{
        {},
        {{x - half, {{{Hypothesis::Kind::Guard, 0}, 1}}}, {-x - half, {{{Hypothesis::Kind::Guard, 1}, 1}}}},
        {{0, 1, 4}}};
    proof.cones[0].transitions[2].quadratic = QuadraticProof{{{0, fraction(1, 4)}}};
  }

  QuadraticProof& of(TransitionId id) { return proof.cones[0].transitions[id].quadratic.value(); }
};

TEST(Quadratic, BothCheckersAcceptAProofWithNothingToSpare) {
  EXPECT_EQ(Doubling().refusal(), "");
  EXPECT_TRUE(Doubling().is_certified());
}

TEST(Quadratic, BothCheckersRefuseEachChange) {
  // clang-format off
  expect_each_refused<Doubling>({
      {"not semidefinite", [](Doubling& d) { d.of(1).products[0].weight = fraction(3999, 1000); }},
      {"not semidefinite", [](Doubling& d) { d.of(1).products[0].weight = fraction(4001, 1000); }},
      {"not semidefinite", [](Doubling& d) { d.of(2).slacks[0].weight = fraction(1001, 1000); }},
      {"not semidefinite", [](Doubling& d) { d.of(2).slacks.clear(); }},
      {"not semidefinite", [](Doubling& d) { d.proof.cones[0].centre[0].constant = fraction(1, 100); }},
      {"factor 0", [](Doubling& d) { d.graph.transitions[1].guards[0].form.constant = -1; }},
      {"factor 1", [](Doubling& d) { d.of(1).factors[1].form.constant = 0; }},
      {"not listed", [](Doubling& d) { d.of(1).products[0].second = 2; }},
      {"product is negative", [](Doubling& d) { d.of(1).products.push_back({0, 0, -1}); }},
      {"cone is negative", [](Doubling& d) { d.of(2).slacks = {{0, 1}, {0, fraction(-1, 2)}}; }},
      {"does not hold there", [](Doubling& d) { d.of(2).slacks[0].cone = 1; }},
      {"does not hold there", [](Doubling& d) { d.of(2).slacks[0].cone = 2; }},
      {"constant radius", [](Doubling& d) { d.proof.cones[0].radius.constant = -1; }},
  });
  // clang-format on
}

}  // namespace
}  // namespace ellcone::check
