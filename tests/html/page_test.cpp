#include "html/page.hpp"

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "html/axes.hpp"
#include "html/drawing.hpp"
#include "html/escape.hpp"
#include "html/listing.hpp"
#include "html/panels.hpp"

namespace ellcone::html {
namespace {

using Json = nlohmann::json;

std::size_t occurrences(std::string_view text, std::string_view part) {
  std::size_t count = 0;
  for (std::size_t at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

std::string page(const FileReport& file) {
  return render({&file, 1});
}

/// A report that has one of everything, with this text in every string that reaches the page.
FileReport saying(const std::string& text) {
  const ConeReport cone{.formula = text,
                        .variables = {text},
                        .matrix = {{4}},
                        .matrix_rows = {text},
                        .centre = {0},
                        .radius = 1,
                        .counters = {{.name = "t" + text, .slope = 1, .drift = {0}}}};
  const LoopReport loop{.position = {2, 1},
                        .text = text,
                        .counter = "t" + text,
                        .cones = {cone},
                        .relations = {text},
                        .bounds = {{.name = text, .low_formula = text, .high_formula = text},
                                   {.name = "b", .reason = text, .hint = text}},
                        .runs = {{.label = text, .counter = {0}, .states = {{0, 0}}}}};
  const CheckReport check{.kind = CheckKind::Division,
                          .position = {1, 1},
                          .text = text,
                          .reason = text,
                          .counterexample = Counterexample{.state = {{text, 1}}},
                          .boundaries = {{.linear = {.terms = {{text, 1}}}}}};
  LoopReport unbounded = loop;
  unbounded.cones.clear();
  unbounded.bounds = {{.name = text, .reason = text}};
  return {.path = text,
          .source = text + " // " + text + "\n/* " + text + "\n" + text,
          .arithmetic = text,
          .loops = {loop, unbounded},
          .exit = {true, loop.bounds},
          .checks = {check,
                     {.text = text, .hint = text},
                     {.kind = CheckKind::Overflow, .text = text, .verdict = Verdict::Proved}},
          .diagnostics = {{.message = text, .hint = text, .code = text}},
          .trace = {{.sentence = text, .certified = text, .cone = cone}}};
}

TEST(Escape, LeavesNoMarkupAndOnlyUtf8) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"a<b>&\"'", "a&lt;b&gt;&amp;&quot;&#39;"},
      {"&lt;", "&amp;lt;"},
      {"\tθ≤𝑥\t", "\tθ≤𝑥\t"},
      {std::string("\0\x1B", 2), R"(\x00\x1b)"},
      {"caf\xE9<", R"(caf\xe9&lt;)"},
      {"\xC0\xBC", R"(\xc0\xbc)"},  // An overlong `<`.
  };
  for (const auto& [text, escaped] : cases) EXPECT_EQ(escape(text), escaped);
}

TEST(Page, NoStringOfTheReportAddsMarkup) {
  const std::vector<FileReport> plain(2, saying("x"));
  for (const char* text :
       {"</script><script>alert(1)</script>", "<!--<script>", "</title></pre><img src=x>", "\xFF<"}) {
    const std::vector<FileReport> hostile(2, saying(text));
    EXPECT_EQ(occurrences(render(hostile), "<"), occurrences(render(plain), "<")) << text;
    EXPECT_EQ(occurrences(page(hostile[0]), "<"), occurrences(page(plain[0]), "<")) << text;
  }
}

TEST(Page, EmbeddedDataKeepsItsText) {
  const std::string text = "</script>\\<!--\"{0}";
  const Json data = Json::parse(escape_json(drawing(saying(text), 0)));
  EXPECT_EQ(data["steps"][0]["sentence"], text);
  EXPECT_EQ(data["axes"][1]["name"], text);
}

TEST(Page, NeedsNoOtherFile) {
  const std::string html = page(saying("x"));
  for (const char* request : {" src=", "<link", "@import", "url(http", "fetch("}) {
    EXPECT_EQ(occurrences(html, request), 0U) << request;
  }
  EXPECT_EQ(occurrences(html, "class Plot"), 1U);
  EXPECT_EQ(occurrences(html, "--paper:"), 1U);
}

TEST(Page, TimingsDoNotChangeItsBytes) {
  FileReport slow = saying("x");
  slow.statistics.seconds = {{"fixpoint", 9}};
  EXPECT_EQ(page(slow), page(saying("x")));
}

TEST(Page, HasAnIndexOnlyForSeveralFiles) {
  const std::vector<FileReport> files(3, saying("x"));
  EXPECT_EQ(occurrences(render(files), "<article "), 3U);
  EXPECT_EQ(occurrences(render(files), "<a href=\"#file-"), 3U);
  EXPECT_EQ(occurrences(page(files[0]), "<nav"), 0U);
}

TEST(Listing, PutsEachNoteUnderItsLineAndLosesNone) {
  const std::string html = listing({.source = "one\ntwo\nthree\n",
                                    .checks = {{.position = {2, 1}, .verdict = Verdict::Violated}},
                                    .diagnostics = {{.position = {0, 0}, .message = "whole file"},
                                                    {.position = {4, 1}, .message = "past the end"}}});
  EXPECT_EQ(occurrences(html, "<li>"), 3U);
  EXPECT_GT(html.find("violated"), html.find("two"));
  EXPECT_LT(html.find("violated"), html.find("three"));
  EXPECT_EQ(occurrences(html, "whole file"), 1U);
  EXPECT_EQ(occurrences(html, "4:1: past the end"), 1U);
}

TEST(Page, ShowsWarningsAndHints) {
  const VariableBound bound{.name = "x", .reason = "it doubles", .hint = "halve it"};
  const std::string html =
      page({.source = "one\n",
            .exit = {true, {bound, bound}},
            .checks = {{.position = {1, 1}, .hint = "assume less"}},
            .diagnostics = {{Severity::Warning, {1, 2}, "C truncates", "write 1.0", "integer-division"}}});
  for (const char* part : {"1 warning<", "1:2: C truncates [integer-division]<br>hint: write 1.0",
                           "it doubles", "hint: halve it", "hint: assume less"}) {
    EXPECT_EQ(occurrences(html, part), 1U) << part;
  }
}

TEST(Page, FoldsProvedImplicitChecksAndUnchangedValuesUnlessVerbose) {
  const VariableBound gain{.name = "gain", .low = 2, .high = 2, .unchanged = true};
  const FileReport file{.source = "one\n",
                        .exit = {true, {gain, gain}},
                        .checks = {{CheckKind::Overflow, {1, 1}, {}, "2*x", Verdict::Proved}}};
  for (const char* fold : {"1 implicit check (1 overflow)</summary>", "<details><summary>Unchanged"}) {
    EXPECT_EQ(occurrences(page(file), fold), 1U) << fold;
    EXPECT_EQ(occurrences(render({&file, 1}, true), fold), 0U) << fold;
  }
  for (const bool verbose : {false, true}) {
    EXPECT_EQ(occurrences(render({&file, 1}, verbose), "no overflow in 2*x"), 1U);
    EXPECT_EQ(occurrences(render({&file, 1}, verbose), "gain == 2"), 2U);
  }
}

TEST(Listing, MarksCommentsAcrossLinesAndOnlyWholeKeywords) {
  const std::string html = listing({.source = "if iffy /*/ if\nif */ for # if"});
  EXPECT_EQ(occurrences(html, "<b>if</b> iffy <i>/*/ if</i>"), 1U);
  EXPECT_EQ(occurrences(html, "<i>if */</i> <b>for</b> <i># if</i>"), 1U);
}

TEST(Listing, MarksAnUnreservedWordOnlyWhereItIsNoName) {
  const std::string html = listing({.source = "int16 y = uint8(k); return -y; return = bool + 1; return++;"});
  EXPECT_EQ(
      occurrences(html, "<b>int16</b> y = <b>uint8</b>(k); <b>return</b> -y; return = bool + 1; return++;"),
      1U);
}

TEST(Panels, SayWhyThereIsNoCone) {
  const std::vector<std::pair<FileReport, std::string>> cases = {
      {{.status = Status::BadInput}, "not analysed"},
      {{.status = Status::Fault}, "nothing is proved"},
      {{}, "no loops"},
      {{.loops = {{.reachable = false}}}, "No run reaches"},
      {{.loops = {{.unrolled = true}}}, "unrolled"},
      {{.loops = {{.bounds = {{.name = "x", .reason = "it doubles"}}}}}, "<code>x</code>: it doubles"},
  };
  for (const auto& [file, words] : cases) EXPECT_EQ(occurrences(panels(file), words), 1U) << words;
}

TEST(Panels, DoNotRoundProvedRangesInward) {
  const std::string html = panels(
      {.exit = {true, {{.name = "x", .low = -1.00000001, .high = 2.00000001}, {.name = "y", .low = 0}}}});
  EXPECT_EQ(occurrences(html, "x in [-1.00001, 2.00001]"), 1U);
  EXPECT_EQ(occurrences(html, "y &gt;= 0"), 1U);
}

TEST(Drawing, ProjectsByTheInverseOfTheMatrix) {
  const ConeReport cone{.variables = {"a", "b"}, .matrix = {{2, 1}, {1, 1}}, .centre = {0, 0}};
  const Json spread = Json::parse(drawing({.loops = {{.cones = {cone}}}}, 0))["cones"][0]["spread"];
  EXPECT_DOUBLE_EQ(spread[0][0].get<double>(), 1);
  EXPECT_DOUBLE_EQ(spread[0][1].get<double>(), -1);
  EXPECT_DOUBLE_EQ(spread[1][1].get<double>(), 2);
}

TEST(Drawing, LeavesOutAConeThatDoublesCannotInvert) {
  const ConeReport cone{.variables = {"a", "b"}, .matrix = {{1, 1}, {1, 1}}, .centre = {0, 0}};
  EXPECT_TRUE(Json::parse(drawing({.loops = {{.cones = {cone}}}}, 0))["cones"].empty());
}

TEST(Drawing, OfAThousandVariablesKeepsAFewWithTheAssertedOnes) {
  ConeReport cone;
  for (int i = 0; i < 1000; ++i) cone.variables.push_back("x" + std::to_string(i));
  const Boundary last{.linear = {.terms = {{"x999", 1}}}};
  const Boundary norm{.rows = {{.terms = {{"x0", 1}}}, {.terms = {{"x500", 1}}}}, .weight = 1};
  const Json data =
      Json::parse(drawing({.loops = {{.cones = {cone}}}, .checks = {{.boundaries = {last, norm}}}}, 0));
  EXPECT_EQ(data["axes"].size(), 1 + most_drawn_variables);
  EXPECT_EQ(data["axes"].back()["name"], "x999");
  EXPECT_EQ(data["leftOut"], 1000 - most_drawn_variables);
  EXPECT_EQ(data["assertions"][0]["constraints"][1]["rows"].size(), 1U);
}

TEST(Listing, ShowsEachFileOfACProgramThatHasSomethingToSay) {
  const FileReport file{.path = "main.c",
                        .source = "#include \"a//b.h\"\nstatic real x;\n",
                        .checks = {{.position = {2, 1}, .text = "y", .file = "<lib>.c"}},
                        .language = Language::C,
                        .other_sources = {{"unused.h", "never shown\n"}, {"<lib>.c", "one\ntwo\n"}}};
  const std::string html = listing(file);
  for (const char* part :
       {"<b>#include</b>", "<b>static</b> real x;</code></li>", "<h2>&lt;lib&gt;.c</h2>", "two</code><div"})
    EXPECT_EQ(occurrences(html, part), 1U) << part << " in " << html;
  EXPECT_EQ(occurrences(html, "<i>") + occurrences(html, "never shown"), 0U);
}

}  // namespace
}  // namespace ellcone::html
