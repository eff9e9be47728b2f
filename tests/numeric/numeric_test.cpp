#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <random>

#include "numeric/arithmetic.hpp"
#include "numeric/echelon.hpp"
#include "numeric/linear_form.hpp"
#include "numeric/range.hpp"

namespace ellcone {
namespace {

Rational draw(std::mt19937& random, int largest = 1000) {
  std::uniform_int_distribution<int> part(1, largest);
  const int numerator = part(random) - largest / 2;
  return fraction(numerator, part(random));
}

SparseMatrix draw_matrix(std::mt19937& random, Index rows, Index columns) {
  SparseMatrix matrix(rows);
  for (SparseVector& row : matrix) {
    for (Index j = 0; j < columns; ++j) row.add(j, random() % 3 == 0 ? Rational(0) : draw(random, 6));
  }
  return matrix;
}

TEST(Rational, RoundsToDecimalsInTheNamedDirection) {
  EXPECT_EQ(to_text(round_decimal(fraction(2, 3), 3, Rounding::Down)), "0.666");
  EXPECT_EQ(to_text(round_decimal(fraction(-2, 3), 3, Rounding::Down)), "-0.667");
  EXPECT_EQ(to_text(round_decimal(fraction(-2, 3), 3, Rounding::Up)), "-0.666");
  EXPECT_EQ(to_text(round_decimal(99951, 3, Rounding::Nearest)), "100000");
  EXPECT_EQ(to_text(round_decimal(1000, 1, Rounding::Up)), "1000");
}

TEST(Rational, RoundsToTheNeighbouringDecimals) {
  std::mt19937 random(5);
  for (int round = 0; round < 1000; ++round) {
    const Rational unit = power(10, static_cast<unsigned>(random() % 60)) / power(10, 30);
    const int sign = round % 2 == 0 ? 1 : -1;
    const int units = 1000 + static_cast<int>(random() % 9000);
    const int elevenths = static_cast<int>(random() % 11);
    const Rational inner = sign * units * unit;
    const Rational outer = elevenths == 0 ? inner : Rational(inner + sign * unit);
    const Rational value = inner + sign * fraction(elevenths, 11) * unit;
    EXPECT_EQ(round_decimal(value, 4, Rounding::Down), std::min(inner, outer));
    EXPECT_EQ(round_decimal(value, 4, Rounding::Up), std::max(inner, outer));
    EXPECT_EQ(round_decimal(value, 4, Rounding::Nearest), elevenths <= 5 ? inner : outer);
  }
}

TEST(Rational, PrintsExactly) {
  EXPECT_EQ(to_text(fraction(1, 3)), "1/3");
  EXPECT_EQ(to_text(fraction(-25, 2)), "-12.5");
  EXPECT_EQ(to_text(15 / power(10, 31)), "1.5e-30");
  EXPECT_EQ(to_text(power(10, 20)), "1e20");
}

TEST(Rational, RootsAndDoublesLieOnTheirSide) {
  EXPECT_EQ(sqrt_up(fraction(4, 9)), fraction(2, 3));
  std::mt19937 random(1);
  for (int round = 0; round < 500; ++round) {
    const Rational value = draw(random) * power(10, static_cast<unsigned>(random() % 700)) / power(10, 350);
    const Rational size = abs(value);
    EXPECT_GE(power(sqrt_up(size, 5), 2), size);
    EXPECT_LE(power(sqrt_down(size, 5), 2), size);
    EXPECT_LE(sqrt_up(size, 5), sqrt_down(size, 5) * fraction(1001, 1000));
    const double low = to_double(value, Rounding::Down);
    const double high = to_double(value, Rounding::Up);
    EXPECT_TRUE(std::isinf(low) ? low < 0 : Rational(low) <= value);
    EXPECT_TRUE(std::isinf(high) ? high > 0 : Rational(high) >= value);
    EXPECT_LE(high, std::nextafter(low, INFINITY));
  }
}

TEST(Rational, NearestDoubleBreaksTiesToEven) {
  EXPECT_EQ(to_double(power(2, 53) + 1), 0x1p53);
  EXPECT_EQ(to_double(power(2, 53) + 3), 0x1p53 + 4);
  EXPECT_EQ(to_double(1 / power(10, 30)), 1e-30);
}

TEST(Rational, NearestDoubleIsNearestOnEitherSideOfATie) {
  std::mt19937 random(3);
  for (int round = 0; round < 2000; ++round) {
    const int exponent = static_cast<int>(random() % 2090) - 1080;
    const double low = std::ldexp(to_double(draw(random)), exponent);
    const double high = std::nextafter(low, INFINITY);
    const Rational gap = Rational(high) - Rational(low);
    const Rational tie = Rational(low) + gap / 2;
    const Rational nudge = gap / power(3, 1 + static_cast<unsigned>(random() % 90));
    EXPECT_EQ(to_double(tie - nudge), low);
    EXPECT_EQ(to_double(tie + nudge), high);
    EXPECT_EQ(to_double(tie), std::bit_cast<std::uint64_t>(low) % 2 == 0 ? low : high);
    EXPECT_EQ(to_double(low), low);
  }
}

TEST(Rational, ASumOfProductsIsExactAndReduced) {
  std::mt19937 random(4);
  for (int round = 0; round < 200; ++round) {
    Rational expected = draw(random);
    ProductSum sum(expected);
    for (int term = 0; term < round % 12; ++term) {
      const Rational a = power(draw(random, 12), 1 + term * term);
      const Rational b = draw(random, 12);
      expected += a * b;
      sum.add(a, b);
    }
    EXPECT_EQ(sum.total(), expected);
  }
}

TEST(Rational, FindsASimpleFractionOnlyWhereThereIsOne) {
  EXPECT_EQ(simple_fraction(-25.0 / 3, 1e-12), fraction(-25, 3));
  EXPECT_EQ(simple_fraction(std::sqrt(2.0), 1e-12), std::nullopt);
  EXPECT_EQ(simple_fraction(INFINITY, 1), std::nullopt);
}

TEST(Range, ProductHoldsEveryProductOfItsPoints) {
  const std::vector<Limit> ends{std::nullopt, Rational(-3), Rational(0), Rational(2)};
  std::vector<Range> ranges;
  for (const Limit& low : ends) {
    for (const Limit& high : ends) ranges.push_back({low, high});
  }
  std::erase_if(ranges, [](const Range& range) { return range.empty(); });
  for (const Range& a : ranges) {
    for (const Range& b : ranges) {
      for (const int x : {-100, -3, -1, 0, 1, 2, 100}) {
        for (const int y : {-100, -3, -1, 0, 1, 2, 100}) {
          const bool are_points = a.contains(Rational(x)) && b.contains(Rational(y));
          EXPECT_TRUE(!are_points || (a * b).contains(Rational(x * y)));
        }
      }
    }
  }
  EXPECT_EQ(Range{} * Range::point(0), Range::point(0));
  EXPECT_EQ((Range{Rational(2), {}} * Range{{}, Rational(-3)}), (Range{{}, Rational(-6)}));
}

TEST(Sparse, MatrixProductAgreesWithRowCombinations) {
  std::mt19937 random(2);
  for (int round = 0; round < 100; ++round) {
    const SparseMatrix a = draw_matrix(random, 3, 5);
    const SparseMatrix b = draw_matrix(random, 5, 4);
    const SparseMatrix product = multiply(a, b);
    for (Index i = 0; i < 3; ++i) {
      EXPECT_EQ(product[i], combine_rows(b, a[i]));
      EXPECT_EQ(product[i], multiply(transpose(b, 4), a[i]));
    }
    EXPECT_TRUE((a[0] + a[1] - a[0] - a[1]).empty());
  }
}

TEST(Echelon, NullSpaceIsOrthogonalAndComplete) {
  std::mt19937 random(3);
  for (int round = 0; round < 100; ++round) {
    const SparseMatrix matrix = draw_matrix(random, 3, 5);
    Echelon span;
    for (const SparseVector& row : matrix) span.insert(row);
    EXPECT_FALSE(span.insert(matrix[0] - matrix[2]));
    const std::vector<SparseVector> basis = span.null_space({0, 1, 2, 3, 4});
    EXPECT_EQ(basis.size() + span.rows().size(), 5U);
    for (const SparseVector& vector : basis) EXPECT_TRUE(multiply(matrix, vector).empty());
  }
}

TEST(Arithmetic, RoundsToIntegersAsCDoes) {
  for (int quarters = -11; quarters <= 11; ++quarters) {
    EXPECT_EQ(trunc_of(fraction(quarters, 4)), std::trunc(quarters / 4.0));
    EXPECT_EQ(round_of(fraction(quarters, 4)), std::round(quarters / 4.0));
  }
}

TEST(Arithmetic, RoundsToFloatOnlyOnce) {
  const Rational tie = 1 + two_to(-24);
  EXPECT_EQ(nearest_float(tie), 1);
  EXPECT_EQ(nearest_float(tie + two_to(-100)), 1 + 0x1p-23);
  EXPECT_TRUE(std::isinf(nearest_float(two_to(128))));
}

TEST(LinearForm, SubstitutesAllAtOnce) {
  const std::vector<LinearForm> swapped{LinearForm::variable(1),
                                        LinearForm::variable(0) + LinearForm::number(1)};
  const LinearForm form{SparseVector({{0, 2}, {1, 3}}), 1};
  EXPECT_EQ(substitute(form, [&](Var var) { return &swapped[var]; }),
            (LinearForm{SparseVector({{0, 3}, {1, 2}}), 4}));
}

}  // namespace
}  // namespace ellcone
