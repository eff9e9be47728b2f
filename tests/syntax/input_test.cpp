// Files as people save them, and files past the limits.
#include <gtest/gtest.h>

#include "syntax/limits.hpp"
#include "syntax/outline.hpp"
#include "syntax/parse.hpp"

namespace ellcone::syntax {
namespace {

using namespace std::string_literals;

template <typename Unit>
std::string wide(std::basic_string_view<Unit> text, bool big_endian) {
  std::string bytes;
  for (const Unit unit : text) {
    for (std::size_t i = 0; i < sizeof(Unit); ++i) {
      bytes += static_cast<char>(unit >> (8 * (big_endian ? sizeof(Unit) - 1 - i : i)));
    }
  }
  return bytes;
}

/// Each '@' becomes the number of the copy.
std::string repeated(std::string_view piece, std::size_t times) {
  std::string text;
  for (std::size_t copy = 0; copy < times; ++copy) {
    for (const char character : piece)
      text += character == '@' ? std::to_string(copy) : std::string(1, character);
  }
  return text;
}

TEST(Decode, EncodingsAndLineEnds) {
  const std::string clean = "// é€𝑥\nx = 1;\n";
  EXPECT_EQ(decode(clean), clean);
  EXPECT_EQ(decode("\xEF\xBB\xBF" + clean), clean);
  EXPECT_EQ(decode("// é€𝑥\r\nx = 1;\r\x1A"), clean);
  EXPECT_EQ(decode("// é€𝑥\u2028x = 1;\n"), clean);
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(decode(wide<char16_t>(u"\uFEFF// é€𝑥\r\nx = 1;\r\n", big_endian)), clean);
    EXPECT_EQ(decode(wide<char16_t>(u"// é€𝑥\nx = 1;\n", big_endian)), clean);
    EXPECT_EQ(decode(wide<char32_t>(U"\uFEFF// é€𝑥\nx = 1;\n", big_endian)), clean);
  }
}

TEST(Decode, InvalidTextBecomesValid) {
  EXPECT_EQ(decode("// caf\xE9 \x80 é"), "// café € é");
  EXPECT_EQ(decode("\xC0\xAF \xED\xA0\x80 \xE2\x82"), "À¯ í\u00A0€ â‚");
  EXPECT_EQ(decode("\xFF\xFE\x00\xD8x\0"s), "\uFFFDx");
}

TEST(Decode, BinaryAndCutFilesAreRefused) {
  EXPECT_TRUE(refusal("\x7F"
                      "ELF\2\1\1\0\0\0\0\0\0\0\0\0"s)
                  .starts_with("1:1: this is a binary file"));
  EXPECT_TRUE(refusal("\x1F\x8B\x08\x08\x03\x02").starts_with("1:1: this is a binary file"));
  EXPECT_TRUE(refusal("\xFF\xFEx\0="s).starts_with("1:1: this UTF-16 file ends inside a character"));
  EXPECT_EQ(refusal(""), "accepted");
  EXPECT_EQ(refusal("\xEF\xBB\xBF"), "accepted");
}

TEST(Decode, TypesetSignsMeanThePlainOnes) {
  const std::string clean = outline(parse("x = -1e-3*2; x -= 1; assume(x <= 1 && x >= 0 && x != 2);"));
  EXPECT_EQ(outline(parse("x\u00A0=\t−1e−3×2; x –= 1;\u200Bassume(x ≤ 1 && x ≥\u202F0 && x ≠ 2);")), clean);
  EXPECT_EQ(outline(parse(decode("x =\xA0\x96"
                                 "1e-3\xD7"
                                 "2; x -= 1; assume(x <= 1 && x >= 0 && x != 2);"))),
            clean);
  EXPECT_TRUE(refusal("é = 1;\r\né ≤ 2;").starts_with("2:3:"));
}

TEST(Limits, EachIsNamedWhenPassed) {
  std::string squares = "const a0 = 3;";
  for (int i = 0; i < 60; ++i) {
    squares += "const a" + std::to_string(i + 1) +
               repeated(" a" + std::to_string(i) + " *", 2).insert(0, " =") + " 1;";
  }
  std::string doubling = "real x; void f0() { x++; }";
  std::string chain = doubling;
  for (int i = 0; i < 600; ++i) {
    const std::string head = "void f" + std::to_string(i + 1) + "() {";
    const std::string call = "f" + std::to_string(i) + "();";
    if (i < 60) doubling += head + call + call + "}";
    chain += head + call + "}";
  }
  const std::size_t deep = 20'000;
  for (const auto& [source, limit] : std::initializer_list<std::pair<std::string, Limit>>{
           {std::string(limits::file_size.most + 1, ' '), limits::file_size},
           {std::string(limits::tokens.most + 1, ';'), limits::tokens},
           {std::string(limits::token_length.most + 1, 'x'), limits::token_length},
           {"x = " + repeated("(", deep), limits::nesting},
           {"x = " + repeated("[", deep), limits::nesting},
           {repeated("{", deep), limits::nesting},
           {"x = " + repeated("- ", deep) + "1;", limits::nesting},
           {"x = 1" + repeated("*x", deep) + ";", limits::nesting},
           {"x = 1" + repeated("^1", deep) + ";", limits::nesting},
           {"x = x" + repeated("[0]", deep) + ";", limits::nesting},
           {"x = " + repeated("(", 100) + "1" + repeated(repeated("*x", 100) + ")", 100) + ";",
            limits::nesting},
           {"assume(" + repeated("!", deep) + "true);", limits::nesting},
           {repeated("if (*) skip; else ", 501) + "skip;", limits::nesting},
           {"real v[60000], w[60000];", limits::variables},
           {"real v[1e30];", limits::elements},
           {"real v[50000]; x = norm([v" + repeated(", v", 20) + "]);", limits::elements},
           {repeated("real x@; while (*);", 3000), limits::loop_scopes},
           {"x = x^99999999999999999999;", limits::exponent},
           {"x = 1 << 2001;", limits::shift_count},
           {"int k; int f(int n) { return k >> n; } k = f(1e30);", limits::shift_count},
           {doubling + "f60();", limits::calls},
           {doubling, limits::calls},
           {"real f() { return rand(0, 1); } real v[20000] = f();", limits::calls},
           {"void f() {" + repeated("skip;", 1000) + "}" + repeated("f();", 1000), limits::inlined_tokens},
           {chain + "f600();", limits::nesting},
           {"x = " + repeated("* ? 1 : ", deep) + "1;", limits::nesting},
           {"x = 1" + repeated(" | 1", deep) + ";", limits::nesting},
           {"x = 1e999999999;", limits::number_size},
           {"x = 1e-99999999999999999999999;", limits::number_size},
           {"x = (10^2000)^2000;", limits::number_size},
           {squares, limits::number_size},
           {"const A[60][60] = (7/3)^2000, B = A*A;", limits::constant_work},
       }) {
    const std::string said = refusal(source);
    EXPECT_NE(said.find("past the limit on " + std::string(limit.name) + ":"), std::string::npos)
        << source.substr(0, 40) << "\n"
        << said;
  }
}

TEST(Limits, LargeOrdinaryProgramsPass) {
  const std::string row = "[0.5" + repeated(", -0.@", 199) + "]";
  for (const std::string& source : {
           "const A = [" + row + repeated(", " + row, 199) + "]; real x[200]; x = A*x;",
           repeated("x@ = 0.5*x0 + rand(-1, 1);", 10'000),
           "x = 0" + repeated(" + @*x", 5'000) + ";",
           repeated("if (x < @) x = 1; else ", 450) + "skip;",
           "x = " + repeated("(", 490) + "1" + repeated(")", 490) + ";",
           "const tiny = 1/2^1074, huge = 1e4000;"s,
       }) {
    EXPECT_EQ(refusal(source), "accepted") << source.substr(0, 40);
  }
}

}  // namespace
}  // namespace ellcone::syntax
