// Whole programs. On a line marked `// fails` the assertion, or else each check, is false on some run. Every
// other check is true.
#include <functional>
#include <nlohmann/json.hpp>
#include <regex>
#include <set>

#include "api/programs.hpp"
#include "check/check.hpp"

namespace ellcone::testing {
namespace {

using Json = nlohmann::json;

void expect_verdicts(const FileReport& report, bool must_decide) {
  for (const CheckReport& check : report.checks) {
    const std::string line = line_of(report.source, check.position.line);
    const bool is_accepted = check.verdict == Verdict::Proved || check.verdict == Verdict::Unreachable;
    const bool is_marked = check.kind == CheckKind::Assertion || line.find("assert") == std::string::npos;
    if (is_marked && line.find("// fails") != std::string::npos) {
      EXPECT_EQ(check.verdict, Verdict::Violated) << line;
    } else {
      EXPECT_NE(check.verdict, Verdict::Violated) << line;
      EXPECT_TRUE(is_accepted || !must_decide) << line;
    }
  }
}

void expect_contains(const std::vector<VariableBound>& bounds, const Json& reached) {
  for (const auto& [name, values] : reached.items()) {
    const auto [low, high] = range_of(bounds, name);
    const double noise =
        1e-8 * std::max(std::abs(values[0].get<double>()), std::abs(values[1].get<double>())) + 1e-12;
    EXPECT_LE(low, values[0].get<double>() + noise) << name;  // the reached values were found in doubles
    EXPECT_GE(high, values[1].get<double>() - noise) << name;
  }
}

/// The bound's width over that of the widest values known: those on file, or those of a replayed run.
void expect_tight(const FileReport& report, const Json& truth, double ceiling) {
  std::smatch judge;
  std::vector<std::string> names = truth.value("judged", std::vector<std::string>{});
  if (std::regex_search(report.source, judge, std::regex("// judge (head|exit): (.*)"))) {
    std::istringstream words(judge.str(2));
    names.assign(std::istream_iterator<std::string>(words), {});
  }
  const bool at_exit = !judge.empty() && judge[1] == "exit";
  const LoopReport& loop = report.loops.front();
  const Json& reached = at_exit ? truth["exit"] : truth["loops"][std::to_string(loop.position.line)];
  for (const VariableBound& bound : at_exit ? report.exit.bounds : loop.bounds) {
    if (std::find(names.begin(), names.end(), bound.name) == names.end()) continue;
    const double low = std::min(reached[bound.name][0].get<double>(), bound.reached_low.value_or(HUGE_VAL));
    const double high =
        std::max(reached[bound.name][1].get<double>(), bound.reached_high.value_or(-HUGE_VAL));
    EXPECT_LE(bound.high.value_or(HUGE_VAL) - bound.low.value_or(-HUGE_VAL), ceiling * (high - low))
        << bound.name;
  }
}

void expect_certificate_checks(const FileReport& report) {
  const check::Result result = check::check(report.source, report.certificate);
  EXPECT_EQ(result.outcome, check::Outcome::Accepted) << result.message;
}

class Corpus : public ::testing::TestWithParam<std::string> {};

TEST_P(Corpus, IsSoundTightAndCheckable) {
  const std::map<std::string, double> ceilings{{"paper", 1.10},    {"filters", 1.01}, {"switched", 1.10},
                                               {"counters", 1.10}, {"guarded", 1.25}, {"nonlinear", 1.25},
                                               {"float", 1.05},    {"scale", 1.25},   {"closed", 1.10}};
  const std::string folder = GetParam().substr(0, GetParam().find('/'));
  const Json truth = Json::parse(read_file(tests_folder / "corpus/reached.json")).at(GetParam() + ".imp");
  const bool is_checked = GetParam().rfind("scale/switched", 0) != 0;  // those take the checker many seconds
  FileReport report =
      analysed(read_file(tests_folder / "corpus" / (GetParam() + ".imp")), {.certificate = is_checked});
  for (const LoopReport& loop : report.loops) {
    expect_contains(loop.bounds, truth["loops"].value(std::to_string(loop.position.line), Json::object()));
  }
  expect_contains(report.exit.bounds, truth["exit"]);
  EXPECT_TRUE(report.exit.reachable || truth["exit"].empty());
  expect_verdicts(report, ceilings.contains(folder));
  if (ceilings.contains(folder)) expect_tight(report, truth, ceilings.at(folder));
  if (is_checked) expect_certificate_checks(report);
  if (folder == "filters")
    expect_tight(analysed(report.source, {.real_as = Arithmetic::Double}), truth, 1.01);
}

/// These have no reached values.
bool is_judged_by_checks(const std::string& name) {
  return name.starts_with("modes/") || name.starts_with("arithmetic/") || name.starts_with("machine/") ||
         name.starts_with("field/");
}

/// Of the closed loops, one of each kind that is quick. The benchmark has them all.
std::vector<std::string> quick_programs() {
  const std::set<std::string> quick{"closed/dropouts_3",  "closed/hysteresis_2", "closed/multirate_1",
                                    "closed/piecewise_1", "closed/saturated_1",  "closed/soft_1",
                                    "closed/tolerance_2", "closed/windup_1"};
  std::vector<std::string> names = programs_in("corpus");
  std::erase_if(names, [&](const std::string& name) {
    return is_judged_by_checks(name) || (name.starts_with("closed/") && !quick.contains(name));
  });
  return names;
}

INSTANTIATE_TEST_SUITE_P(All, Corpus, ::testing::ValuesIn(quick_programs()), test_name);

std::vector<std::string> programs_with_verdicts() {
  std::vector<std::string> names = programs_in("corpus");
  std::erase_if(names, std::not_fn(is_judged_by_checks));
  return names;
}

class Verdicts : public ::testing::TestWithParam<std::string> {};

TEST_P(Verdicts, AreRightAndCheckable) {
  const std::set<std::string> undecided{"field/bf_dyn_notch", "field/bresenham",    "field/bug_zyn_hp_lowcut",
                                        "field/kalman_angle", "field/sigma_delta2", "field/sv_exp_loop"};
  const FileReport report =
      analysed(read_file(tests_folder / "corpus" / (GetParam() + ".imp")), {.certificate = true});
  ASSERT_FALSE(report.checks.empty());
  expect_verdicts(report, !undecided.contains(GetParam()));
  expect_certificate_checks(report);
}

INSTANTIATE_TEST_SUITE_P(All, Verdicts, ::testing::ValuesIn(programs_with_verdicts()), test_name);

class Patterns : public ::testing::TestWithParam<std::string> {};

TEST_P(Patterns, GetTheirVerdicts) {
  const FileReport report =
      analysed(read_file(tests_folder / "api/patterns" / (GetParam() + ".imp")), {.certificate = true});
  ASSERT_FALSE(report.checks.empty());
  expect_verdicts(report, true);
  expect_certificate_checks(report);
}

INSTANTIATE_TEST_SUITE_P(All, Patterns, ::testing::ValuesIn(programs_in("api/patterns")), test_name);

class Roundings : public ::testing::TestWithParam<std::string> {};

TEST_P(Roundings, GetTheirVerdicts) {
  const FileReport report =
      analysed(read_file(tests_folder / "api/rounding" / (GetParam() + ".imp")), {.certificate = true});
  ASSERT_FALSE(report.checks.empty());
  expect_verdicts(report, true);
  expect_certificate_checks(report);
}

INSTANTIATE_TEST_SUITE_P(All, Roundings, ::testing::ValuesIn(programs_in("api/rounding")), test_name);

}  // namespace
}  // namespace ellcone::testing
