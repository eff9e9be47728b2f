// Workers that crash or hang, which the real analysis should never do.
#include "cli/batch.hpp"

#include <gmp.h>
#include <gtest/gtest.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>

#include "cli/descriptor.hpp"
#include "cli/wire.hpp"
#include "html/page.hpp"
#include "report/document.hpp"
#include "report/sample.hpp"

namespace ellcone::cli {
namespace {

std::size_t descend(std::size_t depth) {
  const volatile std::size_t kept = depth;
  return kept + 1 == 0 ? 0 : descend(depth + 1) ^ kept;
}

FileReport misbehave(const Input& input) {
  if (input.path == "killed") raise(SIGKILL);
  if (input.path == "exits") _exit(0);
  if (input.path == "aborts") std::abort();
  if (input.path == "calls exit") std::exit(0);
  if (input.path == "throws") throw std::logic_error("escapes");
  if (input.path == "runs long") raise(SIGXCPU);
  if (input.path == "recurses") descend(0);
  if (input.path == "fails to allocate") throw std::bad_alloc();
  if (input.path == "exhausts GMP") {
    const rlimit limit{.rlim_cur = 1 << 30, .rlim_max = 1 << 30};
    setrlimit(RLIMIT_AS, &limit);
    mpz_t number;
    mpz_init2(number, 1UL << 35U);
  }
  while (input.path == "hangs") pause();
  return {.path = input.path, .source = std::string(1 << 20, 'x')};
}

TEST(Wire, LosesNothingThatAReportShows) {
  const auto shown = [](const FileReport& file) {
    return report::to_json({{file}}, {.statistics = true}) + html::render({&file, 1});
  };
  FileReport file = report::sample_report();
  file.method = Method::Paper;
  const std::string bytes = to_wire(file);
  EXPECT_EQ(shown(from_wire(bytes)), shown(file));
  EXPECT_THROW(from_wire(bytes.substr(0, bytes.size() - 1)), std::runtime_error);
}

TEST(Batch, ACrashIsAFaultOfItsFileAlone) {
  for (const std::size_t jobs : {1, 3}) {
    const report::Document document{analyse_batch({{"first"}, {"killed"}, {"exits"}, {"last"}}, misbehave,
                                                  Arithmetic::Real, {.jobs = jobs})};
    std::vector<Status> statuses;
    for (const FileReport& file : document.files) statuses.push_back(file.status);
    EXPECT_EQ(statuses, (std::vector{Status::Analysed, Status::Fault, Status::Fault, Status::Analysed}));
    EXPECT_EQ(document.files[3].path, "last");
    EXPECT_EQ(document.files[3].source.size(), 1U << 20);
    EXPECT_EQ(report::exit_code(document), report::ExitCode::Fault);
  }
}

TEST(Batch, AWorkerTakesFileAfterFileUntilOneStopsIt) {
  const auto who = [](const Input& input) {
    misbehave(input);
    return FileReport{.path = std::to_string(getpid())};
  };
  const std::vector<FileReport> files =
      analyse_batch({{"a"}, {"b"}, {"hangs"}, {"c"}, {"d"}}, who, Arithmetic::Real, {.seconds = 1.5});
  EXPECT_EQ(files.at(0).path, files.at(1).path);
  EXPECT_EQ(files.at(2).path, "hangs");
  EXPECT_NE(files.at(1).path, files.at(3).path);
  EXPECT_EQ(files.at(3).path, files.at(4).path);
}

TEST(Batch, AFileIsNotBlamedForWhatAnEarlierOneLeftBehind) {
  bool is_spoilt = false;
  const auto analysis = [&](const Input& input) {
    if (is_spoilt && input.path == "crashes") std::abort();
    const Status status = std::exchange(is_spoilt, true) ? Status::Fault : Status::Analysed;
    return FileReport{.status = status};
  };
  for (const FileReport& file : analyse_batch({{"a"}, {"b"}, {"crashes"}}, analysis, Arithmetic::Real, {}))
    EXPECT_EQ(file.status, Status::Analysed);
}

TEST(Batch, WorksWithTheStandardDescriptorsClosed) {
  const auto noisy = [](const Input& input) {
    write_all(STDERR_FILENO, "a library's complaint");
    return FileReport{.path = input.path};
  };
  const auto exit_code_without = [&](const std::vector<int>& descriptors) {
    for (const int descriptor : descriptors) close(descriptor);
    return static_cast<int>(
        report::exit_code({analyse_batch(std::vector<Input>(9), noisy, Arithmetic::Real, {.jobs = 2})}));
  };
  for (const std::vector<int>& descriptors : {std::vector{0, 1}, {2}, {0, 1, 2}})
    EXPECT_EXIT(_exit(exit_code_without(descriptors)), testing::ExitedWithCode(0), "");
}

/// The message of the fault that a lone file ends with.
std::string fault_of(const std::string& path) {
  const FileReport file = analyse_batch({{path}}, misbehave, Arithmetic::Real, {}).at(0);
  EXPECT_EQ(file.status, Status::Fault) << path;
  return file.diagnostics.at(0).message;
}

TEST(Batch, ALoneFileThatCrashesStillGetsItsReport) {
  EXPECT_EQ(analyse_batch({{"behaves"}}, misbehave, Arithmetic::Real, {}).at(0).status, Status::Analysed);
  for (const char* path : {"aborts", "calls exit", "throws", "runs long", "recurses", "killed"})
    EXPECT_TRUE(fault_of(path).starts_with("the analyzer crashed on this file: ")) << path;
  EXPECT_EQ(fault_of("fails to allocate"), "the analysis ran out of memory");
}

// AddressSanitizer ends the process in its own way in both cases.
#ifndef __SANITIZE_ADDRESS__
TEST(Batch, AnExhaustedStackOrHeapIsNamed) {
  EXPECT_TRUE(fault_of("recurses").ends_with("may be a stack overflow"));
  EXPECT_EQ(fault_of("exhausts GMP"), "the analysis ran out of memory");
}
#endif

TEST(Batch, WhatALibraryPrintsStaysOutOfTheReport) {
  const auto prints = [](const Input&) {
    std::printf("noise");
    return FileReport{};
  };
  const auto printed = [&](const std::vector<Input>& inputs) {
    testing::internal::CaptureStdout();
    analyse_batch(inputs, prints, Arithmetic::Real, {});
    std::printf("report");
    return testing::internal::GetCapturedStdout();
  };
  EXPECT_EQ(printed({{"first"}, {"second"}}), "report");
  EXPECT_EQ(printed({{"alone"}}), "report");
}

TEST(Batch, AnAnalysisThatNeverEndsClaimsNothing) {
  const Input input{"hangs", "real v[2] = 0;\nwhile (true) assert(v[0] == 0);"};
  const FileReport file = analyse_batch({input}, misbehave, Arithmetic::Real, {.seconds = 1.5}).at(0);
  EXPECT_EQ(file.status, Status::Analysed);
  EXPECT_TRUE(file.exit.reachable);
  ASSERT_EQ(file.checks.size(), 1U);
  EXPECT_EQ(file.checks[0].verdict, Verdict::Unknown);
  EXPECT_EQ(file.checks[0].position.line, 2);
  const VariableBound& bound = file.loops.at(0).bounds.at(1);
  EXPECT_EQ(bound.name, "v[1]");
  EXPECT_FALSE(bound.low || bound.high);
}

}  // namespace
}  // namespace ellcone::cli
