// Holds the interpreter and the analysis to what GCC makes of the same programs.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <random>
#include <sstream>

#include "compiled/twins.hpp"
#include "ellcone/ellcone.hpp"
#include "run/interpreter.hpp"
#include "syntax/parse.hpp"

namespace ellcone::compiled {
namespace {

constexpr std::size_t visits = 120;

struct Trace {
  std::vector<std::vector<Rational>> states;  ///< At each visit to the head.
  int failed_line = 0;                        ///< Of the check that ended the run, if one did.
  bool operator==(const Trace&) const = default;
};

struct Subject {
  Twins twins;
  std::vector<int> inputs;  ///< Two for each iteration.
};

/// An input stays at one value for a while, and that is often an end of its range.
Subject subject_of(std::uint64_t seed, std::size_t more_statements) {
  Subject subject{draw_twins(seed, more_statements)};
  std::mt19937_64 random(seed);
  const auto draw = [&](int low, int high) {
    const auto kind = random() % 4;
    if (kind < 2) return kind == 0 ? low : high;
    return low + static_cast<int>(random() % static_cast<unsigned>(high - low + 1));
  };
  for (int n = 0; subject.inputs.size() < 2 * visits;) {
    if (random() % 4 == 0) n = draw(-300, 300);
    subject.inputs.insert(subject.inputs.end(), {n, draw(0, 255)});
  }
  return subject;
}

class Interpretation : public run::Choices, public run::Observer {
 public:
  explicit Interpretation(const Subject& subject)
      : program_(syntax::parse(subject.twins.imp)), inputs_(subject.inputs) {
    const run::Outcome outcome =
        run::execute(program_, *this, *this, {.steps = visits, .intermediates = run::Intermediates::AsInC});
    if (outcome.ending != run::Ending::OutOfSteps) trace.failed_line = outcome.position.line;
  }

  Trace trace;

 private:
  Rational choose(const run::Request& /*request*/) override { return inputs_.at(used_++); }
  void at_head(syntax::LoopId loop, const run::State& state) override {
    std::vector<Rational>& values = trace.states.emplace_back();
    for (const syntax::SymbolId id : program_.loops[loop].scope) values.push_back(state[id].front().low());
  }

  syntax::Program program_;
  std::vector<int> inputs_;
  std::size_t used_ = 0;
};

/// It prints a line for each state, and "end" with the failed line after each program.
std::string c_source(const std::vector<Subject>& subjects) {
  std::string text = std::string(c_prelude()) + R"(
#include <setjmp.h>
static jmp_buf out;
static const volatile int *input;
static int failed, visits_left;
static int next_input(void) { return *input++; }
static bool goes_on(void) { puts(""); return visits_left-- > 0; }
static void fail(int line) { failed = line; longjmp(out, 1); }
static void run(void (*program)(void), const int *inputs, int visits) {
  input = inputs, failed = 0, visits_left = visits;
  if (setjmp(out) == 0) program();
  printf("end %d\n", failed);
}
)";
  std::string calls;
  for (std::size_t k = 0; k < subjects.size(); ++k) {
    text += fmt::format("static void program{}(void) {{\n#line 1\n{}}}\n", k, subjects[k].twins.c);
    calls += fmt::format("run(program{}, (const int[]){{", k);
    for (const int input : subjects[k].inputs) calls += fmt::format("{},", input);
    calls += fmt::format("}}, {});\n", visits);
  }
  return text + "int main(void) {\n" + calls + "}\n";
}

std::vector<Trace> read_traces(std::istream& output) {
  std::vector<Trace> traces(1);
  for (std::string line; std::getline(output, line);) {
    if (line.starts_with("end")) {
      traces.back().failed_line = std::stoi(line.substr(4));
      // The interpreter stops as it comes to the last head, and shows nothing there.
      traces.back().states.resize(std::min(traces.back().states.size(), visits));
      traces.emplace_back();
      continue;
    }
    std::vector<Rational>& state = traces.back().states.emplace_back();
    std::istringstream words(line);
    for (std::string word; words >> word;)
      state.push_back(word.find('x') == std::string::npos ? Rational(word) : Rational(std::stod(word)));
  }
  traces.pop_back();
  return traces;
}

/// Empty if the compiler or the program fails.
std::vector<Trace> compile_and_run(const std::vector<Subject>& subjects, const std::string& flags) {
  std::string folder = (std::filesystem::temp_directory_path() / "ellcone-XXXXXX").string();
  if (mkdtemp(folder.data()) == nullptr) return {};
  std::ofstream(folder + "/twins.c") << c_source(subjects);
  const std::string command = fmt::format(
      "cd '{}' && '{}' -O2 -w {} twins.c -o twins -lm && ./twins > output", folder, ELLCONE_GCC, flags);
  std::vector<Trace> traces;
  if (std::system(command.c_str()) == 0) {
    std::ifstream output(folder + "/output");
    traces = read_traces(output);
  }
  std::filesystem::remove_all(folder);
  return traces;
}

/// Nothing where the processor has no fused multiply-add.
std::optional<std::string> fusing_flags() {
#if defined(__x86_64__)
  if (!__builtin_cpu_supports("fma")) return std::nullopt;
  return "-mfma -ffp-contract=fast";
#else
  return "-ffp-contract=fast";
#endif
}

/// ELLCONE_TWINS asks for more programs than CI tries.
std::vector<Subject> subjects(std::size_t usual_count, std::size_t more_statements) {
  const char* asked = std::getenv("ELLCONE_TWINS");
  std::vector<Subject> all(asked != nullptr ? std::stoul(asked) : usual_count);
  for (std::size_t seed = 0; seed < all.size(); ++seed) all[seed] = subject_of(seed, more_statements);
  return all;
}

void expect_same(const Trace& compiled, const Trace& interpreted) {
  for (std::size_t visit = 0; visit < std::min(compiled.states.size(), interpreted.states.size()); ++visit)
    ASSERT_EQ(compiled.states[visit], interpreted.states[visit]) << "at visit " << visit;
  EXPECT_EQ(compiled.states.size(), interpreted.states.size());
  EXPECT_EQ(compiled.failed_line, interpreted.failed_line);
}

void expect_within(const Trace& trace, const FileReport& report) {
  const std::vector<VariableBound>& bounds = report.loops.at(0).bounds;
  for (const std::vector<Rational>& state : trace.states) {
    ASSERT_EQ(state.size(), bounds.size());
    for (std::size_t k = 0; k < state.size(); ++k) {
      const VariableBound& bound = bounds[k];
      ASSERT_TRUE((!bound.low || state[k] >= *bound.low) && (!bound.high || state[k] <= *bound.high))
          << bound.name << " = " << state[k].get_d();
    }
  }
  const auto admits_failure = [&](const CheckReport& check) {
    return check.position.line == trace.failed_line &&
           (check.verdict == Verdict::Unknown || check.verdict == Verdict::Violated);
  };
  EXPECT_TRUE(trace.failed_line == 0 || std::ranges::any_of(report.checks, admits_failure))
      << trace.failed_line;
}

TEST(Compiled, WithoutFusingGccComputesWhatTheInterpreterDoes) {
  std::vector<Subject> all = subjects(100, 3);
  std::erase_if(all, [](const Subject& subject) { return subject.twins.calls_library; });
  const std::vector<Trace> traces = compile_and_run(all, "-ffp-contract=off");
  ASSERT_EQ(traces.size(), all.size());
  for (std::size_t k = 0; k < all.size(); ++k) {
    SCOPED_TRACE(all[k].twins.imp);
    expect_same(traces[k], Interpretation(all[k]).trace);
  }
  const auto complete = static_cast<std::size_t>(std::ranges::count(traces, 0, &Trace::failed_line));
  EXPECT_GT(complete, all.size() / 2);
  EXPECT_LT(complete, all.size());
}

TEST(Compiled, WhatGccComputesLiesInTheProvedRanges) {
  const std::vector<Subject> all = subjects(24, 0);
  std::vector<std::vector<Trace>> builds{compile_and_run(all, "-ffp-contract=off")};
  if (const std::optional<std::string> flags = fusing_flags()) {
    builds.push_back(compile_and_run(all, *flags));
    EXPECT_TRUE(builds[0] != builds[1]) << "nothing was fused";
  }
  std::size_t ranges = 0;
  std::size_t finite = 0;
  for (std::size_t k = 0; k < all.size(); ++k) {
    SCOPED_TRACE(all[k].twins.imp);
    const FileReport report = analyze(all[k].twins.imp, "twin.imp", {.effort = 0.05});
    ASSERT_EQ(report.status, Status::Analysed) << report.diagnostics.at(0).message;
    for (const std::vector<Trace>& traces : builds) expect_within(traces.at(k), report);
    for (const VariableBound& bound : report.loops.at(0).bounds) {
      ranges += bound.integer ? 0 : 1;
      finite += !bound.integer && bound.high.value_or(1e30) < 1e30 ? 1 : 0;
    }
  }
  EXPECT_GT(finite, ranges / 2);
}

}  // namespace
}  // namespace ellcone::compiled
