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

/// A loop that walks along an array, and that no run goes round once it is at the end.
std::string walk_until(const std::string& halt) {
  return "real v[3]; int k = 0; while (true) { v[k] = 0; k++; if (k == 3) " + halt + " }";
}

TEST(Lowering, ALoopThatEndsWithoutABreakIsUnrolledAsInTheFirstRelease) {
  for (const char* halt : {"while (true) skip;", "while (k > 0) skip;", "for t from 0 to inf skip;",
                           "v[0] = rand(1, 0);", "assume(false);"})
    EXPECT_EQ(checks_once_settled(walk_until(halt)), 0U) << halt;
  syntax::Program program = syntax::parse(walk_until("while (k > 0 || true) k = 3;"));
  EXPECT_TRUE(lower(program, RoundingModel::Format1).checks.empty());
}

TEST(Lowering, ARangeIsFoundThroughAChainOfLocalsAsLongAsAnArray) {
  syntax::Program program =
      syntax::parse("int v[12000] = randint(0, 2)*randint(0, 2); int8 y = v[randint(0, 11999)] + 123;");
  const Graph graph = lower(program);
  ASSERT_EQ(graph.checks.size(), 2U);
  for (const CheckSite& check : graph.checks)
    EXPECT_EQ(std::ranges::count(graph.transitions, check.failed, &Transition::to), 0);
}

TEST(Lowering, ALongArrayOfInputsIsSummarisedByTheirRange) {
  syntax::Program program =
      syntax::parse("real v[1000] = rand(-1, 2); int i = randint(0, 999); real y = v[i];");
  const Graph graph = lower(program);
  const auto last = std::ranges::find(graph.transitions, graph.exit.locations.at(0), &Transition::to);
  ASSERT_NE(last, graph.transitions.end());
  EXPECT_LE(last->locals.size(), 4U);
  EXPECT_TRUE(last->updates.at(0) == LinearForm::number(-1));
  EXPECT_TRUE(last->updates.at(1) == LinearForm::number(2));
}

TEST(Lowering, AnIndexThatIsNotConstantGivesEachIndexACheck) {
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
