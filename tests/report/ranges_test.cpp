#include <gtest/gtest.h>

#include <cmath>

#include "report/document.hpp"

namespace ellcone::report {
namespace {

/// The lines under "ranges" in the text report.
std::string listed(const std::vector<VariableBound>& bounds, bool verbose = false) {
  const std::string text = to_text({{{.exit = {true, bounds}}}}, {.verbose = verbose});
  const std::size_t start = text.find("ranges\n") + 7;
  return text.substr(start, text.find("\n\n", start) + 1 - start);
}

TEST(Ranges, ReadAsAnEngineerWouldWriteThem) {
  const std::vector<std::pair<VariableBound, std::string>> cases = {
      {{"x", -0.0, 123456789}, "x in [0, 123456789]"},
      {{"x", -2147483648.0, 2147483647}, "x in [-2147483648, 2147483647]"},
      {{"x", 2.5, 2.5, 2.5, 2.5}, "x == 2.5"},
      {{"x", std::nextafter(0.1, 0), 0.1, 0.1, std::nextafter(0.1, 0)}, "x == 0.1"},
      {{"x", 1000000.125, 1000000.25}, "x in [1000000.125, 1000000.25]"},
      {{"x", std::nullopt, 1.0 / 3, -9, 0.25}, "x <= 0.333334, reached 0.25"},
      {{.name = "x", .low = 1, .reached_low = 1, .reason = "it grows"}, "x >= 1 (no upper bound: it grows)"},
      {{.name = "x", .low = 0, .high_formula = "2*y"}, "x in [0, 2*y]"},
      {{.name = "x", .low = 0, .high = 20, .high_formula = "2*y"}, "x in [0, 20] and <= 2*y"},
      {{.name = "x", .decimals = {"1.2345678e400", "9.9999991e400", "1.2345678e400", "2e400"}},
       "x in [1.23456e400, 1e401], reached 1.23457e400 and 2e400"},
      {{.name = "x",
        .low = 0,
        .high = 1,
        .reached_high = 1,
        .decimals = {.reached_low = "3.0000001e-300000000"}},
       "x in [0, 1], reached 3.00001e-300000000 and 1"},
  };
  for (const auto& [bound, line] : cases) EXPECT_EQ(listed({bound}), "    " + line + "\n");
}

TEST(Ranges, SayHowManyBitsAnIntegerNeeds) {
  const std::vector<std::tuple<std::string, std::string, std::string>> cases = {
      {"0", "1", "1 bit, unsigned"},
      {"0", "255", "8 bits, unsigned"},
      {"3", "256", "9 bits, unsigned"},
      {"-1", "0", "1 bit, signed"},
      {"-128", "127", "8 bits, signed"},
      {"-128", "128", "9 bits, signed"},
      {"-129", "-5", "9 bits, signed"},
      {"-9223372036854775808", "9223372036854775807", "64 bits, signed"},
      {"0", "18446744073709551616", "65 bits, unsigned"},
  };
  for (const auto& [low, high, bits] : cases) {
    EXPECT_EQ(listed({{.name = "n", .integer = true, .decimals = {low, high}}}),
              "    n in [" + low + ", " + high + "] (" + bits + ")\n");
  }
  EXPECT_EQ(listed({{.name = "n", .integer = true, .decimals = {"0"}}}), "    n >= 0\n");
}

TEST(Ranges, JoinTheLikeElementsOfAVectorUnlessVerbose) {
  std::vector<VariableBound> bounds(20);
  for (std::size_t i = 0; i < 20; ++i) bounds[i] = {"v[" + std::to_string(i) + "]", 0, i < 19 ? 1 : 2};
  EXPECT_EQ(listed(bounds), "    v[0..18] in [0, 1]\n    v[19] in [0, 2]\n");
  EXPECT_EQ(std::ranges::count(listed(bounds, true), '\n'), 20);
}

TEST(Ranges, FoldWhatIsUnchangedUnlessVerbose) {
  std::vector<VariableBound> bounds = {{"a", 1, 1}, {"x", 0, 1}, {"b", 2, 2}};
  const std::string all = "    a == 1\n    x in [0, 1]\n    b == 2\n";
  bounds[0].unchanged = true;
  EXPECT_EQ(listed(bounds), all);
  bounds[2].unchanged = true;
  EXPECT_EQ(listed(bounds), "    x in [0, 1]\n    unchanged: a, b (--verbose shows their ranges)\n");
  EXPECT_EQ(listed(bounds, true), all);
}

TEST(Ranges, DoNotRepeatAHintThatOnlyNamesAnotherVariable) {
  std::vector<VariableBound> bounds;
  for (int i = 0; i < 12; ++i) {
    const std::string name = i < 11 ? "v[" + std::to_string(i) + "]" : "a";
    bounds.push_back({.name = name, .reason = "it drifts", .hint = "clamp " + name + " to a range"});
  }
  bounds.push_back({.name = "b", .reason = "it drifts", .hint = "reset b"});
  EXPECT_EQ(listed(bounds), R"(    v[0..10] has no bound (it drifts)
      hint: clamp v[0] to a range
    a has no bound (as for v[0..10])
    b has no bound (as for v[0..10])
      hint: reset b
)");
}

TEST(Ranges, GiveEachReasonAndHintOnce) {
  const std::string reason = "no shape was found that every mode shrinks, though there may be one";
  const std::vector<VariableBound> bounds = {
      {.name = "x", .reason = reason, .hint = "raise --effort"},
      {.name = "y", .low = 0, .reason = reason, .hint = "raise --effort"},
      {.name = "z", .reason = "it reads x", .hint = "raise --effort"}};
  const CheckReport check{.position = {5, 1}, .text = "x < 1", .reason = "x has no bound", .hint = "clamp x"};
  const FileReport file{.path = "a.imp",
                        .loops = {{.position = {2, 1}, .text = "while (*)", .bounds = bounds}},
                        .exit = {true, {bounds[0]}},
                        .checks = {check, check}};
  EXPECT_EQ(to_text({{file}}), R"(a.imp

loop at line 2: while (*)
  ranges
    x has no bound
      why: no shape was found that every mode shrinks, though there may be one
      hint: raise --effort
    y >= 0 (no upper bound: as for x)
    z has no bound (it reads x)
      hint: as for x

exit
  ranges
    x has no bound (as for x at line 2)

a.imp:5:1: unknown: x < 1
    x has no bound
    hint: clamp x
a.imp:5:1: unknown: x < 1
    x has no bound
    hint: as for line 5
2 unknown
)");
}

}  // namespace
}  // namespace ellcone::report
