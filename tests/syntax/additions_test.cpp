// What machine arithmetic and functions become, and that they take no word away from older programs.
#include <gtest/gtest.h>

#include "syntax/checks.hpp"
#include "syntax/outline.hpp"
#include "syntax/parse.hpp"

namespace ellcone::syntax {
namespace {

using Outlines = std::initializer_list<std::pair<std::string, std::string>>;

/// The statements after the first `skipped`.
std::string outline_after(const std::string& source, std::size_t skipped) {
  Program program = parse(source);
  std::vector<Stmt>& statements = program.body.body;
  statements.erase(statements.begin(), statements.begin() + static_cast<std::ptrdiff_t>(skipped));
  return outline(program);
}

std::string listed(const std::vector<Check>& checks) {
  std::string text;
  for (const Check& check : checks) text += "{" + check.text + "}";
  return text;
}

std::string listed(const Program& program, const std::vector<SymbolId>& symbols) {
  std::string text;
  for (const SymbolId id : symbols) text += program.symbols[id].name + " ";
  return text;
}

TEST(Additions, EveryNewWordIsStillAName) {
  for (const std::string word : {"pi", "tan", "atan", "exp", "log", "tanh", "floor", "ceil", "trunc", "round",
                                 "div", "xor", "bool", "void", "return", "int8", "uint16", "int64"}) {
    for (const std::string source :
         {"@ = 1; @++; --@; @ *= @ + 1; if (*) @ = 2; else @ -= 1;", "real @[2]; @[0] = 1; @[1]++; @ = -@;",
          "int @ = 2, b; for i from @ to @ (@, b) = (b, @); for i from 0 to @ b = 1;",
          "for @ from (0) to 1 {}", "const @ = 1; pick e in {@, 2}; for (; @ < 1;) {}", "pick @ in 0..1;",
          "void f() { real @ = 1; @ = 2; @++; for (; @ < 3; @++) {} real v = @ - 1; } f();",
          "real @(real @) { return @; } x = @(pi);"}) {
      const auto with = [&](const std::string& name) {
        std::string text;
        for (const char character : source) text += character == '@' ? name : std::string(1, character);
        return text;
      };
      std::string plain = outline(parse(with("QQ")));
      for (std::size_t at = 0; (at = plain.find("QQ")) != std::string::npos;) plain.replace(at, 2, word);
      EXPECT_EQ(outline(parse(with(word))), plain) << with(word);
    }
  }
  EXPECT_EQ(outline(parse("for i from -1 to 0xa = 1;")), "(for i -1 0 (set xa 1))");
  EXPECT_EQ(outline(parse("for i from -1 to 0xa ++y; y = 0;")),
            "(for i -1 10 (set y (sum++ y 1))) (set y 0)");
}

TEST(Additions, Trees) {
  for (const auto& [source, expected] : Outlines{
           {"k = 0x7fFF + 0XE+1;", "(set k (sum+++ 32767 14 1))"},
           {"k = k + 1 << 2 >> 3 & 4 | 5 & 6 << k;",
            "(set k (| (& (>> (<< (sum++ k 1) 2) 3) 4) (& 5 (<<!0 6 k))))"},
           {"assume(k & 1 == 0);", "(assume (== (& k 1) 0))"},
           {"k <<= 1; k >>= 2; k &= 3; k |= 4;",
            "(set k (<< k 1)) (set k (>> k 2)) (set k (& k 3)) (set k (| k 4))"},
           {"k = k > 0 ? 1 : k < 0 ? -1 : 0;", "(set k (select (> k 0) 1 (select (< k 0) -1 0)))"},
           {"bool b = k > 0; if (!b) b = true;",
            "(set b (select (> k 0) 1 0)) (if (not (> b 0)) (set b 1) (block))"},
           {"int8 a = 127, b = 128, c = int8(k); uint8 d = a; int16 e = d;",
            "(set a 127) (set b (fit!0 128)) (set c (wrap k)) (set d (fit!1 a)) (set e d)"},
           {"k = div(k, 2) + div(2, k);", "(set k (sum++ (quotient k 2) (quotient!0 2 k)))"},
           {"x = log(2) + log(k) + tan(1) + tan(pi);",
            "(set x (sum++++ (log 2) (log!0 k) (tan 1) (tan!1 pi)))"},
           {"x = float(0.1) + float(k);", "(set x (sum++ (convert 0.1) (convert!0 k)))"},
           {"const c = 2*pi; x = c;", "(set c#1 (mul 2 pi)) (set x c#1)"},
           {"real v[2] = 0; v[randint(0, 1)] += 1;",
            "(set v 0) (set (randint(0, 1)) (randint?0 0 1)) "
            "(set v[(randint(0, 1))]!0 (sum++ (at!0 v (randint(0, 1))) 1))"},
           {"void f(int &a) { if (a > 0) return; a = 1; } f(k);",
            "(call (if (> k 0) (return) (block)) (set k 1))"},
           {"int sq(int n) { return n*n; } k = k^sq(3);", "(set k (pow9 k))"},
       }) {
    EXPECT_EQ(outline_after("int k = 0; " + source, 1), expected) << source;
  }
}

TEST(Additions, Constants) {
  const Program program = parse(R"(
    const on = 1 < 2 && !false;
    const c = [-7 >> 1, 3 << 70 >> 69, div(-7, 2), -2 & 0xFF, -8 | 3, xor(-1, 5), int8(200), uint8(-1), floor(-0.5),
               ceil(-0.5), trunc(-1.5), round(-2.5), round(2.4), float(16777217), exp(0), log(1), on ? 4 : 1/0];)");
  std::string text;
  for (const Rational& value : program.symbols.back().values) text += to_text(value) + " ";
  EXPECT_EQ(text, "-4 6 -3 254 -5 -6 -56 255 -1 0 -1 -3 2 16777216 1 0 4 ");
}

TEST(Additions, RoundingReachesInsideIntegers) {
  struct Expected {
    std::string source;
    Type format;
    bool overflow;
  };
  for (const auto& [source, format, overflow] : std::initializer_list<Expected>{
           {"k = k + floor(f);", Type::Float, false},
           {"k = int16(round(2*f));", Type::Float, true},
           {"v[floor(2*d)] = 0;", Type::Double, true},
           {"havoc v[floor(2*d)];", Type::Double, true},
           {"k = f > 0 ? k + 1 : 0;", Type::Float, false},
           {"k = f*f > 0 ? 1 : 0;", Type::Float, true},
           {"d = d - float(d);", Type::Double, true},
           {"d = float(d)*2;", Type::Float, true},
           {"d = k + k + float(d);", Type::Float, true},
           {"if (float(d) < k) skip;", Type::Float, true},
           {"r = float(r)*2;", Type::Real, false},
           {"f = s + tanh(f);", Type::Float, false},
           {"f = exp(f);", Type::Float, true},
       }) {
    const Stmt stmt = parse("real r; int k, v[2]; int16 s; double d; float f; " + source).body.body.back();
    EXPECT_EQ(stmt.format, format) << source;
    EXPECT_EQ(stmt.overflow.has_value(), overflow) << source;
  }
  // In doubles this divisor is 0.
  EXPECT_TRUE(parse("double d = 1/(floor(0.3/0.1) - 2);").body.body[0].values[0].check.has_value());
}

TEST(Additions, TheCallsOfAFunctionShareItsChecks) {
  const Program program = parse(R"(
    const t = [1, 2];
    real f(int n) { assert(n > 0); return n < 2 ? t[n]/n : 0; }
    real x = f(1) + f(5) + f(randint(0, 1));)");
  EXPECT_EQ(listed(program.checks), "{n > 0}{t[n]}{t[n]/n}");
}

TEST(Additions, OnlyWhatTheSourceCanNameIsReported) {
  const Program program = parse(R"(
    const k = sqrt(2);
    real g = 0;
    real sum(real a, real &r) { real s = 0; while (*) { s += k*a + g + r; if (*) return s; } return 0; }
    { real g = 1, mine = 1, other = 1; while (*) g = sum(other, mine); })");
  ASSERT_EQ(program.loops.size(), 2U);
  EXPECT_EQ(listed(program, program.loops[0].scope), "g mine other ");
  EXPECT_EQ(listed(program, program.loops[0].unlisted), "k g ");
  EXPECT_EQ(listed(program, program.loops[1].scope), "g mine a s ");
  EXPECT_EQ(listed(program, program.loops[1].unlisted), "k sum(other, mine) ");
  EXPECT_EQ(program.loops[1].text, "while (*), in sum(other, mine)");
  EXPECT_EQ(listed(program, program.exit_scope), "g ");
}

TEST(Additions, AFunctionThatIsNotCalledKeepsItsChecks) {
  EXPECT_EQ(listed(parse("void f(real a, int &b) { assert(a < b); }").checks), "{a < b}");
  const Program sized = parse("void f(int n) { while (*) { real v[n]; } } void g(real v[]) {}");
  EXPECT_TRUE(sized.loops.empty() && sized.body.body.empty());
}

TEST(Additions, IndexChecksWaitInAProgramOfTheFirstRelease) {
  const std::string source = "real v[3]; for i from 0 to 2 { v[i] += v[2 - i]/v[0]; assert(v[1] > 0); }";
  Program program = parse(source);
  EXPECT_EQ(listed(program.checks), "{v[2 - i]/v[0]}{v[1] > 0}");
  add_index_checks(program);
  EXPECT_EQ(listed(program.checks), "{v[i]}{v[2 - i]}{v[2 - i]/v[0]}{v[1] > 0}");
  EXPECT_TRUE(program.deferred_checks.empty());
  Program newer = parse(source + "const n = 0x1;");
  EXPECT_EQ(outline(newer), outline(program));
}

}  // namespace
}  // namespace ellcone::syntax
