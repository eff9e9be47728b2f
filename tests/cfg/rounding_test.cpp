// The rounding model against the interpreter, on the values at which rounding is hardest.
#include <gtest/gtest.h>

#include <random>

#include "cfg/coverage.hpp"
#include "cfg/whole_floats.hpp"
#include "syntax/parse.hpp"

namespace ellcone::cfg {
namespace {

/// Loops with no choices, so that the graph is followed from exact values at each head.
class FloatLoops {
 public:
  explicit FloatLoops(std::uint64_t seed) : random_(seed) {}

  std::string program() {
    const std::string type = one_of({"float", "float", "double"});
    tiny_ = type == "float" ? "e-45" : "e-324";
    std::string text = type + " x = " + number() + ", y = " + number() +
                       ", n = 16777210, v[2] = " + number() + "; " + one_of({type, type, "double"}) +
                       " z = " + number() + ";\nwhile (true) {\n";
    for (int k = 0; k < 3; ++k) text += statement() + "\n";
    return text + "}";
  }

 private:
  std::string one_of(const std::vector<std::string>& options) { return options[random_() % options.size()]; }
  std::string variable() { return one_of({"x", "y", "z", "n", "v[0]"}); }
  std::string number() {
    return one_of({"0", "1", "-1", "2", "0.5", "-0.25", "3", "0.1", "0.7", "(1/3)", "16777216", "1.00000006",
                   "5.9604646e-8", "1.1102230246251568e-16", "3" + tiny_, "-7" + tiny_, "45" + tiny_});
  }

  std::string expression(int depth) {
    if (depth == 0) return random_() % 3 == 0 ? number() : variable();
    const std::string a = expression(depth - 1);
    const std::string b = expression(static_cast<int>(random_() % depth));
    const std::string factor = one_of({"2", "-4", "0.5", "0.125", "0.3", "3", "-1"});
    const std::string term = variable();
    return one_of({"(" + a + " + " + b + ")", "(" + a + " - " + b + ")",
                   "(" + a + " + " + term + " - " + b + ")", factor + "*" + a, "(" + a + "/" + factor + ")",
                   "(" + a + "*" + b + ")", "abs(" + a + ")", "sqrt(abs(" + a + "))",
                   "(" + a + " + x - y + z + " + b + " + 0.1*x + y)"});
  }

  std::string statement() {
    const std::string target = one_of({"x", "y", "z"});
    const std::string value = expression(1 + static_cast<int>(random_() % 2));
    const std::string other = expression(0);
    const std::string relation = one_of({" < ", " <= ", " > ", " == ", " != "});
    return one_of(
        {target + " = " + value + ";", target + " += " + value + ";", target + " -= " + other + ";",
         "if (" + value + relation + other + ") " + target + " = -" + target + " + 1;", "n = n + 3;",
         target + " += " + one_of({"0.9", "0.5", "1.1", "0.001"}) + "*(" + other + " - " + target + ");",
         "v = " + value + "*[2, 3];", "v = [[1, 0], [0.5, 3]]*(v + [x, y]);",
         "for i from 1 to 16 " + target + " += 0.3*" + other + ";"});
  }

  std::mt19937_64 random_;
  std::string tiny_;
};

/// --gtest_random_seed=N moves on to other programs.
TEST(RoundingModel, CoversEveryWayOfRounding) {
  constexpr std::uint64_t count = 40;
  const std::uint64_t first = count * GTEST_FLAG_GET(random_seed);
  std::size_t events = 0;
  for (std::uint64_t seed = first; seed < first + count; ++seed) {
    const std::string text = FloatLoops(seed).program();
    const syntax::Program program = syntax::parse(text);
    const Graph graph = build_graph(program);
    for (const auto intermediates : {run::Intermediates::Declared, run::Intermediates::Double,
                                     run::Intermediates::Exact, run::Intermediates::AsInC}) {
      run::RandomChoices none(0);
      const Coverage coverage = cover_run(program, graph, none, intermediates);
      ASSERT_EQ(coverage.gap, "") << text;
      events += coverage.events;
    }
  }
  EXPECT_GT(events, 40 * count);
}

/// Those of the last transition back to the head of the loop, which is all of the program but its
/// declarations.
std::size_t errors_in(const std::string& statements) {
  const Graph graph =
      build_graph(syntax::parse("float x, y, z, v[30], w[30]; int i; while (true) {" + statements + "}"));
  std::size_t count = 0;
  for (const Transition& transition : graph.transitions) {
    if (transition.from == transition.to)
      count = std::ranges::count(transition.locals, Local::Kind::Error, &Local::kind);
  }
  return count;
}

TEST(RoundingModel, ExactOperationsHaveNoError) {
  EXPECT_EQ(errors_in("x = 2*y; y = -z/0.25; z = 1024*abs(x);"), 0U);
  EXPECT_EQ(errors_in("x = randint(-100, 100); y = 3*x + x - 7;"), 0U);
  EXPECT_EQ(errors_in("x = 0.5f*3 + 0.25f;"), 0U);
  EXPECT_EQ(errors_in("x = y/2;"), 1U);  // It may underflow.
}

TEST(RoundingModel, ASumOfScaledTermsHasOneError) {
  EXPECT_EQ(errors_in("x = 0.1f*x - 0.7f*y + z/3 + 0.2f;"), 1U);
  EXPECT_EQ(errors_in("v = 0.3f*(v + w);"), 60U);
  EXPECT_LE(errors_in("x = 0; for k from 0 to 29 x += 0.1f*v[k];"), 8U);
}

TEST(RoundingModel, FindsTheFloatsThatHoldOnlyIntegers) {
  const syntax::Program program = syntax::parse(R"(float count = 0, half = 1, twice = 0, copy = 0, any;
    double square = 0; int i = 3;
    while (true) { count += 1.0f; square = count*count - i; twice = 2*copy; copy = half; half = half/2; })");
  std::string names;
  for (const syntax::SymbolId id : whole_floats(program)) names += program.symbols[id].name + " ";
  EXPECT_EQ(names, "count square ");
}

}  // namespace
}  // namespace ellcone::cfg
