#include "run/reads.hpp"

#include <set>

namespace ellcone::run {
namespace {

using Reads = std::set<Read>;

/// Each visit returns what its node reads, and notes that for the node's check.
struct Collector {
  const syntax::Program& program;
  std::vector<std::vector<Read>> by_check;

  void note(std::optional<syntax::CheckId> check, const Reads& read) {
    if (check) by_check[*check].assign(read.begin(), read.end());
  }

  template <class Node>
  Reads visit(const std::vector<Node>& nodes) {
    Reads read;
    for (const Node& node : nodes) read.merge(visit(node));
    return read;
  }

  Reads visit(const syntax::Expr& expr) {
    Reads read = visit(expr.operands);
    if (expr.kind == syntax::Expr::Kind::Name &&
        program.symbols[expr.symbol].kind != syntax::Symbol::Kind::Constant) {
      read.insert({expr.symbol, std::nullopt});
    }
    if (expr.kind == syntax::Expr::Kind::Index && !read.empty() &&
        expr.operands[0].kind == syntax::Expr::Kind::Name && expr.operands[0].dimensions.size() == 1 &&
        expr.operands[1].kind == syntax::Expr::Kind::Number) {
      read = {{expr.operands[0].symbol, expr.operands[1].value.get_num().get_ui()}};
    }
    note(expr.check, read);
    return read;
  }

  Reads visit(const syntax::Condition& condition) {
    Reads read = visit(condition.sides);
    read.merge(visit(condition.operands));
    return read;
  }

  void walk(const syntax::Stmt& stmt) {
    Reads read = visit(stmt.values);
    read.merge(visit(stmt.condition));
    note(stmt.kind == syntax::Stmt::Kind::Assert ? stmt.check : stmt.overflow, read);
    for (const syntax::Target& target : stmt.targets) {
      if (target.index) visit(*target.index);
    }
    for (const syntax::Stmt& inner : stmt.body) walk(inner);
  }
};

}  // namespace

std::vector<std::vector<Read>> reads_of_checks(const syntax::Program& program) {
  Collector collector{program, {}};
  collector.by_check.resize(program.checks.size());
  collector.walk(program.body);
  return std::move(collector.by_check);
}

}  // namespace ellcone::run
