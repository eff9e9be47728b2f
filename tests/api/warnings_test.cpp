// Text that means something else in C gets a warning, and text that does not stays silent.
#include "api/programs.hpp"
#include "run/trace.hpp"
#include "syntax/parse.hpp"

namespace ellcone::testing {
namespace {

std::vector<Diagnostic> warnings_about(const std::string& text, Arithmetic real_as = Arithmetic::Real) {
  std::vector<Diagnostic> warnings = analysed(text, {.real_as = real_as}).diagnostics;
  std::erase_if(warnings, [](const Diagnostic& diagnostic) { return diagnostic.code.empty(); });
  return warnings;
}

/// In each text, an '@' marks the place of the one warning.
void expect_warning(const std::string& code, std::initializer_list<std::string> texts,
                    Arithmetic real_as = Arithmetic::Real) {
  for (std::string text : texts) {
    SCOPED_TRACE(text);
    const std::size_t mark = text.find('@');
    const std::string before = text.substr(0, mark);
    const std::vector<Diagnostic> warnings = warnings_about(text.erase(mark, 1), real_as);
    EXPECT_EQ(warnings.size(), 1U);
    for (const Diagnostic& warning : warnings) {
      EXPECT_EQ(warning.code, code);
      EXPECT_EQ(warning.severity, Severity::Warning);
      EXPECT_EQ(warning.position.line, std::ranges::count(before, '\n') + 1);
      EXPECT_EQ(warning.position.column, static_cast<int>(mark - before.rfind('\n')));
      EXPECT_NE(warning.hint, "");
    }
  }
}

void expect_silence(std::initializer_list<std::string> texts, Arithmetic real_as = Arithmetic::Real) {
  for (const std::string& text : texts) {
    for (const Diagnostic& warning : warnings_about(text, real_as))
      ADD_FAILURE() << text << "\n" << warning.message;
  }
}

TEST(Warnings, PreprocessorDirectives) {
  expect_warning(
      "preprocessor-directive",
      {"real x = 0;\n@#ifdef A\nx = 1;\n#endif", "real x = 0;\n  @#if 0\nx = 1;\n  #endif // A",
       "real x;\n@# if defined(A)\n# else\nx = 1;\n# endif", "real x;\n@#if 1\n#else\nx = 1;\n#endif",
       "real x;\n@#ifndef A\n# if the input is large\nx = 1;\n#endif", "@#define float double\nfloat x;",
       "// /*\n@#define N 4\nN = 3;"});
  expect_silence({"# if it is large\nreal x;\n# else it is small\n# define x as the state",
                  "#include <math.h>\nfloat x;", "#define UNUSED 1\nfloat x;",
                  "#ifndef N\n#define N 4\n#endif\nfloat x;", "#if 1\nfloat x;\n#endif",
                  "/*\n#if 0\n*/ float x; /*\n#endif\n*/"});
}

TEST(Warnings, MachineArithmetic) {
  expect_warning("compared-bits", {"int8 k; if (@k & 1 == 0) skip;", "int8 k; assume(3 != @k >> 1 | 1);"});
  expect_warning("integer-division", {"int8 k; float y = k > 0 ? k@/2 : 0;",
                                      "float f(int a) { return a@/2; } float y = f(1) + f(3);"});
  expect_warning("exact-integer", {"int n = @floor(0.3/0.1);"});
  expect_warning("exact-condition", {"int8 k; bool b = @k*0.1 <= 0.3;"});
  expect_silence({"int8 k; if ((k & 1) == 0 || k >> 1 == 0) k = floor(k/2) + div(k, 4);",
                  "const c = cos(1); float x = 0.5*c; int16 n = round(100*x); x = floor(x)/2;"});
}

TEST(Warnings, ImplicitDeclarations) {
  const std::string misspelt = "float integral = 0; intergal = integral + 1;";
  EXPECT_EQ(warnings_about(misspelt).at(0).hint, "did you mean 'integral'? If not, declare it");
  expect_warning("implicit-declaration",
                 {"float integral = 0; @intergal = integral + 1;", "level = 0; @levle = level + 1;",
                  "real sum = 0; total = @total + sum;", "float x = 1; @t = x*x; x = t;"});
  expect_silence({"x = 0; y = x + 1;", "state1 = 0; state2 = state1;", "vx = 1; vy = vx;", "x = 1;",
                  "real x = 1; t = 2*x; x = t;"});
}

TEST(Warnings, IntegerDivision) {
  expect_warning(
      "integer-division",
      {"float y = 1; y = y - 1@/8*y;", "int i = 3; double x = i@/2;", "int i = 3; if (i@/2 > 1) i = 0;",
       "const a = 1@/8; float y = a;", "const a = 1@/8, b = [2*a, 1]; float y = b[0];",
       "const n = 8; float y = 1@/n;", "int n = 1@/2*4;", "float y = rand(0, 1@/2);",
       "float y = 0; assert(y <= 1@/2);", "double x = 0; for i from 1 to 3 x += 1@/i;"});
  expect_warning("integer-division", {"real y = 1@/3;"}, Arithmetic::Float);
  EXPECT_TRUE(warnings_about("float y = -7/2;").at(0).message.ends_with("gets -3 for -3.5"));
  expect_silence({"real y = 1/3; int i = 3; if (i/2 > 1) y = 0;",
                  "float y = 1; y = y/8 + 1.0/8 + 1/8.0f + 8/2;", "const n = 8.0; float y = 1/n;",
                  "const a = 1/8; float y = 0; real z = a + 1/3;",
                  "int i = 3; double x = i*(i + 1)/2 + (i - i % 4)/4 + 1.0*i/2;", "float y = rand(0, 1)/2;"});
}

TEST(Warnings, Notation) {
  expect_warning("integer-power",
                 {"float y = 2@^10;", "int i = 0; i = i@^1;", "const n = 2@^4; float y = n;"});
  expect_warning("octal-literal", {"int i = @010;", "float y = @0017;"});
  expect_warning("negated-comparison", {"int i = 0; if (@!i < 1) i = 1;"});
  expect_silence({"float y = 2.0^10; y = y^2;", "real y = 2^10 + 010; if (!y < 1) y = 0;",
                  "float y = 007 + 0 + 00 + 010.0 + 09 + 100;", "float y = abs(-0.5);",
                  "int i = 0; if (!(i < 1) || not i < 1 || !true) i = 1;"});
}

TEST(Warnings, ExactConditions) {
  expect_warning(
      "exact-condition",
      {"double x = 0; for (int i = 0; @i*0.1 <= 0.3; i++) x += 1;", "float x; if (@0.1 + 0.2 == 0.3) x = 0;",
       "const n = 0.3/0.1; int i = 0; while (i > 9 || @i <= n) i++;", "int i; if (@i/10.0 < i) i = 0;"});
  expect_silence({"real x = 0; for (int i = 0; i*0.1 <= 0.3; i++) x += 1;",
                  "float x; if (0.1 + 0.2 < 1) x = 0;",
                  "int i; if (i*1.5 + 0.25 <= 0.3 || i < 2.7 || i > 1e3) i = 0;",
                  "float x = 0; if (x*0.1 <= 0.3) x = 0;"});
}

TEST(Warnings, ExactAssumptions) {
  expect_warning("exact-assumption", {"double d; assume(@d <= 0.1);", "float x; assume(@x == 0.1f);",
                                      "double d; assume(!(@d > 0.1));", "double d, e; assume(@d + e <= 1);"});
  expect_silence({"real d; assume(d <= 0.1);", "double d; assume(d >= 0.1 && d <= 0.125);",
                  "float x; assume(abs(x) <= 0.1);", "float x, y; assume(x < y && x - y < 0);"});
}

TEST(Warnings, ExactAssertions) {
  expect_warning("exact-assertion",
                 {"float x = 0.1f; assert(@x <= 0.1f);", "double v[2] = 0.1; assert(@v[1] == 0.1);",
                  "double d = 0.3; assert(@d < 0.3);", "double d = 1, e = -1e-20; assert(@d + e < 1);"});
  expect_silence({"real x = 0.3; assert(x*0.1 < 0.3);", "float x = 0.1f; assert(x <= 0.1);",
                  "double d = 0; assert(abs(d) <= 0.1 && d >= -0.3);", "double d = 5; assert(d*0.3 <= 0.1);",
                  "float x = 1; assert(abs(x - 3) <= 100);", "float x = 1; assert(x < 1.01);"});
}

TEST(Warnings, ExactIntegers) {
  expect_warning("exact-integer",
                 {"int n = 0.3@/0.1;", "const k = 0.3/0.1; int n = @k;", "int n; n = 4097.0f@*4097.0f;"});
  EXPECT_TRUE(warnings_about("int n = 0.3/0.1;").at(0).message.ends_with("gets 2 for 3"));
  expect_silence({"int n = 1e3; n = 0.5*4; n = 1e6*n; n = 1/0.1;", "real x; int n = 0.3/0.1;"});
}

TEST(Warnings, ExactConstants) {
  expect_warning("exact-constant", {"const @c = 0.1*3; double d = c;", "const @c = 1 - 0.999f; float x = c;",
                                    "const a = 0.1, @v = [1, a + 0.2]; double d = v[1];"});
  expect_silence({"const c = 0.1*3; float x = c;",
                  "const c = 0.1, h = c/2, t = 0.1f; double d = c*h; float x = t;",
                  "const c = 0.1*3; double d = 0; real x = c;"});
}

TEST(Warnings, NarrowRounding) {
  const std::string overflows = "float g = 2; double d = 1e40; @d = d*g;";
  const std::string absorbs = "float g = 1; double d = g + 1e-9; @assert(d > 1);";
  expect_warning("narrow-rounding", {overflows, absorbs});
  expect_silence({"float g = 2, x = 3e38f; x = x*g;", "float g = 2; double d = 1e308; d = d*g;",
                  "float g = 1; double d = g + 1e-9f; assert(d > 1);"});
}

TEST(Warnings, CounterexamplesRoundAsCDoesAndReplay) {
  // Only C's rounding fails the first. Only the narrowest fails the second, as in a report of an earlier
  // release.
  for (const char* claim : {"d <= 1", "d > 1"}) {
    const std::string text = std::string("float g = 1; double d = g + 1e-9; assert(") + claim + ");";
    const FileReport report = analysed(text);
    const CheckReport& check = report.checks.back();
    ASSERT_EQ(check.verdict, Verdict::Violated) << claim;
    const bool as_in_c = claim == std::string("d <= 1");
    EXPECT_EQ(check.counterexample->state.at(0).second, as_in_c ? 1 + 1e-9 : 1);
    EXPECT_EQ(report.diagnostics.empty(), as_in_c);
    std::ostringstream csv;
    EXPECT_EQ(run::trace_replay(syntax::parse(text), *check.counterexample, csv).failures.size(), 1U)
        << claim;
  }
}

}  // namespace
}  // namespace ellcone::testing
