// Inputs on which the paper's formulas, copied as printed or read in the natural way, go wrong.
#include "domain/cones.hpp"
#include "domain/ellipsoid.hpp"

namespace ellcone::domain {
namespace {

const Rational half = fraction(1, 2);

Cone widened(const Cone& older, const Cone& newer) {
  return widen(older, newer).value().widened;
}

/// The invariant of x <- factor x + offset from [-1, 1], if the sequence of widenings finds one.
std::optional<Cone> loop_invariant(const Rational& factor, const Rational& offset) {
  Cone cone = line_cone(1, 0, 0, 0, 0, false);
  const LinearPart linear = self_map({scalar(factor)}, cone.shape);
  WideningSequence sequence;
  for (int step = 0; step < 100; ++step) {
    const Cone next = iteration(cone, linear, {scalar(offset)});
    if (includes(cone, next)) return cone;
    const std::optional<Widening> widening = sequence.next(cone, next);
    if (!widening) return std::nullopt;
    cone = widening->widened;
  }
  ADD_FAILURE() << "the sequence does not end";
  return std::nullopt;
}

bool is_invariant(const Cone& cone, const Rational& factor, const Rational& offset) {
  return includes(cone, iteration(cone, self_map({scalar(factor)}, cone.shape), {scalar(offset)}));
}

TEST(Counterexample, TheWideningTakesTheRatioFromTheNewerShapeToTheOlder) {
  const Cone cone = widened(line_cone(1, 0, 1, 0, 0), line_cone(fraction(1, 4), 0, 1, 0, 1));
  EXPECT_EQ(cone.axes[0].slope, 2);
  EXPECT_TRUE(contains(cone, 4, {2}));
}

TEST(Counterexample, AShrinkingSetGetsNoNegativeSlope) {
  const Cone cone = widened(line_cone(1, 0, 0, 0, 0, false), line_cone(4, 0, 0, 0, 1, false));
  EXPECT_EQ(cone.axes[0].slope, 0);
  EXPECT_TRUE(contains(cone, fraction(1, 4), {2}));
  EXPECT_TRUE(is_invariant(cone, half, 0));
}

TEST(Counterexample, ANegativeSlopeDoesNotPassForItsSquare) {
  EXPECT_THROW(includes(line_cone(1, 0, -1, 0, 0), line_cone(1, 0, 1, 0, 0)), std::invalid_argument);
}

TEST(Counterexample, AnIncrementIsNeverRounded) {
  const Rational level = power(2, 53);
  EXPECT_TRUE(contains(increment_counter(line_cone(1, 0, 0, 0, level, false), 0, 1), 0, {level + 1}));
  EXPECT_EQ(extent(increment_counter(line_cone(1, 0, 0, 10, level), 0, 1), {level + 1}), (Range{-1, 1}));
  EXPECT_EQ(increment_counter(line_cone(1, 0, 0, 0, fraction(1, 10)), 0, fraction(1, 5)).axes[0].base_level,
            fraction(3, 10));
}

TEST(Counterexample, RemovingACounterKeepsBothEndSlices) {
  EXPECT_EQ(extent(remove_counter(line_cone(1, 0, 0, 1, 0), 0, between(0, 1)).value()), (Range{-1, 2}));
}

TEST(Counterexample, ALeftoverSlopeDoesNotCount) {
  const Cone newer = line_cone(1, 3, 0, 0, 1);
  EXPECT_THROW(widen(line_cone(1, 0, 5, 0, 0, false), newer), std::invalid_argument);
  const Cone cone = widened(line_cone(1, 0, 0, 0, 0, false), newer);
  EXPECT_EQ(cone.axes[0].slope, fraction(3, 2));
  EXPECT_EQ(cone.axes[0].drift, scalar(fraction(3, 2)));
  EXPECT_TRUE(contains(cone, 3, {1}));
}

TEST(Counterexample, TheWidenedDriftStaysBetweenTheTwoDrifts) {
  for (const int newer_centre : {0, 6}) {
    const Cone cone = widened(line_cone(1, 0, 5, 0, 0), line_cone(1, newer_centre, 1, 1, 1));
    EXPECT_EQ(extent(cone, {1}), (Range{-6, std::max(6, newer_centre + 1)}));
  }
}

TEST(Counterexample, TheOffsetMovesTheCentreAndNotTheDrift) {
  const Cone cone = line_cone(1, 0, 0, 1, 0);
  const Cone moved = image(cone, LinearPart::identity(cone.shape), {scalar(5)});
  EXPECT_TRUE(contains(moved, 5, {0}));
  EXPECT_EQ(moved.axes[0].drift, scalar(1));
}

TEST(Counterexample, AUnionHoldsItsEndPointsExactly) {
  for (int centre = 1; centre <= 20; ++centre) {
    const Cone both =
        least_volume_union(std::vector{interval(-1, 1), interval(centre - 1, centre + 1)}).value();
    EXPECT_TRUE(contains(both, -1) && contains(both, centre + 1)) << centre;
  }
}

TEST(Counterexample, AProjectionIsNotABlockOfTheShape) {
  const Cone ellipse{shape_of(matrix_of({{2, 1}, {1, 1}})), {}, 1, {}};
  ASSERT_TRUE(contains(ellipse, Point{vector_of({1, -1}), {}}));
  EXPECT_EQ(extent(project(ellipse, std::vector<Index>{0}).value()), (Range{-1, 1}));
}

TEST(Counterexample, TheWideningAloneNeverSettlesOnAContraction) {
  Cone cone = line_cone(1, 0, 0, 0, 0, false);
  for (int step = 0; step < 40; ++step) {
    EXPECT_FALSE(is_invariant(cone, half, 1)) << step;
    cone = widened(cone, iteration(cone, self_map({scalar(half)}, cone.shape), {scalar(1)}));
  }
}

TEST(Counterexample, TheSequenceSettlesOnAContractionAndGivesUpOnGrowth) {
  const Cone cone = loop_invariant(half, 1).value();
  Rational value = -1;
  for (int level = 0; level < 40; ++level, value = value / 2 + 1) EXPECT_TRUE(contains(cone, value, {level}));
  EXPECT_FALSE(loop_invariant(2, 0));
}

TEST(Counterexample, TheWideningIsDefinedWhereNoCounterRises) {
  Random random(1);
  const Cone older = line_cone(1, 0, 1, 0, 0);
  for (const int level : {0, -1}) {
    const Cone newer = line_cone(fraction(1, 4), 3, 0, 1, level);
    EXPECT_TRUE(holds_samples(random, widened(older, newer), older));
    EXPECT_TRUE(holds_samples(random, widened(older, newer), newer));
  }
}

TEST(Counterexample, ATranslationIsNotPadded) {
  for (const int slope : {1, 10, 1'000'000}) EXPECT_TRUE(is_invariant(line_cone(1, 0, slope, 0, 0), 1, 1));
  EXPECT_FALSE(is_invariant(line_cone(1, 0, 1 - ten_to(-30), 0, 0), 1, 1));
}

TEST(Counterexample, AZeroSlopeIsComparedWithoutDividingByIt) {
  const Cone inner = line_cone(4, 0, 0, 3, 0);
  EXPECT_TRUE(includes(line_cone(1, 0, 3, 0, 0), inner));
  EXPECT_FALSE(includes(line_cone(1, 0, 3 - ten_to(-30), 0, 0), inner));
}

TEST(Counterexample, TheUnionIsBoundedOnALine) {
  const Cone both = least_volume_union(std::vector{interval(-1, 1), interval(3, 5)}).value();
  EXPECT_NEAR(to_double(both.shape->front()[0]), 1.0 / 9, 1e-5);
  EXPECT_NEAR(to_double(both.centre[0]), 2, 1e-5);
}

TEST(Counterexample, AGainOfOneAllowsOnlyADriftThatTheMapFixes) {
  EXPECT_TRUE(contains(line_cone(1, 0, 10, 1, 0), 111, {10}));
  EXPECT_FALSE(contains(line_cone(1, 0, 10, 1, 0), -111, {11}));
  EXPECT_FALSE(is_invariant(line_cone(1, 0, 10, 1, 0), -1, 0));
  EXPECT_TRUE(is_invariant(line_cone(1, 0, 10, 0, 0), -1, 0));
}

TEST(Counterexample, PaddingGivesAThicknessOfItsSquareRoot) {
  const Cone disc{shape_of(identity_matrix(2)), {}, 1, {}};
  const SparseMatrix flatten = matrix_of({{1, 0}, {0, 0}});
  EXPECT_EQ(affine_image(disc, flatten, {}, fraction(1, 100)).value().shape->at(1)[1], 100);
  EXPECT_EQ(affine_image(disc, flatten, {}, 4).value().shape->at(1)[1], fraction(1, 4));
  EXPECT_FALSE(affine_image(disc, flatten, {}));
}

TEST(Counterexample, RemovingACounterDoesNotInflateTheOtherSlopes) {
  Cone cone = line_cone(1, 0, 1, 0, 0);
  cone.axes.push_back({1, 0, true, 1, {}});
  EXPECT_EQ(extent(remove_counter(cone, 1, between(0, 9)).value(), {1}), (Range{-11, 11}));
}

TEST(Counterexample, AProductWeighsEachPackByItsSize) {
  const Cone both = product(interval(-1, 1), {shape_of(identity_matrix(3)), {}, 1, {}}).value();
  EXPECT_EQ(both.radius, 1);
  for (Index i = 0; i < 4; ++i)
    EXPECT_EQ(both.shape->at(i), SparseVector::unit(i, fraction(i == 0 ? 1 : 3, 4)));
}

TEST(Counterexample, AJoinPaysForDifferentDrifts) {
  const Cone cone = join(std::vector{line_cone(1, 0, 0, 1, 0), line_cone(1, 0, 0, -1, 0)}).value();
  EXPECT_EQ(extent(cone, {0}), (Range{-1, 1}));
  EXPECT_EQ(extent(cone, {2}), (Range{-3, 3}));
}

TEST(Counterexample, ATinyBaseNeedsASteepSlope) {
  for (const int move : {-1, 1}) {
    EXPECT_TRUE(is_invariant(line_cone(power(2, 20), 0, 1024, 0, 0), 1, move));
    EXPECT_FALSE(is_invariant(line_cone(power(2, 20), 0, 1023, 0, 0), 1, move));
  }
}

}  // namespace
}  // namespace ellcone::domain
