// The rules that compute with something other than exact linear algebra, against exact values.
#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <random>

#include "certify/enclosure.hpp"
#include "certify/norm.hpp"
#include "certify/slice.hpp"

namespace ellcone::certify {
namespace {

using Term = cfg::Local::Kind;

Rational between(std::mt19937& random, int low, int high, int denominator) {
  return fraction(std::uniform_int_distribution<int>(low * denominator, high * denominator)(random),
                  denominator);
}

/// Nothing where the term may have any value.
std::optional<double> value_of(const cfg::Local& term, double a, double b) {
  switch (term.kind) {
    case Term::Product:
      return a * b;
    case Term::Quotient:
      return b == 0 ? std::nullopt : std::optional(a / b);
    case Term::Power:
      return std::pow(a, term.exponent);
    case Term::Sqrt:
      return std::sqrt(std::max(a, 0.0));
    case Term::Sin:
      return std::sin(a);
    case Term::Cos:
      return std::cos(a);
    case Term::Tan:
      return std::tan(a);
    case Term::Atan:
      return std::atan(a);
    case Term::Exp:
      return std::exp(a);
    case Term::Log:
      return a <= 0 ? std::nullopt : std::optional(std::log(a));
    case Term::Tanh:
      return std::tanh(a);
    case Term::Max:
      return std::max(a, b);
    case Term::Norm:
      return std::sqrt(2 * a * a + 3 * b * b);
    default:
      return 2 * std::abs(a) + 3 * std::abs(b);
  }
}

TEST(Enclosure, HoldsEachTermAtPointsOfItsRanges) {
  std::mt19937 random(1);
  for (const Term kind :
       {Term::Product, Term::Quotient, Term::Power, Term::Sqrt, Term::Sin, Term::Cos, Term::Tan, Term::Atan,
        Term::Exp, Term::Log, Term::Tanh, Term::Max, Term::Norm, Term::Error}) {
    const bool is_unary = kind == Term::Power || kind == Term::Sqrt || cfg::is_curve(kind);
    for (unsigned round = 0; round < 40; ++round) {
      const cfg::Local term{.kind = kind, .weights = {2, 3}, .exponent = 2 + round % 4};
      std::vector<Range> ranges;
      std::vector<Rational> slopes;
      for (int k = 0; k < (is_unary ? 1 : 2); ++k) {
        const Rational low = between(random, -4, 4, 8);
        ranges.push_back({low, Rational(low + between(random, 0, 5, 8))});
        slopes.push_back(round % 3 == 0 ? Rational(0) : between(random, -2, 2, 8));
      }
      const Range remainder = enclose(term, slopes, ranges);
      const auto point = [](const Range& range, int transition) {
        return to_double(*range.low + range.half_width() * transition / 128);
      };
      for (int transition = 0; transition <= 256; ++transition) {
        const double a = point(ranges.front(), transition);
        const double b = point(ranges.back(), transition * 37 % 257);
        const auto value = value_of(term, a, b);
        if (!value) continue;
        const double rest =
            *value - to_double(slopes.front()) * a - (is_unary ? 0 : to_double(slopes.back()) * b);
        const double noise = 1e-13 * (1 + std::abs(*value));  // of this test's own doubles
        EXPECT_TRUE(!remainder.low || to_double(*remainder.low) <= rest + noise);
        EXPECT_TRUE(!remainder.high || to_double(*remainder.high) >= rest - noise);
      }
    }
  }
}

TEST(Enclosure, KnowsNothingAcrossAPoleOrOutsideADomain) {
  EXPECT_EQ(enclose({.kind = Term::Tan}, {}, {{Rational(1), Rational(2)}}), Range{});
  EXPECT_EQ(enclose({.kind = Term::Tan}, {Rational(1)}, {{Rational(0), Rational(7)}}), Range{});
  EXPECT_EQ(enclose({.kind = Term::Log}, {}, {{Rational(0), Rational(2)}}), Range{});
  EXPECT_TRUE(enclose({.kind = Term::Tan}, {}, {{Rational(2), Rational(4)}}).bounded());
}

TEST(Enclosure, ModuloTakesTheDividendsSign) {
  const cfg::Local term{.kind = Term::Modulo};
  EXPECT_EQ(enclose(term, {}, {{Rational(0), {}}, Range::point(10)}), (Range{Rational(0), Rational(9)}));
  EXPECT_EQ(enclose(term, {}, {{Rational(-4), Rational(50)}, Range::point(-10)}),
            (Range{Rational(-4), Rational(9)}));
  EXPECT_EQ(enclose(term, {}, {Range::point(5), {Rational(0), Rational(3)}}), Range{});
}

TEST(Slice, PaysForEveryRoundingError) {
  std::mt19937 random(2);
  for (int round = 0; round < 300; ++round) {
    const Var size = round < 255 ? 1 + round % 6 : round - 254;  // every width of a strip, and several strips
    std::vector<Var> variables(size);
    std::iota(variables.begin(), variables.end(), 0);
    cfg::Graph graph{
        .variables = std::vector<cfg::Variable>(size), .locations = {{}, {}}, .transitions = {{1, 1}}};
    const proof::Proof proof{.transitions = {{}}};
    const Rational scale = power(10, static_cast<unsigned>(random() % 30)) / power(10, 15);
    Box box;
    std::vector<double> direction;
    LinearForm exact_direction;
    for (Var var = 0; var < size; ++var) {
      box[var] = Range::point(between(random, -5, 5, 7) * scale);  // a point leaves no slack to hide in
      LinearForm& update = graph.transitions[0].updates[var] =
          LinearForm::number(between(random, -1, 1, 3) * scale);
      for (Var source = 0; source < size; ++source) update.terms.add(source, between(random, -3, 3, 11));
      direction.push_back(to_double(between(random, -9, 9, 13)));
      exact_direction.terms.add(var, direction.back());
    }
    const LinearTransition transition = linearise(graph, proof, 0);
    const TransitionContext context(transition, proof, 0, box);
    SlicedTransition sliced(graph, context, variables, {});
    std::vector<double> before(size);
    const double offset = sliced.pull_back(direction, {}, before);
    const Rational bound(add_up(offset, sliced.close(before).upper));
    const Rational exact = context.upper_bound(transition.after(exact_direction)).value().value;
    EXPECT_GE(bound, exact);
    EXPECT_LE(bound, exact + scale / 1'000'000'000);
  }
}

TEST(Slice, GivesNoBoundThroughAnUnboundedVariable) {
  cfg::Graph graph{
      .variables = std::vector<cfg::Variable>(2), .locations = {{}, {}}, .transitions = {{1, 1}}};
  graph.transitions[0].updates[0] = LinearForm::variable(1, 1 / power(10, 400));  // zero as a double
  const proof::Proof proof{.transitions = {{}}};
  const Box box{{0, Range::point(1)}};
  const LinearTransition transition = linearise(graph, proof, 0);
  const TransitionContext context(transition, proof, 0, box);
  std::vector<double> before(1);
  EXPECT_EQ(SlicedTransition(graph, context, {0}, {}).pull_back(std::vector{1.0}, {}, before), INFINITY);
}

TEST(Polygon, MustGoAllTheWayRound) {
  proof::PolygonProof square{{1, 0, 3}, {0, 1, 4}, {-1, 0, 1}, {0, -1, 1}};
  EXPECT_EQ(squared_reach(square, {1, 1}), Rational(25));
  square.pop_back();
  EXPECT_EQ(squared_reach(square, {1, 1}), std::nullopt);
}

}  // namespace
}  // namespace ellcone::certify
