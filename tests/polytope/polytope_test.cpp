// The dual simplex method against an enumeration of vertices, and facet generation on small systems.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "polytope/generation.hpp"

namespace ellcone::polytope {
namespace {

/// Over the points where two of the lines meet. Minus infinity if none of them is in the polygon.
double greatest_at_a_vertex(const Polytope& polygon, double along_x, double along_y) {
  const Vector& n = polygon.normals;
  const Vector& b = polygon.bounds;
  double best = -HUGE_VAL;
  for (std::size_t i = 0; i < b.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const double determinant = n[2 * i] * n[2 * j + 1] - n[2 * i + 1] * n[2 * j];
      if (std::abs(determinant) < 1e-9) continue;
      const double x = (b[i] * n[2 * j + 1] - b[j] * n[2 * i + 1]) / determinant;
      const double y = (n[2 * i] * b[j] - n[2 * j] * b[i]) / determinant;
      bool is_inside = true;
      for (std::size_t k = 0; k < b.size(); ++k)
        is_inside = is_inside && n[2 * k] * x + n[2 * k + 1] * y <= b[k] + 1e-9;
      if (is_inside) best = std::max(best, along_x * x + along_y * y);
    }
  }
  return best;
}

TEST(Programme, AgreesWithTheVerticesAsFacetsAreAdded) {
  std::mt19937 random(1);
  const auto draw = [&] { return static_cast<double>(random() % 2001) / 1000 - 1; };
  int optima = 0;
  int contradictions = 0;
  for (int round = 0; round < 200; ++round) {
    SCOPED_TRACE(round);
    const Transfer transfer{.from = 0,
                            .columns = 2,
                            .rows = {draw(), draw()},
                            .limits = {draw() / 2},
                            .matrix = {{draw(), draw()}, {draw(), draw()}},
                            .offset = {draw(), 0},
                            .generators = {{0, 0.25}}};
    const Vector direction{draw(), draw()};
    const auto pulled = [&](std::size_t j) {
      return direction[0] * transfer.matrix[0][j] + direction[1] * transfer.matrix[1][j];
    };
    Polytope source{{1, 0, -1, 0, 0, 1, 0, -1}, {1, 1, 1, 1}};
    Basis basis;  // Each programme resumes from the last one's.
    for (int facets = 0; facets < 6; ++facets) {
      source.normals.insert(source.normals.end(), {draw(), draw()});
      source.bounds.push_back(draw() / 2 + 0.3);
      Polytope guarded = source;
      guarded.normals.insert(guarded.normals.end(), transfer.rows.begin(), transfer.rows.end());
      guarded.bounds.push_back(transfer.limits[0]);
      const double expected = greatest_at_a_vertex(guarded, pulled(0), pulled(1)) +
                              direction[0] * transfer.offset[0] + 0.25 * std::abs(direction[1]);
      double work = 0;
      const std::optional<Basis> contradiction = maximise(transfer, source, direction, basis, work);
      ASSERT_EQ(contradiction.has_value(), std::isinf(expected));
      if (contradiction) {
        EXPECT_LT(contradiction->value(source.bounds), 0);
        ++contradictions;
        break;
      }
      EXPECT_NEAR(basis.value(source.bounds), expected, 1e-7);
      ++optima;
    }
  }
  EXPECT_GT(optima, 300);
  EXPECT_GT(contradictions, 30);
}

/// From the origin, turns by 45 degrees and scales by `gain`, with an input to x[0]. It goes on only while
/// x[0] <= limit. No box is inductive for a gain above 0.71.
System spiral(double gain, double limit) {
  const double entry = gain / std::sqrt(2);
  return {.dimension = 2,
          .cells = {{std::vector<Side>(4, {1, false})}},
          .transfers = {{.matrix = {{}, {}}, .offset = {0, 0}},
                        {.from = 0,
                         .columns = 2,
                         .rows = {1, 0},
                         .limits = {limit},
                         .matrix = {{entry, -entry}, {entry, entry}},
                         .offset = {0, 0},
                         .generators = {{0.1, 0}}}}};
}

constexpr Effort effort{.tolerance = 1e-4, .work = 1e8, .facets = 200};

TEST(Generation, FindsTheSumOfTheImpulseResponseWhereNoBoxHolds) {
  const System system = spiral(0.8, 1);
  Invariant invariant(system);
  ASSERT_TRUE(generate_facets(invariant, effort));
  double reach = 0;
  for (int k = 0; k < 200; ++k) reach += 0.1 * std::pow(0.8, k) * std::abs(std::cos(k * std::atan(1)));
  EXPECT_GE(invariant.parts()[0].polytope.bounds[0], reach);
  EXPECT_LE(invariant.parts()[0].polytope.bounds[0], 1.02 * reach);
}

TEST(Generation, ReadsAGuardAndGivesAnInductivePolytope) {
  const System system = spiral(0.8, 0);
  Invariant invariant(system);
  ASSERT_TRUE(generate_facets(invariant, effort));
  const Polytope& found = invariant.parts()[0].polytope;
  EXPECT_LT(found.bounds[0], 0.25);  // It is 0.33 without the guard.
  Polytope guarded = found;
  guarded.normals.insert(guarded.normals.end(), {1, 0});
  guarded.bounds.push_back(0);
  const double entry = system.transfers[1].matrix[0][0];
  for (std::size_t k = 0; k < found.bounds.size(); ++k) {
    const double x = found.normals[2 * k];
    const double y = found.normals[2 * k + 1];
    EXPECT_GE(found.bounds[k], 0);
    EXPECT_LE(greatest_at_a_vertex(guarded, entry * (x + y), entry * (y - x)) + 0.1 * std::abs(x),
              found.bounds[k] + 1e-9);
  }
}

TEST(Generation, FailsOnAnUnstableSystem) {
  const System system = spiral(1.05, 1);
  Invariant invariant(system);
  EXPECT_FALSE(generate_facets(invariant, effort));
}

}  // namespace
}  // namespace ellcone::polytope
