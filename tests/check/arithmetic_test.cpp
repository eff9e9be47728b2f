// The checker's numerical parts, against exact rationals and against the analyzer's own enclosures.
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "certify/enclosure.hpp"
#include "check/enclosure.hpp"
#include "check/fixed_point.hpp"
#include "check/matrices.hpp"
#include "witness/curves.hpp"

namespace ellcone::check {
namespace {

using LocalKind = cfg::Local::Kind;

class CheckArithmetic : public testing::Test {
 protected:
  long between(long low, long high) { return low + static_cast<long>(random() % (high - low + 1)); }
  Rational small() { return fraction(between(-40, 40), between(1, 9)); }
  Rational of_any_scale(long spread) { return shifted(small(), between(-spread, spread)); }

  /// F'F for a random F with `rank` rows.
  SparseMatrix gram(Index size, Index rank) {
    SparseMatrix factor(rank);
    for (SparseVector& row : factor) {
      for (Index j = 0; j < size; ++j) row.add(j, shifted(between(-99, 99), 30 * (j % 3)));
    }
    return multiply(transpose(factor, size), factor);
  }

  std::mt19937_64 random{7};
  Work work{1'000'000'000'000};
};

TEST_F(CheckArithmetic, DecidesMatricesThatAreBarelySemidefiniteAndBarelyNot) {
  for (const Index size : {2, 4, 5, 12}) {
    const SparseMatrix singular = gram(size, size - 1);
    EXPECT_TRUE(is_semidefinite(singular, work)) << size;
    for (const long exponent : {0, -100, -500, -3000}) {
      const Rational nudge = shifted(1, exponent);
      const auto nudged = [&](const Rational& by) {
        return scaled_difference(by, identity_matrix(size), scaled_difference(0, singular, singular, work),
                                 work);
      };
      EXPECT_TRUE(is_semidefinite(nudged(nudge), work)) << size << " " << exponent;
      EXPECT_FALSE(is_semidefinite(nudged(-nudge), work)) << size << " " << exponent;
    }
  }
}

TEST_F(CheckArithmetic, AZeroPivotNeedsAZeroRow) {
  SparseMatrix matrix = identity_matrix(3);
  matrix[1].add(1, -1);
  EXPECT_TRUE(is_semidefinite(matrix, work));
  matrix[1].add(2, shifted(1, -200));
  matrix[2].add(1, shifted(1, -200));
  EXPECT_FALSE(is_semidefinite(matrix, work));
}

TEST_F(CheckArithmetic, ALargeDenseMatrixNeedsNoExactElimination) {
  SparseMatrix matrix = gram(60, 70);
  Work little(100'000'000);
  EXPECT_TRUE(is_semidefinite(matrix, little));
  matrix[59].add(59, matrix[59][59] * fraction(-99, 100));
  EXPECT_FALSE(is_semidefinite(matrix, little));
}

TEST_F(CheckArithmetic, FixedPointBoundsAreValidAndTight) {
  for (int round = 0; round < 2000; ++round) {
    const long spread = round % 2 == 0 ? 2 : 300;
    const auto size = static_cast<Index>(between(1, 6));
    const bool ball = round % 3 == 0;
    std::vector<Range> box;
    for (Index j = 0; j < size; ++j) {
      box.push_back(ball ? Range{Rational(-1), Rational(1)}
                         : hull(Range::point(of_any_scale(spread)), Range::point(of_any_scale(spread))));
    }
    FixedPointForms forms([&](Var var) { return box[var]; }, work);
    LinearForm sum;
    Rational magnitude;
    for (long count = between(0, 6); count > 0; --count) {
      LinearForm form = LinearForm::number(ball ? 0 : of_any_scale(spread));
      for (Index j = 0; j < size; ++j) form.terms.add(j, of_any_scale(spread));
      const double weight = std::ldexp(to_double(of_any_scale(spread)), round % 7 == 0 ? -1060 : 0);
      forms.add_to_sum(forms.add_form(form), weight);
      sum.add_scaled(form, weight);
      magnitude += abs(form.constant * weight);
      for (const auto& [j, value] : form.terms) magnitude += abs(value * weight) * box[j].magnitude().value();
    }
    Range exact = Range::point(sum.constant);
    for (const auto& [j, value] : sum.terms) exact = exact + value * box[j];
    const Rational least = ball ? sqrt_up(dot(sum.terms, sum.terms), 40) : exact.high.value();
    const Rational bound = ball ? forms.take_bound_in_ball() : forms.take_bound();
    ASSERT_GE(bound, least) << round;
    ASSERT_LE(bound, least + shifted(magnitude, -54)) << round;
    ASSERT_EQ(forms.take_bound(), 0);
  }
}

TEST_F(CheckArithmetic, FixedPointRefusesWhatItCannotBound) {
  FixedPointForms forms([](Var var) { return var == 0 ? Range::point(1) : Range{Rational(0), {}}; }, work);
  EXPECT_THROW(forms.add_to_sum(forms.add_form(LinearForm::variable(0)), HUGE_VAL), Refusal);
  EXPECT_THROW(forms.add_to_sum(forms.add_form(LinearForm::variable(0)), std::nan("")), Refusal);
  EXPECT_THROW(forms.add_to_sum(forms.add_form(LinearForm::variable(1)), 1), Refusal);
}

/// A range that holds the term's value, and is a point or nearly so. For an Error it is the whole range.
Range value_at(const cfg::Local& local, const Rational& a, const Rational& b) {
  const auto root = [](const Rational& x) { return Range{sqrt_down(x, 40), sqrt_up(x, 40)}; };
  if (local.kind == LocalKind::Log && a <= 0) return {};
  if (cfg::is_curve(local.kind)) return Range::point(witness::curve_point(local.kind, a.get_d()).value);
  switch (local.kind) {
    case LocalKind::Product:
      return Range::point(a * b);
    case LocalKind::Quotient:
      return b == 0 ? Range{} : Range::point(a / b);
    case LocalKind::Modulo:
      return b == 0 ? Range{} : Range::point(Integer(a.get_num() % b.get_num()));
    case LocalKind::Power:
      return Range::point(power(a, local.exponent));
    case LocalKind::Sqrt:
      return root(std::max<Rational>(a, 0));
    case LocalKind::Max:
      return Range::point(std::max(a, b));
    case LocalKind::Norm:
      return root(2 * a * a + 3 * b * b);
    default:
      return Rational(2 * abs(a) + 3 * abs(b)) * Range{Rational(-1), Rational(1)};
  }
}

TEST_F(CheckArithmetic, EnclosuresHoldEveryValueAndAreNoWiderThanTheAnalyzers) {
  using enum cfg::Local::Kind;
  const std::vector kinds{Product, Quotient, Modulo, Power, Sqrt, Sin,  Cos,  Tan,
                          Atan,    Exp,      Log,    Tanh,  Max,  Norm, Error};
  for (int round = 0; round < 2250; ++round) {
    const cfg::Local local{
        .kind = kinds.at(round / 150), .weights = {2, 3}, .exponent = static_cast<unsigned>(between(0, 5))};
    const bool curve = cfg::is_curve(local.kind);
    const bool unary = curve || local.kind == LocalKind::Power || local.kind == LocalKind::Sqrt;
    const auto number = [&] {
      if (local.kind == Tan) return shifted(between(-60, 60), -between(4, 6));
      return shifted(between(-60, 60), local.kind == LocalKind::Modulo ? 0 : -between(0, 4));
    };
    std::vector<std::vector<Rational>> points(unary ? 1 : 2);
    std::vector<Range> ranges;
    std::vector<Rational> slopes;
    for (std::vector<Rational>& values : points) {
      values = {number(), number(), number(), number()};
      std::ranges::sort(values);
      ranges.push_back(
          {between(0, 7) == 0 ? Limit() : values.front(), between(0, 7) == 0 ? Limit() : values.back()});
      slopes.push_back(round % 3 == 0 ? Rational(0) : Rational(small() / 8));
    }
    const std::vector<Rational> given = round % 6 == 0 ? std::vector<Rational>() : slopes;
    const Range range = enclose(local, given, ranges, work);
    ASSERT_TRUE(certify::enclose(local, given, ranges).contains(range)) << round;
    for (const Rational& a : points.front()) {
      const Rational libm_error = curve ? shifted(value_at(local, a, a).magnitude().value_or(0), -50) : 0;
      for (const Rational& b : points.back()) {
        const Rational affine = slopes.front() * a + (unary ? Rational(0) : Rational(slopes.back() * b));
        ASSERT_TRUE((range + Range{Rational(affine - libm_error), Rational(affine + libm_error)})
                        .contains(value_at(local, a, b)))
            << round;
      }
    }
  }
}

TEST_F(CheckArithmetic, SinesAndCosinesAreGoodToManyDigits) {
  for (const Rational& angle :
       {Rational(0), fraction(1, 3), Rational(-64), fraction(355, 113), Rational(64)}) {
    const Range sine = enclose({.kind = LocalKind::Sin}, {}, {Range::point(angle)}, work);
    const Range cosine = enclose({.kind = LocalKind::Cos}, {}, {Range::point(angle)}, work);
    const Range one = sine * sine + cosine * cosine;
    EXPECT_TRUE(one.contains(Rational(1)));
    EXPECT_LT(one.half_width(), shifted(1, -150));
    EXPECT_NEAR(sine.middle().get_d(), std::sin(angle.get_d()), 1e-15);
  }
}

TEST_F(CheckArithmetic, FunctionsOfConstantsAreGoodToTwentyDigitsInBothCheckers) {
  using enum cfg::Local::Kind;
  for (const LocalKind kind : {Sqrt, Sin, Cos, Tan, Atan, Exp, Log, Tanh}) {
    for (const Rational& x : {fraction(1, 1'000'000'007), fraction(1, 3), fraction(1001, 1000),
                              fraction(355, 226), Rational(2), Rational(63)}) {
      const Range exact = enclose({.kind = kind}, {}, {Range::point(x)}, work);
      const Range analysed = certify::enclose({.kind = kind}, {}, {Range::point(x)});
      ASSERT_TRUE(analysed.bounded() && !exact.empty() && analysed.contains(exact)) << x;
      EXPECT_LT(analysed.half_width() * power(10, 20), abs(analysed.middle())) << x;
    }
  }
}

TEST_F(CheckArithmetic, CurvesOfVastArgumentsStayShort) {
  using enum cfg::Local::Kind;
  const Rational vast = power(10, 300);
  for (const LocalKind kind : {Sin, Tan, Atan, Exp, Log, Tanh}) {
    for (const Range& x : {Range::point(vast), Range::point(-vast), Range{Rational(1 / vast), vast}}) {
      const Range exact = enclose({.kind = kind}, {}, {x}, work);
      EXPECT_TRUE(!exact.empty() && certify::enclose({.kind = kind}, {}, {x}).contains(exact));
      EXPECT_LT(words(exact), 200U);
    }
  }
}

}  // namespace
}  // namespace ellcone::check
