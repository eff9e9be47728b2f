#include "cfg/coverage.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "syntax/parse.hpp"

namespace ellcone::cfg {
namespace {

/// Expands the capital letters of a small grammar at random. Deep down it takes only the first few options.
class Generator {
 public:
  explicit Generator(std::uint64_t seed) : random_(seed) {}

  std::string program() {
    static const std::vector<std::string> types = {"real", "real", "real", "double", "float"};
    const std::string& type = types[random_() % types.size()];
    const std::string other = random_() % 4 == 0 ? types[random_() % types.size()] : type;
    return type + " x = rand(-2, 2), v[3] = 0.1; " + other + " y = 1; int n = 2, m = randint(-3, 3);\n" +
           expand("S S S S", 0);
  }

  /// With machine integers, choices of values and functions.
  std::string machine_program() {
    const std::string type = random_() % 3 == 0 ? "float" : "real";
    return type + " x = rand(-2, 2), y = 1, v[3] = 0.1; int n = 2, m = randint(-3, 3);\n" +
           "int8 a = randint(-128, 127); uint8 b; int16 w = 300; bool f = *;\n" +
           "int16 g(int8 p) { for i from 0 to 3 { if (p > 20*i + m) return i; } while (*) { if (f) return p; "
           "w = "
           "int16(w + p); } return -p; }\n" +
           expand("T T T while (*) { T T T } T", 0);
  }

 private:
  struct Rule {
    std::size_t leaves;
    std::vector<std::string> options;
  };

  std::string expand(const std::string& pattern, int depth) {
    static const std::map<char, Rule> rules = {
        {'V', {4, {"x", "y", "v[0]", "v[2]"}}},
        {'K', {7, {"0", "1", "-1", "0.1", "2.5", "(1/3)", "1e19"}}},
        {'R', {6, {"<", "<=", ">", ">=", "==", "!="}}},
        {'I',
         {5,
          {"n", "m", "2", "-3", "randint(0, 2)", "(I + I)", "(I * I)", "(I % I)", "(m % 3)", "abs(I)",
           "max(I, I)", "randint(I, 4)"}}},
        {'E',
         {5,
          {"V",
           "V",
           "K",
           "m",
           "rand(-0.3, 1)",
           "(E + E)",
           "(E - E + E)",
           "K * E",
           "K * E",
           "(E * E)",
           "(E / E)",
           "(E / 0.7)",
           "(E)^2",
           "(E)^3",
           "abs(E)",
           "min(E, E, K)",
           "clamp(E, -1, 1)",
           "sqrt(E)",
           "sin(E)",
           "cos(E)",
           "norm(E, v)",
           "rand(E, 3)",
           "I"}}},
        {'C',
         {3,
          {"*", "V R K", "I R I", "E R E", "E R E", "(C && C)", "(C || C)", "!(C)",
           "abs(V) + max(V, K) R K"}}},
        {'Q',
         {5,
          {"V^2 + V*V + 2*V^2 R K", "V^2 + (V - m)^2 R (V + 1)^2", "norm(v)^2 R K + V^2", "V*V R E", "C"}}},
        {'M', {9, {"1", "7", "255", "0x30", "-8", "0x55", "-1", "3", "128"}}},
        {'W', {7, {"a",
                   "b",
                   "w",
                   "m",
                   "f",
                   "M",
                   "randint(0, 9)",
                   "(W + W)",
                   "(W - 3*W)",
                   "(W * W)",
                   "(W >> 2)",
                   "(W << 4)",
                   "(W >> m)",
                   "(W << (b & 3))",
                   "(W & M)",
                   "(W & W)",
                   "(W | M)",
                   "(W | W)",
                   "xor(W, M)",
                   "xor(W, W)",
                   "((a << 8) | b)",
                   "div(W, M)",
                   "div(W, W)",
                   "(W % M)",
                   "int8(W)",
                   "uint8(W)",
                   "int16(W)",
                   "uint8(uint16(W) + W)",
                   "floor(F)",
                   "ceil(F)",
                   "trunc(F)",
                   "round(F)",
                   "(D ? W : W)"}}},
        {'F',
         {4,
          {"x", "a/4", "b/2", "rand(-3, 3)", "(W/3 + K)", "K * F", "(D ? F : F)", "float(F)", "double(W)"}}},
        {'D', {3, {"*", "f", "W R M", "W R W", "F R K", "(D && D)", "(D || D)", "!(D)"}}},
        {'T',
         {8,
          {"a = int8(W);\n", "b = uint8(W);\n", "w = W;\n", "a = W;\n", "m = W;\n", "f = D;\n", "x = F;\n",
           "assert(D);\n", "havoc a;\n", "w = g(int8(b));\n", "if (D) { T } else { T }",
           "for i from 0 to 2 { T w += a >> i; }",
           "y = atan(F) + tanh(x) * pi + log(x) + exp(K/1e19) + tan(x);\n"}}},
        {'J', {3, {"skip;", "if (C) break;", "if (C) continue;"}}},
        {'S',
         {6,
          {"V = E;\n",
           "V += K;\n",
           "m = I;\n",
           "assert(Q);\n",
           "if (*) V += K;\n",
           "(x, y) = (E, E);\n",
           "if (C) { S } else { S }",
           "if (C) { S S }",
           "choose { S } or { S }",
           "choose { S } or { S } or { n++; }",
           "while (C) { S J S }",
           "while (*) { S S }",
           "for i from 0 to I { S J V += i; }",
           "for i from I to I { m += i; S }",
           "for i from 1 to 3 { S J }",
           "for (int k = 0; k < 3; k++) { J v[k] = E; S }",
           "for i from 0 to 2 for j from i to 2 v[j] += E;\n",
           "{ pick p in 0..2; S v[p] = E; S }",
           "{ pick e in {-1, 0.5}; S V += e; S }",
           "{ real t = E; S x = t; }",
           "{ int n = I; S }",
           "v = K * v + [E, x, y];\n",
           "v = [[0.5, 0.1, 0], [x, 1, 0], [0, -1, 0.3]] * v;\n",
           "havoc y;\n",
           "assume(C || x < 1);\n",
           "for i from 1 to 8 { if (V > K) V -= 1; else V = 0.5 * V + rand(0, 1); }\n"}}},
    };
    std::string text;
    for (const char letter : pattern) {
      const auto rule = rules.find(letter);
      if (rule == rules.end()) {
        text += letter;
        continue;
      }
      const bool is_deep = depth >= (letter == 'S' ? 2 : 3);
      const std::size_t count = is_deep ? rule->second.leaves : rule->second.options.size();
      text += expand(rule->second.options[random_() % count], depth + 1);
    }
    return text;
  }

  std::mt19937_64 random_;
};

/// What graph.hpp promises of the numbering, the scopes and the counters.
void expect_well_formed(const Graph& graph) {
  using Kind = Location::Kind;
  for (const Transition& transition : graph.transitions) {
    const Location& from = graph.locations[transition.from];
    const Location& to = graph.locations[transition.to];
    EXPECT_LT(from.kind, Kind::Exit);
    EXPECT_TRUE(transition.to > transition.from || to.kind == Kind::Head || to.kind >= Kind::Sample);
    const auto expect_known = [&](const LinearForm& form, std::size_t locals) {
      for (const Entry& term : form.terms) {
        EXPECT_TRUE(is_local(term.index) ? term.index - first_local < locals
                                         : std::ranges::binary_search(from.scope, term.index));
      }
    };
    for (std::size_t k = 0; k < transition.locals.size(); ++k) {
      for (const LinearForm& argument : transition.locals[k].arguments) expect_known(argument, k);
    }
    for (const Guard& guard : transition.guards) expect_known(guard.form, transition.locals.size());
    for (const auto& [var, form] : transition.updates) {
      EXPECT_TRUE(std::ranges::binary_search(to.scope, var));
      expect_known(form, transition.locals.size());
    }
    if (to.kind != Kind::Head) continue;
    const Counter& counter = to.counters.back();
    const LinearForm next = LinearForm::variable(counter.var) + LinearForm::number(1);
    EXPECT_EQ(transition.updates.at(counter.var),
              transition.to > transition.from ? LinearForm::number(counter.base_level) : next);
  }
}

/// Gives the number of events that were covered.
std::size_t expect_covered(const std::string& text, std::uint64_t seed) {
  SCOPED_TRACE(text);
  const syntax::Program program = syntax::parse(text);
  const Graph graph = build_graph(program);
  expect_well_formed(graph);
  std::size_t events = 0;
  for (const auto intermediates : {run::Intermediates::Declared, run::Intermediates::Double,
                                   run::Intermediates::Exact, run::Intermediates::AsInC}) {
    run::RandomChoices random(++seed);
    run::ExtremeChoices extreme(seed);
    const Coverage coverage = cover_run(
        program, graph, seed % 2 == 0 ? static_cast<run::Choices&>(random) : extreme, intermediates);
    EXPECT_EQ(coverage.gap, "") << "seed " << seed;
    events += coverage.events;
  }
  return events;
}

/// --gtest_random_seed=N moves on to other programs.
TEST(Coverage, RunsOfRandomPrograms) {
  constexpr std::uint64_t count = 60;
  const std::uint64_t first = count * GTEST_FLAG_GET(random_seed);
  std::size_t events = 0;
  for (std::uint64_t seed = first; seed < first + count && !HasFailure(); ++seed) {
    events += expect_covered(Generator(seed).program(), seed);
  }
  EXPECT_GT(events, 10 * count);
}

TEST(Coverage, RunsOfRandomProgramsOnMachineIntegers) {
  constexpr std::uint64_t count = 100;
  const std::uint64_t first = count * GTEST_FLAG_GET(random_seed);
  std::size_t events = 0;
  for (std::uint64_t seed = first; seed < first + count && !HasFailure(); ++seed) {
    events += expect_covered(Generator(seed).machine_program(), seed);
  }
  EXPECT_GT(events, 10 * count);
}

TEST(Coverage, RunsOfClocksAndTheirStamps) {
  for (const char* start : {"200", "199"}) {
    for (const char* stamping : {"stamp = now;", "if (*) stamp = now;", "stamp = now; while (*) now = 3;",
                                 "if (*) continue; stamp = now;", "(stamp, now) = (now, stamp);"}) {
      const std::string text =
          std::string("uint8 now = 200, step = 0, stamp = ") + start +
          "; while (true) { now = uint8(now + randint(1, 90)); step = uint8(now - stamp); " + stamping + " }";
      EXPECT_GT(expect_covered(text, 1), 5U);
    }
  }
}

TEST(Coverage, RunsAtTheEdgesOfTheFormats) {
  for (const char* text : {
           "float x = 1e-30; while (true) x = x * 1e-3;",
           "double x = 1e-290; while (true) x = x / 1e7;",
           "float x = 1e30; while (true) x = x * 10 - x * 8;",
           "float x = 1e-20, y = 0; while (true) { y = norm(x, x); x = x / 7; }",
           "float x = 1e15, y = 0; while (true) { y = norm(x, x); x = x * 7; }",
           "float x = 0; int i = 16777210; while (true) { x = i; i++; }",
           "float x = 0; double d = 0.1; while (true) { x = d; d = d * 1.1; }",
           "float x = 16777210; while (true) { x += 1; if (x + 1 == x) x = 16777213; }",
           "float s = 0; while (true) { for i from 1 to 9 s += rand(0.1, 0.7); }",
           "float x = 1, y = 0; while (true) { y = rand(0.1, 0.3); assert(y >= 0.1 && y <= 0.3); }",
       }) {
    EXPECT_GT(expect_covered(text, 1), 5U);
  }
}

TEST(Coverage, ChoicesInAssertionsAreListed) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    EXPECT_GT(expect_covered("for i from 0 to 9 assert(rand(0, 9) != 4 && randint(0, 9) + 9 > 2 * i);", seed),
              0U);
  }
}

TEST(Coverage, ACheckInAPicksSetStopsTheRunsOfEveryValue) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    EXPECT_GT(
        expect_covered("pick i in 0..1; pick e in {5, 1 / i}; real x = i; if (i == 0) assert(false);", seed),
        0U);
  }
}

TEST(Coverage, NoticesAWrongTransition) {
  const syntax::Program program = syntax::parse("float x = 1; while (true) x = 0.9 * x + 0.3;");
  Graph graph = build_graph(program);
  for (Rational& weight : graph.transitions.back().locals.at(0).weights) weight /= 100;
  run::RandomChoices choices(1);
  EXPECT_NE(cover_run(program, graph, choices, run::Intermediates::Declared).gap, "");
}

}  // namespace
}  // namespace ellcone::cfg
