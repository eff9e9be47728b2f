// Where refused programs are refused, and what is said.
#include <gtest/gtest.h>

#include "syntax/outline.hpp"

namespace ellcone::syntax {
namespace {

struct Case {
  std::string source;
  std::string start;  ///< Of the refusal.
  std::string hint;   ///< Somewhere in it.
};

void expect_refusals(std::initializer_list<Case> cases) {
  for (const auto& [source, start, hint] : cases) {
    const std::string said = refusal("real x, v[2]; int k; const A = [[1, 2], [3, 4]];\n" + source);
    EXPECT_TRUE(said.starts_with(start) && said.find(hint) != std::string::npos) << source << "\n" << said;
  }
}

TEST(Errors, Syntax) {
  expect_refusals({
      {"x = 1\nx = 2;", "2:6: expected ';', found 'x'", "semicolon is missing"},
      {"x = 1\n(x, k) = (1, 2);", "2:6: expected ';'", "semicolon is missing"},
      {"{ x = 1 }", "2:8: expected ';'", "semicolon is missing"},
      {"x = 1", "2:6: expected ';', found the end of the file", "semicolon"},
      {"if (x > 0) then x = 1;", "2:17:", "no 'then'"},
      {"if x > 0 then x = 1;", "2:4: expected '('", "parentheses"},
      {"while (x > 0) do\n x = 1; done", "3:2:", "no 'do' or 'done'"},
      {"while (x > 0) x = 1; done", "2:26:", "no 'do' or 'done'"},
      {"for i from 0 to 9 do x = 1;", "2:22:", "no 'do' or 'done'"},
      {"whlie (x > 0) {}", "2:7:", "did you mean 'while'"},
      {"rael y;", "2:6:", "did you mean 'real'"},
      {"x = sqr(x);", "2:8:", "did you mean 'sqrt'"},
      {"x = erf(x);", "2:8:", "'erf' is not a function"},
      {"x = pow(x, 2);", "2:8:", "'x^2'"},
      {"x = x**2;", "2:7: expected an expression", "'x^2'"},
      {"x = x²;", "2:6: expected ';', found the character U+00B2", "'x^2'"},
      {"x = 2x;", "2:6:", "'2*x'"},
      {"x = 0,5;", "2:6:", "decimal comma, write '0.5'"},
      {"real y = 0,5;", "2:12:", "decimal comma, write '0.5'"},
      {"if (x < 1,5) skip;", "2:10:", "decimal comma, write '1.5'"},
      {"if (x = 1) skip;", "2:7:", "compare with '=='"},
      {"if (x =< 1) skip;", "2:7:", "'<='"},
      {"x == 1;", "2:3:", "assign with '='"},
      {"if (x > 0 & k > 0) skip;", "2:15:", "'&&'"},
      {"x = x < 1;", "2:5:", "not a number"},
      {"const int n = 1;", "2:7: expected a name", "has no type"},
      {"real if;", "2:6: expected a name", "keyword"},
      {"real w[2] = {1, 2};", "2:13:", "square brackets"},
      {"for i in 0..3 {}", "2:7: expected 'from'", "for i from 0 to 9"},
      {"else x = 1;", "2:1: expected a statement", "must follow"},
      {"{ {\n}", "3:2: expected a statement or '}'", "'{' on line 2 is never closed"},
      {"while () {}", "2:8: expected a condition", ""},
      {"x = 1; /* a", "2:8: this comment is never closed", ""},
      {"x = \x01 1;", "2:5: expected an expression, found the character U+0001", ""},
  });
}

TEST(Errors, Names) {
  expect_refusals({
      {"real speed; x = sped;", "2:17: 'sped' is not declared", "did you mean 'speed'"},
      {"while (True) {}", "2:8: 'True' is not declared", "did you mean 'true'"},
      {"y += 1;", "2:1: 'y' is not declared", ""},
      {"y[0] = 1;", "2:1: 'y' is not declared", ""},
      {"real y = y;", "2:10: 'y' is not declared", ""},
      {"{ real y = y; y = 1; }", "2:12: 'y' is not declared", ""},
      {"x = y; real y; y = 1;", "2:5: 'y' is read before it is declared", ""},
      {"{ real t; } x = t;", "2:17: 't' is not declared", "end of its block"},
      {"int x;", "2:5: 'x' is already declared, on line 1", ""},
      {"{ y = 1; } real y;", "2:17: 'y' is already declared", "first assignment"},
      {"A = 1;", "2:1: cannot change 'A'", ""},
      {"for i from 0 to 1 i++;", "2:19: cannot change 'i'", ""},
      {"pick i in 0..1; havoc i;", "2:23: cannot change 'i'", ""},
      {"(x, x) = (1, 2);", "2:5: 'x' is written twice", ""},
      {"(v[1], v[2 - 1]) = (1, 2);", "2:8: 'v' is written twice", ""},
      {"(v[0], v) = (1, 2);", "2:8: 'v' is written twice", ""},
      {"break;", "2:1: 'break' is not inside a loop", ""},
  });
}

TEST(Errors, TypesAndShapes) {
  expect_refusals({
      {"k = x;", "2:5: a value assigned to an 'int' must be an integer", ""},
      {"k /= 2;", "2:3: a value assigned to an 'int'", "exact division"},
      {"k = x % 2;", "2:5: an operand of '%' must be an integer", ""},
      {"k = randint(0, 1.5);", "2:16: an argument of 'randint' must be an integer", ""},
      {"for i from 0 to x {}", "2:17: an end of a loop's range must be an integer", ""},
      {"if (0 < x < 1) {}", "2:11: comparisons cannot be chained", "&&"},
      {"if (k) {}", "2:5: expected a condition", "!= 0"},
      {"x = (k > 0);", "2:6: expected a number", ""},
      {"assert(v < 1);", "2:8: a side of a comparison must be a scalar", "norm"},
      {"x = [[1, 2]]*v;", "2:5: cannot assign a vector of 1 to a scalar", "[0]"},
      {"v = [0,5, 1];", "2:5: cannot assign a vector of 3 to a vector of 2", "decimal comma"},
      {"y = A;", "2:5: cannot assign a 2x2 matrix", ""},
      {"v = v + 1;", "2:7: '+' needs equal shapes", ""},
      {"v = v*A;", "2:6: cannot multiply a vector of 2 by a 2x2 matrix", ""},
      {"v = A*[1, 2, 3];", "2:6: cannot multiply", ""},
      {"v = 1/v;", "2:7: a divisor must be a scalar", ""},
      {"const B = [[1, 2], [3]];", "2:20: this is a vector of 1", ""},
      {"const B = [[A]];", "2:11: lists go no deeper", ""},
      {"real m[2][2];", "2:6: a variable is a scalar or a vector", ""},
      {"real w[0];", "2:8: a size must be at least 1", ""},
      {"x = rand(0,1, 0,2);", "2:5: 'rand' takes 2 arguments, not 4", "decimal comma"},
      {"(x, k) = (1, 2, 3);", "2:1: the left side has 2", ""},
      {"x[0] = 1;", "2:2: a scalar has no elements", ""},
      {"v[2] = 1;", "2:3: index 2 is out of range", "from 0 to 1"},
      {"x = A[0][-1];", "2:10: index -1 is out of range", ""},
      {"pick e in {rand(0, 1)};", "2:12: a value to pick cannot be random", ""},
  });
}

TEST(Errors, MachineArithmetic) {
  expect_refusals({
      {"int16 y = x;", "2:11: a value of type 'int16' must be an integer", "'floor'"},
      {"k = x >> 1;", "2:5: an operand of '>>' must be an integer", ""},
      {"k = k & v;", "2:9: an operand of '&' must be a scalar", ""},
      {"k = k << -1;", "2:10: a shift count cannot be negative", ""},
      {"k = uint8(x);", "2:11: an argument of 'uint8' must be an integer", ""},
      {"k = div(k);", "2:5: 'div' takes 2 arguments, not 1", ""},
      {"bool b = k;", "2:10: a 'bool' takes a condition", "!= 0"},
      {"bool b = true; b++;", "2:16: a 'bool' takes a condition", ""},
      {"x = k > 0 ? true : 1;", "2:13: expected a number", "? 1 : 0"},
      {"x = 1 + true;", "2:9: expected a number", ""},
      {"x = k ? 1 : 2;", "2:5: expected a condition", ""},
      {"v = * ? v : -v;", "2:9: a side of '?:' must be a scalar", ""},
      {"x = * ? 1;", "2:10: expected ':'", ""},
      {"bool b[2]; if (b) skip;", "2:16: a condition must be a scalar", ""},
  });
}

TEST(Errors, Functions) {
  expect_refusals({
      {"real f(real a) { return f(a); } x = f(1);", "2:25: 'f' is called while it runs", "loop"},
      {"void f() { g(); } void g() { f(); }", "2:12: 'g' is called while it runs", "no recursion"},
      {"real f() { if (*) return 1; }", "2:29: 'f' may come to its end without a value", ""},
      {"real f() { while (true) { if (*) break; return 1; } }", "2:53: 'f' may come to its end", ""},
      {"real f() { return; }", "2:12: this function must return a value", ""},
      {"void f() { return 1; }", "2:12: a 'void' function cannot return a value", ""},
      {"real f() { return v; }", "2:19: this function returns a scalar", "real[2] f("},
      {"void f() {} x = f();", "2:17: 'f' is 'void'", ""},
      {"void f() {} void f() {}", "2:18: 'f' is already defined", ""},
      {"{ void f() {} }", "2:3: a function cannot be defined inside a block", ""},
      {"x = g(); void f() { real g() { return 1; } }", "2:21: a function cannot be defined inside", ""},
      {"void f(real a) {} f();", "2:19: 'f' takes 1 argument, not 0", ""},
      {"void f(real a, int a) {}", "2:20: 'a' is already declared", ""},
      {"void f(real a) {} f(v);", "2:21: the parameter 'a' is a scalar, but this is a vector of 2", ""},
      {"void f(real a[]) {} f(x);", "2:23: the parameter 'a' is an array", ""},
      {"void f(int a) {} f(x);", "2:20: a value assigned to an 'int'", ""},
      {"void f(real &a) {} f(x + 1);", "2:22: a reference needs a variable", ""},
      {"void f(real &a) {} f(-x);", "2:22: a reference needs a variable", ""},
      {"void f(real &a) {} f(k);", "2:22: the reference 'a' has type 'real', but this has type 'int'", ""},
      {"void f(int16 &a) {} f(k);", "2:23: the reference 'a' has type 'int16'", ""},
      {"void f(int &a) {} f(A[0][0]);", "2:21: cannot change 'A'", ""},
      {"void f(int n) { real w[n]; } f(k);", "2:24: a size must be constant", "call on line 2"},
      {"void f() { x = t; } { real t; f(); }", "2:16: 't' is not declared", ""},
      {"void f() { break; } while (*) f();", "2:12: 'break' is not inside a loop", ""},
      {"real f() { return rand(0, 1); } const c = f();", "2:43: the value of a 'const' must be constant", ""},
      {"real gain(real a) { return a; } x = gian(1);", "2:41:", "did you mean 'gain'"},
      {"abs(x);", "2:1: the value of 'abs' is not used", ""},
      {"return x;", "2:8:", "belongs in a function"},
      {"int main() { return 0; }", "2:5: 'main' is never called", "main();"},
      {"real f(real a);", "2:15: expected '{'", "no prototypes"},
      {"real f(a) {}", "2:8: expected a type", ""},
  });
}

TEST(Errors, WhatCHasIsNamed) {
  expect_refusals({
      {"do { x = 1; } while (x < 1);", "2:4:", "no 'do' loop"},
      {"do x++; while (x < 1);", "2:4:", "no 'do' loop"},
      {"switch (k) { case 0: break; }", "2:8:", "no 'switch'"},
      {"struct P { real a; };", "2:8:", "no 'struct'"},
      {"typedef real T;", "2:9:", "no 'typedef'"},
      {"enum { a, b };", "2:6:", "no 'enum'"},
      {"x = p->a;", "2:7:", "no '->'"},
      {"p->a = 1;", "2:2:", "no '->'"},
      {"x = p.a;", "2:6:", "no 'struct'"},
      {"k = (int)x;", "2:6:", "no casts"},
      {"k = int(x);", "2:5:", "no casts"},
      {"x = (float) k;", "2:6:", "no casts"},
      {"k = (int16)k;", "2:12:", "no casts"},
      {"k = (int16_t)(k + 1);", "2:14:", "no casts"},
      {"k = (unsigned int)k;", "2:15:", "no casts"},
      {"k = (int16) -k;", "2:6:", "no casts"},
      {"int16_t y = 0;", "2:9:", "no 'int16_t'; write 'int16'"},
      {"void f(uint8_t a) {}", "2:8:", "no 'uint8_t'; write 'uint8'"},
      {"const int32_t n = 1;", "2:15:", "no 'int32_t'"},
      {"const int32 n = 1;", "2:13:", "has no type"},
      {"unsigned int y;", "2:10:", "no 'unsigned'"},
      {"long y;", "2:6:", "'int32' or 'int64'"},
      {"static float y;", "2:8:", "no 'static'"},
      {"volatile int16 y;", "2:10:", "no 'volatile'"},
      {"goto out;", "2:6:", "no 'goto'"},
      {"out: x = 1;", "2:4:", "no labels"},
      {"k = ~k;", "2:5:", "no '~'"},
      {"k ^= 1;", "2:3:", "xor(x, y)"},
      {"void f(real *a) {}", "2:13:", "no pointers"},
      {"void f(real &a) {} f(&x);", "2:22:", "no pointers"},
      {"k = sizeof(v);", "2:11:", "no 'sizeof'"},
      {"k = 10UL;", "2:7:", "no suffix"},
      {"k = 0xFFu;", "2:6:", "no suffix"},
      {"k = 0b101;", "2:6:", "no binary literals"},
      {"x = expf(x);", "2:9:", "write 'exp'"},
  });
}

TEST(Errors, Constants) {
  expect_refusals({
      {"const c = 2*x;", "2:13: the value of a 'const' must be constant, but 'x'", ""},
      {"const c = rand(0, 1);", "2:11: the value of a 'const' must be constant", ""},
      {"real w[floor(sqrt(2))];", "2:14:", "not a rational number"},
      {"const c = 2*pi; real w[floor(c)];", "2:30:", "'c' is not a rational 'const'"},
      {"const c = pi; c = 1;", "2:15: cannot change 'c'", ""},
      {"const c = pi*x;", "2:14: the value of a 'const' must be constant, but 'x'", ""},
      {"const c = pi*rand(0, 1);", "2:14:", "drawn anew"},
      {"const c = * ? 1 : 2;", "2:11:", "drawn anew"},
      {"const c = log(0);", "2:11:", "has no value"},
      {"const c = sqrt(-1);", "2:11:", "has no value"},
      {"const c = div(1, 0);", "2:11: division by zero", ""},
      {"const c = 1/(1 - 1);", "2:12: division by zero", ""},
      {"const c;", "2:7: a constant needs a value", ""},
      {"real w[k];", "2:8: a size must be constant", ""},
      {"x = x^k;", "2:7: an exponent must be constant", ""},
      {"x = x^0.5;", "2:7: an exponent must be an integer", ""},
      {"x = x^-1;", "2:7: an exponent cannot be negative", "1/x^2"},
  });
}

}  // namespace
}  // namespace ellcone::syntax
