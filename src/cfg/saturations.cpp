#include "cfg/saturations.hpp"

#include <algorithm>

#include "cfg/layout.hpp"
#include "cfg/limits.hpp"
#include "syntax/shape.hpp"

namespace ellcone::cfg {
namespace {

using syntax::Expr;
using syntax::Stmt;

bool is_saturation(const Expr& expr) {
  const auto varies = [](const Expr& operand) { return !symbols_in(operand).empty(); };
  return (expr.kind == Expr::Kind::Clamp || expr.kind == Expr::Kind::Min || expr.kind == Expr::Kind::Max) &&
         std::ranges::count_if(expr.operands, varies) == 1;
}

class Saturations {
 public:
  explicit Saturations(const syntax::Program& program) : program_(program) { add_body(program.body); }

  std::set<const Stmt*> crowded;

 private:
  /// Those of one loop's body, apart from its inner loops.
  struct Body {
    std::vector<const Stmt*> statements;
    std::size_t limits = 0;
  };

  void add_body(const Stmt& stmt) {
    Body body;
    for (const Stmt& child : stmt.body) visit(child, body);
    if (body.limits > limits::split_limits) crowded.insert(body.statements.begin(), body.statements.end());
  }

  void visit(const Stmt& stmt, Body& body) {
    if (stmt.kind == Stmt::Kind::While || stmt.kind == Stmt::Kind::For) return add_body(stmt);
    for (const Stmt& child : stmt.body) visit(child, body);
    if (stmt.kind != Stmt::Kind::Assign || stmt.targets.size() != 1 ||
        !program_.symbols[stmt.targets[0].symbol].sized)
      return;
    if (const Expr* found = find_part(stmt.values[0], is_saturation)) {
      body.statements.push_back(&stmt);
      body.limits += found->operands.size() - 1;
    }
  }

  const syntax::Program& program_;
};

}  // namespace

std::set<const syntax::Stmt*> crowded_saturations(const syntax::Program& program) {
  return Saturations(program).crowded;
}

}  // namespace ellcone::cfg
