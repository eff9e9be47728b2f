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
      {"x = exp(x);", "2:8:", "'exp' is not a function"},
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
      {"if (x > 0 & k > 0) skip;", "2:11:", "'&&'"},
      {"x = x < 1;", "2:7:", "not a number"},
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
      {"x = v[randint(0, 1)];", "2:7: an index cannot be random", "pick"},
      {"pick e in {rand(0, 1)};", "2:12: a value to pick cannot be random", ""},
  });
}

TEST(Errors, Constants) {
  expect_refusals({
      {"const c = 2*x;", "2:13: the value of a 'const' must be constant, but 'x'", ""},
      {"const c = rand(0, 1);", "2:11: the value of a 'const' must be constant", ""},
      {"const c = sqrt(2);", "2:11:", "not a rational number"},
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
