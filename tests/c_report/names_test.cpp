#include "c_report/names.hpp"

#include <gtest/gtest.h>

#include "c_report/hand_made.hpp"
#include "c_report/spacing.hpp"

namespace ellcone::c_report {
namespace {

const c::Translation& named() {
  static const c::Translation translation{.files = {{"main.c"}, {"pid.c"}},
                                          .lines = {{7, {.file = 1, .position = {40, 3}}}},
                                          .names = {{"z", "bank[].z[]", {3, 2}},
                                                    {"line", "echo.line[]", {4000}},
                                                    {"only", "one[].x", {1}},
                                                    {"gain", "pid.gain"},
                                                    {"e", "pid.e"},
                                                    {"sqrt", "root"},
                                                    {"i", "i"},
                                                    {"i_2", "i", {}, "main"},
                                                    {"i_3", "i", {}, "fir"},
                                                    {"i_4", "i", {}, "fir"}}};
  return translation;
}

TEST(CNames, SpellOutElements) {
  const SourceMap map(named());
  const Names names(map, {});
  EXPECT_EQ(names.of("z[5]"), "bank[2].z[1]");
  EXPECT_EQ(names.of("z[2]"), "bank[1].z[0]");
  EXPECT_EQ(names.of("z"), "bank[*].z");
  EXPECT_EQ(names.of("line[*]"), "echo.line[*]");
  EXPECT_EQ(names.of("line"), "echo.line");
  EXPECT_EQ(names.of("only"), "one[0].x");
  EXPECT_EQ(names.of("#turns2"), "#turns2");
  EXPECT_EQ(names.of("t1"), std::nullopt);
}

TEST(CNames, AreQualifiedOnlyWhereTwoVisibleOnesWouldBeTheSame) {
  const SourceMap map(named());
  EXPECT_EQ(Names(map, {"gain", "i_3"}).of("i_3"), "i");
  const Names all(map, {"i", "i_2", "i_3", "i_4"});
  EXPECT_EQ(all.formula("i + i_2 + i_3 + i_4"), "i + main::i + fir::i + fir::i#2");
  EXPECT_EQ(all.unnumbered("i_4"), "fir::i");
}

TEST(CNames, LeaveNumbersAndFunctionsOfAFormulaAlone) {
  const SourceMap map(named());
  const Names names(map, {});
  EXPECT_EQ(names.formula("sqrt(1.5e-7*e^2 - 2e3*sqrt*z[1]) <= 1/3*#turns"),
            "sqrt(1.5e-7*pid.e^2 - 2e3*root*bank[0].z[1]) <= 1/3*#turns");
  EXPECT_EQ(names.formula("norm_Q(z - [1, e]) <= 2"), "norm_Q(bank[*].z - [1, pid.e]) <= 2");
  EXPECT_EQ(names.formula("e == 1 and 0 <= gain"), "pid.e == 1 and 0 <= pid.gain");
  EXPECT_EQ(names.formula("e <= t1"), std::nullopt);
}

TEST(CNames, LeaveTheWordsOfASentenceAlone) {
  const SourceMap map(named());
  const Names names(map, {});
  EXPECT_EQ(names.prose("`gain` has a gain of 1, as has `t1`"),
            "pid.gain has a gain of 1, as has an intermediate value");
  EXPECT_EQ(names.prose("limit the loop at line 7, or not"), "limit the loop at line 40 of pid.c, or not");
}

TEST(CSpacing, DependsOnlyOnTheTokens) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"for(uint8_t i=0;i<N;i ++)", "for (uint8_t i = 0; i < N; i++)"},
      {"for ( ; ; )", "for (;;)"},
      {"while(-- left)", "while (--left)"},
      {"* p ++ =( q15_t ) - x*s -> k [ i ] . z", "*p++ = (q15_t)-x * s->k[i].z"},
      {"(a)-b- -c - - -d", "(a) - b - -c - - -d"},
      {"fabsf (x)<=1.e-3f// near\n&&! on", "fabsf(x) <= 1.e-3f && !on"},
      {"delta_t*f(& v,'\\'')/* a */>>\\\n2", "delta_t * f(&v, '\\'') >> 2"},
      {"c?\"a  b\":.5", "c ? \"a  b\" : .5"},
      {"\\abs (y)<3&&\\true", "\\abs(y) < 3 && \\true"},
      {"(sample) y<( u8 ) 200+(word) ~ m", "(sample)y < (u8)200 + (word)~m"},
      {"(acc_t) - 1+(delta_t*k)-(k*delta_t)-1", "(acc_t)-1 + (delta_t * k) - (k * delta_t) - 1"},
      {"(struct s*) & v!=(enum m) 1", "(struct s *)&v != (enum m)1"},
      {"if(on)x=(a)!=b", "if (on) x = (a) != b"},
      {"x /* open", "x"}};
  for (const auto& [text, spaced] : cases) {
    EXPECT_EQ(standard_spacing(text), spaced);
    EXPECT_EQ(standard_spacing(spaced), spaced);
  }
}

TEST(CSpacing, ColumnsCountCharacters) {
  const c::Translation translation{.files = {{"a.c", "/* \xC2\xB5s */ x+1;"}}};
  EXPECT_EQ(SourceMap(translation).text({.begin = {1, 10}, .end = {1, 13}}), "x + 1");
  EXPECT_EQ(SourceMap(translation).text({.begin = {9, 1}, .end = {1, 1}}), "");
}

}  // namespace
}  // namespace ellcone::c_report
