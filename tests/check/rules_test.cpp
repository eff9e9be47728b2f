// A graph and a proof that use every rule, and a list of changes to them that must each be refused.
#include <gtest/gtest.h>

#include <functional>

#include "check/claims.hpp"
#include "proof/certificate.hpp"

namespace ellcone::check {
namespace {

using namespace proof;
using Place = cfg::Location::Kind;
using Term = cfg::Local::Kind;

constexpr Var x = 0, y = 1, n = 2, ghost = 3, local = cfg::first_local;
constexpr LocationId head = 1, reached = 2, failed = 3, end = 4, sample = 5;
constexpr Hypothesis first_guard{Hypothesis::Kind::Guard, 0};

LinearForm var(Var index, const Rational& factor = 1) {
  return LinearForm::variable(index, factor);
}
LinearForm num(const Rational& value) {
  return LinearForm::number(value);
}
Range within(const Rational& size) {
  return {Rational(-size), size};
}

struct Example {
  cfg::Graph graph;
  Proof proof;
  Claims claims;
  std::shared_ptr<Shape> shape = std::make_shared<Shape>(Shape{identity_matrix(2), identity_matrix(2)});
  std::uint64_t work_limit = 100'000'000;

  Example() {
    make_graph();
    make_transitions();
    make_invariants();
    claims.loops = {{.bounds = {{"x", -3, 2.125}, {"n", 0, 10}}}, {.bounds = {{"n", {}, 5}}}};
    claims.exit = {true, {{"n", 10, {}}}};
    claims.checks = {Verdict::Proved};
  }

  void make_graph() {
    const Rational half = fraction(1, 2);
    const cfg::Local norm{.kind = Term::Norm, .arguments = {var(x), var(y)}, .weights = {1, 1}};
    graph.variables = {{"x"}, {"y"}, {"n", true}};
    graph.locations = {{Place::Entry},       {Place::Head, {2}}, {Place::Reached, {3}},
                       {Place::Failed, {3}}, {Place::Exit},      {Place::Sample, {7}}};
    graph.transitions = {{0, head, {}, {}, {{x, num(0)}, {y, num(0)}, {n, num(0)}}},
                         {head,
                          head,
                          {{.range = within(1)}, {.kind = Term::Product, .arguments = {var(x), var(y)}}},
                          {{var(n) - num(9)}},
                          {{x, var(x, half) + var(local)},
                           {y, var(y, half) + var(local + 1, fraction(1, 100))},
                           {n, var(n) + num(1)}}},
                         {head, reached},
                         {head, failed, {norm}, {{num(3) - var(local), true}}},
                         {head, failed, {norm}, {{num(5) - var(local)}}},
                         {head, end, {}, {{num(10) - var(n)}}},
                         {0, sample, {}, {}, {{n, num(5)}}},
                         {0, sample, {}, {}, {{x, num(1)}}}};
    graph.loops = {{{head}, {x, y, n}}, {{sample}, {x, n}}};
    graph.exit = {{end}, {x, y, n}};
    graph.checks = {{reached, failed}};
  }

  void make_transitions() {
    proof.transitions.resize(graph.transitions.size());
    proof.transitions[1].enclosures[1] = {{1, 0}, {within(3), within(3)}, {{}, {}}, within(12), within(9)};
    proof.transitions[1].ranges = {{ghost, true, 9, {{{Hypothesis::Kind::Constraint, 7}, 1}}}};
    proof.transitions[3].norms = {{0, num(3), NormProof{.cones = {{0, 1}}}}};
    proof.transitions[4].norms = {
        {0, num(fraction(17, 4)), PolygonProof{{1, 0, 3}, {0, 1, 3}, {-1, 0, 3}, {0, -1, 3}}}};
    proof.transitions[3].refutation = {{first_guard, 1}, {{Hypothesis::Kind::NormBound, 0}, 1}};
    proof.transitions[4].refutation = proof.transitions[3].refutation;
  }

  void make_invariants() {
    proof.ghosts = {{"iterations \"é\"", {{0, num(0)}, {1, var(ghost) + num(1)}}}};
    const NormProof iteration{{{SparseVector::unit(0), 1, var(local), num(1)}}, {{0, fraction(51, 100)}}};
    proof.cones = {{head, {x, y}, {num(0), num(0)}, shape, num(3), {{0, {}}, {1, iteration}}}};
    for (const LinearForm& form : {var(x), -var(x), var(y), -var(y)}) {
      proof.constraints.push_back({head, form.terms, 3, ByCone{0, 1}});
    }
    proof.constraints.push_back({head, var(n).terms, 10, ByInduction{{{1, {{first_guard, 1}}}}}});
    proof.constraints.push_back({head, var(n, -1).terms, 0});
    proof.constraints.push_back(
        {head, var(x).terms, fraction(17, 8), BySearch{{x, y}, {{0, 1, 1}, {1, 1, 2}, {2, 1, 3}}}});
    proof.constraints.push_back(
        {head, (var(ghost) - var(n)).terms, 0, ByInduction{{{1, {{{Hypothesis::Kind::Constraint, 7}, 1}}}}}});
    proof.constraints.push_back({head, var(ghost).terms, 10});
    proof.constraints.push_back({end, var(n, -1).terms, -10, BySearch{{n}, {{0, 5, 0, {{first_guard, 1}}}}}});
    proof.constraints.push_back({sample, var(n).terms, 5});
    // Only the cone closes this one: the ranges give 3.125 + 1.65.
    proof.constraints.push_back({head, (var(x) + var(y, -1)).terms, fraction(33, 10), BySearch{{x, y}}});
  }

  NormProof& iteration() { return proof.cones[0].transitions[1]; }
  Enclosure& product() { return proof.transitions[1].enclosures[1]; }
  PolygonProof& polygon() { return std::get<PolygonProof>(proof.transitions[4].norms[0].proof); }
  BySearch& search(ConstraintId id = 6) { return std::get<BySearch>(proof.constraints[id].reason); }
  Multiplier<Rational>& multiplier() {
    return std::get<ByInduction>(proof.constraints[4].reason).transitions[1][0];
  }

  /// The confirmed claims, or the refusal.
  std::string verdict() const {
    const syntax::Program program{.loops = {{{2}}, {{7}}}, .checks = {{.position = {3}, .text = "safe"}}};
    Work work(work_limit);
    try {
      return confirm(program, graph, read_certificate(write_certificate(proof, claims)), work).message;
    } catch (const Refusal& refusal) {
      return std::string("refused: ") + refusal.what();
    }
  }
};

TEST(CheckRules, ListsWhatItConfirmed) {
  EXPECT_EQ(Example().verdict(),
            "the loop on line 2: x in [-3, 2.125]\n"
            "the loop on line 2: n in [0, 10]\n"
            "the loop on line 7: n in [-inf, 5]\n"
            "the exit: n in [10, inf]\n"
            "the check on line 3, safe: proved\n"
            "confirmed, with `real` read as exact reals: 6 bounds, 0 unreachable places, and 1 of 1 check\n");
}

TEST(CheckRules, NamesTheFailingTransition) {
  Example example;
  example.proof.constraints[4].bound = 9;
  example.proof.constraints[8].bound = 100;
  EXPECT_EQ(example.verdict(),
            "refused: constraint 4, n <= 9 at the loop on line 2: transition 1, from the loop on line 2 to "
            "the loop on line 2: "
            "the proof gives the bound 10 where 9 is needed");
}

TEST(CheckRules, BranchesThatShareAChildPayForTheirDifference) {
  Example example;
  example.graph.transitions.push_back(
      {head, head, {{.range = within(1)}}, {}, {{x, var(x, fraction(1, 4)) + var(local)}}});
  example.proof.transitions.emplace_back();
  example.proof.cones[0].transitions[8] = {};
  example.graph.transitions[8].updates[y] = num(0);
  example.proof.constraints[6] = {head, var(x).terms, fraction(11, 4),
                                  BySearch{{x, y}, {{0, 1, 1}, {0, 8, 1}}}};
  example.claims.loops[0].bounds.clear();
  example.proof.constraints[11].bound = 4;
  // The second branch gives 1 + 3/4 for its difference, and the child then adds (1 + 11/8) / 2.
  EXPECT_NE(example.verdict().find("the proof gives the bound 2.9375"), std::string::npos)
      << example.verdict();
  example.proof.constraints[6].bound = fraction(3001, 1000);
  EXPECT_TRUE(example.verdict().starts_with("the loop")) << example.verdict();
}

TEST(CheckRules, AFalseConstraintShowsThatNoRunFails) {
  Example example;
  example.proof.transitions[4].refutation.reset();
  const BySearch search{{x, y}, {{0, 4, 0, {{first_guard, 1}, {{Hypothesis::Kind::NormBound, 0}, 1}}}}};
  example.graph.transitions[4].locals[0].range = within(100);
  example.proof.constraints.push_back({failed, {}, fraction(-1, 2), search});
  EXPECT_TRUE(example.verdict().starts_with("the loop")) << example.verdict();
  example.graph.transitions[4].guards[0].form.constant = 4;
  EXPECT_TRUE(example.verdict().starts_with("refused: constraint 12")) << example.verdict();
  example.proof.constraints.back().bound = 0;
  EXPECT_NE(example.verdict().find("nothing refutes transition 4"), std::string::npos) << example.verdict();
}

struct Change {
  const char* refusal;
  void (*apply)(Example&);
};

// clang-format off
const std::vector<Change> changes{
    // Claims
    {"x <= 2.12499999999999999999: the proof gives", [](Example& e) { e.claims.loops[0].bounds[0].high = fraction(17, 8) - 1 / power(10, 20); }},
    {"x >= -2.9: the proof gives", [](Example& e) { e.claims.loops[0].bounds[0].low = fraction(-29, 10); }},
    {"no constraint gives such a bound", [](Example& e) { e.claims.exit.bounds[0].high = 1e300; }},
    {"\"y\" is not a variable there", [](Example& e) { e.claims.loops[1].bounds[0].name = "y"; }},
    {"the exit: nothing refutes transition 5", [](Example& e) { e.claims.exit.reachable = false; }},
    {"line 7: nothing refutes transition 6", [](Example& e) { e.claims.loops[1].reachable = false; }},
    {"safe: nothing refutes transition 2", [](Example& e) { e.claims.checks[0] = Verdict::Unreachable; }},
    {"safe: nothing refutes transition 4", [](Example& e) { e.proof.transitions[4].refutation.reset(); }},
    {"no constraint gives such a bound", [](Example& e) { e.graph.loops[0].locations.push_back(sample); }},
    {"for another program", [](Example& e) { e.claims.checks.clear(); }},
    {"for another program", [](Example& e) { e.proof.transitions.pop_back(); }},
    // Linear proofs
    {"not positive", [](Example& e) { e.multiplier().weight = -1; }},
    {"the proof gives the bound 19", [](Example& e) { e.multiplier().weight = 2; }},
    {"does not have at that point", [](Example& e) { e.multiplier().hypothesis.index = 1; }},
    {"not at the transition's source", [](Example& e) { e.multiplier().hypothesis = {Hypothesis::Kind::Constraint, 9}; }},
    {"not at the transition's source", [](Example& e) { e.multiplier().hypothesis = {Hypothesis::Kind::Constraint, 4000000000}; }},
    {"no contradiction", [](Example& e) { e.graph.transitions[3].guards[0].strict = false; }},
    {"no contradiction", [](Example& e) { e.proof.transitions[2].refutation.emplace(); }},
    {"the range of ghost 0", [](Example& e) { e.proof.transitions[1].ranges[0].bound = 8; }},
    {"transition does not have", [](Example& e) { e.proof.transitions[1].ranges[0].var = local + 2; }},
    {"constraint 8", [](Example& e) { e.proof.transitions[1].ranges.clear(); }},
    {"constraint 7", [](Example& e) { e.proof.ghosts[0].updates[1].constant = 2; }},
    {"transition does not have", [](Example& e) { e.proof.ghosts[0].updates[0] = var(local); }},
    {"a ghost: it names a transition", [](Example& e) { e.proof.ghosts[0].updates[8] = num(0); }},
    // Constraints
    {"claimed at the start", [](Example& e) { e.proof.constraints[5].location = 0; }},
    {"location that the program does not have", [](Example& e) { e.proof.constraints[5].location = 6; }},
    {"variable that the program does not have", [](Example& e) { e.proof.constraints[5].form = var(local).terms; }},
    {"exactly one variable", [](Example& e) { e.proof.constraints[10].form.add(x, 1); }},
    {"constraint 10", [](Example& e) { e.proof.constraints[10].bound = fraction(49, 10); }},
    {"constraint 9", [](Example& e) { e.graph.variables[n].integer = false; }},
    {"constraint 1, -x <= 2.99", [](Example& e) { e.proof.constraints[1].bound = fraction(299, 100); }},
    {"length is too small for", [](Example& e) { e.proof.constraints[1].reason = ByCone{0, fraction(99, 100)}; }},
    {"length is too small for", [](Example& e) { e.proof.constraints[1].reason = ByCone{0, -1}; }},
    {"does not hold there", [](Example& e) { e.proof.constraints[9].reason = ByCone{0, 1}; }},
    {"not a constant", [](Example& e) { e.proof.constraints[5].reason = ByCone{0, 1}; }},
    // Cones
    {"radius is too small", [](Example& e) { e.proof.cones[0].radius = num(2); }},
    {"radius is too small", [](Example& e) { e.proof.cones[0].radius = num(-3); }},
    {"radius is too small", [](Example& e) { e.proof.cones[0].centre[0] = num(2); }},
    {"radius is too small", [](Example& e) { e.iteration().cones.clear(); }},
    {"no bounded range", [](Example& e) { e.graph.transitions[0].updates.erase(y); }},
    {"no proof for this transition", [](Example& e) { e.proof.cones[0].transitions.erase(0); }},
    {"not semidefinite", [](Example& e) { e.iteration().cones[0].gain = fraction(1, 2); }},
    {"it is negative", [](Example& e) { e.iteration().cones[0].gain *= -1; }},
    {"does not hold there", [](Example& e) { e.proof.cones[0].transitions[0] = {.cones = {{0, 1}}}; }},
    {"band 0: its length", [](Example& e) { e.iteration().bands[0].length = fraction(9, 10); }},
    {"band 0: its length", [](Example& e) { e.iteration().bands[0].length = -1; }},
    {"band 0: the proof gives", [](Example& e) { e.graph.transitions[1].locals[0].range.low = -2; }},
    {"band 0: the proof gives", [](Example& e) { e.graph.transitions[1].locals[0].range.high = 2; }},
    {"does not fit its vector", [](Example& e) { e.iteration().bands[0].along.add(2, 1); }},
    {"axes do not cover", [](Example& e) { e.shape->axes[0] *= fraction(99, 100); }},
    {"not symmetric", [](Example& e) { e.shape->matrix[0].add(1, 1); }},
    {"differ in size", [](Example& e) { e.shape->axes[0].add(2, 1); }},
    {"increasing order", [](Example& e) { e.proof.cones[0].variables = {y, x}; }},
    {"variable that the program does not have", [](Example& e) { e.proof.cones[0].radius = var(local); }},
    {"unrolled loop", [](Example& e) { e.proof.cones[0].location = sample; }},
    // Enclosures
    {"remainder is too narrow", [](Example& e) { e.product().remainder = within(11); }},
    {"remainder is too narrow", [](Example& e) { e.product().slopes[1] = 2; }},
    {"value is too narrow", [](Example& e) { e.product().value.low = -8; }},
    {"local 1: the proof gives", [](Example& e) { e.product().arguments[1].high = 2; }},
    {"local 1: the proof gives", [](Example& e) { e.product().arguments[0].low = -2; }},
    {"is empty", [](Example& e) { e.product().arguments[0] = within(-1); }},
    {"number of slopes", [](Example& e) { e.product().slopes.emplace_back(); }},
    {"number of arguments", [](Example& e) { e.product().proofs.clear(); }},
    {"does not have at that point", [](Example& e) { e.product().proofs[0].high = {{{Hypothesis::Kind::ValueHigh, 1}, 1}}; }},
    {"no bounded range", [](Example& e) { e.proof.transitions[1].enclosures.clear(); }},
    {"local that the transition does not have", [](Example& e) { e.proof.transitions[0].enclosures[0] = {}; }},
    // Norm bounds
    {"radius is too small", [](Example& e) { e.proof.transitions[3].norms[0].radius = num(fraction(29, 10)); }},
    {"is not a norm", [](Example& e) { e.proof.transitions[1].norms = e.proof.transitions[3].norms; }},
    {"does not have at that point", [](Example& e) { e.proof.transitions[3].norms.clear(); }},
    {"outside the radius", [](Example& e) { e.proof.transitions[4].norms[0].radius = num(fraction(42, 10)); }},
    {"not negative", [](Example& e) { e.proof.transitions[4].norms[0].radius = num(-5); }},
    {"needs sides", [](Example& e) { e.polygon().clear(); }},
    {"turn left", [](Example& e) { e.polygon().pop_back(); }},
    {"local 0: the proof gives", [](Example& e) { e.polygon()[1].bound = 2; }},
    // Searches
    {"node 2 of its search", [](Example& e) { e.search().branches.pop_back(); e.proof.constraints[6].bound = 2; }},
    {"node 3 of its search", [](Example& e) { e.proof.constraints[6].bound = fraction(199, 100); }},
    {"constraint 11", [](Example& e) { e.proof.constraints[11].bound = fraction(32, 10); }},
    {"past the start", [](Example& e) { e.search().branches[0].transition = 0; }},
    {"neither the next node", [](Example& e) { e.search().branches[0].child = 2; }},
    {"out of order", [](Example& e) { e.search().branches.push_back({3, 5}); }},
    {"increasing order", [](Example& e) { e.search().variables = {y, x}; }},
    {"increasing order", [](Example& e) { e.search().variables = {x, local}; }},
    {"lacks one of its variables", [](Example& e) { e.search().variables = {y}; }},
    {"not positive", [](Example& e) { e.search(9).branches[0].multipliers[0].weight = -1; }},
    {"constraint 9", [](Example& e) { e.search(9).branches[0].multipliers[0].weight = 1e308; }},
    {"overflows", [](Example& e) { e.proof.constraints[11].form *= power(10, 400); }},
    {"more work than the limit", [](Example& e) { e.work_limit = 20'000; }},
};
// clang-format on

TEST(CheckRules, RefusesEachWrongChangeForItsOwnReason) {
  for (const Change& change : changes) {
    Example example;
    change.apply(example);
    const std::string verdict = example.verdict();
    EXPECT_TRUE(verdict.starts_with("refused") && verdict.find(change.refusal) != std::string::npos)
        << "change " << &change - changes.data() << " should give: " << change.refusal << "\n"
        << verdict;
  }
}

}  // namespace
}  // namespace ellcone::check
