#include "c_tree/externals.hpp"

#include <map>

namespace ellcone::c {
namespace {

struct ExternalFinder {
  std::map<std::string, std::size_t> bytes;
  bool has_volatile = false;
  bool has_fixed_address = false;

  void visit(const Expr& expr) {
    has_volatile = has_volatile || expr.is_volatile;
    if (expr.kind == Expr::Kind::Function && !expr.function->body) bytes[expr.function->name] = 0;
    if (expr.kind == Expr::Kind::Variable && expr.is_volatile && !expr.variable->is_defined) {
      constexpr std::size_t for_unknown_length = 1U << 16U;
      const std::size_t size = expr.variable->type->bytes;
      bytes[expr.variable->name] = size > 0 ? size : for_unknown_length;
    }
    if (expr.type != nullptr && expr.type->kind == Type::Kind::Pointer) {
      const bool from_integer =
          expr.kind == Expr::Kind::Convert && expr.operands.front().type->kind == Type::Kind::Integer;
      const Expr& number = from_integer ? expr.operands.front() : expr;
      has_fixed_address =
          has_fixed_address || (number.kind == Expr::Kind::Constant ? number.value != 0 : from_integer);
    }
    for (const Expr& operand : expr.operands) visit(operand);
    for (const Stmt& stmt : expr.body) visit(stmt);
  }

  void visit(const Stmt& stmt) {
    if (stmt.expr) visit(*stmt.expr);
    for (const Stmt& part : stmt.body) visit(part);
  }
};

}  // namespace

void note_externals(const Program& program, Translation& translation) {
  ExternalFinder finder;
  for (const Function& function : program.functions) {
    if (function.body) finder.visit(*function.body);
  }
  for (const Variable& variable : program.variables) {
    if (variable.initialiser) finder.visit(*variable.initialiser);
  }
  for (const auto& [name, bytes] : finder.bytes) translation.externals.push_back({name, bytes});
  translation.uses_devices = finder.has_volatile && finder.has_fixed_address;
}

}  // namespace ellcone::c
