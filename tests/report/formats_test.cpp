#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>
#include <random>

#include "numeric/rational.hpp"
#include "report/decimal.hpp"
#include "report/document.hpp"
#include "report/escape.hpp"
#include "report/read.hpp"
#include "report/sample.hpp"
#include "syntax/parse.hpp"

namespace ellcone::report {
namespace {

using Json = nlohmann::json;

bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

/// The front end's reading of a decimal, which shares no code with the printer.
Rational exactly(const std::string& decimal) {
  return syntax::parse("const c = " + decimal + ";").symbols.at(0).values.at(0);
}

TEST(Decimal, GivesAShortBoundBackExactly) {
  EXPECT_EQ(proved_decimal(to_double(exactly("0.1"), Rounding::Up), Side::Above, 6), "0.1");
  EXPECT_EQ(proved_decimal(to_double(exactly("0.1"), Rounding::Down), Side::Below, 6), "0.1");
  EXPECT_EQ(proved_decimal(to_double(exactly("0.100000000000001"), Rounding::Up), Side::Above, 6),
            "0.100001");
}

TEST(Decimal, StaysOnItsSideOfAnyDouble) {
  constexpr double largest = std::numeric_limits<double>::max();
  std::vector<double> values = {0.1, -0.1, 0.3, 1e23, 5e-324, 999999.5, largest, -largest, 0x1p53, 0x1p70};
  std::mt19937_64 random(1);
  while (values.size() < 400) {
    const auto value = std::bit_cast<double>(random());
    if (std::isfinite(value)) values.push_back(value);
  }
  for (const double value : values) {
    for (const Side side : {Side::Below, Side::Above}) {
      const int sign = side == Side::Below ? -1 : 1;
      EXPECT_GE(sign * cmp(exactly(decimal(value, side)), Rational(value)), 0) << value;
      const std::optional<double> safe = safe_to_print(value, side);
      if (!safe) {
        EXPECT_EQ(value, sign * largest);
        continue;
      }
      EXPECT_GE(sign * cmp(exactly(shortest(*safe)), Rational(value)), 0) << value;
      EXPECT_EQ(std::nextafter(value, *safe), *safe) << "more than one step from " << value;
    }
  }
}

TEST(Text, ShowsInvariantsRangesAndVerdicts) {
  FileReport file = sample_report();
  file.trace.clear();
  EXPECT_EQ(to_text({{file}}), R"(loop.imp: results hold for exact reals

loop at line 2: for y from 0 to inf
  invariant
    norm(x, z) <= y
      where Q = [1, 0]
                [0, 1]
    k == 3*y
  ranges
    f in [-14.8372, 14.8372], reached -14.8369 and 14.8369
    x in [-y, 1 + 1.1*y]
    w has no bound (no common Lyapunov shape)
    y >= 0

exit
  ranges
    f in [1, 2]

loop.imp:3:3: proved: f <= 15
loop.imp:4:9: unknown: no division by zero in 1 / w
    w has no bound
loop.imp:5:3: violated: x < 1
    fails after 2 iterations, with x = 1.5
    chosen at 6:7: 1, -1/3
    replay: ellcone --format json loop.imp | ellcone run loop.imp --replay - --line 5
1 proved, 1 unknown, 1 violated
)");
}

TEST(Text, CountsTheProvedImplicitChecksUnlessVerbose) {
  FileReport file = sample_report();
  file.checks.push_back({CheckKind::Overflow, {7, 1}, {}, "a*b", Verdict::Proved});
  file.checks.push_back({CheckKind::Division, {8, 1}, {}, "a / b", Verdict::Proved});
  file.checks.push_back({CheckKind::Overflow, {9, 1}, {}, "a + b", Verdict::Proved});
  const std::string brief = to_text({{file}});
  EXPECT_TRUE(contains(brief, "loop.imp: proved: 3 implicit checks (1 division, 2 overflow)\n"));
  EXPECT_FALSE(contains(brief, "a*b"));
  for (const char* kept : {"proved: f <= 15", "unknown: no division", "4 proved, "})
    EXPECT_TRUE(contains(brief, kept)) << kept;
  const std::string full = to_text({{file}}, {.verbose = true});
  EXPECT_TRUE(contains(full, "loop.imp:7:1: proved: no overflow in a*b\n"));
  EXPECT_FALSE(contains(full, "implicit"));
}

TEST(Warnings, HavePositionCauseAndRemedyInEachFormat) {
  FileReport file{.path = "a.imp", .source = "x = 1/8;\n"};
  file.diagnostics = {{Severity::Warning, {1, 6}, "C truncates", "write <1.0>", "integer-division"}};
  Document document{{file}};
  EXPECT_TRUE(to_text(document).ends_with(R"(a.imp:1:6: warning: C truncates [integer-division]
    1 | x = 1/8;
      |      ^
  hint: write <1.0>
no checks; 1 warning
)"));
  EXPECT_EQ(Json::parse(to_json(document))["files"][0]["diagnostics"][0],
            Json::parse(R"({"line": 1, "column": 6, "severity": "warning", "message": "C truncates",
                            "hint": "write <1.0>", "code": "integer-division"})"));
  EXPECT_TRUE(
      contains(to_junit(document), "a.imp:1:6: warning: C truncates\nhint: write &#60;1.0&#62;</skipped>"));
  EXPECT_EQ(exit_code(document), ExitCode::Settled);

  document.strict = true;
  EXPECT_TRUE(contains(to_junit(document), R"(failures="0" errors="1" skipped="0")"));
  EXPECT_EQ(exit_code(document), ExitCode::BadInput);
  document.changes.emplace();
  EXPECT_EQ(exit_code(document), ExitCode::BadInput);
  document.files[0].diagnostics[0].severity = Severity::Note;
  EXPECT_EQ(exit_code(document), ExitCode::Settled);
}

TEST(Hints, AreInEachFormat) {
  FileReport file = sample_report();
  file.loops[0].bounds[2].hint = "clamp w";
  file.checks[1].hint = "assume w > 0";
  const Json json = Json::parse(to_json({{file}}))["files"][0];
  EXPECT_EQ(json["loops"][0]["hints"], Json::parse(R"({"w": "clamp w"})"));
  EXPECT_EQ(json["assertions"][1]["hint"], "assume w > 0");
  for (const std::string& report : {to_text({{file}}), to_junit({{file}})}) {
    for (const char* part : {"no common Lyapunov shape", "hint: clamp w", "hint: assume w "})
      EXPECT_TRUE(contains(report, part)) << part << " is not in\n" << report;
  }
}

TEST(Json, GivesNoWrongNumberForAState) {
  FileReport file = sample_report();
  file.checks[2].counterexample = {
      .state = {{"a", HUGE_VAL}, {"b", 0}, {"n", 0x1p53}, {"k", 0}},
      .decimal_state = {{"a", "1e400"}, {"b", "1e-400"}, {"n", "9007199254740993"}, {"k", "0"}}};
  const Json run = Json::parse(to_json({{file}}))["files"][0]["assertions"][2]["counterexample"];
  EXPECT_EQ(run["state"].dump(), R"({"a":null,"b":null,"k":0,"n":9007199254740993})");
  EXPECT_EQ(run["decimal_state"]["b"], "1e-400");
  EXPECT_TRUE(contains(to_text({{file}}), "with a = 1e400, b = 1e-400, n = 9007199254740993, k = 0\n"));
}

TEST(Json, ReadsBackOnlyWellFormedDecimals) {
  const auto read_back = [](const std::string& low) {
    const FileReport file{.exit = {true, {{.name = "x", .decimals = {low}}}}};
    return read_json(to_json({{file}})).at(0).exit.bounds.at(0).decimals.low;
  };
  for (const char* text : {"-9007199254740993", "1.5e-400", "2e400"}) EXPECT_EQ(read_back(text), text);
  for (const char* text : {"-", "1.5", "1e", "1.e4", "0x10", "1e99999999999", "1e4e4"})
    EXPECT_THROW(read_back(text), std::runtime_error) << text;
}

TEST(Text, SummarisesALargeMatrixUnlessVerbose) {
  FileReport file = sample_report();
  file.loops[0].cones[0].matrix_rows.assign(30, "[12345]");
  EXPECT_TRUE(contains(to_text({{file}}), "where Q is 30 by 30"));
  EXPECT_FALSE(contains(to_text({{file}}), "[12345]"));
  EXPECT_TRUE(contains(to_text({{file}}, {.verbose = true}), "[12345]"));
}

TEST(Text, PutsTheCaretUnderTheColumn) {
  FileReport file{.path = "a.imp", .status = Status::BadInput, .source = "\n\tθ\x1b = ;\n"};
  file.diagnostics = {{Severity::Error, {2, 7}, "expected a value", "write one"}};
  EXPECT_EQ(errors_text({{file}}, {}),
            "a.imp:2:7: error: expected a value\n"
            "    2 |  θ\\x1b = ;\n"
            "      |          ^\n"
            "  hint: write one\n");
  file.source = "\n" + std::string(5000, 'a') + "$" + std::string(5000, 'b');
  file.diagnostics[0].position.column = 5001;
  const std::string text = errors_text({{file}}, {});
  const auto column = [&](char mark) { return text.find(mark) - text.rfind('\n', text.find(mark)); };
  EXPECT_EQ(column('^'), column('$'));
  EXPECT_LT(text.size(), 400U);
}

TEST(Escapes, KeepUsersTextInert) {
  EXPECT_EQ(printable("é\x1b[2J\n\xff\xc2\x9b\xed\xa0\x80\xe2\x80\xa8"),
            R"(é\x1b[2J\x0a\xff\u009b\xed\xa0\x80\u2028)");
  EXPECT_EQ(shell_word("it's $x.imp"), R"('it'\''s $x.imp')");
}

TEST(Formats, SurviveAHostilePath) {
  FileReport file = sample_report();
  file.path = "a b\x1b\xff<&\">.imp";
  const Document document{{file}};
  EXPECT_FALSE(contains(to_text(document), "\x1b"));
  EXPECT_EQ(Json::parse(to_json(document))["files"][0]["path"], "a b\x1b\uFFFD<&\">.imp");
  EXPECT_TRUE(contains(to_sarif(document), R"("a%20b%1B%FF%3C%26%22%3E.imp")"));
  EXPECT_TRUE(contains(to_junit(document), R"("a b\x1b\xff&#60;&#38;&#34;&#62;.imp")"));
}

TEST(Json, HasBoundsVerdictsAndNoTimesUnlessAsked) {
  FileReport report = sample_report();
  report.exit.bounds = {{"f", -0.1, 0.3}};
  const Json file = Json::parse(to_json({{report}}))["files"][0];
  EXPECT_EQ(file["loops"][0]["bounds"]["y"], Json::parse("[0, null]"));
  // The double 0.1 is above one tenth, and the double 0.3 below three tenths.
  EXPECT_EQ(file["exit"]["bounds"]["f"], Json::parse("[-0.10000000000000002, 0.3]"));
  EXPECT_EQ(file["assertions"][2]["verdict"], "violated");
  EXPECT_FALSE(file.contains("statistics"));
  EXPECT_EQ(
      Json::parse(to_json({{report}}, {.statistics = true}))["files"][0]["statistics"]["lmis_certified"], 7);
}

TEST(Json, GivesEachPass) {
  const Json json = Json::parse(to_json({{sample_report()}}, {.statistics = true}));
  EXPECT_EQ(json["files"][0]["statistics"]["passes"],
            Json::parse(R"([{"name": "support", "runs": 3, "gains": 2, "seconds": 0.25}])"));
}

TEST(Json, ClaimsNothingOfAFileThatWasNotAnalysed) {
  const Json json = Json::parse(to_json({{{.status = Status::BadInput}}}));
  EXPECT_EQ(json["files"][0]["exit"]["reachable"], true);
}

TEST(Json, ReadsBackACounterexampleAndRefusesOtherText) {
  const CheckReport check = read_json(to_json({{sample_report()}})).at(0).checks.at(2);
  EXPECT_EQ(check.counterexample.value().choices.at(0).values, (std::vector<std::string>{"1", "-1/3"}));
  for (const std::string& text :
       {std::string(), std::string(100000, '['), std::string("[1]"),
        std::string(R"({"format": 2, "files": []})"), std::string(R"({"format": 1, "files": 3})"),
        std::string(R"({"format": 1, "files": [{"path": 1}]})")}) {
    EXPECT_THROW(read_json(text), std::runtime_error) << text.substr(0, 50);
  }
}

TEST(Junit, CountsFailuresAndSkipsWhatTheBaselineKnew) {
  Document document{{sample_report()}};
  EXPECT_TRUE(contains(to_junit(document), R"(tests="3" failures="2" errors="0" skipped="0")"));
  document.changes = {{.kind = Change::Kind::Regression, .check = &document.files[0].checks[2]}};
  EXPECT_TRUE(contains(to_junit(document), R"(tests="3" failures="1" errors="0" skipped="1")"));
}

TEST(ExitCode, IsTheWorstOfTheBatch) {
  Document document{{FileReport{}}};
  EXPECT_EQ(exit_code(document), ExitCode::Settled);
  document.files.push_back(sample_report());
  EXPECT_EQ(exit_code(document), ExitCode::Unsettled);
  document.files.push_back({.status = Status::BadInput});
  EXPECT_EQ(exit_code(document), ExitCode::BadInput);
  document.files.front().status = Status::Fault;
  EXPECT_EQ(exit_code(document), ExitCode::Fault);
}

}  // namespace
}  // namespace ellcone::report
