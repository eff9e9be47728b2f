// A program with a few tokens changed is refused with a position, or runs: nothing else may come of it.
#include <gtest/gtest.h>

#include <array>
#include <random>

#include "run/interpreter.hpp"
#include "syntax/parse.hpp"
#include "syntax/tree.hpp"

namespace ellcone::run {
namespace {

constexpr auto originals = std::to_array<std::string_view>({
    "int16 f(int n, int8 &a[], bool b) { if (b || n > 1) return a[n] << n; a[0] |= 0x7; return int8(n); }"
    "int8 v[3] = 1; int k = f(1, v, false) + v[randint(0, 2)]; while (f(k, v, *) > k) k = div(k, 2) & 3;",
    "const c = tan(pi/5), A = [[c, 0], [1, c]]; float x[2] = 1; void g(float &a, double u) { a = u > 0 ? "
    "exp(a) : "
    "float(u); } for i from 0 to 2 { x = A*x; g(x[floor(x[0]) & 1], log(c + i)); havoc x[i >> 1]; }",
    "real[2] h(real a) { for (;;) { if (a < 0) return [a, 1]; a--; } } bool p(real a) { return h(a)[0] < a; }"
    "real w[2] = h(1)[1]; bool on = p(2) && !p(w[0]); (w[on], on) = (on ? h(3)[0] : 1, p(0)); assert(on == "
    "true);",
});

TEST(Mutants, AreRefusedWithAPositionOrRun) {
  std::vector<std::vector<std::string>> programs;
  std::vector<syntax::Token> pool;
  std::vector<std::size_t> starts;
  for (const std::string_view text : originals) {
    starts.push_back(pool.size());
    std::vector<std::string>& words = programs.emplace_back();
    for (const syntax::Token& token : syntax::read_tree(text).tokens) {
      words.push_back(token.text);
      pool.push_back(token);
    }
  }
  constexpr std::size_t mutants = 3000;
  std::mt19937_64 random(1);
  std::size_t accepted = 0;
  for (std::size_t number = 0; number < mutants; ++number) {
    std::vector<std::string> words = programs[number % programs.size()];
    for (std::size_t changes = 1 + random() % 2; changes > 0; --changes) {
      const std::size_t place = random() % words.size();
      // A token of the same kind more often leaves a program.
      const bool alike = random() % 4 != 0;
      const syntax::Token* other = &pool[random() % pool.size()];
      while (alike && other->kind != pool[starts[number % programs.size()] + place].kind)
        other = &pool[random() % pool.size()];
      words[place] = other->text;
    }
    std::string text;
    for (const std::string& word : words) text += word + " ";
    SCOPED_TRACE(text);
    try {
      const syntax::Program program = syntax::parse(text, static_cast<Arithmetic>(random() % 3));
      ExtremeChoices choices(number);
      Observer nobody;
      execute(program, choices, nobody,
              {.steps = 20, .intermediates = static_cast<Intermediates>(random() % 4), .max_precision = 256});
      ++accepted;
    } catch (const InputError& error) {
      EXPECT_EQ(error.diagnostic().position.line, 1);
      EXPECT_GE(error.diagnostic().position.column, 1);
    }
  }
  EXPECT_GT(accepted, mutants / 50);
}

}  // namespace
}  // namespace ellcone::run
