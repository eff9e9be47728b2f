#include "run/reads.hpp"

#include <set>

namespace ellcone::run {
namespace {

using Reads = std::set<Read>;

/// Each visit returns what its node reads, and notes that if the node has the wanted check.
struct Collector {
  const syntax::Program& program;
  syntax::CheckId wanted = 0;
  Reads found;

  void note(std::optional<syntax::CheckId> check, const Reads& read) {
    if (check == wanted) found.insert(read.begin(), read.end());
  }

  template <class Node>
  Reads visit(const std::vector<Node>& nodes) {
    Reads read;
    for (const Node& node : nodes) read.merge(visit(node));
    return read;
  }

  Reads visit(const syntax::Expr& expr) {
    if (expr.kind == syntax::Expr::Kind::Index) return visit_element(expr);
    Reads read = visit(expr.operands);
    read.merge(visit(expr.condition));
    if (expr.kind == syntax::Expr::Kind::Name &&
        program.symbols[expr.symbol].kind != syntax::Symbol::Kind::Constant) {
      read.insert({expr.symbol, std::nullopt});
    }
    note(expr.check, read);
    return read;
  }

  Reads visit_element(const syntax::Expr& expr) {
    const syntax::Expr& array = expr.operands[0];
    const syntax::Expr& index = expr.operands[1];
    Reads read = visit(index);
    note(expr.check, read);
    read.merge(visit(array));
    if (!read.empty() && array.kind == syntax::Expr::Kind::Name && array.dimensions.size() == 1 &&
        index.kind == syntax::Expr::Kind::Number) {
      return {{array.symbol, index.value.get_num().get_ui()}};
    }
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
      if (target.index) note(target.check, visit(*target.index));
    }
  }
};

}  // namespace

std::vector<Read> reads_of_check(const syntax::Program& program, const syntax::Stmt& stmt,
                                 syntax::CheckId check) {
  Collector collector{program, check};
  collector.walk(stmt);
  return {collector.found.begin(), collector.found.end()};
}

std::vector<Read> reads_of(const syntax::Program& program, const syntax::Stmt& stmt) {
  Collector collector{program};
  Reads read = collector.visit(stmt.values);
  read.merge(collector.visit(stmt.condition));
  return {read.begin(), read.end()};
}

}  // namespace ellcone::run
