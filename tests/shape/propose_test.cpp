#include <gtest/gtest.h>

#include "sdp/faulty_solvers.hpp"
#include "shape/stability.hpp"
#include "shape/support.hpp"

namespace ellcone::shape::test {
namespace {

using ProposalKind = Proposal::Kind;

Problem driven_by(const std::vector<Rows>& modes, double divisor = 1) {
  std::vector<SparseMatrix> matrices;
  matrices.reserve(modes.size());
  for (const Rows& rows : modes) matrices.push_back(matrix_of(rows, divisor));
  return driven(matrices);
}

/// From the tests of SwitchOnSafety.jl (AJPR14_ex5_4). Its least common quadratic gain is 3.9805 / divisor.
Problem two_modes(double divisor) {
  return driven_by({{{-1, -1}, {-4, 0}}, {{3, 3}, {-2, 1}}}, divisor);
}

/// A rotation that is not one in these coordinates, feeding a contracting variable.
Problem rotation_with_block() {
  return driven_by({{{1.2, -1, 0}, {1, 0, 0}, {3, 1, 0.9}}});
}

void expect_shape(const Problem& problem, ProposalKind kind, double gain) {
  const Proposal proposal = propose_lyapunov(problem);
  ASSERT_EQ(proposal.kind, kind);
  EXPECT_TRUE(has_gain(problem, proposal.matrix, decimal(gain)));
}

TEST(Switched, ComesNearTheLeastGain) {
  expect_shape(two_modes(4.4), ProposalKind::Contracting, 0.91);
  expect_shape(two_modes(3.981), ProposalKind::Contracting, 0.99995);
}

TEST(Switched, TriangularModesGetAShapeHoweverStrongTheirCoupling) {
  expect_shape(driven_by({{{0.99, 1e3, 0}, {0, 0.5, 7}, {0, 0, -0.99}},
                          {{-0.9, -5, 1e4}, {0, 0.99, -1}, {0, 0, 0.9}}}),
               ProposalKind::Contracting, 0.999);
}

TEST(Switched, RecoversAHiddenCommonShape) {
  for (const auto& [size, modes] : {std::pair(2, 2), {3, 200}, {4, 4}, {8, 4}, {20, 8}}) {
    for (const double gain : {0.7, 0.99}) {
      SCOPED_TRACE(testing::Message() << modes << " modes in " << size << " dimensions at " << gain);
      Random random(7);
      std::vector<SparseMatrix> matrices(modes);
      for (SparseMatrix& matrix : matrices) matrix = scaled_orthogonal(size, gain, random);
      mix(matrices, random, 3 * static_cast<std::size_t>(size));
      expect_shape(driven(matrices), ProposalKind::Contracting, gain + 0.2 * (1 - gain));
    }
  }
}

TEST(Switched, ResetsAndRepeatsNeedNoSolverAndMoveTheCentre) {
  Problem problem = driven_by({{{0.5, 4}, {0, 0.5}}, {{0.5, 4}, {0, 0.5}}, {{0, 0}, {0, 0}}});
  for (Mode& mode : problem.modes) mode.offset = vector_of({0, 2});
  const std::size_t calls = sdp::call_count();
  expect_shape(problem, ProposalKind::Contracting, 0.95);
  EXPECT_EQ(propose_lyapunov(problem).centre, vector_of({12, 3}));
  EXPECT_EQ(sdp::call_count(), calls);
  expect_shape(driven_by({{{0, 0}, {0, 0}}}), ProposalKind::Contracting, 0);
  expect_shape({.dimension = 2}, ProposalKind::Contracting, 0);
  expect_shape({}, ProposalKind::Contracting, 0);
}

TEST(Preserving, FindsExactShapes) {
  const std::vector<std::vector<Rows>> systems = {
      {{{-1}}},
      {{{0.6, -0.8}, {0.8, 0.6}}},
      {{{1.2, -1}, {1, 0}}},
      {{{1, 0.01}, {-0.01, 0.9999}}},
      {{{0, 1000}, {0.001, 0}}},
      {{{1, 5}, {0, -1}}},
      {{{1, 5}, {0, 0.5}}},
      {{{0, 2, 0}, {0, 0, 5}, {0.1, 0, 0}}},
      {{{1.2, -1, 0, 0}, {1, 0, 0, 0}, {0, 0, 1.2, -1}, {0, 0, 1, 0}}},
      {{{1.2, -1}, {1, 0}}, {{0.5, 0.1}, {0, 0.5}}, {{0, 0}, {0, 0}}},
      {{{1.2, -1}, {1, 0}}, {{0, 1}, {1, 0}}},
      {{{0, 3}, {0, 1}}, {{1, -3}, {0, 0}}},
      {{{0, 1}, {0, 0}}, {{0, 0}, {1, 0}}}};
  for (const std::vector<Rows>& modes : systems) {
    SCOPED_TRACE(testing::PrintToString(modes));
    expect_shape(driven_by(modes), ProposalKind::Preserving, 1);
  }
  expect_shape(rotation_with_block(), ProposalKind::Preserving, 1);
}

TEST(Preserving, SurvivesChangesOfCoordinates) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    std::vector<SparseMatrix> matrices{matrix_of(
        {{0.6, -0.8, 0, 0, 0}, {0.8, 0.6, 0, 0, 0}, {0, 0, 1, 0, 0}, {0, 0, 0, 0.9, 1}, {0, 0, 0, 0, 0.9}})};
    mix(matrices, random, 12);
    expect_shape(driven(matrices), ProposalKind::Preserving, 1);
  }
}

TEST(Preserving, TheCentreIsAnExactFixedPointWhereOneExists) {
  Problem problem = driven_by({{{1.3, -1}, {1, 0}}});
  problem.modes[0].offset = vector_of({1, 0});
  EXPECT_EQ(propose_lyapunov(problem).centre, fraction(10, 7) * vector_of({1, 1}));
  problem.modes[0].matrix = matrix_of({{1, 0}, {0, -1}});
  EXPECT_EQ(propose_lyapunov(problem).centre, SparseVector());
}

TEST(Refusals, OfOneModeFollowFromItsEigenvalues) {
  using enum Stability::Kind;
  const std::vector<std::pair<Rows, Stability>> cases = {
      {{{1.05}}, {Unstable, 1.05}},
      {{{-1.25}}, {Unstable, 1.25}},
      {{{1.0001, 1e6}, {0, 0.5}}, {Unstable, 1.0001}},
      {{{1.2, -1.6}, {1.6, 1.2}}, {Unstable, 2}},
      {{{1, 0.01}, {0, 1}}, {Defective, 1}},
      {{{3, -3, 1}, {1, 0, 0}, {0, 1, 0}}, {Defective, 1}},
      {{{0, -2, 0, -1}, {1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}, {Defective, 1}},
      {{{1e300, 0}, {0, 1}}, {Unknown, 0}}};
  for (const auto& [rows, expected] : cases) {
    EXPECT_EQ(propose_lyapunov(driven_by({rows})).kind, ProposalKind::None);
    const Stability found = stability_of(matrix_of(rows));
    EXPECT_EQ(found.kind, expected.kind);
    EXPECT_NEAR(found.spectral_radius, expected.spectral_radius, 1e-6);
  }
  EXPECT_EQ(stability_of(matrix_of({{0, -1}, {1, 0}})).kind, Marginal);
  EXPECT_EQ(stability_of(matrix_of({{1.5, -0.7}, {1, 0}})).kind, Stable);
}

TEST(Refusals, OfModesWithNoCommonShape) {
  const std::vector<std::vector<Rows>> cases = {{{{0.5}}, {{-1.25}}},
                                                {{{1e300}}},
                                                {{{0, 2}, {0, 0}}, {{0, 0}, {2, 0}}},
                                                {{{0.8, 0}, {0.8, 0}}, {{0, 0.8}, {0, -0.8}}},
                                                {{{0, -1}, {1, 0}}, {{0, -2}, {0.5, 0}}}};
  for (const auto& modes : cases) EXPECT_EQ(propose_lyapunov(driven_by(modes)).kind, ProposalKind::None);
}

/// Whatever is proposed must be what it claims to be.
bool proposes_honestly(const Problem& problem) {
  const Proposal proposal = propose_lyapunov(problem);
  if (proposal.kind == ProposalKind::None) return false;
  EXPECT_TRUE(
      has_gain(problem, proposal.matrix, proposal.kind == ProposalKind::Preserving ? 1 : decimal(1 - 1e-12)));
  return true;
}

TEST(Robustness, ExtremeNumbersGiveAShapeOrAReason) {
  int proposed = 0;
  for (unsigned seed = 0; seed < 600; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::size_t size = 1 + random.below(4);
    const auto extreme_vector = [&](std::size_t choices) {
      std::vector<double> values(size);
      const std::vector<double> pool{0, 0, 0, 0, 0, 0.5, -0.3, 1, 1e-300, -1e-40, 1e-9, 1e9, 1e50, 1e300};
      for (double& value : values) value = pool[random.below(choices)];
      return vector_of(values);
    };
    Problem problem{size, std::vector<Mode>(1 + random.below(2)), {{{}, extreme_vector(14), {}}}};
    for (Mode& mode : problem.modes) {
      for (std::size_t i = 0; i < size; ++i) mode.matrix.push_back(extreme_vector(13));
      mode.offset = extreme_vector(14);
      mode.generators = {power(10, 500 * (seed % 2)) * extreme_vector(14)};
    }
    proposed += proposes_honestly(problem) ? 1 : 0;
    const SparseMatrix shape = propose_from_iterates(size, {extreme_vector(14), extreme_vector(14), {}});
    EXPECT_TRUE(propose_axes(shape));
  }
  EXPECT_GT(proposed, 200);
}

TEST(Robustness, AFaultySolverOnlyWeakensProposals) {
  for (const auto& [name, solver] : sdp::faulty_solvers()) {
    SCOPED_TRACE(name);
    const sdp::ScopedSolver replaced(solver);
    for (const Problem& problem : {two_modes(3.981), two_modes(3.9), rotation_with_block()}) {
      const std::size_t calls = sdp::call_count();
      proposes_honestly(problem);
      EXPECT_GT(sdp::call_count(), calls);
    }
    EXPECT_TRUE(propose_axes(propose_from_iterates(2, matrix_of({{9, 1}, {-9, 0}, {0, 2}}))));
  }
}

TEST(Axes, AreExactForSquaresAndTightOtherwise) {
  EXPECT_EQ(propose_axes(matrix_of({{4, 0}, {0, 0.01}})), matrix_of({{0.5, 0}, {0, 10}}));
  EXPECT_EQ(propose_axes(identity_matrix(1000)), identity_matrix(1000));
  for (const Index size : {1, 2, 7, 30}) {
    SparseMatrix hilbert(size);
    for (Index i = 0; i < size; ++i) {
      for (Index j = 0; j < size; ++j) hilbert[i].add(j, fraction(3, i + j + 1));
    }
    const SparseMatrix axes = propose_axes(hilbert).value_or(SparseMatrix(size));
    const SparseMatrix square = multiply(transpose(axes, size), multiply(hilbert, axes));
    const SparseMatrix identity = identity_matrix(size);
    EXPECT_TRUE(certify::bounds_gain(square, identity, identity, 1));
    EXPECT_TRUE(certify::bounds_gain(identity, identity, square, decimal(1.00001)));
  }
  for (const Rows& rows :
       std::vector<Rows>{{{0}}, {{-1}}, {{1, 1}, {1, 1}}, {{1, 2}, {2, 1}}, {{2, 1}, {0, 2}}}) {
    EXPECT_FALSE(propose_axes(matrix_of(rows)));
  }
}

TEST(Iterates, RoundMovesKeepTheIdentity) {
  const std::size_t calls = sdp::call_count();
  for (const Index size : {1, 2, 4, 16, 1000}) {
    std::vector<SparseVector> moves;
    for (Index i = 0; i < 2 * size; ++i) moves.push_back(SparseVector::unit(i / 2, i % 2 == 0 ? 1 : -1));
    EXPECT_EQ(propose_from_iterates(size, moves), identity_matrix(size));
  }
  EXPECT_EQ(propose_from_iterates(2, {}), identity_matrix(2));
  EXPECT_EQ(propose_from_iterates(2, matrix_of({{1, 5}, {1, 5}})), identity_matrix(2));
  EXPECT_EQ(sdp::call_count(), calls);
}

TEST(Iterates, FitsTheLeastEllipsoid) {
  // The inner points pull the covariance away from the least ellipse, which is (p / 10)^2 + q^2 <= 1.
  const SparseMatrix shape =
      propose_from_iterates(2, matrix_of({{10, 0}, {-10, 0}, {0, 1}, {0, -1}, {5, 0.5}, {-6, -0.5}, {9, 0}}));
  EXPECT_NEAR(to_double(shape[0][0]), 0.01, 1e-4);
  EXPECT_NEAR(to_double(shape[0][1]), 0, 1e-3);
  EXPECT_EQ(shape[1][1], 1);

  const SparseMatrix thin = propose_from_iterates(2, matrix_of({{1, 2}, {-1, -2}}));
  const auto square = [&](const SparseVector& v) -> Rational { return dot(v, multiply(thin, v)); };
  EXPECT_TRUE(propose_axes(thin));
  EXPECT_GT(square(vector_of({2, -1})), 10'000 * square(vector_of({1, 2})));
}

void expect_edges_contract(std::size_t locations, const std::vector<Edge>& edges) {
  const auto shapes = propose_per_location(2, locations, edges).value_or(std::vector<SparseMatrix>());
  ASSERT_EQ(shapes.size(), locations);
  for (const Edge& edge : edges) {
    EXPECT_TRUE(propose_axes(shapes[edge.from]));
    EXPECT_TRUE(certify::bounds_gain(shapes[edge.from], edge.matrix, shapes[edge.to], decimal(0.999999)));
  }
}

TEST(PerLocation, HandlesCutCyclesBranchesAndInnerLoops) {
  const SparseMatrix stretch = matrix_of({{1, 100}, {0, 3}});
  const SparseMatrix undo = matrix_of({{3, -100}, {0, 1}}, 3.003);
  const SparseMatrix identity = identity_matrix(2);
  const SparseMatrix inner = matrix_of({{0.9, 5}, {0, 0.8}});
  const SparseMatrix damp = matrix_of({{0.01, 0}, {0.001, 0.01}});
  expect_edges_contract(3, {{0, 1, stretch}, {1, 2, identity}, {2, 0, undo}});
  expect_edges_contract(2, {{0, 1, stretch}, {1, 0, undo}, {1, 0, matrix_of({{0.5, -16}, {0, 0.1}})}});
  expect_edges_contract(2, {{0, 1, identity}, {1, 1, inner}, {1, 0, damp}});
  expect_edges_contract(
      3, {{0, 1, stretch}, {1, 1, inner}, {1, 2, damp}, {2, 2, inner}, {2, 0, SparseMatrix(2)}});
  EXPECT_FALSE(propose_per_location(2, 2, {{0, 1, stretch}, {1, 0, identity}}));
}

TEST(PerLocation, HandlesLongCyclesWithSingularEdges) {
  const SparseMatrix drift = matrix_of({{1.01, 0.01}, {0, 1}});
  std::vector<Edge> edges{{0, 1, matrix_of({{1, 0}, {-1.5, 0}})}};
  for (std::size_t tick = 1; tick < 80; ++tick) edges.push_back({tick, (tick + 1) % 80, drift});
  expect_edges_contract(80, edges);
}

TEST(PerLocation, AsksTheSolverWhereSeveralJunctionsHaveLittleSlack) {
  const SparseMatrix slow = matrix_of({{0.999, 0.01}, {0, 0.998}});
  expect_edges_contract(2, {{0, 0, slow},
                            {0, 1, matrix_of({{0, 30}, {30, 0}})},
                            {1, 1, matrix_of({{0.998, 0}, {0.01, 0.999}})},
                            {1, 0, matrix_of({{0, 0.03}, {0.03, 0}})}});
}

}  // namespace
}  // namespace ellcone::shape::test
