// The enclosures of integer terms against every value on a grid, and the offsets of inputs, in both checkers.
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "certify/certifier.hpp"
#include "certify/enclosure.hpp"
#include "check/claims.hpp"
#include "check/enclosure.hpp"
#include "proof/certificate.hpp"

namespace ellcone::integers_test {
namespace {

using Term = cfg::Local::Kind;

/// By the machine's own arithmetic, which is exact on these small multiples of a quarter.
Rational by_machine(const cfg::Local& local, double a, double b) {
  const auto x = static_cast<int>(a);
  const auto y = static_cast<int>(b);
  switch (local.kind) {
    case Term::Floor:
      return std::floor(a);
    case Term::Trunc:
      return std::trunc(a);
    case Term::Round:
      return std::round(a);
    case Term::Wrap:
      return local.range.low == 0 ? x & 15 : static_cast<std::int8_t>(x * 16) / 16;
    case Term::PowerOfTwo:
      return std::ldexp(1.0, std::max(x, 0));
    case Term::And:
      return x & y;
    case Term::Xor:
      return x ^ y;
    default:
      return x % y;
  }
}

TEST(IntegerTerms, BothEnclosuresHoldEveryValueAndAgree) {
  std::mt19937 random(1);
  const auto between = [&](int low, int high) { return low + static_cast<int>(random() % (high - low + 1)); };
  using enum cfg::Local::Kind;
  const std::vector kinds{Floor, Trunc, Round, Wrap, PowerOfTwo, And, Xor, Modulo};
  for (int round = 0; round < 4000; ++round) {
    cfg::Local local{.kind = kinds.at(round % 8)};
    if (local.kind == Wrap) local.range = between(0, 1) == 0 ? Range{0, 15} : Range{-8, 7};
    const bool rounds = local.kind == Floor || local.kind == Trunc || local.kind == Round;
    const double step = rounds ? 0.25 * between(1, 2) : 1;
    if (rounds && between(0, 1) == 0) local.weights = {step};
    const bool is_binary = local.kind == And || local.kind == Xor || local.kind == Modulo;
    std::vector<std::vector<double>> grids(is_binary ? 2 : 1);
    std::vector<Range> ranges;
    for (std::vector<double>& grid : grids) {
      const bool is_divisor = local.kind == Modulo && !ranges.empty();
      const int first = is_divisor ? between(2, 9) * (2 * between(0, 1) - 1) : between(-20, 20);
      for (int k = is_divisor ? 0 : between(0, 3) * between(0, 6); k >= 0; --k)
        grid.push_back((first + k) * step);
      // A proved range need not end on the grid.
      const double slack = is_divisor ? 0 : step * between(0, 3) / 4;
      Range& range = ranges.emplace_back(Range{grid.back() - slack, grid.front() + slack});
      if (between(0, 7) == 0) (between(0, 1) == 0 ? range.low : range.high).reset();
    }
    std::vector<Rational> slopes(between(0, 2) == 0 ? 0 : grids.size());
    if (!slopes.empty()) slopes.front() = between(0, 3) == 0 ? 2 : 1;
    check::Work work(100'000'000);
    const Range range = check::enclose(local, slopes, ranges, work);
    ASSERT_EQ(certify::enclose(local, slopes, ranges), range) << round;
    for (const double a : grids.front()) {
      for (const double b : grids.back())
        ASSERT_TRUE(range.contains(by_machine(local, a, b) - (slopes.empty() ? 0 : slopes.front()) * a))
            << round;
    }
  }
}

TEST(IntegerTerms, AShiftAndAWrapThatFitsAreAffine) {
  EXPECT_EQ(certify::enclose({.kind = Term::Floor, .weights = {fraction(1, 8)}}, {1}, {Range{}}),
            (Range{fraction(-7, 8), 0}));
  const cfg::Local byte{.kind = Term::Wrap, .range = {0, 255}};
  EXPECT_EQ(certify::enclose(byte, {1}, {{fraction(-1, 2), fraction(511, 2)}}), Range::point(0));
  EXPECT_EQ(certify::enclose(byte, {1}, {{0, 256}}), (Range{-256, 0}));
}

/// An input q from 0 to 100 lies between u and u + 1, for a later input u from -50 to 5, and is stored in x.
struct Pinned {
  static constexpr Var q = cfg::first_local, u = cfg::first_local + 1;
  cfg::Graph graph;
  proof::Proof proof;

  Pinned() {
    using Kind = cfg::Location::Kind;
    const LinearForm gap = LinearForm::variable(q) - LinearForm::variable(u);
    graph.variables = {{"x"}};
    graph.locations = {{Kind::Entry}, {Kind::Exit}};
    graph.transitions = {{0,
                          1,
                          {{.range = {0, 100}}, {.range = {-50, 5}}},
                          {{-gap}, {gap - LinearForm::number(1)}},
                          {{0, LinearForm::variable(q)}}}};
    graph.exit = {{1}, {0}};
    proof.transitions.resize(1);
    proof.offsets[0][0] = LinearForm::variable(u);
    const proof::LinearProof by_own_range{{{proof::Hypothesis::Kind::Guard, 0}, 1}};
    proof.constraints = {{1, SparseVector::unit(0), 6},
                         {1, SparseVector::unit(0, -1), 0, proof::ByInduction{{{0, by_own_range}}}}};
  }

  /// By the certifier and by the checker.
  std::pair<bool, bool> is_accepted() const {
    proof::Proof copy = proof;
    const bool is_certified = std::holds_alternative<certify::Certified>(certify::certify(graph, copy));
    check::Work work(100'000'000);
    try {
      check::confirm({}, graph, check::read_certificate(write_certificate(proof, {})), work);
      return {is_certified, true};
    } catch (const check::Refusal&) {
      return {is_certified, false};
    }
  }
};

TEST(Offsets, BothCheckersAcceptAPinnedInput) {
  EXPECT_EQ(Pinned().is_accepted(), std::pair(true, true));
}

TEST(Offsets, BothCheckersRefuseEachWrongChange) {
  const std::vector<void (*)(Pinned&)> wrong{
      [](Pinned& p) { p.proof.offsets.clear(); },
      [](Pinned& p) { p.proof.constraints[0].bound = fraction(11, 2); },
      [](Pinned& p) { p.proof.constraints[1].bound = fraction(-1, 2); },
      // Each of the rest would prove a false bound.
      [](Pinned& p) {
        p.proof.offsets[0][0] = LinearForm::variable(Pinned::q, -1);
        p.proof.constraints = {{1, SparseVector::unit(0), 0}};
      },
      [](Pinned& p) {
        p.proof.offsets[0][0] = LinearForm::number(1);
        p.proof.constraints = {{1, SparseVector::unit(0, -1), -1}};
        p.proof.transitions[0].enclosures[0] = {.remainder = {0, 100}, .value = {0, 100}};
      },
  };
  for (std::size_t k = 0; k < wrong.size(); ++k) {
    Pinned pinned;
    wrong[k](pinned);
    EXPECT_EQ(pinned.is_accepted(), std::pair(false, false)) << k;
  }
}

}  // namespace
}  // namespace ellcone::integers_test
