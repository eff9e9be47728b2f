#include "syntax/flow.hpp"

#include <algorithm>

namespace ellcone::syntax {
namespace {

using StmtKind = Stmt::Kind;

/// Whether it holds a Break or a Return that leaves it.
bool jumps_out(const Stmt& stmt, StmtKind jump) {
  if (stmt.kind == jump) return true;
  const bool is_loop = stmt.kind == StmtKind::While || stmt.kind == StmtKind::For;
  if (stmt.kind == StmtKind::Call || (is_loop && jump == StmtKind::Break)) return false;
  return std::ranges::any_of(stmt.body, [&](const Stmt& inner) { return jumps_out(inner, jump); });
}

void drop_last_returns(Stmt& stmt) {
  if (stmt.kind == StmtKind::Return) stmt.kind = StmtKind::Block;
  if (stmt.kind == StmtKind::Block && !stmt.body.empty()) drop_last_returns(stmt.body.back());
  if (stmt.kind == StmtKind::If || stmt.kind == StmtKind::Choose)
    std::ranges::for_each(stmt.body, drop_last_returns);
}

}  // namespace

bool may_complete(const Stmt& stmt) {
  switch (stmt.kind) {
    case StmtKind::Block:
      return std::ranges::all_of(stmt.body, may_complete);
    case StmtKind::If:
    case StmtKind::Choose:
      return std::ranges::any_of(stmt.body, may_complete);
    case StmtKind::While:
      return stmt.condition.kind != Condition::Kind::True || jumps_out(stmt.body.front(), StmtKind::Break);
    case StmtKind::For:
      return stmt.values.size() > 1 || jumps_out(stmt.body.front(), StmtKind::Break);
    case StmtKind::Assume:
      return stmt.condition.kind != Condition::Kind::False;
    default:
      return stmt.kind != StmtKind::Return;
  }
}

bool returns_early(const Stmt& body) {
  return std::ranges::any_of(body.body, [&](const Stmt& inner) {
    return jumps_out(inner, StmtKind::Return) &&
           (&inner != &body.body.back() || inner.kind != StmtKind::Return);
  });
}

void close_function_body(Stmt& body) {
  drop_last_returns(body);
  if (jumps_out(body, StmtKind::Return)) body.kind = StmtKind::Call;
}

}  // namespace ellcone::syntax
