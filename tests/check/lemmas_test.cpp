// One proof by cases, and wrong changes to it, before both the certifier and the checker.
#include <gtest/gtest.h>

#include "certify/certifier.hpp"
#include "check/claims.hpp"
#include "proof/certificate.hpp"

namespace ellcone::lemmas_test {
namespace {

using namespace proof;
using namespace refinement;

constexpr Var level = 0, flag = 1, other = 2, extra = 3;
constexpr LocationId loop = 1, unrolled = 2, low_cell = 1, high_cell = 2, unrolled_copy = 4;

SparseVector unit(Var var, int sign = 1) {
  return SparseVector::unit(var, sign);
}

/// The level goes up and down by turns, so level <= 1 is inductive only case by case. The third cell is dead.
struct Seesaw {
  cfg::Graph graph;
  Proof proof;

  Seesaw() {
    using Kind = cfg::Location::Kind;
    const LinearForm one = LinearForm::number(1);
    const LinearForm before = LinearForm::variable(level);
    graph.variables = {{"level"}, {"flag", true}, {"other"}};
    graph.locations = {{Kind::Entry}, {Kind::Head}, {Kind::Sample}};
    graph.transitions = {{0, loop, {}, {}, {{level, {}}, {flag, {}}, {other, {}}}},
                         {loop, loop, {}, {{{unit(flag), 0}}}, {{level, before + one}, {flag, one}}},
                         {loop, loop, {}, {{{unit(flag, -1), 1}}}, {{level, before - one}, {flag, {}}}},
                         {loop, unrolled, {}, {}, {{level, before}}}};
    graph.exit = {{loop}, {level}};
    proof.transitions.resize(4);
    proof.constraints = {{loop, unit(level), 1, ByCases{0}},
                         {loop, unit(flag), 1},
                         {loop, unit(other), 0},
                         {unrolled, unit(flag), -5}};
    proof.lemmas = {{{Slice{{level, flag}}, SplitByCondition{loop, unit(flag), {0, 5}}}}};
    lemma().transitions.resize(5);
    lemma().constraints = {{low_cell, unit(level), 0},
                           {high_cell, unit(level), 1},
                           {high_cell, unit(flag), 1, Inherited{1}},
                           {low_cell, unit(level, -1), 0},
                           {high_cell, unit(level, -1), -1}};
    const auto shape = std::make_shared<const Shape>(Shape{identity_matrix(1), identity_matrix(1)});
    lemma().cones = {{high_cell, {level}, {one}, shape, {}, {{1, {}}}}};
  }

  Proof& lemma() { return proof.lemmas[0].proof; }
  Constraint& heir() { return lemma().constraints[2]; }

  bool is_certified() const {
    Proof copy = proof;
    return std::holds_alternative<certify::Certified>(certify::certify(graph, copy));
  }
  std::string text() const { return write_certificate(proof, {.exit = {true, {{"level", {}, 1}}}}); }
  /// The confirmed claims, or the refusal.
  std::string verdict(std::uint64_t limit = 100'000'000) const {
    check::Work work(limit);
    try {
      return check::confirm({}, graph, check::read_certificate(text()), work).message;
    } catch (const check::Refusal& refusal) {
      return std::string("refused: ") + refusal.what();
    }
  }
};

void expect_accepted(const Seesaw& seesaw) {
  EXPECT_TRUE(seesaw.is_certified());
  EXPECT_TRUE(seesaw.verdict().starts_with("the exit: level in [-inf, 1]\n")) << seesaw.verdict();
}

TEST(Lemmas, BothCheckersAcceptAProofByCases) {
  Seesaw seesaw;
  expect_accepted(seesaw);
  seesaw.heir() = {high_cell, unit(level), 1, Inherited{0}};
  expect_accepted(seesaw);
}

TEST(Lemmas, EveryMoveIsReadAsItWasWritten) {
  Seesaw seesaw;
  seesaw.proof.lemmas.push_back({{Excerpt{{1, 2}}, SplitByEntry{3, {0, 1}}, Bypass{4}}, seesaw.lemma()});
  const check::Certificate read = check::read_certificate(seesaw.text());
  EXPECT_EQ(write_certificate(read.proof, read.claims), seesaw.text());
  EXPECT_NE(seesaw.text().find(R"([{"excerpt":[1,2]},{"split_by_entry":[3,[0,1]]},{"bypass":4}])"),
            std::string::npos);
}

TEST(Lemmas, RecipesCountAsWork) {
  Seesaw seesaw;
  Recipe& recipe = seesaw.proof.lemmas[0].recipe;
  recipe.insert(recipe.begin(), 200, recipe.front());
  expect_accepted(seesaw);
  EXPECT_TRUE(Seesaw().verdict(1'000'000).starts_with("the exit"));
  EXPECT_NE(seesaw.verdict(1'000'000).find("more work than the limit"), std::string::npos);
}

TEST(Lemmas, BothCheckersRefuseEachWrongChange) {
  // clang-format off
  const std::vector<std::pair<std::string, void (*)(Seesaw&)>> wrong{
      {"transition 1", [](Seesaw& s) { s.proof.constraints[0].reason = ByInduction{}; }},
      {"cell 2: the proof gives the bound 1", [](Seesaw& s) { s.proof.constraints[0].bound = fraction(9, 10); }},
      {"cell 1: the lemma proves no", [](Seesaw& s) { s.proof.constraints[0].form.add(flag, 1); }},
      {"cell 2: the lemma proves no", [](Seesaw& s) {
         s.lemma().cones.clear();
         s.proof.constraints[0].bound = 0;
         s.lemma().constraints[1] = {high_cell, unit(level), 0, Inherited{0}}; }},
      {"cell 1: the lemma proves no", [](Seesaw& s) {
         s.proof.constraints.push_back({loop, {}, -1, ByCases{0}});
         for (const LocationId cell : {low_cell, high_cell}) s.lemma().constraints.push_back({cell, {}, -1, Inherited{4}}); }},
      {"cell 1: the lemma proves no", [](Seesaw& s) {
         s.proof.constraints.push_back({loop, unit(flag, -1), -1, ByCases{0}});
         for (const LocationId cell : {low_cell, high_cell}) s.lemma().constraints.push_back({cell, {}, 0}); }},
      {"do not cover", [](Seesaw& s) { s.proof.constraints[3].reason = ByCases{0}; }},
      {"do not cover", [](Seesaw& s) { s.proof.lemmas[0] = {{Excerpt{}}}; }},
      {"has a variable that the lemma does not keep", [](Seesaw& s) {
         s.proof.ghosts = {{"five", {{0, LinearForm::number(5)}}}};
         s.lemma().ghosts = {{"zero", {{0, {}}}}};
         s.proof.constraints.push_back({loop, unit(extra), 0, ByCases{0}});
         for (const LocationId cell : {low_cell, high_cell}) s.lemma().constraints.push_back({cell, unit(extra), 0}); }},
      {"lemma that the proof does not have", [](Seesaw& s) { s.proof.constraints[0].reason = ByCases{1}; }},
      {"only a lemma can inherit", [](Seesaw& s) { s.proof.constraints[0].reason = Inherited{0}; }},
      {"cannot argue by cases", [](Seesaw& s) { s.heir().reason = ByCases{0}; }},
      {"the proof gives the bound 1 where 0.5", [](Seesaw& s) { s.heir().bound = fraction(1, 2); }},
      {"another form", [](Seesaw& s) { s.heir().reason = Inherited{0}; }},
      {"another location", [](Seesaw& s) { s.heir().reason = Inherited{3}; }},
      {"constraint that the proof does not have", [](Seesaw& s) { s.heir().reason = Inherited{4}; }},
      {"inherits a variable", [](Seesaw& s) { s.heir() = {high_cell, unit(other), 0, Inherited{2}}; }},
      {"unrolled loop", [](Seesaw& s) { s.heir() = {unrolled_copy, unit(flag), -5, Inherited{3}}; }},
      {"location that the program does not have", [](Seesaw& s) { s.heir().location = 5; }},
      {"lemma 0: constraint 3", [](Seesaw& s) { s.lemma().cones.clear(); s.lemma().constraints[3].bound = -1; }},
      {"lemma 0: cone 0", [](Seesaw& s) { s.lemma().cones[0].centre[0].constant = 2; }},
      {"no contradiction", [](Seesaw& s) { s.lemma().transitions[1].refutation.emplace(); }},
      {"another number of transitions", [](Seesaw& s) { s.lemma().transitions.emplace_back(); }},
      {"its recipe: only a join", [](Seesaw& s) { s.proof.lemmas[0].recipe.emplace_back(Bypass{loop}); }},
  };
  // clang-format on
  for (const auto& [refusal, apply] : wrong) {
    Seesaw seesaw;
    apply(seesaw);
    EXPECT_FALSE(seesaw.is_certified()) << refusal;
    const std::string verdict = seesaw.verdict();
    EXPECT_TRUE(verdict.starts_with("refused") && verdict.find(refusal) != std::string::npos)
        << "should give: " << refusal << "\n"
        << verdict;
  }
}

}  // namespace
}  // namespace ellcone::lemmas_test
