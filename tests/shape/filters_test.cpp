// One matrix: stable filters, however badly conditioned, get a shape that certifies.
#include <gtest/gtest.h>

#include <utility>

#include "shape/support.hpp"

namespace ellcone::shape::test {
namespace {

/// The denominator of a section: 1 + a z^-1, or 1 + a z^-1 + b z^-2.
using Section = std::vector<Rational>;

Section real_pole(double pole) {
  return {1, -decimal(pole)};
}

Section pole_pair(double modulus, double angle) {
  const Rational cosine = round_decimal(std::cos(angle), 8, Rounding::Nearest);
  return {1, -2 * decimal(modulus) * cosine, power(decimal(modulus), 2)};
}

SparseMatrix direct_form(const std::vector<Section>& sections) {
  SparseVector product = SparseVector::unit(0);
  for (const Section& section : sections) {
    SparseVector next;
    for (const Entry& term : product) {
      for (Index k = 0; k < section.size(); ++k) next.add(term.index + k, term.value * section[k]);
    }
    product = next;
  }
  SparseMatrix matrix(product.back().index);
  for (Index i = 0; i < matrix.size(); ++i) {
    matrix[0].add(i, -product[i + 1]);
    if (i > 0) matrix[i].add(i - 1, 1);
  }
  return matrix;
}

SparseMatrix cascade_form(const std::vector<Section>& sections) {
  SparseMatrix matrix;
  SparseVector output;
  for (const Section& section : sections) {
    const auto first = static_cast<Index>(matrix.size());
    for (Index k = 1; k < section.size(); ++k) output.add(first + k - 1, -section[k]);
    matrix.push_back(output);
    if (section.size() == 3) matrix.push_back(SparseVector::unit(first));
  }
  return matrix;
}

Problem rescaled(Problem problem, Random& random) {
  std::vector<Rational> scales(problem.dimension);
  for (Rational& scale : scales) scale = power(10, static_cast<unsigned>(random.below(13))) / 1'000'000;
  Mode& mode = problem.modes.front();
  for (Index i = 0; i < problem.dimension; ++i) {
    SparseVector row;
    for (const Entry& entry : mode.matrix[i])
      row.add(entry.index, entry.value * scales[i] / scales[entry.index]);
    mode.matrix[i] = row;
  }
  mode.generators.front() *= scales[0];
  return problem;
}

/// The gain must keep at least a two-hundredth of the slack that the spectral radius leaves.
void expect_contracts(const Problem& problem, double radius) {
  const Proposal proposal = propose_lyapunov(problem);
  ASSERT_EQ(proposal.kind, Proposal::Kind::Contracting);
  EXPECT_TRUE(has_gain(problem, proposal.matrix, decimal(1 - (1 - radius) / 200)));
}

TEST(Filters, SeededFiltersInEveryFormCertify) {
  for (unsigned seed = 0; seed < 180; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const double radius = std::vector{0.5, 0.9, 0.99, 0.999, 0.9999}[random.below(5)];
    const double widest_angle = std::vector{0.01, 0.3, 3.1}[random.below(3)];
    std::vector<Section> sections;
    for (std::size_t left = 1 + random.below(10); left > 0; left -= sections.back().size() - 1) {
      const double modulus = random.below(2) == 0 ? radius : std::pow(radius, random.between(1, 5));
      const bool is_pair = left > 1 && random.below(3) > 0;
      sections.push_back(is_pair ? pole_pair(modulus, random.between(0, widest_angle)) : real_pole(modulus));
    }
    std::vector<SparseMatrix> matrices{seed % 3 == 0 ? direct_form(sections) : cascade_form(sections)};
    if (seed % 3 == 2) mix(matrices, random, 20);
    const Problem problem = driven(matrices);
    expect_contracts(seed % 2 == 0 ? problem : rescaled(problem, random), radius);
  }
}

TEST(Filters, RepeatedPolesCertify) {
  for (const std::size_t order : {2, 5, 10, 16}) {
    for (const double pole : {0.9, -0.999, 0.9999}) {
      SCOPED_TRACE(testing::Message() << order << " poles at " << pole);
      const std::vector<Section> sections(order, real_pole(pole));
      expect_contracts(driven({direct_form(sections)}), std::abs(pole));
      expect_contracts(driven({cascade_form(sections)}), std::abs(pole));
    }
  }
}

TEST(Filters, DelayLinesAndVerySlowPolesCertify) {
  for (const Index length : {2, 20, 100}) {
    SparseMatrix delay(length);
    for (Index i = 1; i < length; ++i) delay[i].add(i - 1, 1);
    expect_contracts(driven({delay}), 0);
  }
  expect_contracts(driven({matrix_of({{0.999999999}})}), 0.999999999);
  expect_contracts(driven({direct_form({pole_pair(0.99999999, 1)})}), 0.99999999);
}

/// Any shape with this gain, scaled so that the input has norm one, contains the Gramian of A / gain. So this
/// is the least range that a radius of input / (1 - gain) can give the filter below.
double least_range(double gain) {
  double sum = 0;
  for (double now = 1, before = 0; std::hypot(now, before) > 1e-9;) {
    sum += now * now;
    before = std::exchange(now, 1.5 / gain * now - 0.7 / gain / gain * before);
  }
  return std::sqrt(sum) / (1 - gain);
}

TEST(Filters, TheInvariantIsNearlyTheLeastOfItsKind) {
  const Problem problem = driven({matrix_of({{1.5, -0.7}, {1, 0}})});
  const SparseMatrix shape = propose_lyapunov(problem).matrix;
  double gain = 1;
  double least = HUGE_VAL;
  for (int thousandths = 999; thousandths > 840; --thousandths) {
    if (has_gain(problem, shape, fraction(thousandths, 1000))) gain = thousandths / 1000.0;
    least = std::min(least, least_range(thousandths / 1000.0));
  }
  const Rational determinant = shape[0][0] * shape[1][1] - shape[0][1] * shape[0][1];
  EXPECT_LT(std::sqrt(to_double(shape[0][0] * shape[1][1] / determinant)) / (1 - gain), 1.02 * least);
  EXPECT_LE(to_text(shape[0][1]).size(), 10);
}

TEST(Filters, AWellConditionedLargeSystemKeepsTheIdentity) {
  for (const auto& [size, loss] : {std::pair(200U, 0.05), {1000U, 0.05}, {60U, 0.0}}) {
    SparseMatrix rod(size);
    for (Index i = 0; i < size; ++i) {
      rod[i].add(i, decimal(0.5 - loss));
      rod[i].add(std::min(i + 1, size - 1), fraction(1, 4));
      if (i > 0) rod[i].add(i - 1, fraction(1, 4));
    }
    const Proposal proposal = propose_lyapunov(driven({rod}));
    EXPECT_EQ(proposal.kind, Proposal::Kind::Contracting);
    EXPECT_EQ(proposal.matrix, identity_matrix(size));
  }
}

TEST(Filters, ALargeDenseSystemCertifies) {
  Random random(1);
  std::vector<SparseMatrix> matrices{scaled_orthogonal(48, 0.98, random)};
  mix(matrices, random, 100);
  expect_contracts(driven(matrices), 0.981);
}

}  // namespace
}  // namespace ellcone::shape::test
