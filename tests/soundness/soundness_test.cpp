#include <gtest/gtest.h>

#include <algorithm>

#include "ellcone/ellcone.hpp"
#include "soundness/shrink.hpp"
#include "soundness/trial.hpp"

namespace ellcone::soundness {
namespace {

Tally try_seeds(std::size_t programs, const Options& options) {
  Tally tally;
  for (std::uint64_t seed = 0; seed < programs; ++seed) {
    const Sample sample = generate(seed);
    if (const std::optional<Finding> finding = try_sample(sample, options, tally)) {
      ADD_FAILURE() << describe(sample, *finding);
    }
  }
  return tally;
}

TEST(Soundness, RandomProgramsKeepToTheirReports) {
  constexpr std::size_t programs = 40;
  Tally tally = try_seeds(programs, {.effort = default_effort});
  // An analyzer that claimed nothing would pass the rest.
  SCOPED_TRACE(summary(tally));
  EXPECT_EQ(tally.certificates, programs);
  EXPECT_GE(tally.bounded, programs / 3);
  EXPECT_GE(tally.verdicts[Verdict::Proved], programs / 4);
  EXPECT_GE(tally.verdicts[Verdict::Violated], programs / 4);
  EXPECT_GT(tally.coverage.cones, 0U);
  EXPECT_GT(tally.coverage.formulas, 0U);
}

TEST(Soundness, RandomProgramsExerciseEveryMove) {
  Tally tally;
  const auto is_exercised = [&](std::string_view move) { return tally.moves[move] > 0; };
  // These seeds have cases. Going on only as long as needed keeps the test short, however the engine is
  // tuned.
  for (std::uint64_t seed = 41; seed < 400 && !std::ranges::all_of(move_names, is_exercised); seed += 3) {
    const Sample sample = generate(seed);
    if (const std::optional<Finding> finding = try_sample(sample, {.effort = default_effort}, tally)) {
      ADD_FAILURE() << describe(sample, *finding);
    }
  }
  for (const std::string_view move : move_names)
    EXPECT_TRUE(is_exercised(move)) << move << "\n" << summary(tally);
}

TEST(Soundness, RandomMachineProgramsKeepToTheirReports) {
  constexpr std::size_t programs = 24;
  Tally tally;
  for (std::uint64_t seed = 40; tally.programs < programs; ++seed) {
    if (!has_machine_arithmetic(seed)) continue;
    const Sample sample = generate(seed);
    if (const std::optional<Finding> finding = try_sample(sample, {.effort = default_effort}, tally)) {
      ADD_FAILURE() << describe(sample, *finding);
    }
  }
  SCOPED_TRACE(summary(tally));
  EXPECT_EQ(tally.certificates, programs);
  EXPECT_GE(tally.bounded, programs / 3);
  EXPECT_GE(tally.verdicts[Verdict::Violated], programs / 4);
  for (const CheckKind kind :
       {CheckKind::Assertion, CheckKind::Overflow, CheckKind::Subscript, CheckKind::Shift})
    EXPECT_TRUE(tally.kinds_proved.contains(kind)) << static_cast<int>(kind);
}

TEST(Soundness, RandomProgramsKeepToThePapersReports) {
  constexpr std::size_t programs = 20;
  Tally tally = try_seeds(programs, {.effort = default_effort, .method = Method::Paper});
  SCOPED_TRACE(summary(tally));
  EXPECT_EQ(tally.certificates, programs);
  EXPECT_EQ(tally.claims_refused, 0U);
  EXPECT_GE(tally.verdicts[Verdict::Proved], programs / 4);
  EXPECT_GT(tally.coverage.cones, 0U);
}

TEST(Soundness, EachKindOfFalseClaimIsNoticed) {
  const Sample sample{1, "real x = 0;\nwhile (*) {\nx += rand(0, 1);\nassert(x <= 2);\n}\n"};
  const FileReport truthful = analyze(sample.source);
  Coverage coverage;
  ASSERT_FALSE(try_runs(sample, truthful, coverage));
  const auto expect_noticed = [&](Breach breach, const std::function<void(FileReport&)>& falsify) {
    FileReport report = truthful;
    falsify(report);
    EXPECT_EQ(try_runs(sample, report, coverage).value_or(Finding{}).breach, breach);
  };
  const std::string iterations = truthful.loops.at(0).counter;
  expect_noticed(Breach::Bound, [](FileReport& report) { report.loops[0].bounds.at(0) = {"x", 1e-300}; });
  expect_noticed(Breach::Bound, [](FileReport& report) { report.exit.bounds.at(0) = {"x", 0, 1}; });
  expect_noticed(Breach::Formula,
                 [&](FileReport& report) { report.loops[0].bounds[0].high_formula = "0.999*" + iterations; });
  expect_noticed(Breach::Formula,
                 [&](FileReport& report) { report.loops[0].relations = {"x == " + iterations}; });
  expect_noticed(Breach::Cone, [&](FileReport& report) {
    report.loops[0].cones = {
        {.variables = {"x"}, .centre = {0}, .counters = {{iterations, 0, true, 0.499, {0.5}}}}};
  });
  expect_noticed(Breach::Verdict, [](FileReport& report) { report.checks.at(0).verdict = Verdict::Proved; });
  expect_noticed(Breach::Reachability,
                 [](FileReport& report) { report.checks[0].verdict = Verdict::Unreachable; });
  expect_noticed(Breach::Reachability, [](FileReport& report) { report.loops[0].reachable = false; });
  expect_noticed(Breach::Reachability, [](FileReport& report) { report.exit.reachable = false; });
}

TEST(Soundness, ShrinkingKeepsOnlyWhatMatters) {
  const Sample sample{0, "a;\nwhile (*) {\nb;\nif (*) {\nc;\n}\nd;\n}\ne;\n"};
  const auto keeps_c = [](const Sample& candidate) {
    return candidate.source.find("c;") != std::string::npos;
  };
  EXPECT_EQ(shrink(sample, keeps_c).source, "c;\n");
}

}  // namespace
}  // namespace ellcone::soundness
