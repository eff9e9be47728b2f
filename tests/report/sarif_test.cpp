#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "report/document.hpp"
#include "report/sample.hpp"

namespace ellcone::report {
namespace {

using Json = nlohmann::json;

TEST(Sarif, FingerprintsSurviveMovedLinesAndTellTwinsApart) {
  const auto results = [](const FileReport& file) {
    return Json::parse(to_sarif({{file}}))["runs"][0]["results"];
  };
  FileReport file = sample_report();
  file.checks.push_back(file.checks[2]);
  const Json before = results(file);
  ASSERT_EQ(before.size(), 3U);
  EXPECT_EQ(before[0]["ruleId"], "division");
  EXPECT_EQ(before[0]["level"], "warning");
  EXPECT_EQ(before[1]["level"], "error");
  EXPECT_NE(before[1]["partialFingerprints"], before[2]["partialFingerprints"]);
  file.checks[2].verdict = Verdict::Proved;
  file.checks[3].position.line += 10;
  EXPECT_EQ(results(file)[1]["partialFingerprints"], before[2]["partialFingerprints"]);
}

Json sarif_run(const Document& document) {
  return Json::parse(to_sarif(document))["runs"][0];
}

TEST(Sarif, AFileThatWasNotAnalysedIsAResultOfASuccessfulRun) {
  for (const Status status : {Status::BadInput, Status::Fault}) {
    const FileReport failed{
        .path = "bad.imp", .status = status, .diagnostics = {{Severity::Error, {}, "no"}}};
    const Json run = sarif_run({{failed, sample_report()}});
    EXPECT_EQ(run["invocations"][0]["executionSuccessful"], true);
    ASSERT_EQ(run["results"].size(), 3U);
    EXPECT_EQ(run["results"][0]["level"], "error");
    EXPECT_EQ(run["results"][0]["locations"][0]["physicalLocation"]["region"],
              Json::parse(R"({"startLine": 1, "startColumn": 1, "endLine": 1, "endColumn": 2})"));
  }
  const Json misused = sarif_run({.errors = {{Severity::Error, {}, "no such option"}}});
  EXPECT_EQ(misused["invocations"][0]["executionSuccessful"], false);
}

TEST(Sarif, WarningsAndHintsAreShownUnderRulesThatGitHubAccepts) {
  FileReport file = sample_report();
  file.checks[1].hint = "bound w";
  file.diagnostics = {{Severity::Warning, {2, 5}, "1/8 is an eighth", "write 1.0/8", "integer-division"},
                      {Severity::Warning, {3, 5}, "1/4 is a quarter", "", "integer-division"},
                      {Severity::Warning, {}, "the time ran out"}};
  const Json run = sarif_run({{file}});
  const Json& results = run["results"];
  ASSERT_EQ(results.size(), 5U);
  EXPECT_EQ(results[0]["ruleId"], "warning/integer-division");
  EXPECT_EQ(results[0]["level"], "warning");
  EXPECT_EQ(results[0]["message"]["text"], "1/8 is an eighth (write 1.0/8)");
  EXPECT_EQ(results[1]["ruleIndex"], results[0]["ruleIndex"]);
  EXPECT_EQ(results[2]["ruleId"], "diagnostic");
  EXPECT_TRUE(results[3]["message"]["text"].get<std::string>().ends_with(" (bound w)"));

  const Json& rules = run["tool"]["driver"]["rules"];
  EXPECT_EQ(rules.size(), 17U);
  for (const Json& result : results) {
    EXPECT_EQ(rules.at(result["ruleIndex"].get<std::size_t>())["id"], result["ruleId"]);
  }
  for (const Json& rule : rules) {
    for (const char* part : {"shortDescription", "fullDescription", "help"}) {
      const std::size_t length = rule.at(part).at("text").get<std::string>().size();
      EXPECT_TRUE(length > 0 && length <= 1000) << rule["id"] << " " << part;
    }
  }
}

}  // namespace
}  // namespace ellcone::report
