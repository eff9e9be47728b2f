// Each mode that a report prints holds on runs and is confirmed by the checker; a stronger one is refused.
#include <gtest/gtest.h>

#include <random>

#include "check/claims.hpp"
#include "ellcone/ellcone.hpp"
#include "proof/certificate.hpp"

namespace ellcone::modes_test {
namespace {

using proof::ModeClaim;

const char* const relay = R"(real heater = 0, room = 20; int on = 0;
  while (true) {
    if (room < 19) on = 1;
    if (room > 21) on = 0;
    heater = 0.7*heater + 9*on;
    room += 0.08*(heater + rand(0, 10) - room);
  })";
const char* const lossy = R"(real x = 0, y = 0; int lost = 0;
  while (true) {
    if (lost < 2 && *) { (x, y) = (0.9*x + 0.6*y, 0.9*y - 0.6*x); lost++; }
    else { (x, y) = (0.3*x + 0.2*y, 0.2*y - 0.4*x); lost = 0; }
    x += rand(-0.1, 0.1);
  })";
const char* const tolerance = R"(real a = rand(0.5, 0.9), x = 0;
  while (true) x = a*x + (1 - a)*a*rand(0, 1);)";

struct Subject {
  explicit Subject(const char* text, std::vector<std::string> skipped = {})
      : source(text),
        report(analyze(text, "test.imp", {.certificate = true, .skipped_passes = std::move(skipped)})) {}

  const std::vector<ModeReport>& modes() const { return report.loops.at(0).modes; }
  std::string confirmed() const {
    const check::Result result = check::check(source, report.certificate);
    EXPECT_EQ(result.outcome, check::Outcome::Accepted) << result.message;
    return result.message;
  }
  void expect_refused(void (*change)(std::vector<ModeClaim>&), const std::string& why) const {
    check::Certificate changed = check::read_certificate(report.certificate);
    change(changed.claims.loops.at(0).modes);
    const check::Result got = check::check(source, proof::write_certificate(changed.proof, changed.claims));
    EXPECT_EQ(got.outcome, check::Outcome::Refused) << why;
    EXPECT_NE(got.message.find(why), std::string::npos) << why << ", not " << got.message;
  }

  std::string source;
  FileReport report;
};

TEST(Modes, ARelayHasOneForEachPosition) {
  const Subject subject(relay);
  ASSERT_EQ(subject.modes().size(), 2U);
  EXPECT_EQ(subject.modes()[0].condition, "on == 0");
  EXPECT_EQ(subject.modes()[1].condition, "on == 1");
  EXPECT_NE(subject.confirmed().find(": when on == 1: heater in ["), std::string::npos);

  std::mt19937 random(1);
  std::map<std::string, double> state{{"heater", 0}, {"room", 20}};
  std::size_t on = 0;
  for (int turn = 0; turn < 5000; ++turn) {
    ASSERT_EQ(subject.modes()[on].bounds.size(), 2U);
    for (const VariableBound& bound : subject.modes()[on].bounds) {
      ASSERT_LE(bound.low.value(), state.at(bound.name)) << bound.name;
      ASSERT_GE(bound.high.value(), state.at(bound.name)) << bound.name;
    }
    if (state["room"] < 19) on = 1;
    if (state["room"] > 21) on = 0;
    state["heater"] = 0.7 * state["heater"] + 9 * static_cast<double>(on);
    state["room"] += 0.08 * (state["heater"] + (random() % 2 == 0 ? 0 : 10) - state["room"]);
  }
}

TEST(Modes, AParametersCellsHoldTheirSteadyStates) {
  const Subject subject(tolerance, {"term-bounds"});  // which needs no cells for this one
  ASSERT_GT(subject.modes().size(), 2U);
  // Under the largest input, x tends to a.
  for (const ModeReport& mode : subject.modes())
    EXPECT_GE(mode.bounds.at(0).high.value(), std::min(0.9, mode.when.at(0).high.value())) << mode.condition;
  EXPECT_LT(subject.modes().front().bounds.at(0).high.value(), 0.9);
  EXPECT_NE(subject.confirmed().find(": when a in [0.5, "), std::string::npos);
}

TEST(Modes, ATamperedModeIsRefused) {
  using All = std::vector<ModeClaim>;
  const Subject subject(relay);
  // clang-format off
  subject.expect_refused([](All& m) { m.at(1).bounds.at(0).low.value() += fraction(1, 1000); }, "no lemma gives");
  subject.expect_refused([](All& m) { m.at(0).bounds.at(0).high.value() -= fraction(1, 1000); }, "no lemma gives");
  subject.expect_refused([](All& m) { m.at(1).condition.at(0).low = 0; }, "no lemma gives");
  subject.expect_refused([](All& m) { m.at(0).condition = m.at(1).condition; }, "no lemma gives");
  subject.expect_refused([](All& m) { m.at(1).lemmas.clear(); }, "no lemma gives");
  subject.expect_refused([](All& m) { m.at(1).lemmas.push_back(99); }, "does not have");
  subject.expect_refused([](All& m) { m.at(1).condition.clear(); }, "no condition");
  subject.expect_refused([](All& m) { m.at(1).condition.push_back(m.at(0).condition.at(0)); }, "twice");
  subject.expect_refused([](All& m) { m.at(1).condition.at(0).name = "off"; }, "not the name");
  // clang-format on
}

TEST(Modes, AConeHoldsOnlyInItsOwnMode) {
  using All = std::vector<ModeClaim>;
  const Subject subject(lossy);
  ASSERT_EQ(subject.modes().size(), 3U);
  ASSERT_FALSE(subject.modes()[1].cones.empty());
  EXPECT_NE(subject.confirmed().find(": when lost == 1: norm"), std::string::npos);
  subject.expect_refused([](All& m) { m.at(0).cones = m.at(1).cones; }, "does not hold there");
  subject.expect_refused([](All& m) { m.at(1).cones.at(0).lemma = 99; }, "a listed lemma");
  subject.expect_refused(
      [](All& m) {
        m.at(1).bounds.clear();
        m.at(1).condition.at(0).high = 2;
      },
      "exactly one cell");
}

}  // namespace
}  // namespace ellcone::modes_test
