// JUnit XML: a suite for each file, a test for each check and each warning.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <map>

#include "report/advice.hpp"
#include "report/document.hpp"
#include "report/escape.hpp"
#include "report/words.hpp"

namespace ellcone::report {
namespace {

enum class Outcome { Passed, Failure, Error, Skipped };

struct Test {
  std::string name;
  Position position;
  Outcome outcome = Outcome::Passed;
  std::string message;
  std::string hint;
  std::string file;  ///< Empty for the suite's own.
};

std::string escaped(std::string_view text) {
  std::string result;
  for (const char c : printable(text)) {
    const bool special = c == '<' || c == '>' || c == '&' || c == '"';
    result += special ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return result;
}

std::vector<Test> diagnostic_tests(const std::vector<Diagnostic>& diagnostics, bool strict) {
  std::vector<Test> tests;
  for (const Diagnostic& diagnostic : diagnostics) {
    if (diagnostic.severity == Severity::Error) {
      tests.push_back({"analysis", diagnostic.position, Outcome::Error, diagnostic.message, diagnostic.hint,
                       diagnostic.file});
    } else if (diagnostic.severity == Severity::Warning) {
      // JUnit has no warnings. A skipped test is the one thing that services show without failing the run.
      tests.push_back({diagnostic.code.empty() ? "warning" : "warning: " + diagnostic.code,
                       diagnostic.position, strict ? Outcome::Error : Outcome::Skipped,
                       "warning: " + diagnostic.message, diagnostic.hint, diagnostic.file});
    }
  }
  return tests;
}

std::vector<Test> tests_of(const Document& document, const FileReport& file) {
  std::vector<Test> tests = diagnostic_tests(file.diagnostics, document.strict);
  for (const CheckReport& check : file.checks) {
    const Outcome unsettled = is_failure(document, check) ? Outcome::Failure : Outcome::Skipped;
    tests.push_back({claim(check), check.position, is_settled(check.verdict) ? Outcome::Passed : unsettled,
                     finding(check), check.verdict == Verdict::Unknown ? check.hint : "", check.file});
  }
  if (!document.changes) return tests;
  for (const Change& change : *document.changes) {
    if (change.kind != Change::Kind::Regression || change.check != nullptr || change.path != file.path)
      continue;
    tests.push_back({change.subject, change.position, Outcome::Failure, change.message, "", change.file});
  }
  return tests;
}

std::string totals(const std::vector<Test>& tests) {
  const auto count = [&](Outcome outcome) { return std::ranges::count(tests, outcome, &Test::outcome); };
  return fmt::format(R"(tests="{}" failures="{}" errors="{}" skipped="{}")", tests.size(),
                     count(Outcome::Failure), count(Outcome::Error), count(Outcome::Skipped));
}

/// The variables that lack a bound for a known reason, as escaped lines. They are no tests.
std::string missing_bounds(const FileReport& file) {
  Advice advice;
  std::string text;
  const auto add = [&](const std::vector<VariableBound>& bounds, const std::string& in, Position position) {
    std::vector<VariableBound> explained;
    std::ranges::copy_if(bounds, std::back_inserter(explained), [](const VariableBound& bound) {
      return !bound.reason.empty() || !bound.hint.empty();
    });
    const std::string place =
        location(path_of(file, in), position) + (position.line == 0 ? ": at the exit, " : ": ");
    for (const RangeRow& row : ranges_of(explained, false).rows) {
      const RangeLine line = advice.range(row, position.line, in);
      text += escaped(place + line.range + line.aside) + "\n";
      for (const std::string& note : line.notes) text += "  " + escaped(note) + "\n";
    }
  };
  for (const LoopReport& loop : file.loops) add(loop.bounds, loop.file, loop.position);
  add(file.exit.bounds, "", {});
  return text;
}

std::string suite(const std::string& path, const std::vector<Test>& tests, const std::string& output = "") {
  constexpr auto tags = std::to_array<std::string_view>({"", "failure", "error", "skipped"});
  std::string xml = fmt::format("  <testsuite name=\"{}\" {}>\n", escaped(path), totals(tests));
  // Services merge tests of one name, and follow a name from run to run: so it has no line number.
  std::map<std::string, int> seen;
  for (const Test& test : tests) {
    const std::string& file = test.file.empty() ? path : test.file;
    const int number = ++seen[test.name];
    xml += fmt::format(R"(    <testcase classname="{0}" name="{1}{2}" file="{3}" line="{4}")", escaped(path),
                       escaped(test.name), number > 1 ? fmt::format(" #{}", number) : "", escaped(file),
                       test.position.line);
    xml += test.outcome == Outcome::Passed
               ? "/>\n"
               : fmt::format(">\n      <{0} message=\"{1}\">{2}: {1}{3}</{0}>\n    </testcase>\n",
                             tags.at(static_cast<std::size_t>(test.outcome)), escaped(test.message),
                             escaped(location(file, test.position)),
                             test.hint.empty() ? "" : "\nhint: " + escaped(test.hint));
  }
  if (!output.empty()) xml += "    <system-out>" + output + "</system-out>\n";
  return xml + "  </testsuite>\n";
}

}  // namespace

std::string to_junit(const Document& document) {
  std::vector<Test> all = diagnostic_tests(document.errors, document.strict);
  std::string suites = all.empty() ? "" : suite("ellcone", all);
  for (const FileReport& file : document.files) {
    const std::vector<Test> tests = tests_of(document, file);
    suites += suite(file.path, tests, missing_bounds(file));
    all.insert(all.end(), tests.begin(), tests.end());
  }
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"ellcone\" {}>\n{}</testsuites>\n",
      totals(all), suites);
}

}  // namespace ellcone::report
