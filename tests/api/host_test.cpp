// The library inside another program: its numerical settings, and its threads.
#include <mpfr.h>

#include <cfenv>
#include <functional>
#include <latch>
#include <thread>

#include "api/programs.hpp"

#ifdef __x86_64__
#include <fpu_control.h>
#include <xmmintrin.h>
#endif

namespace ellcone::testing {
namespace {

/// Between them they use subnormals, rounding, MPFR's constants, CSDP and the parser's errors.
std::vector<std::string> host_programs() {
  return {
      "double a = 1; double x = a + 1e-20; assert(x <= 1);", "real x = rand(0, 1e-310);",
      "real x = 0; while (true) { x = 0.5*x + sin(rand(0, 7)) + 1e-60; assert(x <= 1e60); assert(x < 1.5); }",
      read_file(tests_folder / "corpus/guarded/saturated.imp"), "real x = ;"};
}

/// All that a program's analysis finds, as text that does not depend on the floating-point mode.
std::string findings_on(const std::string& program) {
  const FileReport report = analyze(program, "test.imp", {.certificate = true});
  std::ostringstream text;
  text << report.certificate << report.statistics.sdp_calls << ' ' << report.statistics.lmis_certified;
  for (const Diagnostic& diagnostic : report.diagnostics) text << diagnostic.message;
  return text.str();
}

/// The calling thread's settings and status flags.
std::vector<long> numeric_state() {
  std::vector<long> state{std::fegetround(),
                          std::fetestexcept(FE_ALL_EXCEPT),
                          fegetexcept(),
                          mpfr_get_emin(),
                          mpfr_get_emax(),
                          mpfr_get_default_prec(),
                          mpfr_get_default_rounding_mode(),
                          mpfr_flags_save()};
#ifdef __x86_64__
  fpu_control_t x87 = 0;
  _FPU_GETCW(x87);
  state.insert(state.end(), {x87, _mm_getcsr()});
#endif
  return state;
}

TEST(Host, ItsNumericSettingsChangeNoResultAndAreRestored) {
  const std::vector<std::pair<std::string, std::function<void()>>> settings{
      {"upward", [] { std::fesetround(FE_UPWARD); }},
      {"downward", [] { std::fesetround(FE_DOWNWARD); }},
      {"toward zero", [] { std::fesetround(FE_TOWARDZERO); }},
      {"traps", [] { feenableexcept(FE_ALL_EXCEPT); }},
      {"a raised flag", [] { std::feraiseexcept(FE_DIVBYZERO); }},
      {"MPFR as binary32",
       [] {
         mpfr_set_emin(-148);
         mpfr_set_emax(128);
         mpfr_set_default_prec(24);
         mpfr_set_default_rounding_mode(MPFR_RNDZ);
         mpfr_set_erangeflag();
       }},
#ifdef __x86_64__
      {"flush to zero, denormals are zero", [] { _mm_setcsr(_mm_getcsr() | 0x8040U); }},
      {"x87 in single precision",
       [] {
         const fpu_control_t single = _FPU_DEFAULT & ~_FPU_EXTENDED;
         _FPU_SETCW(single);
       }},
#endif
  };
  for (const std::string& program : host_programs()) {
    const std::string expected = findings_on(program);
    for (const auto& setting : settings) {
      // The settings end with the thread.
      const std::jthread host([&] {
        std::feclearexcept(FE_ALL_EXCEPT);
        setting.second();
        const std::vector<long> before = numeric_state();
        const std::string found = findings_on(program);
        const std::vector<long> after = numeric_state();
        std::fesetenv(FE_DFL_ENV);
        EXPECT_EQ(after, before) << setting.first;
        EXPECT_TRUE(found == expected) << setting.first << ": " << program;
      });
    }
  }
}

TEST(Host, ThreadsGetTheResultsOfASingleThread) {
  const std::vector<std::string> programs = host_programs();
  constexpr std::size_t thread_count = 4;
  std::vector<std::vector<std::string>> found(thread_count, programs);
  // The threads go first and start together, so that they meet while the parser's caches are filling.
  std::latch start(thread_count);
  std::vector<std::jthread> threads;
  threads.reserve(thread_count);
  for (std::vector<std::string>& texts : found) {
    threads.emplace_back([&start, &texts] {
      start.arrive_and_wait();
      for (std::string& text : texts) text = findings_on(text);
    });
  }
  threads.clear();
  for (std::size_t i = 0; i < programs.size(); ++i) {
    const std::string expected = findings_on(programs[i]);
    for (const std::vector<std::string>& texts : found) EXPECT_TRUE(texts[i] == expected) << programs[i];
  }
  EXPECT_GT(analysed(programs[3]).statistics.sdp_calls, 0U);
}

}  // namespace
}  // namespace ellcone::testing
