// The cases on which the operations are exact, and the gains that they rest on.
#include "certify/definite.hpp"
#include "domain/cones.hpp"
#include "domain/norm.hpp"

namespace ellcone::domain {
namespace {

/// The first widening of a loop that starts at the origin and makes one of `moves` each iteration.
Cone translation_invariant(std::size_t size, const std::vector<Shift>& moves) {
  const LinearPart identity = LinearPart::identity(shape_of(identity_matrix(size)));
  const auto after = [&](const Cone& cone) {
    std::vector<Cone> images;
    images.reserve(moves.size());
    for (const Shift& move : moves) images.push_back(iteration(cone, identity, move));
    return join(images).value();
  };
  const Cone start = add_counter({identity.source(), {}, 0, {}}, 0, 0);
  Cone cone = WideningSequence().next(start, after(start)).value().widened;
  EXPECT_TRUE(includes(cone, after(cone)));
  EXPECT_EQ(cone.radius, 0);
  return cone;
}

/// How a cone on a line grows along an axis.
Range growth(const Axis& axis) {
  return {Rational(axis.drift[0] - axis.slope), Rational(axis.drift[0] + axis.slope)};
}

Cone random_gauge(Random& random, const Rational& base_level) {
  Cone cone = random_cone(random, shape_of(identity_matrix(1)), 3);
  for (Axis& axis : cone.axes) {
    axis.base_level = base_level;
    axis.extrapolated = true;
  }
  return cone;
}

TEST(Exact, TheWalkHasSlopeOne) {
  std::vector<Shift> moves;
  for (Index i = 0; i < 1000; ++i) {
    for (const int sign : {-1, 1}) moves.push_back({SparseVector::unit(i, sign)});
  }
  const Cone cone = translation_invariant(1000, moves);
  EXPECT_EQ(cone.axes[0].slope, 1);
  EXPECT_TRUE(cone.axes[0].drift.empty());
}

TEST(Exact, ANoisyStepKeepsItsDigits) {
  const Cone cone = translation_invariant(1, {{scalar(1), {}, {scalar(fraction(1, 10))}}});
  EXPECT_EQ(cone.axes[0].drift, scalar(1));
  EXPECT_EQ(cone.axes[0].slope, fraction(1, 10));
}

TEST(Exact, CountersThatOnlyRiseLeanAlongTheDiagonal) {
  std::vector<Shift> moves(4);
  for (Index i = 0; i < 4; ++i) moves[i].offset = SparseVector::unit(i);
  const Rational quarter = fraction(1, 4);
  EXPECT_EQ(translation_invariant(4, moves).axes[0].drift, vector_of({quarter, quarter, quarter, quarter}));
}

TEST(Exact, AJoinOnALineIsTheHull) {
  Random random(1);
  for (int round = 0; round < 100; ++round) {
    std::vector<Cone> cones(2 + round % 4);
    for (Cone& cone : cones) cone = random_gauge(random, 0);
    const Cone joined = join(cones).value();
    Range base = extent(cones[0], {0, 0, 0});
    for (const Cone& cone : cones) base = hull(base, extent(cone, {0, 0, 0}));
    EXPECT_EQ(extent(joined, {0, 0, 0}), base);
    for (std::size_t i = 0; i < 3; ++i) {
      Range slopes = growth(cones[0].axes[i]);
      for (const Cone& cone : cones) slopes = hull(slopes, growth(cone.axes[i]));
      EXPECT_EQ(growth(joined.axes[i]), slopes);
    }
  }
}

TEST(Exact, AJoinOfTwoLevelsInterpolates) {
  const Cone cone =
      join(std::vector{line_cone(1, 0, 0, 0, 0, false), line_cone(1, 6, 0, 0, 2, false)}).value();
  EXPECT_EQ(extent(cone, {1}), (Range{2, 4}));
}

TEST(Exact, AWideningOnALineIsThatOfGauges) {
  Random random(2);
  for (int round = 0; round < 300; ++round) {
    const Cone older = random_gauge(random, 0);
    const Cone newer = increment_counter(random_gauge(random, 0), 1, 3);
    const Cone cone = widen(older, newer).value().widened;
    const Range from = extent(older, {0, 0, 0});
    const Range to = extent(newer, {0, 3, 0});
    EXPECT_EQ(extent(cone, {0, 0, 0}), from);
    for (std::size_t i = 0; i < 3; ++i) {
      Range slopes = hull(growth(older.axes[i]), growth(newer.axes[i]));
      if (i == 1)
        slopes = hull(slopes, {Rational((*to.low - *from.low) / 3), Rational((*to.high - *from.high) / 3)});
      EXPECT_EQ(growth(cone.axes[i]), slopes) << round;
    }
  }
}

TEST(Exact, AWideningByAPointInsideChangesNothing) {
  const Cone older = line_cone(1, 0, 0, 0, 0);
  const Widening widening = widen(older, add_counter(interval(1, 1), 0, 1)).value();
  EXPECT_EQ(extent(widening.helper, {9}), (Range{-1, 1}));
  EXPECT_EQ(extent(widening.widened, {9}), (Range{-1, 1}));
}

TEST(Exact, RemovingATriangularCounterOnALineGivesTheHull) {
  Random random(3);
  const LinearForm outer = LinearForm::variable(0);
  for (int round = 0; round < 100; ++round) {
    const Cone cone = random_gauge(random, 1);
    const Cone result = remove_counter(cone, 2, {outer, Rational(3) * outer + LinearForm::number(2)}).value();
    for (const int level : {1, 7}) {
      EXPECT_EQ(extent(result, {level, 4}),
                hull(extent(cone, {level, 4, level}), extent(cone, {level, 4, 3 * level + 2})));
    }
  }
}

TEST(Exact, EqualBoundsSubstitute) {
  Random random(4);
  const Axis outer{0, 0, true, 1, random.vector(3)};
  const Cone cone{random_shape(random, 3), random.vector(3), 1, {outer, {1, 0, true, 2, random.vector(3)}}};
  const LinearForm value = LinearForm::variable(0, 2) + LinearForm::number(1);
  const Cone result = slice(remove_counter(cone, 1, {value, value}).value(), {5});
  EXPECT_EQ(result.centre, slice(cone, {5, 11}).centre);
  EXPECT_EQ(result.radius, slice(cone, {5, 11}).radius);
}

TEST(Exact, OnlyAnIdleCounterNeedsNoBound) {
  EXPECT_EQ(extent(remove_counter(line_cone(1, 0, 0, 0, 0), 0, {}).value()), (Range{-1, 1}));
  EXPECT_FALSE(remove_counter(line_cone(1, 0, 1, 0, 0), 0, {}));
  EXPECT_FALSE(remove_counter(line_cone(1, 0, 0, 1, 0), 0, {}));
}

TEST(Join, ComesNearTheLeastBallWhereNoPairDecidesIt) {
  // An acute triangle on the circle of radius 5, with its mean pulled aside by the points within.
  const Shape plane = shape_of(identity_matrix(2));
  std::vector<Cone> cones;
  for (const SparseVector& point : matrix_of({{5, 0}, {-3, 4}, {-3, -4}, {4, 1}, {4, 2}, {3, 3}})) {
    cones.push_back({plane, point, 1, {}});
  }
  EXPECT_LT(to_double(join(cones).value().radius), 6.02);
}

TEST(Cone, MisuseIsReported) {
  const Cone cone = line_cone(1, 0, 1, 0, 0);
  EXPECT_THROW(includes(cone, interval(0, 1)), std::invalid_argument);
  EXPECT_THROW(add_counter(cone, 0, 0), std::invalid_argument);
  EXPECT_THROW(increment_counter(cone, 1, 1), std::invalid_argument);
  EXPECT_THROW(remove_counter(cone, 0, {{}, LinearForm::variable(0)}), std::invalid_argument);
  EXPECT_THROW(image(cone, LinearPart::identity(shape_of({scalar(4)})), {}), std::invalid_argument);
  EXPECT_FALSE(join({}));
  EXPECT_FALSE(cover(line_cone(1, 0, 0, 0, 1), {&cone, 1}));
  EXPECT_FALSE(LinearPart::certified(identity_matrix(2), cone.shape, cone.shape));
  EXPECT_FALSE(LinearPart::certified(identity_matrix(1), shape_of({scalar(-1)}), cone.shape));
}

TEST(Gain, IsExactWhereItIsShort) {
  const Shape plane = shape_of(identity_matrix(2));
  const SparseMatrix rotation = scaled(fraction(1, 5), matrix_of({{3, -4}, {4, 3}}));
  for (const Rational& gain : {Rational(0), Rational(1), fraction(1, 3), ten_to(-400), ten_to(400)}) {
    EXPECT_EQ(self_map(scaled(gain, rotation), plane).gain(), gain);
  }
  EXPECT_EQ(self_map(scaled(fraction(1, 2), matrix_of({{1, 1}, {1, 1}})), plane).gain(), 1);
  EXPECT_EQ(self_map(scaled(fraction(9, 20), matrix_of({{1, 1}, {1, 1}})), plane).gain(), fraction(9, 10));
  EXPECT_GT(self_map(scaled(1 + ten_to(-30), rotation), plane).gain(), 1);
}

TEST(Gain, KeepsItsDistanceFromOneUnderAnyCondition) {
  Random random(5);
  for (const long digits : {0, 6, 13, 40}) {
    for (const Rational& margin : {fraction(1, 7), fraction(1, 7000), fraction(1, 7'000'000'000)}) {
      // In the coordinates T x the shape is the identity and the map is diagonal.
      const SparseVector left = random.vector(4);
      SparseVector right = random.vector(4);
      right.add_scaled(left, -dot(left, right) / dot(left, left));
      SparseMatrix shear(4);
      SparseMatrix diagonal(4);
      for (Index i = 0; i < 4; ++i) {
        shear[i] = Rational(left[i] * ten_to(digits) / 4) * right;
        diagonal[i].add(i, (1 - margin) / (i + 1));
      }
      const SparseMatrix forward = plus_identity(shear, 1);
      const SparseMatrix map = multiply(plus_identity(scaled(-1, shear), 1), multiply(diagonal, forward));
      const Shape shape = shape_of(multiply(transpose(forward, 4), forward));
      const Rational gain = self_map(map, shape).gain();
      EXPECT_GE(gain, 1 - margin);
      EXPECT_LE(gain, 1 - margin * fraction(99, 100)) << digits;
      EXPECT_TRUE(certify::bounds_gain(*shape, map, *shape, gain));
    }
  }
}

}  // namespace
}  // namespace ellcone::domain
