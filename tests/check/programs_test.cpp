// Whole programs: certificates that the analyzer writes now, and those stored from the release of format 1.
#include <gtest/gtest.h>
#include <sys/wait.h>

#include <array>
#include <bit>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <random>
#include <sstream>

#include "check/check.hpp"
#include "check/claims.hpp"
#include "check/setting.hpp"
#include "ellcone/ellcone.hpp"
#include "syntax/parse.hpp"

namespace ellcone::check {
namespace {

const std::string folder = ELLCONE_SOURCE_DIR "/tests/check/stored/";
const std::array<std::string, 3> names{"filter", "walk", "terms"};

std::string stored(const std::string& name) {
  std::ostringstream bytes;
  bytes << std::ifstream(folder + name).rdbuf();
  return bytes.str();
}

TEST(CheckPrograms, ConfirmsWhatTheAnalyzerReports) {
  for (const std::string& name : names) {
    for (const Arithmetic real_as : {Arithmetic::Real, Arithmetic::Float}) {
      const std::string source = stored(name + ".imp");
      const Options options{.real_as = real_as, .certificate = true};
      const FileReport report = analyze(source, name, options);
      const Result result = check(source, report.certificate);
      ASSERT_EQ(result.outcome, Outcome::Accepted) << name << ": " << result.message;
      EXPECT_EQ(report.certificate, analyze(source, name, options).certificate);

      const Certificate certificate = read_certificate(report.certificate);
      EXPECT_EQ(certificate.claims.real_as, real_as);
      EXPECT_EQ(certificate.claims.checks.at(0), report.checks.at(0).verdict);
      const Limit& high = certificate.claims.loops.at(0).bounds.at(0).high;
      EXPECT_EQ(high ? std::optional(to_double(*high, Rounding::Up)) : std::nullopt,
                report.loops.at(0).bounds.at(0).high);
    }
  }
}

TEST(CheckPrograms, OnlyTheMeaningOfTheProgramCounts) {
  struct Edit {
    std::string name;
    std::string from;
    std::string to;
    Outcome outcome;
  };
  for (const auto& [name, from, to, outcome] : std::vector<Edit>{
           {"filter", "while", "/* a comment */\n\nwhile", Outcome::Accepted},
           {"filter", "x <= 3", "x <= 30", Outcome::Accepted},
           {"filter", "x <= 3", "x <= 1.5", Outcome::Refused},
           {"filter", "0.5 * x", "0.51 * x", Outcome::Refused},
           {"filter", "rand(-1, 1)", "rand(-1, 1.02)", Outcome::Refused},
           {"filter", "y = 0;", "y = 4;", Outcome::Refused},
           {"walk", "999", "1000", Outcome::Refused},
           {"walk", "{-1, 1}", "{-1, 1.000001}", Outcome::Refused},
           {"walk", "{-1, 1}", "{-1, 0, 1}", Outcome::Refused},
           {"walk", "<= t", "< t", Outcome::Refused},
           {"terms", "0.1 * x", "1.1 * x", Outcome::Refused},
           {"terms", "4 + x", "1 + x", Outcome::Refused},
       }) {
    std::string source = stored(name + ".imp");
    const Result result = check(source.replace(source.find(from), from.size(), to), stored(name + ".json"));
    EXPECT_EQ(result.outcome, outcome) << to << ": " << result.message;
  }
}

TEST(CheckPrograms, SaysWhatEachKindOfCheckConfirms) {
  const std::string source =
      "double x = 5;\n"
      "if (2*x < 1) x = 0;\n"
      "pick k in 1..3;\n"
      "real a = 1 / k;\n"
      "int b = 7 % k;\n"
      "real c = sqrt(k);\n"
      "assert(k <= 3);\n"
      "assert(k <= 2);\n";
  const Result result = check(source, analyze(source, "test.imp", {.certificate = true}).certificate);
  for (const char* line : {"line 2, no overflow in `2*x < 1`: proved\n", "line 4, no division by zero in `",
                           "line 5, no remainder by zero in `", "line 6, no root of a negative number in `",
                           "line 7, k <= 3: proved\n", "line 8, k <= 2: not claimed\n"}) {
    EXPECT_NE(result.message.find(line), std::string::npos) << line << " in\n" << result.message;
  }
  EXPECT_EQ(result.unproved, std::vector<std::string>{"the check on line 8, k <= 2"});
}

TEST(CheckPrograms, PrintsBoundsRoundedOutward) {
  const auto exact = [](const std::string& text) {
    return syntax::parse("const c = " + text + ";").symbols.at(0).values.at(0);
  };
  std::vector<double> values{0, 0.1, -0.1, 0.3, 1e23, 0x1p70, 5e-324, 1.7e308};
  std::mt19937_64 random(1);
  while (values.size() < 40) {
    if (const auto value = std::bit_cast<double>(random()); std::isfinite(value)) values.push_back(value);
  }
  for (const double value : values) {
    const std::string source = "real x = " + to_text(Rational(value)) + ";";
    // Format 1 has doubles as its bounds.
    const std::string end = decimal(value);
    const auto fact = [](const Rational& sign, const Rational& bound) {
      return R"({"location":1,"by_induction":[],"form":[0,")" + to_text(sign) + R"("],"bound":")" +
             to_text(sign * bound) + "\"}";
    };
    std::ostringstream text;
    text << R"({"format":1,"real_as":"real","loops":[],"checks":[],"ghosts":[],"shapes":[],"steps":[{}],)"
         << R"("cones":[],"exit":{"reachable":true,"bounds":[["x",)" << end << ',' << end
         << R"(]]},"facts":[)" << fact(1, value) << ',' << fact(-1, value) << "]}";
    const std::string certificate = text.str();
    const std::string message = check(source, certificate).message;
    ASSERT_TRUE(message.starts_with("the exit: x in [")) << value << ": " << message;
    const std::size_t open = message.find('[') + 1;
    const std::size_t comma = message.find(',');
    const Rational low = exact(message.substr(open, comma - open));
    const Rational high = exact(message.substr(comma + 1, message.find(']') - comma - 1));
    EXPECT_TRUE(low <= value && value <= high) << message;
    EXPECT_TRUE(to_double(low) == value && to_double(high) == value) << message;
  }
}

void shrink_radii(proof::Proof& proof) {
  for (proof::ConeClaim& cone : proof.cones) cone.radius = fraction(9, 10) * cone.radius;
}

void shrink_constraints(proof::Proof& proof) {
  for (proof::Constraint& constraint : proof.constraints) constraint.bound -= abs(constraint.bound) / 20;
}

void drop_cone_transitions(proof::Proof& proof) {
  for (proof::ConeClaim& cone : proof.cones) cone.transitions.erase(std::prev(cone.transitions.end()));
}

void drop_branches(proof::Proof& proof) {
  for (proof::Constraint& constraint : proof.constraints) {
    if (auto* search = std::get_if<proof::BySearch>(&constraint.reason)) search->branches.clear();
  }
}

void flip_multipliers(proof::Proof& proof) {
  for (proof::TransitionProof& transition : proof.transitions) {
    if (transition.refutation && !transition.refutation->empty()) transition.refutation->front().weight *= -1;
  }
}

void narrow_enclosures(proof::Proof& proof) {
  for (proof::TransitionProof& transition : proof.transitions) {
    for (auto& [local, enclosure] : transition.enclosures)
      enclosure.remainder = fraction(1, 2) * enclosure.remainder;
  }
}

TEST(CheckPrograms, RefusesTamperedProofs) {
  const std::vector<std::pair<std::string, void (*)(proof::Proof&)>> cases{
      {"filter", shrink_radii},      {"walk", shrink_radii},          {"filter", shrink_constraints},
      {"terms", shrink_constraints}, {"walk", drop_cone_transitions}, {"filter", drop_branches},
      {"walk", flip_multipliers},    {"filter", flip_multipliers},    {"terms", narrow_enclosures}};
  for (const auto& entry : cases) {
    const syntax::Program program = syntax::parse(stored(entry.first + ".imp"));
    Certificate certificate = read_certificate(stored(entry.first + ".json"));
    entry.second(certificate.proof);
    Work work(1'000'000'000'000);
    EXPECT_THROW(confirm(program, cfg::build_graph(program), certificate, work), Refusal)
        << &entry - cases.data();
  }
}

/// The exit status, and both output streams.
std::pair<int, std::string> shell(const std::string& command) {
  FILE* pipe = popen(("cd '" + folder + "' && " + command + " 2>&1").c_str(), "r");
  std::string output;
  for (int c = std::fgetc(pipe); c != EOF; c = std::fgetc(pipe)) output += static_cast<char>(c);
  const int status = pclose(pipe);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, output};
}

TEST(CheckCommand, ExitsWithTheOutcome) {
  for (const auto& [arguments, status, text] : std::vector<std::tuple<std::string, int, std::string>>{
           {"filter.imp filter.json", 0, "confirmed, with"},
           {"walk.imp filter.json", 1, "filter.json: refused for walk.imp: the certificate is for another"},
           {"filter.imp filter.imp", 2, "filter.imp: malformed certificate: line 1, column 1"},
           {"filter.json filter.json", 2, "filter.json: error: line 1"},
           {"filter.imp missing.json", 2, "cannot read missing.json"},
           {". filter.json", 2, "cannot read ."},
           {"filter.imp", 2, "Usage:"},
           {"--all-proved --real-as real -- filter.imp filter.json", 0, "confirmed, with"},
           {"filter.imp filter.json --real-as float", 1,
            "float is not met: the certificate is for --real-as real"},
           {"--real-as=double filter.imp filter.json", 1, "--real-as double is not met"},
           {"--real-as half filter.imp filter.json", 2, "--real-as takes real, double or float"},
           {"filter.imp filter.json --real-as", 2, "--real-as takes"},
           {"--all-prove filter.imp filter.json", 2, "unknown option --all-prove"},
           {"--help", 0, "Usage:"},
       }) {
    const auto [got, output] = shell("'" ELLCONE_CHECK "' " + arguments);
    EXPECT_EQ(got, status) << arguments;
    EXPECT_NE(output.find(text), std::string::npos) << arguments << ": " << output;
  }
}

TEST(CheckCommand, AllProvedRefusesACertificateThatLeavesACheckOpen) {
  const std::string command = "sed s/proved/unknown/ filter.json | '" ELLCONE_CHECK "' filter.imp /dev/stdin";
  EXPECT_EQ(shell(command).first, 0);
  const auto [status, output] = shell(command + " --all-proved");
  EXPECT_EQ(status, 1);
  EXPECT_NE(output.find("--all-proved is not met by the check on line 4, x <= 3\n"), std::string::npos)
      << output;
}

TEST(CheckCommand, LinksNothingOfTheAnalysis) {
  const auto [status, symbols] = shell("nm -C '" ELLCONE_CHECK "' && readelf -d '" ELLCONE_CHECK "'");
  ASSERT_EQ(status, 0) << symbols;
  ASSERT_NE(symbols.find("ellcone::check::confirm"), std::string::npos);
  for (const char* foreign :
       {"mpfi", "mpfr", "Eigen", "libsdp", "initparams", "lapack", "dpotrf", "ellcone::certify",
        "ellcone::domain", "ellcone::engine", "ellcone::run", "ellcone::sdp"}) {
    EXPECT_EQ(symbols.find(foreign), std::string::npos) << foreign;
  }
}

}  // namespace
}  // namespace ellcone::check
