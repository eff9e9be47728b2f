#include "cfg/lowering.hpp"

#include <gtest/gtest.h>

#include "syntax/parse.hpp"

namespace ellcone::cfg {
namespace {

std::size_t checks_once_settled(const std::string& text) {
  syntax::Program program = syntax::parse(text);
  settle_checks(program);
  return program.checks.size();
}

TEST(Lowering, AnIndexThatComesOutConstantGainsNoCheck) {
  EXPECT_EQ(checks_once_settled("real v[3]; for (int k = 0; k < 3; k++) v[k] = 0; pick i in 0..2; v[i] = 1;"),
            0U);
  EXPECT_EQ(checks_once_settled("real v[3]; int k = 0; while (true) { v[k] = 0; k++; if (k == 3) break; }"),
            0U);
  syntax::Program program = syntax::parse("real v[3]; for k from 0 to 3 v[k] = 1;");
  EXPECT_THROW(lower(program), InputError);
}

TEST(Lowering, OneThatDoesNotGivesEachIndexACheck) {
  EXPECT_EQ(checks_once_settled("real v[3]; int k; v[k] = 0; for i from 0 to 2 v[i] = v[0];"), 2U);
  EXPECT_EQ(checks_once_settled("real v[3]; int k = 0; while (true) { v[k] = 0; k++; }"), 1U);
}

TEST(Lowering, AConstantOutOfRangeFailsItsCheck) {
  for (const int last : {2, 3}) {
    syntax::Program program =
        syntax::parse("int8 v[3]; for k from 0 to " + std::to_string(last) + " v[k] = 1;");
    const Graph graph = lower(program);
    ASSERT_EQ(graph.checks.size(), 1U);
    EXPECT_GT(std::ranges::count(graph.transitions, graph.checks[0].reached, &Transition::to), 0);
    EXPECT_EQ(std::ranges::count(graph.transitions, graph.checks[0].failed, &Transition::to), last - 2);
  }
}

}  // namespace
}  // namespace ellcone::cfg
