#include "syntax/checks.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace ellcone::syntax {
namespace {

/// Every place in the tree that holds the number of a check, or may come to.
struct CheckUses {
  struct Indexing {
    std::optional<CheckId>* check = nullptr;
    std::optional<CheckId>* deferred = nullptr;
  };
  std::vector<CheckId*> others;
  std::vector<Indexing> indexings;

  void collect(Expr& expr) {
    if (expr.kind == Expr::Kind::Index) {
      indexings.push_back({&expr.check, &expr.deferred_check});
    } else if (expr.check) {
      others.push_back(&*expr.check);
    }
    for (Condition& condition : expr.condition) collect(condition);
    for (Expr& operand : expr.operands) collect(operand);
  }

  void collect(Condition& condition) {
    for (Expr& side : condition.sides) collect(side);
    for (Condition& operand : condition.operands) collect(operand);
  }

  void collect(Stmt& stmt) {
    if (stmt.kind == Stmt::Kind::Assert) others.push_back(&stmt.check);
    if (stmt.overflow) others.push_back(&*stmt.overflow);
    for (Target& target : stmt.targets) {
      indexings.push_back({&target.check, &target.deferred_check});
      if (target.index) collect(*target.index);
    }
    for (Expr& value : stmt.values) collect(value);
    collect(stmt.condition);
    for (Stmt& child : stmt.body) collect(child);
  }
};

/// Those of `checks` that are used, in source order. The uses get their new numbers.
std::vector<Check> renumbered(const std::vector<Check>& checks, std::vector<CheckId*> uses) {
  std::ranges::sort(uses, {}, [&](const CheckId* use) {
    const Position position = checks[*use].position;
    return std::tuple(position.line, position.column, ~*use);
  });
  std::vector<Check> sorted;
  std::optional<CheckId> previous;
  for (CheckId* use : uses) {
    if (previous != *use) sorted.push_back(checks[*use]);
    previous = std::exchange(*use, static_cast<CheckId>(sorted.size() - 1));
  }
  return sorted;
}

}  // namespace

void number_checks(Program& program, bool defer_indices) {
  CheckUses uses;
  uses.collect(program.body);
  std::vector<CheckId*> waiting;
  for (const auto& [check, deferred] : uses.indexings) {
    if (defer_indices) check->swap(*deferred);
    if (*check) uses.others.push_back(&**check);
    if (*deferred) waiting.push_back(&**deferred);
  }
  program.deferred_checks = renumbered(program.checks, std::move(waiting));
  program.checks = renumbered(program.checks, std::move(uses.others));
}

void add_index_checks(Program& program) {
  CheckUses uses;
  uses.collect(program.body);
  for (const auto& [check, deferred] : uses.indexings) {
    if (*deferred) *check = static_cast<CheckId>(program.checks.size()) + **deferred;
    deferred->reset();
  }
  std::ranges::move(program.deferred_checks, std::back_inserter(program.checks));
  number_checks(program, false);
}

}  // namespace ellcone::syntax
