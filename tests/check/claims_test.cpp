// What a report prints is claimed, confirmed and printed again by the checker; a stronger claim is refused.
#include "check/claims.hpp"

#include <gtest/gtest.h>

#include "ellcone/ellcone.hpp"
#include "proof/certificate.hpp"

namespace ellcone::claims_test {
namespace {

const char* const walk = R"(real x[2] = 0;
  for y from 0 to inf { pick i in 0..1; pick e in {-1, 1}; x[i] += e; })";
const char* const own_counter = "real x = 0; int k = 0; while (true) { x += rand(-1, 2); k += 1; }";
const char* const nest = R"(real x = 0;
  while (true) { x += rand(0, 1); int k = 0; while (k < 1000) { x += rand(-1, 1); k += 1; } })";
const char* const filter = R"(real x = 0, y = 0;
  while (true) { (x, y) = (1.5*x - 0.7*y + 1.6*rand(-1, 1), x); })";
const char* const counts = "int i = 0, j = 0; while (*) { if (*) { i += 1; j += 2; } }";
const char* const extremes = "int n = 2^80 + 1; real big = 1e400, tiny = 1.5e-400, tenth = 0.1;";

struct Subject {
  explicit Subject(const char* text)
      : source(text), report(analyze(text, "test.imp", {.certificate = true})) {}

  check::Certificate certificate() const { return check::read_certificate(report.certificate); }
  check::Result result(const check::Certificate& changed) const {
    return check::check(source, proof::write_certificate(changed.proof, changed.claims));
  }
  void expect_line(const std::string& line) const {
    const std::string message = check::check(source, report.certificate).message;
    EXPECT_NE(message.find(": " + line + "\n"), std::string::npos) << line << " in\n" << message;
  }
  void expect_refused(void (*change)(proof::InvariantClaim&), const std::string& why) const {
    check::Certificate changed = certificate();
    change(changed.claims.loops.at(0).invariants.at(0));
    const check::Result got = result(changed);
    EXPECT_EQ(got.outcome, check::Outcome::Refused) << why;
    EXPECT_NE(got.message.find(why), std::string::npos) << why << ", not " << got.message;
  }

  std::string source;
  FileReport report;
};

TEST(Claims, TheWalksFormulasAndConeAreConfirmed) {
  const Subject subject(walk);
  for (const char* line : {"x[0] in [-y, y]", "x[1] in [-y, y]", "norm(x[0], x[1]) <= y"})
    subject.expect_line(line);
}

TEST(Claims, TheCheckerPrintsWhatTheReportDoes) {
  for (const char* text : {walk, own_counter, nest, filter, counts}) {
    const Subject subject(text);
    std::size_t printed = 0;
    for (std::size_t id = 0; id < subject.report.loops.size(); ++id) {
      const LoopReport& loop = subject.report.loops[id];
      std::size_t relations = loop.relations.size();
      for (const VariableBound& bound : loop.bounds) {
        const std::string& low = bound.low_formula;
        const std::string& high = bound.high_formula;
        if (low.empty() && high.empty()) continue;
        ++relations;
        std::string line = low == high ? " == " + low : " in [" + low + ", " + high + "]";
        if (low.empty() || high.empty()) line = low.empty() ? " <= " + high : " >= " + low;
        subject.expect_line(bound.name + line);
      }
      const proof::InvariantClaim claim = subject.certificate().claims.loops.at(id).invariants.at(0);
      EXPECT_EQ(claim.relations.size(), relations) << text;
      EXPECT_EQ(claim.cones.size(), loop.cones.size()) << text;
      printed += relations + loop.cones.size();
    }
    EXPECT_GT(printed, 0U) << text;
  }
  const Subject subject(counts);
  subject.expect_line(subject.report.loops.at(0).relations.at(0));
}

TEST(Claims, BoundsAreExact) {
  const Subject subject(extremes);
  for (const char* line :
       {"n in [1208925819614629174706177, 1208925819614629174706177]", "tenth in [0.1, 0.1]"})
    subject.expect_line(line);
  const check::Certificate honest = subject.certificate();
  const std::vector<Rational> values{power(2, 80) + 1, power(10, 400), 15 / power(10, 401), fraction(1, 10)};
  for (std::size_t k = 0; k < values.size(); ++k) {
    check::Certificate changed = honest;
    proof::BoundClaim& bound = changed.claims.exit.bounds.at(k);
    EXPECT_TRUE(bound.low == values[k] && bound.high == values[k]) << bound.name;
    bound.high = values[k] - 1 / power(10, 500);
    EXPECT_EQ(subject.result(changed).outcome, check::Outcome::Refused) << bound.name;
  }
}

TEST(Claims, ATamperedInvariantIsRefused) {
  using Claim = proof::InvariantClaim;
  const Subject subject(walk);
  // clang-format off
  subject.expect_refused([](Claim& c) { c.relations.at(0).high.value().constant -= fraction(1, 1000); }, "the proof gives");
  subject.expect_refused([](Claim& c) { c.relations.at(0).low.value().constant += fraction(1, 1000); }, "the proof gives");
  subject.expect_refused([](Claim& c) { c.relations.at(0).high.value().terms *= fraction(99, 100); }, "no constraint");
  subject.expect_refused([](Claim& c) { c.relations.at(0) = {{}, LinearForm::number(1), LinearForm{}}; }, "the proof gives");
  subject.expect_refused([](Claim& c) { c.relations.at(0).value = LinearForm::variable(99); }, "no name");
  subject.expect_refused([](Claim& c) { c.relations.emplace_back(); }, "no end");
  subject.expect_refused([](Claim& c) { c.cones.push_back(99); }, "does not hold there");
  // x[0] <= y holds, but neither may go by the other's name.
  subject.expect_refused([](Claim& c) { c.aliases[0] = c.relations.at(0).high.value(); }, "the name y");
  subject.expect_refused([](Claim& c) { c.aliases[0] = c.relations.at(0).low.value(); }, "the name -y");
  // clang-format on
}

TEST(Claims, AnInvariantHoldsOnlyAtItsOwnLoop) {
  const Subject subject(nest);
  check::Certificate changed = subject.certificate();
  const std::vector<proof::ConeId>& inner = changed.claims.loops.at(1).invariants.at(0).cones;
  ASSERT_FALSE(inner.empty());
  changed.claims.loops.at(0).invariants.at(0).cones = inner;
  EXPECT_NE(subject.result(changed).message.find("does not hold there"), std::string::npos);

  const Subject unrolled("real x[2] = 0; for i from 0 to 1 { x[i] = 1; }");
  changed = unrolled.certificate();
  changed.claims.loops.at(0).invariants.emplace_back();
  EXPECT_NE(unrolled.result(changed).message.find("exactly one live location"), std::string::npos);
}

}  // namespace
}  // namespace ellcone::claims_test
