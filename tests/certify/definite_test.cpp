#include "certify/definite.hpp"

#include <gtest/gtest.h>

#include <cfenv>

#include "certify/definite_samples.hpp"
#include "certify/definite_tiers.hpp"

namespace ellcone::certify {
namespace {

using namespace samples;

constexpr std::size_t ample = 1'000'000'000;

/// A matrix whose least eigenvalue was exactly `margin` before its variables were rescaled.
SparseMatrix with_margin(Random& random, const Rational& margin, long scale_digits) {
  const auto size = static_cast<std::size_t>(random.integer(2, 9));
  SparseMatrix scales(size);
  for (Index i = 0; i < size; ++i) scales[i].add(i, ten_to(random.integer(-scale_digits, scale_digits)) / 3);
  return congruence(scales, plus_identity(random.gram(size, size - 1), margin));
}

SparseMatrix tridiagonal(std::size_t size, const Rational& diagonal) {
  SparseMatrix matrix = plus_identity(SparseMatrix(size), diagonal);
  for (Index i = 0; i + 1 < size; ++i) {
    matrix[i].add(i + 1, -1);
    matrix[i + 1].add(i, -1);
  }
  return matrix;
}

TEST(Definite, SmallCases) {
  const std::vector<std::pair<SparseMatrix, bool>> cases{
      {{}, true},
      {matrix_of({{0}}), true},
      {matrix_of({{-ten_to(-400)}}), false},
      {matrix_of({{0, 0}, {0, 1}}), true},
      {matrix_of({{0, 1}, {1, 0}}), false},
      {matrix_of({{0, 1}, {1, 100}}), false},
      {matrix_of({{1, 2}, {2, 4}}), true},
      {matrix_of({{1, 1, 1}, {1, 1, 1}, {1, 1, 2}}), true},
      {matrix_of({{1, 1, 1}, {1, 1, 2}, {1, 2, 9}}), false},
      {matrix_of({{1, 0, 2}, {0, 5, 0}, {2, 0, 3}}), false},
      {matrix_of({{2, 1}, {0, 2}}), false},
      {matrix_of({{2, 0}, {1, 2}}), false},
      {matrix_of({{2, 1}}), false},
      {matrix_of({{1, ten_to(400)}, {ten_to(400), 1}}), false},
      {matrix_of({{ten_to(-400), 1}, {1, ten_to(400)}}), true},
  };
  for (std::size_t i = 0; i < cases.size(); ++i)
    EXPECT_EQ(is_semidefinite(cases[i].first), cases[i].second) << i;
}

TEST(Definite, EveryTierAgreesWithTheSignOfATinyMargin) {
  Random random(1);
  for (const long digits : {1, 8, 13, 14, 15, 16, 17, 20, 40, 100, 300}) {
    for (int round = 0; round < 36; ++round) {
      const int sign = round % 3 - 1;
      const SparseMatrix matrix = with_margin(random, sign * ten_to(-digits), round % 4 == 0 ? 200 : 0);
      SCOPED_TRACE(testing::Message() << digits << " digits, round " << round);
      const Definiteness truth = sign >= 0 ? Definiteness::Semidefinite : Definiteness::NotSemidefinite;
      EXPECT_EQ(decide_in_rationals(matrix, ample), truth);
      EXPECT_EQ(is_semidefinite(matrix), sign >= 0);
      EXPECT_TRUE(sign >= 0 || !is_diagonally_dominant(matrix));
      if (sign <= 0 || digits <= 8) {
        EXPECT_EQ(is_definite_in_doubles(matrix), sign > 0);
      }
      for (const long precision : {24, 53, 192}) {
        const Definiteness answer = decide_in_intervals(matrix, precision);
        EXPECT_TRUE(answer == Definiteness::Undecided || (answer == truth && sign != 0));
      }
      EXPECT_EQ(decide_in_intervals(matrix, 2048), sign == 0 ? Definiteness::Undecided : truth);
    }
  }
}

TEST(Definite, DoublesRefuseWhatIsBarelyIndefiniteInEveryRoundingMode) {
  Random random(2);
  for (const int mode : {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO, FE_TONEAREST}) {
    std::fesetround(mode);
    for (int round = 0; round < 200; ++round) {
      EXPECT_FALSE(is_definite_in_doubles(with_margin(random, -ten_to(-30), 0)));
    }
  }
}

TEST(Definite, DoublesSurviveEntriesThatUnderflowOrOverflow) {
  EXPECT_TRUE(is_definite_in_doubles(matrix_of({{1, ten_to(-320)}, {ten_to(-320), 1}})));
  EXPECT_TRUE(is_definite_in_doubles(matrix_of({{ten_to(-999), 1}, {1, ten_to(1000)}})));
  EXPECT_FALSE(is_definite_in_doubles(matrix_of({{ten_to(-999), ten_to(-400)}, {ten_to(-400), 1}})));
}

TEST(Definite, APointFactorWouldAcceptThisIndefiniteMatrix) {
  const SparseMatrix matrix = matrix_of({{45, 13}, {13, 0x1.e0b60b60b60b6p+1}});
  EXPECT_EQ(decide_in_intervals(matrix, 53), Definiteness::Undecided);
  EXPECT_FALSE(is_definite_in_doubles(matrix));
  EXPECT_FALSE(is_semidefinite(matrix));
}

TEST(Definite, AWideEntryIsNotReadAsItsMidpoint) {
  // At two bits the entry off the diagonal is [2, 3], and only its upper part makes the matrix indefinite.
  const Rational entry = fraction(29, 10);
  EXPECT_EQ(decide_in_intervals(matrix_of({{1, entry}, {entry, 8}}), 2), Definiteness::Undecided);
  for (const int end : {-2, 2}) EXPECT_FALSE(is_semidefinite(matrix_of({{1, end}, {end, 1}})));
}

TEST(Definite, DominanceIsExact) {
  EXPECT_TRUE(is_diagonally_dominant(tridiagonal(1000, 2)));
  EXPECT_FALSE(is_diagonally_dominant(tridiagonal(1000, 2 - ten_to(-50))));
}

TEST(Definite, LargeBandedMatrices) {
  // The least eigenvalue is the diagonal less 2 cos(pi / 1001), or about the diagonal less 1.99999015.
  EXPECT_TRUE(is_semidefinite(identity_matrix(1000)));
  EXPECT_TRUE(is_definite_in_doubles(tridiagonal(1000, 2 - 9 * ten_to(-6))));
  EXPECT_FALSE(is_semidefinite(tridiagonal(1000, 2 - ten_to(-5))));
}

TEST(Definite, ExactEliminationStopsAtItsBudget) {
  const SparseMatrix singular = Random(3).gram(30, 29);
  EXPECT_EQ(decide_in_rationals(singular, 1000), Definiteness::Undecided);
  EXPECT_TRUE(is_semidefinite(singular));
}

TEST(Definite, CountsItsAnswers) {
  const LmiCounts before = lmi_counts();
  for (const int value : {1, 0, -1}) is_semidefinite(matrix_of({{value}}));
  EXPECT_EQ(lmi_counts().certified, before.certified + 2);
  EXPECT_EQ(lmi_counts().refused, before.refused + 1);
}

TEST(BoundsGain, IsSharp) {
  const SparseMatrix plane = identity_matrix(2);
  const SparseMatrix line = identity_matrix(1);
  const Rational hair = ten_to(-40);
  struct Case {
    SparseMatrix source, map, target;
    Rational gain;
  };
  for (const Case& c : std::vector<Case>{{plane, matrix_of({{3, -4}, {4, 3}}), plane, 5},
                                         {plane, matrix_of({{3, 4}}), line, 5},
                                         {line, matrix_of({{3}, {4}}), plane, 5},
                                         {plane, plane, matrix_of({{4, 0}, {0, 1}}), 2},
                                         {plane, matrix_of({{1, 0}}), line, 1},
                                         {matrix_of({{1, 0}, {0, 9}}), matrix_of({{0, 1}, {1, 0}}), plane, 1},
                                         {plane, SparseMatrix(2), plane, 0}}) {
    EXPECT_TRUE(bounds_gain(c.source, c.map, c.target, c.gain));
    EXPECT_FALSE(bounds_gain(c.source, c.map, c.target, c.gain - hair));
  }
}

TEST(BoundsGain, RefusesMismatchedSizes) {
  const SparseMatrix plane = identity_matrix(2);
  EXPECT_FALSE(bounds_gain(plane, plane, identity_matrix(1), 9));
  EXPECT_FALSE(bounds_gain(identity_matrix(1), plane, plane, 9));
  EXPECT_FALSE(bounds_gain(plane, plane, matrix_of({{1, 0, 1}, {0, 1, 0}}), 9));
}

TEST(SquaredSpread, IsTheSumOverAllPairs) {
  Random random(4);
  const SparseMatrix shape = random.gram(6, 6);
  for (std::size_t count = 0; count < 6; ++count) {
    SparseMatrix generators = random.matrix(count, 3);
    generators.push_back(SparseVector::unit(5, count));
    Rational sum;
    for (const SparseVector& a : generators) {
      for (const SparseVector& b : generators) sum += abs(dot(a, multiply(shape, b)));
    }
    EXPECT_EQ(squared_spread(shape, generators), sum);
  }
  EXPECT_EQ(squared_spread(identity_matrix(1000), identity_matrix(1000)), 1000);
}

}  // namespace
}  // namespace ellcone::certify
