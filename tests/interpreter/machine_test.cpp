// Machine arithmetic and functions, as they run.
#include <gtest/gtest.h>

#include <sstream>

#include "interpreter/execution.hpp"
#include "run/trace.hpp"

namespace ellcone::run {
namespace {

void expect_all_checks_hold(std::initializer_list<const char*> programs) {
  for (const char* text : programs) {
    const Execution run(text);
    EXPECT_EQ(run.outcome.ending, Ending::Exit) << text;
    EXPECT_FALSE(run.seen.checks.empty()) << text;
    EXPECT_EQ(run.seen.checks, std::string(run.seen.checks.size(), 'T')) << text;
  }
}

TEST(Machine, Integers) {
  expect_all_checks_hold({
      "int a = -7, n = 1; assert(a >> n == -4 && a << n == -14 && div(a, 2) == -3 && a >> 100*n == -1);",
      "int a = -6; assert(a & 0xFF == 250 && a | 3 == -5 && xor(a, -1) == 5);",
      "int a = 1; a <<= 100; a |= 5; assert(a == 2^100 + 5 && -a >> 100 == -2 && a & 7 == 5 && div(-a, 2^99) "
      "== -2);",
      "int a = 2^52 - 1; assert(a << 1 == 2^53 - 2 && (a << 2) + 1 == 2^54 - 3 && a >> (a*a) == 0);",
      "int a = 40000; assert(int16(a) == -25536 && uint16(-a) == 25536 && int8(a) == 64 && uint32(-a) == "
      "2^32 - a);",
      "int a = 2^63; assert(int64(a) == -a && uint64(-1 - a) == a - 1 && int32(a + 1) == 1);",
      "uint64 a = 2^64 - 2; a++; int64 b = -2^63 + 1; b--; assert(a + 2*b == -1);",
      "real x = -2.5; assert(floor(x) == -3 && ceil(x) == -2 && trunc(x) == -2 && round(x) == -3 && "
      "round(-x) == 3);",
      "real x = -1/3; assert(floor(x) == -1 && ceil(x) == 0 && round(x + 1) == 1 && floor(100*pi) == 314);",
      "double x = 0.3; int n = floor(x/0.1); assert(n == 2);",
      "double x = 0.3; int v[4] = 0; v[floor(x/0.1)] = 1; assert(v[2] == 1);",
  });
}

TEST(Machine, ValuesAndConditions) {
  expect_all_checks_hold({
      "real x = 0.1; assert(float(x) == 13421773/2^27 && double(x) == 3602879701896397/2^55);",
      "int a = 2^60 + 2^36 + 1; double d = float(a); assert(d == 2^60 + 2^37);",
      "real x = 0; real y = 1 + (x == 0 ? 2 : 1/x) + (x > 0 || x < -1 ? 10 : 20); assert(y == 23);",
      "bool a = true, b = !a, v[2] = [a && b, 1 < 2]; b |= v[1]; assert(b && !v[0] && a == b && a != false);",
      "real x = 1; assert(abs(tan(x) - 1.5574077246549) < 1e-13 && abs(4*atan(x) - pi) < 1e-30 && pi - pi == "
      "0);",
      "real x = 1; assert(abs(exp(x) - 2.718281828459045) < 1e-15 && log(x) == 0 && abs(log(exp(x)) - 1) < "
      "1e-30);",
      "real x = 1; assert(abs(tanh(x) - 0.7615941559557649) < 1e-15 && tanh(x - 1) == 0 && exp(-1e9*x) < "
      "1e-99);",
      "const R = 2*[[cos(1), -sin(1)], [sin(1), cos(1)]]; real v[2] = R*[3, 4]; assert(abs(norm(v) - 10) < "
      "1e-30);",
  });
}

TEST(Machine, ARunStopsAtAFailedCheck) {
  for (const auto& [text, kind] : std::initializer_list<std::pair<std::string, CheckKind>>{
           {"int8 a = 127; a++;", CheckKind::Overflow},
           {"uint64 a = 0; a--;", CheckKind::Overflow},
           {"int8 v[2] = [0, 100]; v *= 2;", CheckKind::Overflow},
           {"void f(uint8 a) {} f(256);", CheckKind::Overflow},
           {"uint8 f() { return -1; } f();", CheckKind::Overflow},
           {"real x = 1e39; x = float(x);", CheckKind::Overflow},
           {"float x = 1e30; x = exp(x);", CheckKind::Overflow},
           {"float x = 1e30; bool b = x*x > 0;", CheckKind::Overflow},
           {"int8 i = 2, v[2] = 0; v[i] = 0;", CheckKind::Subscript},
           {"int8 i = -1; real x = [[1, 2]][0][i];", CheckKind::Subscript},
           {"int i = 2, v[2] = 0; void f(int &a) {} f(v[i]);", CheckKind::Subscript},
           {"int n = -1; n = 1 << n;", CheckKind::Shift},
           {"int n = 0; n = div(1, n);", CheckKind::Division},
           {"real x = 0; x = log(x);", CheckKind::Logarithm},
       }) {
    const Execution run(text + "assert(false);");
    EXPECT_EQ(run.outcome.ending, Ending::CheckFailed) << text;
    ASSERT_EQ(run.outcome.failures.size(), 1U) << text;
    EXPECT_EQ(run.program.checks[run.outcome.failures[0].check].kind, kind) << text;
  }
  EXPECT_EQ(Execution("int n = 2^40; n = 1 << n;").outcome.ending, Ending::TooLarge);
  EXPECT_EQ(Execution("real x = 1e30; x = exp(x);").outcome.ending, Ending::TooLarge);
}

TEST(Machine, AnyValueOfASizedTypeIsInItsRange) {
  EXPECT_EQ(Execution("int8 a;", {{0, {-128}}}).value("a").low(), -128);
  EXPECT_EQ(Execution("int8 a;", {{0, {128}}}).outcome.ending, Ending::Refused);
  EXPECT_EQ(Execution("bool a;", {{0, {2}}}).outcome.ending, Ending::Refused);
}

TEST(Functions, PassValuesAndReferences) {
  expect_all_checks_hold({
      "real f(real a) { a *= 2; return a + 1; } real x = 1; assert(f(f(x)) + f(2) == 12 && x == 1);",
      "void f(int &a, int &b) { a++; b *= 2; } int x = 1; f(x, x); assert(x == 4);",
      "int i = 0, v[2] = 0; void f(int &a) { i++; a = 5; } f(v[i]); assert(v[0] == 5 && v[1] == 0);",
      ("void g(real &b) { b++; } void f(real &a[2], int k) { g(a[k]); }"
       "real v[2] = 0; f(v, 1); assert(v[1] == 1);"),
      "void g(int &b) { b++; } int f(int a) { g(a); return a; } assert(f(1) == 2);",
      "real[2] f(real v[2]) { v[0] = 7; return -v; } real w[2] = 1; assert(f(w)[0] == -7 && w[0] == 1);",
      "real f(int n, real v[n]) { real w[n] = v; return w[n - 1]^n; } assert(f(2, [1, 3]) == 9);",
      "real f(real A[][], real v[]) { return (A*v)[0]; } assert(f([[1, 2]], [3, 4]) == 11);",
      "real f(float a) { return a; } assert(f(0.1) == float(0.1));",
      ("bool odd(int a) { return a & 1 == 1; } int f(bool b) { return b ? 1 : 2; } assert(f(odd(3)) == 1 && "
       "!odd(2));"),
      "real x = 1; real f(void) { return x; } { real x = 2; assert(f() == 1); }",
      "{ real y = 2; f(); assert(y == 2); } assert(y == 1); void f() { y = 1; }",
      "real clamp(real a) { return 2*a; } real exp = 3; assert(clamp(exp) == 6);",
  });
}

TEST(Functions, ReturnLeavesLoopsAndOnlyItsOwnCall) {
  expect_all_checks_hold({
      ("int root(int a) { for i from 0 to inf { while (true) { if (i*i >= a) return i; break; } } }"
       "int f(int a) { if (root(a) > 3) return -1; return root(a) + 10; }"
       "int s = 0; for k from 8 to 10 s += f(k); assert(s == 25);"),
      "int n = 0; void f() { for (;;) { n++; if (n > 2) return; continue; } n = 9; } f(); f(); assert(n == "
      "4);",
  });
}

TEST(Functions, AreCalledInOrderAndOnlyWhenReached) {
  const std::string next = "int n = 0, v[4] = 0; int next() { n++; v[0] = n; return n; }";
  for (const char* text : {
           "assert(n + 10*next() + 100*n + 1000*next() == 2110);",
           "assert(v[n] + next() == 1 && (n > 0 ? v[n - 1] : 0) + next() == 3);",
           "int w[3] = [n, next(), n]; assert(w[0] == 0 && w[2] == 1 && n < next() && n << next() == 16);",
           "int f(int a, int b) { return 10*a + b; } assert(f(n, next()) == 1 && min(n, next()) == 1);",
           "if (n > 0 && next() > 0) skip; if (n == 0 || next() > 0) skip; assert(n == 0);",
           "bool b = next() > 1 || next() > 1 || next() > 1; assert(b && n == 2);",
           ("int a = n > 0 ? next() : -1; int b = n == 0 ? next() : next() + 5;"
            "assert(a == -1 && b == 1 && n == 1);"),
           "int s = 0; while (next() < 5) { if (n == 2) continue; s += n; } assert(s == 8 && n == 5);",
           "int s = 0; for (next(); n < 4; next()) s += n; assert(s == 6);",
           "int s = 0; for k from n to next() + 1 s++; assert(s == 3 && n == 1);",
           "n += next(); assert(n == 2);",
           "v[next()] = next(); assert(v[2] == 1); n = 0; v[next()] += next(); assert(v[2] == 2);",
           "v[next()] = n; assert(v[1] == 0);",
           "int w[3] = next(); w += next(); assert(w[0] == 5 && w[2] == 9);",
       }) {
    expect_all_checks_hold({(next + text).c_str()});
  }
}

TEST(Functions, ALoopInAStepCountsTowardsTheLimit) {
  const Execution run("void f() { while (true); } for (;; f()); assert(false);", {}, {.steps = 10});
  EXPECT_EQ(run.outcome.ending, Ending::OutOfSteps);
  EXPECT_EQ(run.seen.checks, "");
}

TEST(Functions, ACounterexampleTellsTheCallsApart) {
  const std::string text = R"(
    real noise() { return rand(0, 1); }
    void limit(real a) { while (*) skip; assert(a < 1); }
    limit(noise()); limit(noise()); limit(noise());)";
  const Execution run(text, {{0, {fraction(1, 2)}}, {2, {1}}});
  ASSERT_EQ(run.outcome.failures.size(), 1U);
  std::ostringstream csv;
  trace_replay(run.program, counterexample_of(run.program, run.outcome, run.outcome.failures[0]), csv);
  EXPECT_EQ(csv.str(), "step,event,line,a\n1,loop,3,0.5\n2,loop,3,1\n2,failed,3,1\n");
}

}  // namespace
}  // namespace ellcone::run
