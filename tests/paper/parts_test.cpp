// The parts of the paper's method, below the pipeline.
#include <gtest/gtest.h>

#include <algorithm>

#include "certify/definite.hpp"
#include "cfg/graph.hpp"
#include "domain/spectrum.hpp"
#include "paper/images.hpp"
#include "paper/lyapunov.hpp"
#include "paper/paper.hpp"
#include "sdp/problem.hpp"
#include "syntax/parse.hpp"

namespace ellcone::paper {
namespace {

SparseVector pair_of(const Rational& first, const Rational& second) {
  return SparseVector::unit(0, first) + SparseVector::unit(1, second);
}

bool holds_point(const domain::Cone& ellipsoid, const SparseVector& point) {
  return certify::squared_norm(*ellipsoid.shape, point - ellipsoid.centre) <=
         ellipsoid.radius * ellipsoid.radius;
}

class PaperParts : public ::testing::Test {
 protected:
  proof::Proof search(std::string_view source) {
    graph = cfg::build_graph(syntax::parse(source, Arithmetic::Real));
    return find_proof(graph, budget, findings);
  }

  cfg::Graph graph;
  engine::Budget budget = budget_for({});
  engine::Findings findings;
};

TEST_F(PaperParts, MpfiDecidesTheInequalitiesOfTheSearch) {
  const certify::LmiCounts before = certify::lmi_counts();
  const proof::Proof proof = search(
      "real p = 0, q = 0;\n"
      "while (*) { (p, q) = (0.5*p + 2*q + rand(-1, 1), 0.5*q - 0.1*p); }\n");
  EXPECT_FALSE(proof.cones.empty());
  EXPECT_GT(certify::lmi_counts().blocks_in_intervals, before.blocks_in_intervals);
  EXPECT_EQ(certify::lmi_counts().blocks_by_shortcut, before.blocks_by_shortcut);
}

TEST_F(PaperParts, ALoopThatReadsTwoPacksStartsFromTheirProduct) {
  const proof::Proof proof = search(
      "real p = 0, q = 0, r = 0, u = 0, v = 0;\n"
      "while (*) {\n"
      "  choose { p += 1; } or { p -= 1; } or { q += 1; } or { q -= 1; } or { r += 1; } or { r -= 1; }\n"
      "  (u, v) = (0.6*u - 0.8*v + rand(-1, 1), 0.8*u + 0.6*v);\n"
      "}\n"
      "real a = p + u, b = q - v;\n"
      "for j from 1 to 100 { choose { a += 1; } or { a -= 1; } or { b += 1; } or { b -= 1; } }\n");
  const auto grows_with_both_loops = [&](const proof::ConeClaim& cone) {
    return graph.variables[cone.variables.front()].name == "a" && cone.variables.size() == 2 &&
           cone.radius.terms.size() == 2;
  };
  EXPECT_TRUE(std::ranges::any_of(proof.cones, grows_with_both_loops));
}

TEST_F(PaperParts, RationalsDecideOnlyWhatIsSingular) {
  const certify::ScopedIntervalsFirst by_mpfi;
  const certify::LmiCounts before = certify::lmi_counts();
  const Rational third = fraction(1, 3);
  EXPECT_TRUE(certify::is_semidefinite({pair_of(third, third), pair_of(third, 1)}));
  EXPECT_FALSE(certify::is_semidefinite({pair_of(third, 1), pair_of(1, 1)}));
  EXPECT_EQ(certify::lmi_counts().blocks_in_rationals, before.blocks_in_rationals);
  EXPECT_TRUE(certify::is_semidefinite({pair_of(third, third), pair_of(third, third)}));
  EXPECT_EQ(certify::lmi_counts().blocks_in_rationals, before.blocks_in_rationals + 1);
}

TEST_F(PaperParts, TheSearchLeavesTheThreadAsItFoundIt) {
  search("real x = 0;\n");
  const SparseMatrix dominant{pair_of(2, 1), pair_of(1, 2)};
  const std::size_t shortcuts = certify::lmi_counts().blocks_by_shortcut;
  const std::size_t calls = sdp::call_count();
  EXPECT_TRUE(certify::is_semidefinite(dominant));
  EXPECT_TRUE(domain::largest_eigenvalue(dominant));
  EXPECT_EQ(certify::lmi_counts().blocks_by_shortcut, shortcuts + 1);
  EXPECT_EQ(sdp::call_count(), calls);
}

TEST_F(PaperParts, ALyapunovShapeIsFoundWhereTheBallFails) {
  const SparseMatrix shear{pair_of(fraction(1, 2), 10), pair_of(0, fraction(1, 2))};
  ASSERT_FALSE(certify::bounds_gain(identity_matrix(2), shear, identity_matrix(2), 1));
  const std::optional<SparseMatrix> shape = lyapunov_shape({shear}, budget);
  ASSERT_TRUE(shape);
  EXPECT_TRUE(certify::bounds_gain(*shape, shear, *shape, fraction(999, 1000)));
  // Each shear is stable alone, but taking them in turn diverges.
  EXPECT_FALSE(lyapunov_shape({shear, transpose(shear, 2)}, budget));
}

TEST_F(PaperParts, AProgramThatIsTooLargeIsNotPaidFor) {
  EXPECT_FALSE(pay_for_program(budget, 100, 2, 100));
  EXPECT_EQ(budget.spent(), 0);
  EXPECT_TRUE(pay_for_program(budget, 4, 2, 4));
  EXPECT_GT(budget.spent(), 0);
}

TEST_F(PaperParts, RoundingRecoversAnExactShape) {
  const Rational noise = fraction(1, 100'000'000);
  EXPECT_EQ(readable_shape({pair_of(7 + noise, noise), pair_of(noise, 7)}), identity_matrix(2));
  EXPECT_FALSE(readable_shape({pair_of(1, 2), pair_of(2, 1)}));
}

TEST_F(PaperParts, EllipsoidsHoldTheirImages) {
  search("real x = 0;\n");
  const engine::Store store(graph, budget);
  Ellipsoids ellipsoids(store);
  domain::Cone disc = point_at({}, 2);
  disc.radius = 1;

  const auto flat = ellipsoids.mapped(disc, {pair_of(1, 0), pair_of(2, 0)});
  ASSERT_TRUE(flat);
  EXPECT_TRUE(holds_point(*flat, pair_of(1, 2)));
  EXPECT_FALSE(holds_point(*flat, pair_of(1, -1)));

  const auto moved = ellipsoids.shifted(disc, vertices_of({pair_of(0, 5), {}, {pair_of(3, 0)}}));
  ASSERT_TRUE(moved);
  for (const SparseVector& point : {pair_of(4, 5), pair_of(-4, 5), pair_of(3, 6)})
    EXPECT_TRUE(holds_point(*moved, point));
  EXPECT_FALSE(holds_point(*moved, pair_of(0, 0)));

  const auto both = ellipsoids.united({disc, *moved});
  ASSERT_TRUE(both);
  EXPECT_TRUE(domain::includes(*both, disc));
  EXPECT_TRUE(domain::includes(*both, *moved));
}

}  // namespace
}  // namespace ellcone::paper
