// The paper's method on whole programs.
#include "api/programs.hpp"
#include "check/check.hpp"
#include "sdp/faulty_solvers.hpp"

namespace ellcone::testing {
namespace {

using Step = TraceStep::Kind;

const Options by_paper{.certificate = true, .trace = true, .method = Method::Paper};

std::string corpus_program(const std::string& name) {
  return read_file(tests_folder / "corpus" / "paper" / (name + ".imp"));
}

FileReport confirmed(const std::string& source) {
  FileReport report = analysed(source, by_paper);
  const check::Result result = check::check(source, report.certificate);
  EXPECT_EQ(result.outcome, check::Outcome::Accepted) << result.message;
  EXPECT_EQ(report.method, Method::Paper);
  return report;
}

bool is_bounded(const std::vector<VariableBound>& bounds, const std::string& name) {
  const auto [low, high] = range_of(bounds, name);
  return std::isfinite(low) && std::isfinite(high);
}

/// The refined method replays runs that come close to the true extremes.
void expect_holds_runs(const std::vector<VariableBound>& bounds, const std::vector<VariableBound>& refined) {
  for (const VariableBound& bound : refined) {
    const auto [low, high] = range_of(bounds, bound.name);
    EXPECT_LE(low, bound.reached_low.value_or(HUGE_VAL)) << bound.name;
    EXPECT_GE(high, bound.reached_high.value_or(-HUGE_VAL)) << bound.name;
  }
}

std::vector<Step> steps_of(const FileReport& report) {
  std::vector<Step> steps(report.trace.size());
  std::ranges::transform(report.trace, steps.begin(), &TraceStep::kind);
  return steps;
}

TEST(PaperMethod, ProvesTheWalks) {
  const std::string example = read_file(tests_folder / ".." / "examples" / "walk.imp");
  for (const std::string& source : {example, corpus_program("walk_2"), corpus_program("walk_4"),
                                    corpus_program("rotation"), corpus_program("nested")}) {
    const FileReport report = confirmed(source);
    EXPECT_GE(report.checks.size(), 2U);
    for (const CheckReport& check : report.checks) {
      const std::string line = line_of(source, check.position.line);
      EXPECT_EQ(check.verdict == Verdict::Proved, line.find("// fails") == std::string::npos) << line;
    }
  }
}

TEST(PaperMethod, BoundsTheSwitchedSystemsWithNoRefinement) {
  for (int number = 1; number <= 7; ++number) {
    SCOPED_TRACE(number);
    const FileReport report = confirmed(corpus_program("switched_" + std::to_string(number)));
    EXPECT_TRUE(is_bounded(report.loops.at(0).bounds, "x[0]"));
    EXPECT_TRUE(is_bounded(report.loops.at(0).bounds, "x[1]"));
    EXPECT_EQ(report.statistics.search_nodes, 0U);
  }
}

TEST(PaperMethod, LosesTheSwitchedBoundWithoutItsSolver) {
  const std::string source = corpus_program("switched_1");
  const sdp::ScopedSolver failing([](const sdp::Problem&) { return sdp::Answer(); });
  const FileReport report = confirmed(source);
  EXPECT_GT(report.statistics.sdp_calls, 0U);
  EXPECT_FALSE(is_bounded(report.loops.at(0).bounds, "x[0]"));
  EXPECT_EQ(steps_of(report), std::vector{Step::GaveUp});
  EXPECT_TRUE(report.loops.at(0).bounds.at(0).hint.starts_with("use --method refined"));
}

TEST(PaperMethod, StaysSoundWhenItsSolverLies) {
  for (const char* program : {"switched_1", "leaning"}) {
    const std::string source = corpus_program(program);
    const FileReport refined = analysed(source);
    for (const auto& [name, solver] : sdp::faulty_solvers()) {
      SCOPED_TRACE(name);
      const sdp::ScopedSolver faulty(solver);
      expect_holds_runs(confirmed(source).loops.at(0).bounds, refined.loops.at(0).bounds);
    }
  }
}

TEST(PaperMethod, TellsHowItChoseTheBase) {
  EXPECT_EQ(steps_of(confirmed(corpus_program("walk_2"))),
            (std::vector{Step::IteratedShape, Step::Base, Step::CounterAdded, Step::Image, Step::Helper,
                         Step::Widened, Step::Stable}));
  const FileReport switched = confirmed(corpus_program("switched_1"));
  ASSERT_FALSE(switched.trace.empty());
  EXPECT_EQ(switched.trace.front().kind, Step::LyapunovShape);
  EXPECT_EQ(switched.trace.back().kind, Step::Stable);
  EXPECT_NE(switched.trace.back().certified, "");
}

TEST(PaperMethod, RemovesTheCounterOfALoopThatEnds) {
  const FileReport report = confirmed(
      "real p = 0, q = 0;\n"
      "for y from 1 to 1000 { choose { p += 1; } or { p -= 1; } or { q += 1; } or { q -= 1; } }\n"
      "assert(norm(p, q) <= 1000);\n");
  EXPECT_EQ(report.checks.at(0).verdict, Verdict::Proved);
  EXPECT_EQ(std::ranges::count(steps_of(report), Step::CounterRemoved), 1);
}

TEST(PaperMethod, FindsNoConeForExponentialGrowth) {
  const FileReport report = confirmed(corpus_program("unstable"));
  EXPECT_NE(report.checks.at(0).verdict, Verdict::Proved);
  EXPECT_EQ(range_of(report.loops.at(0).bounds, "x").second, HUGE_VAL);
}

}  // namespace
}  // namespace ellcone::testing
