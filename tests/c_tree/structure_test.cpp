// Random functions with jumps of every kind must do the same before and after they are structured.
#include "c_tree/structure.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "c_tree/flow_graph.hpp"

namespace ellcone::c {
namespace {

using enum Stmt::Kind;

Stmt make(Stmt::Kind kind, std::vector<Stmt> body = {}, std::optional<Expr> expr = {}) {
  Stmt stmt;
  stmt.kind = kind;
  stmt.body = std::move(body);
  stmt.expr = std::move(expr);
  return stmt;
}

Stmt named(Stmt::Kind kind, const std::string& label) {
  Stmt stmt = make(kind);
  stmt.label = label;
  return stmt;
}

/// An expression that a trace knows by its number.
Expr mark(std::size_t number) {
  Expr expr;
  expr.field = number;
  return expr;
}

class RandomFunction {
 public:
  explicit RandomFunction(unsigned seed) : random_(seed) {}

  Stmt body() {
    Stmt all = block(3, false, false);
    while (labels_ < label_count) all.body.push_back(named(Label, std::to_string(labels_++)));
    return all;
  }

 private:
  static constexpr unsigned label_count = 3;

  Stmt block(int depth, bool in_loop, bool in_switch) {
    Stmt all = make(Block);
    for (auto count = 1 + random_() % 3; count > 0; --count) {
      if (labels_ < label_count && random_() % 4 == 0)
        all.body.push_back(named(Label, std::to_string(labels_++)));
      all.body.push_back(statement(depth, in_loop, in_switch));
    }
    return all;
  }

  Stmt statement(int depth, bool in_loop, bool in_switch) {
    switch (random_() % (depth > 0 ? 12 : 6)) {
      case 0:
        return named(Goto, std::to_string(random_() % label_count));
      case 1:
        return make(If, {named(Goto, std::to_string(random_() % label_count)), make(Block)}, next());
      case 2:
        return make(in_loop && random_() % 2 ? Continue : in_loop || in_switch ? Break : Return);
      case 6:
      case 7:
      case 8:
        return make(If, {block(depth - 1, in_loop, in_switch), block(depth - 1, in_loop, in_switch)}, next());
      case 9:
        return make(While, {block(depth - 1, true, in_switch), make(Expression, {}, next())}, next());
      case 10:
        return make(DoWhile, {block(depth - 1, true, in_switch), make(Block)}, next());
      case 11: {
        Stmt zero = make(Case), other = make(Case);
        zero.values = {0, 0};
        if (random_() % 2) other.values = {1, 1};
        return make(Switch,
                    {make(Block, {zero, block(depth - 1, in_loop, true), other, block(0, in_loop, true)})},
                    next());
      }
      default:
        return make(Expression, {}, next());
    }
  }

  Expr next() { return mark(++marks_); }

  std::mt19937 random_;
  unsigned labels_ = 0;
  std::size_t marks_ = 0;
};

/// Runs a function whose expressions have random values, and lists them. A jump searches the tree.
class Tracer {
 public:
  Tracer(const Stmt& body, unsigned seed) : random_(seed) {
    while (run(body) == Goto && ++steps_ < most_steps) {
    }
    trace.resize(std::min<std::size_t>(trace.size(), 40));
  }

  std::vector<std::size_t> trace;

 private:
  static constexpr int most_steps = 400;

  unsigned value(const Expr& expr) {
    if (expr.kind == Expr::Kind::Not) return value(expr.operands[0]) == 0;
    trace.push_back(expr.field);
    return static_cast<unsigned>(random_() % 3);
  }

  /// The result is the jump that leaves the statement, or Block if there is none.
  Stmt::Kind run(const Stmt& stmt) {
    if (!sought_.empty()) {
      const auto is_sought = [&](const Stmt& inner) { return inner.kind == Label && inner.label == sought_; };
      if (!any_statement(stmt, is_sought)) return Block;
      if (stmt.kind == Label) sought_.clear();
    }
    switch (stmt.kind) {
      case Block:
        return run_from(stmt.body, 0);
      case If:
        if (sought_.empty()) return run(stmt.body[value(*stmt.expr) ? 0 : 1]);
        if (const Stmt::Kind jump = run(stmt.body[0]); jump != Block || sought_.empty()) return jump;
        return run(stmt.body[1]);
      case While:
      case DoWhile:
        return run_loop(stmt);
      case Switch:
        return run_switch(stmt);
      case Expression:
        value(*stmt.expr);
        return Block;
      case Label:
      case Case:
        return Block;
      case Goto:
        sought_ = stmt.label;
        return Goto;
      default:
        return stmt.kind;
    }
  }

  Stmt::Kind run_from(const std::vector<Stmt>& statements, std::size_t first) {
    for (std::size_t k = first; k < statements.size(); ++k) {
      if (const Stmt::Kind jump = run(statements[k]); jump != Block) return jump;
    }
    return Block;
  }

  Stmt::Kind run_loop(const Stmt& loop) {
    for (bool tests = loop.kind == While && sought_.empty(); ++steps_ < most_steps; tests = true) {
      if (tests && loop.expr && value(*loop.expr) == 0) return Block;
      const Stmt::Kind jump = run(loop.body[0]);
      if (jump == Break) return Block;
      if (jump == Goto || jump == Return) return jump;
      run(loop.body[1]);
    }
    return Return;
  }

  Stmt::Kind run_switch(const Stmt& stmt) {
    const std::vector<Stmt>& cases = stmt.body[0].body;
    auto first = cases.begin();
    if (sought_.empty()) {
      const std::vector<Rational> chosen(2, Rational(value(*stmt.expr)));
      first = std::ranges::find(cases, chosen, &Stmt::values);
      if (first == cases.end()) {
        first = std::ranges::find_if(cases,
                                     [](const Stmt& one) { return one.kind == Case && one.values.empty(); });
      }
    }
    const Stmt::Kind jump = run_from(cases, static_cast<std::size_t>(first - cases.begin()));
    return jump == Break ? Block : jump;
  }

  std::mt19937 random_;
  std::string sought_;
  int steps_ = 0;
};

const Stmt& structured_in(Program& program, const Stmt& body) {
  program.functions.emplace_back().body = body;
  structure_jumps(program);
  return *program.functions.back().body;
}

bool is_refused(const Stmt& body) {
  return !body.body.empty() && body.body[0].kind == Unsupported;
}

TEST(Structure, RandomJumpsKeepTheirTraces) {
  int rewritten = 0, refused = 0;
  for (unsigned seed = 0; seed < 400; ++seed) {
    const Stmt before = RandomFunction(seed).body();
    if (jumps_nest(before)) continue;
    Program program;
    const Stmt& after = structured_in(program, before);
    ASSERT_TRUE(jumps_nest(after)) << seed;
    ++(is_refused(after) ? refused : rewritten);
    for (unsigned run = 0; run < 10 && !is_refused(after); ++run) {
      ASSERT_EQ(Tracer(before, run).trace, Tracer(after, run).trace) << seed;
    }
  }
  EXPECT_GT(rewritten, 150);
  EXPECT_LE(refused, rewritten / 50);
}

TEST(Structure, ATestedBackwardJumpBecomesAWhile) {
  const Stmt again = make(Block, {make(Expression, {}, mark(2)), named(Goto, "top")});
  Program program;
  const Stmt& after =
      structured_in(program, make(Block, {named(Label, "top"), make(If, {again, make(Block)}, mark(1))}));
  ASSERT_EQ(after.body[0].kind, While);
  EXPECT_EQ(after.body[0].expr->field, 1U);
  EXPECT_FALSE(any_statement(after, [](const Stmt& stmt) { return stmt.kind == Goto; }));
}

class Scopes : public testing::Test {
 protected:
  Scopes() {
    variable.type = &type;
    variable.initialiser = mark(7);
    declaration.variable = &variable;
    use.expr->kind = Expr::Kind::Variable;
    use.expr->variable = &variable;
  }

  Program program;
  Type& type = program.types.emplace_back();
  Variable& variable = program.variables.emplace_back();
  Stmt declaration = make(Declare), use = make(Expression, {}, Expr());
};

TEST_F(Scopes, AVariableThatOutlivesItsLoopIsDeclaredBeforeIt) {
  const Stmt repeat = make(If, {named(Goto, "top"), make(Block)}, mark(1));
  const Stmt later = make(If, {named(Goto, "end"), make(Block)}, mark(2));
  const Stmt& after = structured_in(
      program, make(Block, {named(Label, "top"), declaration, repeat, later, use, named(Label, "end")}));
  EXPECT_EQ(after.body[0].variable, &variable);
  EXPECT_FALSE(variable.initialiser);
  EXPECT_TRUE(any_expression(after.body[1], [](const Expr& expr) {
    return expr.kind == Expr::Kind::Assign && expr.operands[1].field == 7;
  }));
}

TEST_F(Scopes, AJumpBackIntoABlockDoesNotFindTheOldValue) {
  const Stmt inner = make(Block, {declaration, named(Label, "in"), use});
  EXPECT_TRUE(is_refused(structured_in(program, make(Block, {inner, named(Goto, "in")}))));
}

}  // namespace
}  // namespace ellcone::c
