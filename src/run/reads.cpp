#include "run/reads.hpp"

#include <set>

namespace ellcone::run {
namespace {

using Symbols = std::set<syntax::SymbolId>;

/// Each visit returns what its node reads, and notes that for the node's check.
struct Collector {
  const syntax::Program& program;
  std::vector<std::vector<syntax::SymbolId>> by_check;

  void note(std::optional<syntax::CheckId> check, const Symbols& read) {
    if (check) by_check[*check].assign(read.begin(), read.end());
  }

  template <class Node>
  Symbols visit(const std::vector<Node>& nodes) {
    Symbols read;
    for (const Node& node : nodes) read.merge(visit(node));
    return read;
  }

  Symbols visit(const syntax::Expr& expr) {
    Symbols read = visit(expr.operands);
    if (expr.kind == syntax::Expr::Kind::Name &&
        program.symbols[expr.symbol].kind != syntax::Symbol::Kind::Constant) {
      read.insert(expr.symbol);
    }
    note(expr.check, read);
    return read;
  }

  Symbols visit(const syntax::Condition& condition) {
    Symbols read = visit(condition.sides);
    read.merge(visit(condition.operands));
    return read;
  }

  void walk(const syntax::Stmt& stmt) {
    Symbols read = visit(stmt.values);
    read.merge(visit(stmt.condition));
    note(stmt.kind == syntax::Stmt::Kind::Assert ? stmt.check : stmt.overflow, read);
    for (const syntax::Target& target : stmt.targets) {
      if (target.index) visit(*target.index);
    }
    for (const syntax::Stmt& inner : stmt.body) walk(inner);
  }
};

}  // namespace

std::vector<std::vector<syntax::SymbolId>> symbols_read_by_checks(const syntax::Program& program) {
  Collector collector{program, {}};
  collector.by_check.resize(program.checks.size());
  collector.walk(program.body);
  return std::move(collector.by_check);
}

}  // namespace ellcone::run
