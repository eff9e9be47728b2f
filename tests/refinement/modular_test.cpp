// The two modular moves on seeded random loops of integers: a follower keeps up with every run.
#include <gtest/gtest.h>

#include <random>
#include <set>

#include "refinement/refined_graph.hpp"

namespace ellcone::refinement::modular_test {
namespace {

using Term = cfg::Local::Kind;
using Values = std::vector<long>;
using States = std::set<std::pair<cfg::LocationId, Values>>;

long value_of(const LinearForm& form, const Values& values, const Values& locals) {
  Rational sum = form.constant;
  for (const auto& [var, coefficient] : form.terms)
    sum += coefficient * (cfg::is_local(var) ? locals.at(var - cfg::first_local) : values.at(var));
  return sum.get_num().get_si();
}

/// The loops have no inputs.
States successors(const cfg::Graph& graph, const States& states) {
  States next;
  for (const auto& [location, values] : states) {
    for (const cfg::Transition& transition : graph.transitions) {
      if (transition.from != location) continue;
      Values locals;
      for (const cfg::Local& local : transition.locals) {
        const long a = value_of(local.arguments.front(), values, locals);
        const long b = value_of(local.arguments.back(), values, locals);
        locals.push_back(local.kind == Term::Wrap ? a & local.range.high.value().get_num().get_si() : a % b);
      }
      const auto fails = [&, &values = values](const cfg::Guard& guard) {
        return value_of(guard.form, values, locals) > 0;
      };
      if (std::ranges::any_of(transition.guards, fails)) continue;
      Values after = values;
      for (const auto& [var, form] : transition.updates) after[var] = value_of(form, values, locals);
      next.emplace(transition.to, after);
    }
  }
  return next;
}

class Dice {
 public:
  explicit Dice(unsigned seed) : random_(seed) {}

  int below(int count) { return static_cast<int>(random_() % count); }

  cfg::Graph graph() {
    cfg::Graph made{.variables = {{"i", true}, {"j", true}, {"k", true}},
                    .locations = {{cfg::Location::Kind::Entry}, {cfg::Location::Kind::Head}}};
    made.transitions = {{0, 1}, step(), step()};
    for (Var var = 0; var < 3; ++var) made.transitions[0].updates[var] = LinearForm::number(below(9) - 4);
    return made;
  }

 private:
  LinearForm form(int variables, int locals) {
    LinearForm made = LinearForm::number(below(7) - 3);
    for (int k = 0; k < 2; ++k) {
      const int term = below(variables + locals);
      made.terms.add(term < variables ? 2 - term : cfg::first_local + term - variables, below(5) - 2);
    }
    return made;
  }

  /// Variable 2 and the guards seldom read the others but through the locals.
  cfg::Transition step() {
    cfg::Transition made{1, 1};
    for (int k = 0; k < 3; ++k) {
      cfg::Local local{
          .kind = Term::Wrap, .integer = true, .range = {0, (2 << below(3)) - 1}, .arguments = {form(3, k)}};
      if (below(8) == 0)
        local = {.kind = Term::Modulo,
                 .integer = true,
                 .range = {-5, 5},
                 .arguments = {form(3, k), LinearForm::number(6)}};
      made.locals.push_back(std::move(local));
    }
    if (below(2) == 0) made.guards.push_back({form(below(4) == 0 ? 3 : 1, 3)});
    for (Var var = 0; var < 3; ++var) made.updates[var] = form(var < 2 || below(4) == 0 ? 3 : 1, 3);
    return made;
  }

  std::mt19937 random_;
};

/// The values of the kept variables.
std::set<Values> seen_by(const RefinedGraph& refined, const States& states) {
  std::set<Values> seen;
  for (auto [location, values] : states) {
    for (Var var = 0; var < values.size(); ++var) values[var] = refined.kept[var] ? values[var] : 0;
    seen.insert(values);
  }
  return seen;
}

TEST(ModularMoves, KeepExactlyTheRuns) {
  std::array<int, 2> made{};
  for (unsigned seed = 0; seed < 1200; ++seed) {
    Dice dice(seed);
    const cfg::Graph graph = dice.graph();
    const Move move = seed % 4 != 0 ? Move(Unwrap{{0, 1}, 4 << dice.below(2)})
                                    : Move(SplitByResidue{{0, 1, 2}, 2 + dice.below(3)});
    RefinedGraph refined;
    try {
      refined = refine(graph, {move});
    } catch (const BadMove&) {
      continue;
    }
    ++made.at(seed % 4 == 0 ? 0 : 1);
    States runs{{cfg::entry, Values(3)}};
    States followers = runs;
    for (int length = 0; length < 5; ++length) {
      runs = successors(graph, runs);
      followers = successors(refined.graph, followers);
      ASSERT_EQ(seen_by(refined, followers), seen_by(refined, runs)) << seed;
    }
  }
  EXPECT_GT(std::ranges::min(made), 100);
}

TEST(ModularMoves, RefuseBadVariablesAndModuli) {
  cfg::Graph graph = Dice(0).graph();
  graph.variables[2].integer = false;
  for (const Move& move : std::vector<Move>{
           SplitByResidue{{2}, 2}, SplitByResidue{{1, 0}, 2}, SplitByResidue{{3}, 2}, SplitByResidue{{0}, 1},
           SplitByResidue{{0}, fraction(5, 2)}, Unwrap{{2}, 8}, Unwrap{{0, 1}, 0}})
    EXPECT_THROW(refine(graph, {move}), BadMove);
}

}  // namespace
}  // namespace ellcone::refinement::modular_test
