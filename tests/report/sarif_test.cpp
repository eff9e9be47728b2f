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

}  // namespace
}  // namespace ellcone::report
