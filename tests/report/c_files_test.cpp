// A report that points into several files, as that of a C project does.
#include <gtest/gtest.h>

#include <algorithm>

#include "report/baseline.hpp"
#include "report/ranges.hpp"
#include "report/read.hpp"
#include "report/sample.hpp"

namespace ellcone::report {
namespace {

FileReport project_report() {
  FileReport file = sample_report();
  file.path = "main.c";
  file.language = Language::C;
  file.other_sources = {{"lib/pid.c", "first\nsecond\n"}};
  file.loops[0].file = file.checks[2].file = "lib/pid.c";
  file.checks[2].counterexample.value().choices[0].file = "adc.h";
  file.diagnostics = {
      {.severity = Severity::Warning, .position = {2, 1}, .message = "look", .file = "lib/pid.c"}};
  return file;
}

void expect_parts(const std::string& text, const std::vector<std::string>& parts) {
  for (const std::string& part : parts)
    EXPECT_NE(text.find(part), std::string::npos) << part << " is not in\n" << text;
}

TEST(CFiles, EachFormatNamesTheFileOfEachPlace) {
  const Document document{{project_report()}};
  expect_parts(to_text(document, {.project_options = " --with lib/pid.c"}),
               {"loop at line 2 of lib/pid.c: ", "lib/pid.c:2:1: warning: look\n    2 | second\n",
                "main.c:3:3: proved: ", "lib/pid.c:5:3: violated: ", "chosen at adc.h:6:7: ",
                "| ellcone run main.c --with lib/pid.c --replay - --check lib/pid.c:5\n"});
  expect_parts(to_junit(document),
               {R"(file="lib/pid.c" line="5")", R"(file="main.c" line="3")", ">lib/pid.c:5:3: "});
  expect_parts(to_sarif(document), {R"("uri": "lib/pid.c")", R"("uri": "main.c")"});
  const FileReport read = read_json(to_json(document)).at(0);
  EXPECT_EQ(read.loops.at(0).file, "lib/pid.c");
  EXPECT_EQ(read.checks.at(2).counterexample.value().choices.at(0).file, "adc.h");
}

TEST(CFiles, TheCopiesOfALoopAreNumbered) {
  FileReport file = project_report();
  file.loops.push_back(file.loops[0]);
  expect_parts(to_text({{file}}),
               {"line 2 of lib/pid.c (copy 1 of 2): ", "line 2 of lib/pid.c (copy 2 of 2): "});
}

TEST(CFiles, ABaselineTellsLikeChecksOfTwoFilesApart) {
  const auto with = [](Verdict in_a, Verdict in_b, const std::string& folder) {
    return FileReport{.path = "main.c",
                      .checks = {{.text = "x < 1", .verdict = in_a, .file = folder + "a.c"},
                                 {.text = "x < 1", .verdict = in_b, .file = folder + "b.c"}}};
  };
  const FileReport before = with(Verdict::Unknown, Verdict::Proved, "src/");
  std::vector now{with(Verdict::Unknown, Verdict::Proved, "../moved/")};
  std::ranges::reverse(now[0].checks);
  EXPECT_TRUE(compare({before}, now, 0).empty());
  // The check of a.c is gone, and must not excuse that of b.c.
  now = {with(Verdict::Unknown, Verdict::Unknown, "src/")};
  now[0].checks.erase(now[0].checks.begin());
  const Change change = compare({before}, now, 0).at(0);
  EXPECT_EQ(change.kind, Change::Kind::Regression);
  EXPECT_EQ(change.file, "src/b.c");
}

TEST(CFiles, LikeElementsAreJoinedAlongTheirLastSubscript) {
  std::vector<VariableBound> bounds;
  for (const char* name :
       {"b[0].z[0]", "b[0].z[1]", "b[1].z[0]", "b[1].z[1]", "b[0].x", "b[1].x", "b[0].y", "b[1].y", "n"})
    bounds.push_back({name, 0, 1});
  std::string labels;
  for (const RangeRow& row : ranges_of(bounds, false).rows) labels += row.label + " ";
  EXPECT_EQ(labels, "b[0].z[0..1] b[1].z[0..1] b[0..1].x b[0..1].y n ");
}

}  // namespace
}  // namespace ellcone::report
