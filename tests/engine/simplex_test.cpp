// The simplex method, against programmes whose answers are known or can be found by trying every vertex.
#include "engine/linear/simplex.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace ellcone::engine {
namespace {

using ResultKind = SimplexResult::Kind;

TEST(Simplex, GivesTheOptimumWithItsMultipliers) {
  SimplexResult result =
      maximise({{0, 0}, {infinity, infinity}, {{1, 2}, {3, 1}, {1, 1}}, {4, 7, 9}}, {1, 1});
  ASSERT_EQ(result.kind, ResultKind::Optimal);
  EXPECT_DOUBLE_EQ(result.value, 3);
  std::sort(result.rows.begin(), result.rows.end());
  ASSERT_EQ(result.rows.size(), 2U);
  EXPECT_DOUBLE_EQ(result.rows[0].second, 0.4);
  EXPECT_DOUBLE_EQ(result.rows[1].second, 0.2);
}

TEST(Simplex, TellsNoBoundFromNoPoint) {
  EXPECT_EQ(maximise({{0, -infinity}, {infinity, infinity}, {{1, -1}}, {1}}, {1, 0}).kind,
            ResultKind::NoBound);
  const SimplexResult none = maximise({{0, 0}, {5, 5}, {{1, -1}, {-1, 1}}, {-1, 0}}, {1, 0});
  EXPECT_EQ(none.kind, ResultKind::Infeasible);
}

TEST(Simplex, AgreesWithTheBestVertexOfRandomPolygons) {
  std::mt19937 random(1);
  const auto small = [&] { return static_cast<double>(random() % 9) - 4; };  // small integers make many ties
  for (int trial = 0; trial < 500; ++trial) {
    LinearProgramme programme{{-3, -3}, {3, 3}};
    for (int k = 0; k < 5; ++k) {
      programme.rows.push_back({small(), small()});
      programme.limits.push_back(small() + 2);
    }
    const std::vector objective{small(), small()};
    auto sides = programme.rows;
    auto limits = programme.limits;
    sides.insert(sides.end(), {{1, 0}, {-1, 0}, {0, 1}, {0, -1}});
    limits.resize(sides.size(), 3);
    double best = -infinity;
    for (std::size_t i = 0; i < sides.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const double determinant = sides[i][0] * sides[j][1] - sides[i][1] * sides[j][0];
        if (determinant == 0) continue;
        const double x = (limits[i] * sides[j][1] - limits[j] * sides[i][1]) / determinant;
        const double y = (limits[j] * sides[i][0] - limits[i] * sides[j][0]) / determinant;
        bool is_inside = true;
        for (std::size_t k = 0; k < sides.size(); ++k)
          is_inside = is_inside && sides[k][0] * x + sides[k][1] * y <= limits[k] + 1e-9;
        if (is_inside) best = std::max(best, objective[0] * x + objective[1] * y);
      }
    }
    const SimplexResult result = maximise(programme, objective);
    ASSERT_EQ(result.kind, std::isfinite(best) ? ResultKind::Optimal : ResultKind::Infeasible) << trial;
    if (std::isfinite(best)) {
      EXPECT_NEAR(result.value, best, 1e-9) << trial;
    }
  }
}

}  // namespace
}  // namespace ellcone::engine
