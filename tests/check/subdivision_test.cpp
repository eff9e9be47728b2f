// Subdivisions in both checkers: a proof by hand with changes that each must refuse, and slope arithmetic on
// random expressions against their values.
#include <cmath>
#include <random>

#include "certify/slopes.hpp"
#include "check/hand_proof.hpp"
#include "check/slopes.hpp"
#include "witness/curves.hpp"

namespace ellcone::check {
namespace {

using proof::Subdivision;
using Operation = cfg::Local::Kind;

LinearForm local_form(Var k) {
  return LinearForm::variable(cfg::first_local + k);
}

/// With w in [0, 4] and w^2 <= 4, x becomes w - w^2 / 2. Slopes about w = 1 give its peak of 1/2 on either
/// side. No w above 5/2 passes the guard, and between 2 and 5/2 the value is not positive.
struct Parabola : HandProof {
  Parabola() {
    const LinearForm w = local_form(0);
    const LinearForm square = local_form(1);
    graph.variables = {{"x"}};
    graph.locations = {{cfg::Location::Kind::Entry}, {cfg::Location::Kind::Exit}};
    graph.transitions = {
        {0,
         1,
         {{.range = {Rational(0), Rational(4)}}, {.kind = Operation::Power, .arguments = {w}, .exponent = 2}},
         {{square - LinearForm::number(4)}},
         {{0, w - fraction(1, 2) * square}}}};
    proof.transitions.resize(1);
    const Subdivision whole{{{cfg::first_local, {Rational(0), Rational(4)}}},
                            1,
                            {{{{0, 2.5}, {0, 2}, {0, 1}}, {1}},
                             {{}, {1}},
                             {{}, {2}},
                             {{}, {3}, {{{proof::Hypothesis::Kind::Guard, 0}, 1}}, true}}};
    proof.constraints = {{1, SparseVector::unit(0), fraction(1, 2), proof::ByInduction{{}, {{0, whole}}}}};
  }

  Subdivision& own() { return std::get<proof::ByInduction>(proof.constraints[0].reason).subdivisions[0]; }
};

TEST(Subdivision, BothCheckersAcceptAProofWithNothingToSpare) {
  EXPECT_EQ(Parabola().refusal(), "");
  EXPECT_TRUE(Parabola().is_certified());
}

TEST(Subdivision, BothCheckersRefuseEachChange) {
  // clang-format off
  expect_each_refused<Parabola>({
      {"piece 0", [](Parabola& p) { p.proof.constraints[0].bound = fraction(4999, 10000); }},
      {"piece 0", [](Parabola& p) { p.own().pieces[0].centre = {0.5}; }},
      {"do not cover", [](Parabola& p) { p.own().pieces.pop_back(); }},
      {"do not cover", [](Parabola& p) { p.own().pieces.clear(); }},
      {"more pieces", [](Parabola& p) { p.own().pieces.push_back(p.own().pieces[1]); }},
      {"no contradiction", [](Parabola& p) { p.own().pieces[2] = p.own().pieces[3]; }},
      {"no contradiction", [](Parabola& p) { p.own().pieces[1].is_empty = true; }},
      {"no contradiction", [](Parabola& p) { p.own().pieces[0].splits = {{0, 2}, {0, 2}, {0, 1}}; }},
      {"not positive", [](Parabola& p) { p.own().pieces[0].multipliers = {{{proof::Hypothesis::Kind::Guard, 0}, -1}}; }},
      {"neither a constraint", [](Parabola& p) { p.own().pieces[3].multipliers[0].hypothesis.index = 1; }},
      {"not at the transition's source", [](Parabola& p) { p.own().pieces[0].multipliers = {{{proof::Hypothesis::Kind::Constraint, 0}, 1}}; }},
      {"root 0", [](Parabola& p) { p.own().roots[0].range.low = fraction(1, 10); }},
      {"root 0", [](Parabola& p) { p.own().roots[0].range = {Rational(1), Rational(0)}; }},
      {"neither a variable", [](Parabola& p) { p.own().roots.push_back({cfg::first_local + 1}); }},
      {"too many axes", [](Parabola& p) { p.own().axes = 2; }},
      {"no axis", [](Parabola& p) { p.own().pieces[0].splits[0].axis = 1; }},
      {"wrong size", [](Parabola& p) { p.own().pieces[1].centre.clear(); }},
      {"ghost", [](Parabola& p) { p.proof.ghosts = {{"g"}}; p.proof.constraints[0].form = SparseVector::unit(1); }},
  });
  // clang-format on
}

/// Two inputs, and then operations on random sums of what came before.
class RandomExpression {
 public:
  explicit RandomExpression(unsigned seed) : random_(seed) {
    using enum cfg::Local::Kind;
    const std::vector kinds{Product, Product, Quotient, Power, Sqrt, Sin,  Cos,   Tan,
                            Atan,    Exp,     Log,      Tanh,  Max,  Norm, Floor, Error};
    for (Var k = 0; k < 2; ++k) {
      const Rational low = fraction(below(64) - 24, 16);
      roots.push_back({cfg::first_local + k, {low, Rational(low + fraction(1 + below(8), 4 << below(6)))}});
      transition.locals.push_back({.range = roots.back().range});
    }
    for (int k = 0; k < 3; ++k) {
      cfg::Local term{.kind = kinds[below(kinds.size())], .exponent = static_cast<unsigned>(2 + below(3))};
      const bool is_binary =
          term.kind == Product || term.kind == Quotient || term.kind == Max || term.kind == Norm;
      for (int i = 0; i < (is_binary ? 2 : 1); ++i) term.arguments.push_back(sum());
      if (term.kind == Norm || term.kind == Error) term.weights = {fraction(1, 100), 2};
      transition.locals.push_back(std::move(term));
    }
    form = sum();
  }

  /// Nothing where an operation is undefined. An error is at one end of its range.
  std::optional<long double> at(double first, double second) {
    std::vector<long double> values{first, second};
    const auto value_of = [&](const LinearForm& each) {
      long double total = to_double(each.constant);
      for (const auto& [var, weight] : each.terms)
        total += to_double(weight) * values[var - cfg::first_local];
      return total;
    };
    for (std::size_t k = 2; k < transition.locals.size(); ++k) {
      const cfg::Local& term = transition.locals[k];
      values.push_back(applied(term, value_of(term.arguments.front()), value_of(term.arguments.back())));
      if (!(std::abs(values.back()) < 1e6)) return std::nullopt;
    }
    return value_of(form);
  }

  cfg::Transition transition;
  std::vector<Subdivision::Root> roots;
  LinearForm form;

 private:
  long below(std::size_t count) { return static_cast<long>(random_() % count); }

  LinearForm sum() {
    const auto last = static_cast<Var>(transition.locals.size() - 1);
    return local_form(last) + fraction(below(9) - 4, 4) * local_form(static_cast<Var>(below(last))) +
           LinearForm::number(fraction(below(17) - 4, 4));
  }

  long double applied(const cfg::Local& term, long double a, long double b) {
    switch (term.kind) {
      case Operation::Product:
        return a * b;
      case Operation::Quotient:
        return a / b;
      case Operation::Power:
        return std::pow(a, term.exponent);
      case Operation::Sqrt:
        return std::sqrt(std::max(a, 0.0L));
      case Operation::Max:
        return std::max(a, b);
      case Operation::Norm:
        return std::sqrt(a * a / 100 + 2 * b * b);
      case Operation::Floor:
        return std::floor(a);
      case Operation::Error:
        return (below(2) == 0 ? a : -a) / 100;
      default:
        return term.kind == Operation::Log && a <= 0
                   ? NAN
                   : witness::curve_point(term.kind, static_cast<double>(a)).value;
    }
  }

  std::mt19937 random_;
};

TEST(Subdivision, SlopesHoldEveryValueAndTheCheckersAreNoWiderThanTheAnalyzers) {
  int bounded = 0;
  for (unsigned seed = 0; seed < 600; ++seed) {
    RandomExpression expression(seed);
    const std::array box{certify::Interval::around(expression.roots[0].range),
                         certify::Interval::around(expression.roots[1].range)};
    const std::array centre{seed % 3 == 0 ? box[0].low : box[0].middle(),
                            seed % 2 == 0 ? box[1].high : box[1].middle()};
    certify::SlopeEvaluator evaluator(expression.transition, {expression.form}, expression.roots, 2);
    evaluator.evaluate(box, centre);
    const Range quick = evaluator.range_of(evaluator.value(0)).exact();
    Work work(1'000'000'000);
    Centred values(expression.transition, work);
    for (const std::size_t k : {0, 1})
      values.set_axis(expression.roots[k].var, expression.roots[k].range, centre.at(k));
    CentredForm exact = values.evaluate(expression.form);
    values.settle(exact);
    ASSERT_TRUE(quick.contains(exact.range)) << seed;
    bounded += quick.bounded() ? 1 : 0;
    for (int k = 0; k < 81; ++k) {
      const auto along = [&](std::size_t axis, int step) {
        return box.at(axis).low + box.at(axis).width() * step / 8;
      };
      const std::optional<long double> value = expression.at(along(0, k / 9), along(1, k % 9));
      if (!value) continue;
      const Rational noise =
          1e-9 * (1 + static_cast<double>(std::abs(*value)));  // of this test's own arithmetic
      ASSERT_TRUE(
          (exact.range + Range{Rational(-noise), noise}).contains(Rational(static_cast<double>(*value))))
          << seed << " " << k;
    }
  }
  EXPECT_GT(bounded, 400);
}

TEST(Subdivision, IntervalsInDoublesHoldTheExactResult) {
  using certify::Interval;
  std::mt19937 random(1);
  const auto draw = [&] {
    const auto number = [&] {
      const int exponent = random() % 4 == 0 ? static_cast<int>(random() % 2090) - 1100 : -30;
      return random() % 8 == 0 ? 0 : std::ldexp(static_cast<double>(random()) / 3 - 7e8, exponent);
    };
    const Interval ends = hull(Interval::point(number()), Interval::point(number()));
    return Interval{random() % 16 == 0 ? -HUGE_VAL : ends.low, random() % 16 == 0 ? HUGE_VAL : ends.high};
  };
  for (int round = 0; round < 4000; ++round) {
    const Interval a = draw();
    const Interval b = draw();
    ASSERT_TRUE((a + b).exact().contains(a.exact() + b.exact())) << round;
    ASSERT_TRUE((a * b).exact().contains(a.exact() * b.exact())) << round;
    if (!std::isfinite(a.low) || a.low == 0) continue;
    ASSERT_TRUE(inverse(a).exact().contains(Rational(1 / Rational(a.low)))) << round;
    ASSERT_TRUE(raised(a, 2 + round % 4).exact().contains(power(a.low, 2 + round % 4))) << round;
    ASSERT_TRUE((square_root(a).exact() * square_root(a).exact()).contains(Rational(std::max(a.low, 0.0))))
        << round;
  }
}

}  // namespace
}  // namespace ellcone::check
