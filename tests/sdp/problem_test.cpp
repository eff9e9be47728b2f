#include "sdp/problem.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <random>
#include <thread>

#include "sdp/faulty_solvers.hpp"

namespace ellcone::sdp {
namespace {

/// The least t with t I - [[a, b], [b, c]] semidefinite, or -1 if the solver gives none.
double largest_eigenvalue(double a, double b, double c) {
  Problem problem;
  const Affine t = problem.new_scalar();
  Block block(2);
  block(0, 0) = t - a;
  block(1, 0) = -b;
  block(1, 1) = t - c;
  problem.require_semidefinite(block);
  problem.minimize(t);
  const auto solution = problem.solve();
  return solution ? (*solution)(t) : -1;
}

TEST(Sdp, FindsAnEigenvalueAndCountsTheCall) {
  const std::size_t before = call_count();
  EXPECT_NEAR(largest_eigenvalue(2, 1, 2), 3, 1e-6);
  EXPECT_EQ(call_count(), before + 1);
}

TEST(Sdp, SolvesForAMatrixWithRepeatedCancelledAndUnusedUnknowns) {
  Problem problem;
  const Affine unused = problem.new_scalar();
  const Block x = problem.new_symmetric(2);
  problem.require_semidefinite(x);
  problem.require_semidefinite(Block(0));
  problem.require_nonnegative(8 - x(0, 0) - x(0, 0) + unused - unused);
  problem.require_nonnegative(9 - x(1, 1));
  problem.require_nonnegative(1);
  problem.maximize(x(1, 0));
  const Solution solution = problem.solve().value_or(Solution{});
  EXPECT_NEAR(solution(x(0, 1)), 6, 1e-5);
  EXPECT_EQ(solution(unused), 0);
}

TEST(Sdp, GetsPastAStall) {
  // The greatest 5 x^2 - 1 with 10 x^2 <= 1. From its usual start, CSDP 6.2 stops at -0.4996.
  Problem problem;
  const Affine multiplier = problem.new_scalar();
  const Affine excess = problem.new_scalar();
  Block block(2);
  block(0, 0) = 10 * multiplier - 5;
  block(1, 1) = excess - multiplier + 1;
  problem.require_semidefinite(block);
  problem.require_nonnegative(multiplier);
  problem.minimize(excess);
  EXPECT_NEAR(problem.solve().value_or(Solution{})(excess), -0.5, 1e-6);
}

TEST(Sdp, RefusesWhatHasNoAnswer) {
  EXPECT_FALSE(Problem().solve());
  Problem problem;
  const Affine x = problem.new_scalar();
  problem.maximize(x);
  EXPECT_FALSE(problem.solve()) << "no constraints";
  problem.require_nonnegative(x - 1);
  EXPECT_FALSE(problem.solve()) << "unbounded";
  problem.require_nonnegative(-x);
  EXPECT_FALSE(problem.solve()) << "infeasible";
  Problem other;
  other.require_nonnegative(x);
  EXPECT_FALSE(other.solve()) << "a foreign unknown";
  for (const double bad : {std::nan(""), HUGE_VAL, 1e300}) EXPECT_EQ(largest_eigenvalue(1, bad, 1), -1);
}

TEST(Sdp, SurvivesWildlyScaledAndDegenerateProblems) {
  std::mt19937 random(1);
  const auto number = [&] {
    const double sign = static_cast<double>(random() % 3) - 1;
    return sign * std::pow(10, static_cast<double>(random() % 61) - 30);
  };
  int answered = 0;
  for (int trial = 0; trial < 400; ++trial) {
    Problem problem;
    const Affine x = problem.new_scalar();
    const Affine y = problem.new_scalar();
    Block block(1 + random() % 4);
    for (std::size_t i = 0; i < block.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        block(i, j) = number();
        block(i, j).add_scaled(x, number());
        block(i, j).add_scaled(trial % 4 == 0 ? x + y : y, number());
      }
    }
    problem.require_semidefinite(block);
    problem.minimize(number() * x);
    answered += problem.solve() ? 1 : 0;
  }
  EXPECT_GT(answered, 0);
}

TEST(Sdp, IgnoresAStrayParameterFileAndPrintsNothing) {
  namespace fs = std::filesystem;
  const double expected = largest_eigenvalue(2, 1, 2);
  const fs::path home = fs::current_path();
  std::string folder = testing::TempDir() + "ellcone-sdp-XXXXXX";
  ASSERT_NE(mkdtemp(folder.data()), nullptr);
  fs::current_path(folder);
  std::ofstream("param.csdp") << "maxiter=1\nprintlevel=3\n";
  testing::internal::CaptureStdout();
  const double found = largest_eigenvalue(2, 1, 2);
  EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
  fs::current_path(home);
  fs::remove_all(folder);
  EXPECT_EQ(found, expected);
}

TEST(Sdp, ThreadsTakeTurns) {
  const auto work = [](double b) {
    for (int i = 0; i < 50; ++i) EXPECT_NEAR(largest_eigenvalue(2, b, 2), 2 + b, 1e-6);
  };
  const std::jthread first(work, 1);
  const std::jthread second(work, 5);
}

TEST(Sdp, AReplacedSolverIsUsedOnlyInItsScopeAndNeverYieldsANaN) {
  for (const auto& [name, solver] : faulty_solvers()) {
    const ScopedSolver replaced(solver);
    const double found = largest_eigenvalue(2, 1, 2);
    EXPECT_TRUE(std::isfinite(found)) << name;
    EXPECT_GT(std::abs(found - 3), 1e-3) << name;
  }
  EXPECT_NEAR(largest_eigenvalue(2, 1, 2), 3, 1e-6);
}

}  // namespace
}  // namespace ellcone::sdp
