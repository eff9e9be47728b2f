#include "cfg/graph.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "cfg/calculator.hpp"
#include "cfg/format.hpp"
#include "cfg/graphviz.hpp"
#include "syntax/parse.hpp"

namespace ellcone::cfg {
namespace {

using LocationKind = Location::Kind;

Graph graph_of(const std::string& text) {
  return build_graph(syntax::parse(text));
}

std::string repeat(const std::string& text, int times) {
  std::string result;
  for (int i = 0; i < times; ++i) result += text;
  return result;
}

/// For each kind of location that transitions go to, the number of locations and of transitions.
std::string outline(const Graph& graph) {
  std::string text;
  for (const auto& [kind, name] : {std::pair{LocationKind::Head, "head"},
                                   {LocationKind::Join, "join"},
                                   {LocationKind::Sample, "sample"},
                                   {LocationKind::Exit, "exit"},
                                   {LocationKind::Failed, "failed"}}) {
    const auto transitions = std::ranges::count(graph.transitions, kind, [&](const Transition& transition) {
      return graph.locations[transition.to].kind;
    });
    if (transitions == 0) continue;
    text += std::string(text.empty() ? "" : ", ") + name + " " +
            std::to_string(std::ranges::count(graph.locations, kind, &Location::kind)) + "/" +
            std::to_string(transitions);
  }
  return text;
}

TEST(Graph, HasTheCutPointsAndTransitionsThatItShould) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "exit 1/1"},
      {"real x[50] = 0; for y from 0 to inf { pick i in 0..49; pick e in {-1, 1}; x[i] += e; }", "head 1/51"},
      {"real x = 0; while (true) {" + repeat("if (*) x += 0.1;", 30) + "}", "head 1/2"},
      {"real x = 0; while (true) {" + repeat("{ pick e in {-1, 1}; x += e; }", 30) + "}", "head 1/2"},
      {"real x = 0; while (true) choose { x++; } or { x--; } or { x += 2; }", "head 1/4"},
      {"real x = 1, k; while (true) { if (*) k = 0.5; else k = 0.9; x = k * x; }", "head 1/3"},
      {"real x = 1; pick a in {0.1, 0.2, 0.3}; while (true) x = a * x;", "head 3/6"},
      {"real x; if (x > 1) { if (x < 0) x = 5; }", "exit 1/2"},
      {"real v[101] = 0; pick i in 0..99; int k = i + 1; while (true) v[k]++;", "head 100/200"},
      {"real x; if (x != 1) x = 2 * x;", "exit 1/3"},
      {"real x; x = clamp(x, -1, 1);", "exit 1/3"},
      {"real x; assume(abs(x) <= 1);", "exit 1/1"},
      {"real x = rand(2, 1);", ""},
      {"real x, y; assert(abs(x) <= 1 && abs(y) <= 1);", "exit 1/1, failed 1/4"},
      {"real x, y; assert(x == 0 || y / x > 1);", "exit 1/1, failed 2/2"},
      {"real x; x = 1 / x;", "exit 1/2, failed 1/1"},
      {"real x = rand(90, 100); for year from 1 to 30 x = 1.05 * x + rand(0, 10);", "sample 1/31, exit 1/1"},
      {"real x = 1; for i from 1 to 360 x = 1.005 * x + rand(0, 1);", "join 2/2, sample 1/361, exit 1/1"},
      {"real x = 0; for i from 1 to 360 x += rand(0, 1);", "head 1/2, exit 1/1"},
      {"real x = 0; for i from 1 to 40 choose { x++; } or { x--; } or { skip; }", "head 1/4, exit 1/1"},
      {"int i = 0; while (i < 5) i++;", "sample 1/6, exit 1/1"},
      {"real x = 3; for i from 1 to 60 x = x * x;", "head 1/2, exit 1/1"},
      {"real x = 0;" + repeat("for i from 1 to 10 ", 8) + "x += rand(0, 1);",
       "head 6/12, sample 2/121, exit 1/1"},
      {"real v[500] = 0; while (true) for (int k = 0; k < 500; k++) v[k] = 0.5 * v[k] + rand(0, 1);",
       "head 1/2, sample 1/501"},
      {"real v[3] = 0; int n = 3; while (true) for k from 0 to n - 1 v[k]++;", "head 1/2, sample 1/4"},
      {"real v[2] = 0; for i from 0 to 1 for t from 1 to 100000 v[i]++;", "head 2/4, sample 1/3, exit 1/1"},
      {"real v[6];  for i from 0 to 5 if (v[i] > 0) v[i] = 0; if (v[0] > 0) v[1] = 1;",
       "join 1/64, sample 1/127, exit 1/2"},
  };
  for (const auto& [text, expected] : cases) EXPECT_EQ(outline(graph_of(text)), expected) << text;
}

TEST(Graph, ComposesTransitionsExactly) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"real x = 0, y = 0; while (true) { real t = x + y; y = x; x = 0.5 * t; }",
       R"("x := 0.5*x + 0.5*y\ly := x\lturns@1 := turns@1 + 1\l")"},
      {"real x = 0; for y from 3 to inf { pick e in {-1, 1}; x += e; }",
       R"("$0 integer in [0, 1]\lx := x + 2*$0 - 1\ly := y + 1\l")"},
      {"int i; assume(2 * i < 7);", "[$0 <= 3]"},
      {"real x; assume(x <= 5); assume(2 * x <= 2); assume(x < 9);", R"(inf]\l[2*$0 <= 2]\lx :=)"},
      {"int n; for i from 0 to n skip;", "[n - i >= 0]"},
      {"int n; for i from 0 to n n++;", "[i - limit@1 <= 0]"},
      {"real x; while (*) x = 2 * x * x + x * x;", R"("$0 = power(x, 2)\lx := 3*$0\l)"},
      {"real x; while (*) x = 2.5 * x * (1 - x);", R"("$0 = power(x - 0.5, 2)\lx := -2.5*$0 + 0.625\l)"},
      {"real x, y; while (*) x = (2*x + 4*y + 2) * (9 - 3*x - 6*y);",
       R"("$0 = power(x + 2*y - 1, 2)\lx := -6*$0 + 24\l)"},
      {"real x, y; while (*) x = (x + y) * (x - y + 1);", "$0 = product("},
      {"int n; while (*) n = n * (n + 2);", R"(power(n + 1, 2)\ln := $0 - 1\l)"},
      {"int n; while (*) n = n * (n + 1);", "product(n, n + 1)"},
      {"real x, y; while (*) { x++; y++; assert(x^2 + x*y + 2*y^2 <= 5); }",
       R"("$0 = norm(x + 0.5*y + 1.5 weighted 0.2, y + 1 weighted 0.35)\l[$0 > 1]\l")"},
      {"real v[2]; for y from 0 to inf assert(norm(v)^2 <= (y + 1)^2);",
       R"("$0 = norm(v[0], v[1])\l[y - $0 < -1]\l[y + $0 > -1]\l")"},
      {"float t = 0; while (true) t += 0.1f;",
       R"("$0 = error(t weighted 0, 0.1 weighted 0, t + 0.1 weighted 5.973e-8, 1 weighted 1.492e-9)\lt := t + $0 + 0.1\l)"},
      {"float x = 0.1;", R"("x := 0.100000001490116119384765625\l")"},
      {"float x = 1; double y = 0; while (true) { y = -x; x = rand(0, 0.5); }",
       R"("$0 in [0, 0.5]\lx := $0\ly := -x\l)"},
  };
  for (const auto& [text, expected] : cases) {
    const std::string picture = to_graphviz(graph_of(text));
    EXPECT_NE(picture.find(expected), std::string::npos) << text << "\n" << picture;
  }
}

TEST(Graph, NamesTheChoicesThatFollowATransition) {
  const Graph graph = graph_of("real x = 0, u = rand(2, 3); u = 0; pick i in 4..4; if (*) x += 2;");
  ASSERT_EQ(graph.transitions.size(), 1U);
  std::string text;
  const auto name = [](Var /*var*/) { return "b"; };
  for (const Choice& choice : graph.transitions[0].choices) text += format_form(choice.value, name) + "; ";
  EXPECT_EQ(text + format_form(graph.transitions[0].updates.at(0), name), "2; 4; -b + 1; -2*b + 2");
}

TEST(Graph, CutsLongCodeAndSaysSo) {
  const Graph graph = graph_of("real x = 0;" + repeat("x = 0.9 * x + rand(0, 1);", 600));
  EXPECT_EQ(graph.notes.size(), 1U);
  for (const Transition& transition : graph.transitions)
    EXPECT_LE(transition.locals.size(), limits::form_locals + 1);
}

TEST(Graph, RefusesWithAPositionAndACause) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"real v[3]; int k;\nv[k] = 1;", "an index must be a constant"},
      {"real v[3]; int n; for k from 0 to n\nv[k] = 1;", "an index must be a constant"},
      {"real v[3]; int k = 0; while (true) { k = (k + 1) % 3;\nv[k] = 1; }", "an index must be a constant"},
      {"real v[3]; for k from 0 to 3\nv[k] = 1;", "index 3 is out of range"},
      {"int n;\npick i in 0..n;", "the end of a pick's range must be a constant"},
      {"\npick i in 0..1000000000000;", "paths from picks"},
      {"real x = 3;\n" + repeat("x = x * x;", 60), "bits in one number"},
      {"real v[1];\nfor i from 0 to 1000000000 v[i % 1] = 1;", "iterations of an unrolled loop"},
  };
  for (const auto& [text, expected] : cases) {
    try {
      graph_of(text);
      ADD_FAILURE() << text;
    } catch (const InputError& error) {
      EXPECT_EQ(error.diagnostic().position.line, 2) << text;
      EXPECT_NE(error.diagnostic().message.find(expected), std::string::npos) << error.what();
    }
  }
}

TEST(Rounding, AgreesWithTheMachine) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 2000; ++i) {
    const double value =
        std::ldexp(static_cast<double>(random() >> 11U) * (i % 2 == 0 ? 1 : -1), i % 280 - 210);
    const auto nearest = static_cast<float>(value);
    const float below = nearest <= value ? nearest : std::nextafter(nearest, -INFINITY);
    EXPECT_EQ(round_to(syntax::Type::Float, value, Rounding::Nearest), nearest);
    EXPECT_EQ(round_to(syntax::Type::Float, value, Rounding::Down), below);
    const Rational third = Rational(value) / 3;
    EXPECT_EQ(round_to(syntax::Type::Double, third, Rounding::Up), to_double(third, Rounding::Up));
  }
}

TEST(Text, FormsAreExact) {
  const auto name = [](Var var) { return std::string(1, static_cast<char>('x' + var)); };
  EXPECT_EQ(format_form({SparseVector({{0, fraction(3, 2)}, {1, -1}}), 2}, name), "1.5*x - y + 2");
  EXPECT_EQ(format_form({SparseVector::unit(0, fraction(-1, 3)), -1}, name), "-1/3*x - 1");
  EXPECT_EQ(format_form({}, name), "0");
}

TEST(Text, GraphvizIsEscapedAndSummarised) {
  Graph graph = graph_of("real x[100] = 0; while (true) { pick i in 0..99; x[i]++; }");
  graph.variables[0].name = R"(a"\b)";
  const std::string picture = to_graphviz(graph);
  for (const char* part : {R"(a\"\\b := 0)", "... 93 more updates", "... 98 more transitions"}) {
    EXPECT_NE(picture.find(part), std::string::npos) << picture;
  }
}

}  // namespace
}  // namespace ellcone::cfg
