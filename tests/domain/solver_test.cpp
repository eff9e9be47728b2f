// The semidefinite programs against other statements of them, and the union against a solver that lies.
#include <cmath>

#include "certify/definite_blocks.hpp"
#include "domain/cones.hpp"
#include "domain/ellipsoid.hpp"
#include "domain/norm.hpp"
#include "domain/shapes.hpp"
#include "domain/spectrum.hpp"
#include "sdp/problem.hpp"

namespace ellcone::domain {
namespace {

/// The paper's F(Q, c).
SparseMatrix homogeneous(SparseMatrix shape, const SparseVector& centre) {
  const auto last = static_cast<Index>(shape.size());
  const SparseVector pulled = multiply(shape, centre);
  for (Index row = 0; row < last; ++row) shape[row].add(last, -pulled[row]);
  shape.push_back(SparseVector::unit(last, dot(centre, pulled) - 1) - pulled);
  return shape;
}

/// The root of 1 + min { t : s >= 0 and s inner + t E - outer is semidefinite }, by the solver.
Rational least_radius(const SparseMatrix& inner, const SparseMatrix& outer) {
  sdp::Problem problem;
  const sdp::Affine multiplier = problem.new_scalar();
  const sdp::Affine excess = problem.new_scalar();
  sdp::Block lmi(inner.size());
  for (Index row = 0; row < inner.size(); ++row) {
    for (Index column = 0; column <= row; ++column) {
      lmi(row, column) = to_double(inner[row][column]) * multiplier - to_double(outer[row][column]);
    }
  }
  lmi(inner.size() - 1, inner.size() - 1).add_scaled(excess, 1);
  problem.require_semidefinite(std::move(lmi));
  problem.require_nonnegative(multiplier);
  problem.minimize(excess);
  return std::sqrt(1 + problem.solve().value()(excess));
}

/// The closed form of an image's shape: (map shape^-1 map')^-1.
SparseMatrix image_shape(const SparseMatrix& shape, const SparseMatrix& map) {
  return approximate_inverse(certify::congruence(map, approximate_inverse(shape).value())).value();
}

/// Each lies in the other once that is enlarged by `tolerance`.
bool nearly_equal(const Cone& first, const Cone& second, const Rational& tolerance) {
  const auto enlarged = [&](Cone cone) {
    cone.radius *= 1 + tolerance;
    return cone;
  };
  return includes(enlarged(first), second) && includes(enlarged(second), first);
}

std::vector<Cone> points_at(const SparseMatrix& places, std::size_t size) {
  std::vector<Cone> points;
  points.reserve(places.size());
  for (const SparseVector& place : places) points.push_back({shape_of(identity_matrix(size)), place, 0, {}});
  return points;
}

TEST(PaperProgram, InclusionChangesAtTheOptimumOfTheorems1And2) {
  Random random(1);
  for (int round = 0; round < 40; ++round) {
    const std::size_t size = 1 + round % 4;
    const Shape narrow = random_shape(random, size);
    const Shape wide = random_shape(random, size);
    const SparseVector inner = random.vector(size);
    const SparseVector outer = round % 5 == 0 ? inner : random.vector(size);
    const Rational slope = random.number(1, 3);
    const Rational radius = least_radius(homogeneous(*narrow, inner), homogeneous(*wide, outer));
    const Rational opening = least_radius(homogeneous(scaled(1 / (slope * slope), *narrow), {}),
                                          homogeneous(*wide, outer - inner));
    for (const int side : {-1, 1}) {
      const Rational factor = 1 + side * ten_to(-5);
      EXPECT_EQ(includes({wide, outer, factor * radius, {}}, {narrow, inner, 1, {}}), side > 0) << round;
      EXPECT_EQ(includes({wide, {}, 0, {{0, 0, true, factor * opening, outer}}},
                         {narrow, {}, 0, {{0, 0, true, slope, inner}}}),
                side > 0)
          << round;
    }
  }
}

TEST(PaperProgram, AnImageIsTheOneOfLeastVolume) {
  Random random(2);
  for (int round = 0; round < 20; ++round) {
    const std::size_t size = 1 + round % 5;
    const Cone cone{random_shape(random, size), {}, 1, {}};
    const SparseMatrix map = plus_identity(random.matrix(size, size), 6);
    const Cone expected{shape_of(image_shape(*cone.shape, map)), {}, 1, {}};
    EXPECT_TRUE(nearly_equal(affine_image(cone, map, {}).value(), expected, ten_to(-3))) << round;
  }
}

TEST(PaperProgram, AFlatImageIsAsThickAsTheCapMakesIt) {
  const Cone cone{shape_of(matrix_of({{2, 1}, {1, 1}})), {}, 1, {}};
  const SparseMatrix map = matrix_of({{1, 2}, {2, 4}});
  // The image is the segment of half-length 5 along (1, 2), and the cap makes it 0.1 thick across that.
  const SparseMatrix along = scaled(fraction(1, 5 * 25), matrix_of({{1, 2}, {2, 4}}));
  const SparseMatrix across = scaled(fraction(100, 5), matrix_of({{4, -2}, {-2, 1}}));
  const Cone expected{shape_of({along[0] + across[0], along[1] + across[1]}), {}, 1, {}};
  EXPECT_TRUE(nearly_equal(affine_image(cone, map, {}, ten_to(-2)).value(), expected, ten_to(-3)));
}

TEST(PaperProgram, AGainIsTheSameBySolverAsByEigenvalues) {
  Random random(5);
  for (int round = 0; round < 20; ++round) {
    const std::size_t size = 2 + round % 4;
    const Shape shape = random_shape(random, size);
    const SparseMatrix map = random.matrix(size, size);
    const std::size_t calls = sdp::call_count();
    const Rational expected = self_map(map, shape).gain();
    ASSERT_EQ(sdp::call_count(), calls);
    const ScopedEigenvaluesBySdp by_solver;
    EXPECT_LE(abs(self_map(map, shape).gain() / expected - 1), ten_to(-3)) << round;
    EXPECT_GT(sdp::call_count(), calls);
  }
}

TEST(Union, OfACrossIsItsEllipsoidAtAnyScale) {
  for (std::size_t size = 2; size <= 5; ++size) {
    const SparseVector centre = SparseVector::unit(0, ten_to(12));
    SparseMatrix places;
    SparseMatrix shape(size);
    for (Index i = 0; i < size; ++i) {
      const Rational arm = ten_to(5L * i - 8);
      for (const int sign : {-1, 1}) places.push_back(centre + SparseVector::unit(i, sign * arm));
      shape[i].add(i, 1 / (arm * arm));
    }
    const Cone result = least_volume_union(points_at(places, size)).value();
    EXPECT_TRUE(nearly_equal(result, {shape_of(shape), centre, 1, {}}, ten_to(-3))) << size;
  }
}

TEST(Union, OfNestedEllipsoidsIsTheOuterOne) {
  Random random(3);
  const Cone outer{random_shape(random, 3), random.vector(3), 50, {}};
  const Cone inner{random_shape(random, 3), random.vector(3), 1, {}};
  EXPECT_TRUE(nearly_equal(least_volume_union(std::vector{inner, outer}).value(), outer, ten_to(-3)));
}

TEST(Union, OfAFlatSetIsThin) {
  const Cone result = least_volume_union(points_at(matrix_of({{0, 0}, {2, 2}}), 2)).value();
  EXPECT_TRUE(contains(result, Point{vector_of({2, 2}), {}}));
  EXPECT_FALSE(contains(result, Point{vector_of({1, fraction(101, 100)}), {}}));
  EXPECT_FALSE(least_volume_union({}));
  EXPECT_FALSE(least_volume_union(points_at(identity_matrix(25), 25)));
}

TEST(LyingSolver, MakesTheUnionWeakerAndNeverWrong) {
  Random random(4);
  struct Lie {
    double factor;
    double noise;
    bool survives;
  };
  for (const Lie& lie : {Lie{1, 1e-5, true}, Lie{1.001, 0, true}, Lie{1, 0.05, true}, Lie{0.5, 0, true},
                         Lie{4, 0, false}, Lie{0, 0, false}, Lie{-1, 0, false}, Lie{1e300, 0, false},
                         Lie{1e-320, 0, true}, Lie{NAN, 0, false}, Lie{INFINITY, 0, false}}) {
    bool lies_in_checks = false;
    const sdp::ScopedSolver solver([&](const sdp::Problem& problem) {
      std::vector<double> values = sdp::solve_with_csdp(problem).value();
      // The programs that check the union have just a multiplier and a margin.
      if (problem.unknowns() == 2 && !lies_in_checks) return values;
      for (double& value : values) value = value * lie.factor + lie.noise * to_double(random.number(-1, 1));
      return values;
    });
    int answers = 0;
    for (int round = 0; round < 16; ++round) {
      lies_in_checks = round >= 8;
      std::vector<Cone> cones(3);
      for (Cone& cone : cones) cone = random_cone(random, random_shape(random, 2), 0);
      const std::optional<Cone> result = least_volume_union(cones);
      if (!result) continue;
      ++answers;
      for (const Cone& cone : cones) EXPECT_TRUE(holds_samples(random, *result, cone));
    }
    EXPECT_EQ(answers > 0, lie.survives) << lie.factor << " " << lie.noise;
  }
}

TEST(LyingSolver, ThatFailsGivesNoUnionAndTouchesNothingElse) {
  const std::vector cones{line_cone(1, 0, 1, 0, 0), line_cone(4, 3, 0, 1, 1)};
  for (const sdp::Answer& answer : {sdp::Answer(), sdp::Answer(std::vector{1.0})}) {
    const sdp::ScopedSolver solver([&](const sdp::Problem&) { return answer; });
    EXPECT_FALSE(least_volume_union(cones));
    EXPECT_TRUE(includes(widen(cones[0], cones[1]).value().widened, cones[1]));
  }
}

}  // namespace
}  // namespace ellcone::domain
