// What accepted programs become.
#include <gtest/gtest.h>

#include "syntax/outline.hpp"
#include "syntax/parse.hpp"

namespace ellcone::syntax {
namespace {

using Table = std::initializer_list<std::pair<std::string, std::string>>;

std::string names(const Program& program, const std::vector<SymbolId>& scope) {
  std::string text;
  for (const SymbolId id : scope) text += program.symbols[id].name + std::to_string(id) + " ";
  return text;
}

Stmt last_statement(const std::string& source, Arithmetic real_as = Arithmetic::Real) {
  return parse(source, real_as).body.body.back();
}

TEST(Meaning, Trees) {
  for (const auto& [source, expected] : Table{
           {"", ""},
           {"k++; k = 0;", "(set k (sum++ k 1)) (set k 0)"},
           {"x := 1 - 2 + 3*4/5;", "(set x (sum+-+ 1 2 (div (mul 3 4) 5)))"},
           {"x = -x^2;", "(set x (neg (pow2 x)))"},
           {"x = -2^2 + (-2)^2^3;", "(set x (sum++ (neg (pow2 2)) (pow8 -2)))"},
           {"(a, b) = (b, +a);", "(set a b b a)"},
           {"v = [1, 2]; v = v*3; v[1] -= 2; ++v[0];",
            "(set v (list 1 2)) (set v (mul 3 v)) (set v[1] (sum+- (at v 1) 2)) (set v[0] (sum++ (at v 0) "
            "1))"},
           {"real v[2]; v += rand(0, 1);", "(havoc?0 v) (set v (sum++ v (list (rand?1 0 1) (rand?1 0 1))))"},
           {"real x = 1; { real x = x; x--; } havoc x;",
            "(set x#0 1) (block (set x#1 x#0) (set x#1 (sum+- x#1 1))) (havoc?0 x#0)"},
           {"if (*) if (false) skip; else x = 1;", "(if any?0 (if false (block) (set x 1)) (block))"},
           {"x = 0; assume(not x < 1 or (x + 1) >= 2 and !(x == 3 || x != 4));",
            "(set x 0) (assume (or (not (< x 1)) (and (>= (sum++ x 1) 2) (not (or (== x 3) (!= x 4))))))"},
           {"for (int i = 0; i < 3; i++) continue;",
            "(block (set i 0) (while (< i 3) (continue) (block (set i (sum++ i 1)))))"},
           {"for (;;) break; while (1);",
            "(block (while true (break) (block))) (while true (block) (block))"},
           {"const n = 2; for i from 0 to n (a, b) = (i, n);", "(for i 0 n (set a b i n))"},
           {"for i from 1 to inf {}", "(for i 1 (block))"},
           {"choose { pick i in 0..3; } or { pick e in {-1, .5}; }",
            "(choose?0 (block (range?1 i 0 3)) (block (one-of?2 e -1 0.5)))"},
           {"if (true) pick i in 1 .. 2;", "(if true (block (range?0 i 1 2)) (block))"},
           {"real in = 1, max = max(in, 2), to = max;", "(set in 1) (set max (max in 2)) (set to max)"},
           {"x = 1; x = x/2 + sqrt(2) + x/0;", "(set x 1) (set x (sum+++ (div x 2) (sqrt 2) (div!0 x 0)))"},
           {"int k = 1; assert(1/(2/k) > sqrt(k % k));",
            "(set k 1) (assert!0 (> (div!1 1 (div!2 2 k)) (sqrt!3 (mod!4 k k))))"},
           {"float x = 1; x /= x;", "(set x 1) (set!0 x (div!1 x x))"},
           {"int k = 4/2 + 1.0, m = 0.5*6;", "(set k (sum++ (div 4 2) 1)) (set m 3)"},
           {"θ₁ = 1; скорость = θ₁; 速度 = 1; गति = 2;",
            "(set θ₁ 1) (set скорость θ₁) (set 速度 1) (set गति 2)"},
           {"# a\nx /* b ** / **/ = 1; // c", "(set x 1)"},
       }) {
    EXPECT_EQ(outline(parse(source)), expected) << source;
  }
}

TEST(Meaning, Constants) {
  for (const auto& [source, expected] : Table{
           {"[0.1, .5, 5., 1e-3, 2.5E+2f, 010, 0e999999999999]", "0.1 0.5 5 0.001 250 10 0"},
           {"1/3 + 1/6 - 2^-(-2)", "-3.5"},
           {"[-7 % 3, 7 % -3, 0^0]", "-1 1 1"},
           {"[abs(-2), min(3, 1, 2), max(1, 3, 2), clamp(5, 0, 2), clamp(1, 3, 2)]", "2 1 3 2 2"},
           {"[sqrt(9/4), norm(3, [4, 12]), sin(0), cos(0)]", "1.5 13 0 1"},
           {"[[1, 2, 3], [4, 5, 6]] * [1, 0, -1]", "-2 -2"},
           {"[[1, 2], [3, 4]] * [[0, 1, 2], [1, 0, 2]] / 2", "1 0.5 3 2 1.5 7"},
           {"-[[[1, 2], [3, 4]], [[5, 6], [7, 8]]][1][0] * 2", "-10 -12"},
           {"0; const z[2] = 1/3", "1/3 1/3"},
       }) {
    const Program program = parse("const c = " + source + ";");
    std::string text;
    for (const Rational& value : program.symbols.back().values) text += " " + to_text(value);
    EXPECT_EQ(text, " " + expected) << source;
  }
}

TEST(Meaning, IntegerSymbols) {
  const Program program = parse("const a = [1, 4/2], b = [1, 0.5]; pick c in {1.0, -1}; pick d in {1, 0.5};");
  std::vector<Type> types;
  for (const Symbol& symbol : program.symbols) types.push_back(symbol.type);
  EXPECT_EQ(types, (std::vector{Type::Int, Type::Real, Type::Int, Type::Real}));
}

TEST(Meaning, ScopesAtLoopHeadsAndExit) {
  const Program program = parse(R"(
    real a, b;
    for i from 0 to 1 { const a = 1; real b; pick p in 0..1; while (*) { real t; y = z; z = 1; } }
    for (int k = 0; k < 1; k++) late = 1;)");
  ASSERT_EQ(program.loops.size(), 3U);
  EXPECT_EQ(names(program, program.loops[0].scope), "a0 b1 i2 z7 y8 ");
  EXPECT_EQ(names(program, program.loops[1].scope), "i2 b4 p5 z7 y8 ");
  EXPECT_EQ(names(program, program.loops[2].scope), "a0 b1 z7 y8 k9 late10 ");
  EXPECT_EQ(names(program, program.exit_scope), "a0 b1 z7 y8 late10 ");
  EXPECT_TRUE(program.symbols[7].implicit);
}

TEST(Meaning, FormatsAndOverflowChecks) {
  struct Expected {
    std::string source;
    Type format;
    bool overflow;
  };
  for (const auto& [source, format, overflow] : std::initializer_list<Expected>{
           {"r = r*r + k;", Type::Real, false},
           {"f = 0;", Type::Float, false},
           {"f = -abs(f);", Type::Float, false},
           {"f = 0.5*f + rand(-1, 1)/3;", Type::Float, false},
           {"d = 1e39;", Type::Double, false},
           {"d = f;", Type::Float, false},
           {"d = 0.1f;", Type::Float, false},
           {"const h = 0.1f; d = h;", Type::Float, false},
           {"r = 0.1f;", Type::Real, false},
           {"f = 1e39;", Type::Float, true},
           {"f = 1e30*1e30/1e40;", Type::Float, true},
           {"f = 1/1e-50;", Type::Float, true},
           {"f = sin(f*f);", Type::Float, true},
           {"f = d;", Type::Float, true},
           {"d = k;", Type::Double, true},
           {"r = d + d;", Type::Double, true},
           {"if (f < 1) skip;", Type::Float, false},
           {"while (2*d < 1) skip;", Type::Double, true},
           {"assert(f*f < 1);", Type::Real, false},
       }) {
    const Stmt stmt = last_statement("real r; int k; double d; float f; " + source);
    EXPECT_EQ(stmt.format, format) << source;
    EXPECT_EQ(stmt.overflow.has_value(), overflow) << source;
  }
}

TEST(Meaning, RealAsAppliesToVariablesOnly) {
  EXPECT_EQ(last_statement("x = 1;", Arithmetic::Float).format, Type::Float);
  EXPECT_EQ(last_statement("real x = 1;", Arithmetic::Double).format, Type::Double);
  EXPECT_EQ(last_statement("const c = 0.5; pick e in {0.5}; if (e < c) skip;", Arithmetic::Float).format,
            Type::Real);
}

TEST(Meaning, FloatingLiteralsAreNotExactIntegersWhereTheyRound) {
  EXPECT_FALSE(last_statement("float x = 4097.0f * 4097;").values[0].integer);
  EXPECT_FALSE(last_statement("const c = 4097.0; float x = c * c;").values[0].integer);
  EXPECT_TRUE(last_statement("float x = 4097 * 4097;").values[0].integer);
  EXPECT_TRUE(last_statement("real x = 4097.0 * 4097;").values[0].integer);
}

TEST(Meaning, ConstantsThatRoundingCanSpoilAreChecked) {
  for (const char* source :
       {"double d = sqrt(0.3 - 0.1 - 0.2);", "float f = 1/1e-50;", "double d = 1/(1e16 + 1 - 1e16);"}) {
    EXPECT_TRUE(last_statement(source).values[0].check.has_value()) << source;
  }
  for (const char* source :
       {"real r = sqrt(0.3 - 0.1 - 0.2);", "float f = 1/-0.3;", "const n = 3; double d = 1/(n + 1);"}) {
    EXPECT_FALSE(last_statement(source).values[0].check.has_value()) << source;
  }
}

TEST(Meaning, IndexingHidesNothingThatRoundingCanSpoil) {
  for (const auto& [source, expected] : Table{
           {"double d = [sqrt(0.3 - 0.1 - 0.2), 1][0];", "sqrt"},
           {"double d = sqrt([0.3 - 0.1 - 0.2 + 1e-20, 1][0]);", "sqrt"},
           {"double d = ([1, 2] / (1e16 + 1 - 1e16))[0];", "division"},
           {"double d = 1 / ([[1, 1, -1]] * [1e16, 1, 1e16])[0];", "division"},
           {"const A = [[0.3, 0.1]]; double d = sqrt(A[0][1]) / A[0][0];", ""},
           {"double v[2] = 0, d = v[1 / (0.5 + 0.5)];", ""},
       }) {
    const Program program = parse(source);
    std::string kinds;
    for (const Check& check : program.checks) {
      if (check.kind == CheckKind::SquareRoot) kinds += "sqrt";
      if (check.kind == CheckKind::Division) kinds += "division";
    }
    EXPECT_EQ(kinds, expected) << source;
  }
}

TEST(Meaning, TextsIgnoreLayout) {
  const Program program =
      parse("real x[2];for(int i=0;i<2;i ++)\n\tassert( abs ( x [ i ]- -1 )≤2 * i/*c*/ &&! true );");
  EXPECT_EQ(program.loops.at(0).text, "for (int i = 0; i < 2; i++)");
  const Check& check = program.checks.at(0);
  EXPECT_EQ(check.text, "abs(x[i] - -1) <= 2*i && !true");
  EXPECT_EQ(std::tuple(check.position.line, check.position.column, check.end.column), std::tuple(2, 2, 49));
}

}  // namespace
}  // namespace ellcone::syntax
