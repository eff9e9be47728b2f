#include "c_tree/externals.hpp"

#include <map>

#include "c_tree/flow_graph.hpp"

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
  }
};

}  // namespace

void note_externals(const Program& program, Translation& translation) {
  ExternalFinder finder;
  const auto visit = [&](const Expr& expr) {
    finder.visit(expr);
    return false;
  };
  for (const Function& function : program.functions) {
    if (function.body) any_expression(*function.body, visit);
  }
  for (const Variable& variable : program.variables) {
    if (variable.initialiser) any_expression(*variable.initialiser, visit);
  }
  for (const auto& [name, bytes] : finder.bytes) translation.externals.push_back({name, bytes});
  translation.uses_devices = finder.has_volatile && finder.has_fixed_address;
}

}  // namespace ellcone::c
