// The rules for rounding errors, in both checkers.
#include "check/rounding.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <random>
#include <regex>

#include "certify/rounding.hpp"
#include "cfg/float_formats.hpp"
#include "check/check.hpp"
#include "ellcone/ellcone.hpp"

namespace ellcone::check {
namespace {

using syntax::Type;

class RoundingRules : public ::testing::Test {
 protected:
  /// Floats of all sizes, and values next to the ties between them.
  Rational number() {
    const std::array exponents{0, 0, -1, -22, -23, -24, -25, 24, -148, -150};
    const Rational whole = static_cast<long>(random_() % 13) - 6;
    const Rational nudge = static_cast<long>(random_() % 3) - 1;
    return Rational(std::ldexp(1.0, exponents.at(random_() % exponents.size()))) *
           (whole + nudge * Rational(std::ldexp(1.0, -20 * static_cast<int>(1 + random_() % 3))));
  }

  /// To float, to double, to both in turn, or not at all.
  Rational rounded(Rational value) {
    if (random_() % 2 == 0) value = cfg::round_to(Type::Double, value, Rounding::Nearest);
    return random_() % 3 == 0 ? value : cfg::round_to(Type::Float, value, Rounding::Nearest);
  }

  std::mt19937_64 random_{1};
  Work work_{std::uint64_t{1} << 60U};
};

TEST_F(RoundingRules, HoldHoweverEachOperationRounds) {
  for (int round = 0; round < 4000; ++round) {
    cfg::Local error{.kind = cfg::Local::Kind::Error, .format = Type::Float, .is_stored = round % 2 == 0};
    const auto count = static_cast<std::uint32_t>(2 + random_() % 2);
    const auto base = static_cast<std::uint32_t>(random_() % count);
    std::vector<Range> ranges;
    Rational start;
    Rational exact;
    Rational computed;
    for (std::uint32_t k = 0; k < count; ++k) {
      const Rational term = k == base ? cfg::round_to(Type::Float, number(), Rounding::Down) : number();
      const Rational slack = k != base && random_() % 4 == 0 ? fraction(1, 100) : Rational(0);
      ranges.push_back(random_() % 2 == 0 ? Range::point(term)
                                          : hull(Range::point(term), Range::point(number())));
      error.weights.emplace_back(1000);  // This leaves the error to the rule on increments.
      error.summands.push_back({k, slack});
      if (k != base) error.increments.push_back({k, slack});
      exact += term;
      computed = rounded(computed +
                         rounded(term * (random_() % 2 == 0 ? Rational(1 + slack) : Rational(1 - slack))));
      if (k == base) start = term;
    }
    if (error.is_stored) computed = cfg::round_to(Type::Float, computed, Rounding::Nearest);
    const RoundingRanges found = enclose_rounding(error, ranges, work_);
    ASSERT_TRUE(found.computed.contains(computed)) << round;
    ASSERT_TRUE(found.step.contains(Rational(computed - start))) << round;
    ASSERT_TRUE(found.error.contains(Rational(computed - exact))) << round;
    ASSERT_EQ(found.computed, certify::computed_range(error, ranges)) << round;
    ASSERT_EQ(found.step, certify::step_range(error, ranges)) << round;
    ASSERT_EQ(found.error, certify::error_range(error, ranges)) << round;
  }
}

TEST_F(RoundingRules, TheCertifierRefusesAnEndThatRoundingMayCross) {
  const cfg::Local error{
      .kind = cfg::Local::Kind::Error, .format = Type::Float, .summands = {{0, 0}}, .increments = {{1, 0}}};
  const auto holds = [&](const cfg::Local& local, const Range& computed, const Range& step) {
    return certify::checks_order(local,
                                 {.arguments = {{Rational(1), fraction(11, 10)}, {Rational(0), Rational(1)}},
                                  .computed = computed,
                                  .step = step});
  };
  EXPECT_TRUE(holds(error, {Rational(1), {}}, {Rational(0), Rational(3)}));
  EXPECT_FALSE(holds(error, {{}, fraction(11, 10)}, {}));
  EXPECT_FALSE(holds(error, {}, {{}, fraction(3, 2)}));
  EXPECT_FALSE(holds({.kind = cfg::Local::Kind::Product}, {Rational(1), {}}, {}));
}

TEST_F(RoundingRules, TheCheckerRefusesAnEndThatRoundingMayCross) {
  const std::string source = "float y = rand(1, 2), d = rand(0, 1), z = y + d; assert(z >= y && z <= 3);";
  const std::string certificate = analyze(source, "order.imp", {.certificate = true}).certificate;
  ASSERT_EQ(check(source, certificate).outcome, Outcome::Accepted);
  for (const auto& [from, to, message] : std::vector<std::array<std::string, 3>>{
           {R"("computed":\["1","3"\])", R"("computed":["1","2.9"])", "computed sum is too narrow"},
           {R"("step":\["0",null\])", R"("step":["0.1",null])", "step is too narrow"},
           {R"(,"step":\["0",null\])", "", "does not have at that point"}}) {
    const Result result = check(source, std::regex_replace(certificate, std::regex(from), to));
    EXPECT_EQ(result.outcome, Outcome::Refused) << from;
    EXPECT_NE(result.message.find(message), std::string::npos) << result.message;
  }
}

}  // namespace
}  // namespace ellcone::check
