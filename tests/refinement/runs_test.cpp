// The promise of refined_graph.hpp, on seeded random graphs, recipes and runs: every run has a follower.
#include <gtest/gtest.h>

#include <array>
#include <random>
#include <set>

#include "refinement/refined_graph.hpp"

namespace ellcone::refinement {
namespace {

using Values = std::vector<Rational>;
using Term = cfg::Local::Kind;

/// Variables 0 and 1 are integers, and variable 2 is real.
constexpr Var real_variable = 2;

struct State {
  cfg::LocationId location = cfg::entry;
  Values values;
};

Rational value_of(const LinearForm& form, const Values& values, const Values& locals) {
  Rational sum = form.constant;
  for (const auto& [var, coefficient] : form.terms)
    sum += coefficient * (cfg::is_local(var) ? locals.at(var - cfg::first_local) : values.at(var));
  return sum;
}

Rational value_of(const cfg::Local& local, const Values& values, const Values& locals) {
  const Rational a = value_of(local.arguments.front(), values, locals);
  const Rational b = value_of(local.arguments.back(), values, locals);
  if (local.kind == Term::Product) return a * b;
  if (local.kind == Term::Max) return std::max(a, b);
  if (local.kind == Term::Power) return power(a, local.exponent);
  if (b == 0) return 0;
  return local.kind == Term::Quotient ? Rational(a / b) : Rational(a.get_num() % b.get_num());
}

bool hold(const std::vector<cfg::Guard>& guards, const Values& values, const Values& locals) {
  return std::ranges::all_of(guards, [&](const cfg::Guard& guard) {
    const Rational value = value_of(guard.form, values, locals);
    return guard.strict ? value < 0 : value <= 0;
  });
}

/// Every input is 0 or 1, so all the outcomes can be listed.
std::vector<Values> outcomes(const cfg::Transition& transition, const Values& values) {
  std::vector<Values> all;
  const auto inputs = std::ranges::count(transition.locals, Term::Input, &cfg::Local::kind);
  for (unsigned bits = 0; bits < 1U << inputs; ++bits) {
    Values locals;
    unsigned place = 0;
    for (const cfg::Local& local : transition.locals) {
      locals.push_back(local.kind == Term::Input ? Rational((bits >> place++) & 1U)
                                                 : value_of(local, values, locals));
    }
    if (!hold(transition.guards, values, locals)) continue;
    Values& after = all.emplace_back(values);
    for (const auto& [var, form] : transition.updates) after[var] = value_of(form, values, locals);
  }
  return all;
}

class Dice {
 public:
  explicit Dice(unsigned seed) : random_(seed) {}

  cfg::Graph graph() {
    using Kind = cfg::Location::Kind;
    cfg::Graph made{.variables = {{"i", true}, {"j", true}, {"x"}},
                    .locations = {{Kind::Entry}, {Kind::Head}, {Kind::Join}, {Kind::Join}, {Kind::Exit}}};
    made.locations[1].scope = made.locations[3].scope = {0, 1, 2};
    made.locations[2].scope = {0, 2};
    for (const auto& [from, to] : std::vector<std::pair<Index, Index>>{
             {0, 1}, {1, 1}, {1, 2}, {1, 2}, {1, 3}, {2, 3}, {2, 3}, {2, 1}, {3, 1}, {3, 1}, {3, 4}}) {
      made.transitions.push_back(transition(from, to));
    }
    return made;
  }

  template <class Form>
  std::vector<Cut> cuts(const cfg::Graph& graph, const Form& form_for) {
    std::vector<Cut> made;
    for (const Index id : subset(graph.transitions.size())) {
      const Rational low = small();
      const SparseVector terms = form_for(graph.transitions[id].locals.size());
      if (!terms.empty() && below(3) == 0) made.push_back({id, terms, {low, low + 1 + below(3)}});
    }
    return made;
  }

  /// It need not be well formed.
  Move move(const cfg::Graph& graph) {
    const Index location = below(graph.locations.size());
    switch (below(11)) {
      case 8:
        return basis();
      case 9:
        return SplitByResidue{subset(2), 2 + below(2)};
      case 7:
        return lift(graph);
      case 0:
        return Excerpt{subset(graph.locations.size())};
      case 1:
        return Slice{subset(graph.variables.size())};
      case 2: {
        const Rational first = fraction(small(), 1 + below(2));
        return SplitByCondition{location, form(below(2) == 0, 0).terms, {first, first + 1}};
      }
      case 3: {
        SplitByEntry split{location};
        for (const cfg::Transition& each : graph.transitions) {
          if (each.to == location) split.classes.push_back(below(2));
        }
        return split;
      }
      case 4: {
        Duplicate copies{{location}};
        if (below(2) == 0) copies.locations.push_back(location + 1);
        for (const cfg::Transition& each : graph.transitions) {
          if (std::ranges::count(copies.locations, each.to) > std::ranges::count(copies.locations, each.from))
            copies.classes.push_back(below(2));
        }
        return copies;
      }
      case 5:
        return SplitTransitions{cuts(graph, [&](std::size_t locals) { return form(false, locals).terms; })};
      case 6: {
        Corners corners{cuts(graph, [&](std::size_t locals) {
          return SparseVector::unit(locals > 0 && below(3) == 0 ? cfg::first_local : below(3));
        })};
        for (const Cut& cut : corners.cuts)
          corners.slopes[cut.transition] = SparseVector::unit(cut.transition % 3, cut.thresholds.front());
        return corners;
      }
      default:
        return Bypass{location};
    }
  }

  std::vector<State> run(const cfg::Graph& graph) {
    std::vector<State> states{{cfg::entry, {small(), small(), fraction(small(), 2)}}};
    while (states.size() < 7) {
      std::vector<State> next;
      for (const cfg::Transition& each : graph.transitions) {
        if (each.from != states.back().location) continue;
        for (Values& values : outcomes(each, states.back().values))
          next.push_back({each.to, std::move(values)});
      }
      if (next.empty()) break;
      states.push_back(next[below(next.size())]);
    }
    return states;
  }

 private:
  Index below(std::size_t count) { return static_cast<Index>(random_() % count); }
  int small() { return static_cast<int>(below(5)) - 2; }

  std::vector<Index> subset(std::size_t count) {
    std::vector<Index> chosen;
    for (Index k = 0; k < count; ++k) {
      if (below(3) > 0) chosen.push_back(k);
    }
    return chosen;
  }

  ChangeBasis basis() {
    ChangeBasis made{subset(3)};
    for (Index i = 0; i < made.variables.size(); ++i) {
      SparseVector& row = made.lower.emplace_back();
      for (Index j = 0; j <= i; ++j) row.add(j, fraction(small(), 3));
    }
    return made;
  }

  Lift lift(const cfg::Graph& graph) {
    const std::vector<Monomial> all{{0, 0}, {0, 1}, {1, 1}, {0, 2}, {2, 2}, {0, 0, 0}, {0, 0, 1}};
    Lift made;
    for (const Index k : subset(all.size())) made.monomials.push_back(all[k]);
    for (const Index id : subset(graph.transitions.size())) {
      std::vector<LinearForm>& premises = made.premises[id];
      const LinearForm premise = form(below(2) == 0, 0);
      if (!premise.is_constant()) premises.push_back(premise);
      if (!premise.is_constant() && below(2) == 0) premises.push_back(-premise);
    }
    return made;
  }

  /// Local 0 is an integer, and any later one is taken as real.
  LinearForm form(bool integer, std::size_t locals) {
    LinearForm made = LinearForm::number(integer ? Rational(small()) : fraction(small(), 2));
    made.terms.add(below(integer ? 2 : 3), small());
    if (below(4) == 0) made.terms.add(below(2), small());
    if (locals > 0 && below(2) == 0) made.terms.add(cfg::first_local + (integer ? 0 : below(locals)), 1);
    return made;
  }

  cfg::Transition transition(cfg::LocationId from, cfg::LocationId to) {
    constexpr std::array terms{Term::Product, Term::Quotient, Term::Modulo, Term::Power, Term::Max};
    cfg::Transition made{from, to};
    if (below(2) == 0) {
      made.locals.push_back({.integer = true, .range = {Rational(0), Rational(1)}});
      cfg::Local term{.kind = terms.at(below(terms.size())), .arguments = {form(true, 1)}, .exponent = 2};
      if (term.kind != Term::Power) term.arguments.push_back(form(true, 0));
      made.locals.push_back(std::move(term));
    }
    for (Index k = from == cfg::entry ? 0 : below(3); k > 0; --k)
      made.guards.push_back({form(below(2) == 0, made.locals.size()), below(2) == 0});
    for (Var var = 0; var <= real_variable; ++var) {
      if (below(3) == 0) made.updates[var] = form(var != real_variable, made.locals.size());
    }
    return made;
  }

  std::mt19937 random_;
};

/// With one real variable, a convex combination is a value between two others.
bool is_between_corners(const cfg::Graph& graph, const cfg::Transition& one, const Values& before,
                        Values after) {
  bool from_below = false;
  bool from_above = false;
  const Rational wanted = after[real_variable];
  for (const cfg::Transition& other : graph.transitions) {
    if (other.from != one.from || other.to != one.to) continue;
    for (const Values& outcome : outcomes(other, before)) {
      after[real_variable] = outcome[real_variable];
      from_below = from_below || (outcome == after && outcome[real_variable] <= wanted);
      from_above = from_above || (outcome == after && outcome[real_variable] >= wanted);
    }
  }
  return from_below && from_above;
}

/// A follower's last location, and its values of the monomials or coordinates that a move has added.
using Follower = std::pair<cfg::LocationId, Values>;

/// For each state of the run, the followers whose last states match it.
std::vector<std::set<Follower>> followers(const RefinedGraph& refined, std::vector<State> run) {
  // A value that no run has shows up any use of a forgotten variable, or of a monomial before it is set.
  for (State& state : run) {
    for (Var var = 0; var < state.values.size(); ++var) {
      if (!refined.kept[var]) state.values[var] = 1000;
    }
  }
  const Follower start{cfg::entry, Values(refined.graph.variables.size() - refined.kept.size(), 1000)};
  std::vector<std::set<Follower>> found(run.size(), {start});
  const auto follow = [&](const cfg::Transition& transition, std::size_t before, std::size_t now) {
    for (const auto& [location, monomials] : std::set(found[before])) {
      if (location != transition.from) continue;
      Values values = run[before].values;
      if (refined.has_corners && !found[now].contains({transition.to, {}}) &&
          is_between_corners(refined.graph, transition, values, run[now].values))
        found[now].insert({transition.to, {}});
      values.insert(values.end(), monomials.begin(), monomials.end());
      for (const Values& after : outcomes(transition, values)) {
        const auto [wanted, rest] = std::ranges::mismatch(run[now].values, after);
        if (wanted == run[now].values.end()) found[now].emplace(transition.to, Values(rest, after.end()));
      }
    }
  };
  for (std::size_t now = 1; now < run.size(); ++now) {
    for (cfg::TransitionId id = 0; id < refined.paths.size(); ++id) {
      const cfg::Transition& transition = refined.graph.transitions[id];
      if (refined.places[transition.to].origin != run[now].location) continue;
      // Only the step from the entry to a boundary takes no time.
      for (std::size_t before = 0; before < now + (refined.paths[id].empty() ? 1 : 0); ++before)
        follow(transition, before, now);
    }
  }
  return found;
}

/// Returns how many of the run's states are at covered locations.
std::size_t expect_followed(const RefinedGraph& refined, const std::vector<State>& run) {
  const std::vector<std::set<Follower>> found = followers(refined, run);
  std::size_t covered = 0;
  for (std::size_t now = 1; now < run.size(); ++now) {
    const std::vector<cfg::LocationId> cells = refined.cells_of(run[now].location);
    if (cells.empty()) continue;
    ++covered;
    EXPECT_TRUE(std::ranges::any_of(cells,
                                    [&](cfg::LocationId cell) {
                                      return std::ranges::count(found[now], cell, &Follower::first) > 0 &&
                                             hold(refined.places[cell].conditions, run[now].values, {});
                                    }))
        << "state " << now;
  }
  return covered;
}

TEST(Refinement, EachMoveKeepsEveryRun) {
  std::array<std::size_t, std::variant_size_v<Move>> followed{};
  for (unsigned seed = 0; seed < 500 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const cfg::Graph graph = dice.graph();
    RefinedGraph refined = unrefined(graph);
    Recipe recipe;
    for (int tries = 0; tries < 12; ++tries) {
      const Move move = dice.move(refined.graph);
      try {
        refined = refine(refined, move);
      } catch (const BadMove&) {
        continue;
      }
      recipe.push_back(move);
      for (int k = 0; k < 4; ++k) followed.at(move.index()) += expect_followed(refined, dice.run(graph));
    }
    EXPECT_EQ(refine(graph, recipe).paths, refined.paths);
  }
  // The followers of an Unwrap have states of their own, so it has its own test.
  for (std::size_t move = 0; move < followed.size(); ++move)
    EXPECT_TRUE(followed.at(move) > 300 || move == Move(Unwrap{}).index()) << move;
}

}  // namespace
}  // namespace ellcone::refinement
