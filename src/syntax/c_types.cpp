#include "syntax/c_types.hpp"

#include "numeric/arithmetic.hpp"
#include "syntax/shape.hpp"

namespace ellcone::syntax {
namespace {

bool mixes_formats_in(const Stmt& stmt, std::span<const Symbol> symbols) {
  // Whatever has the type `double` has a part that has it whatever its operands are.
  const auto is_double = [&](const Expr& part) { return c_type(part, Type::Int, symbols) == Type::Double; };
  const auto has_double = [&](const Expr* expr) { return find_part(*expr, is_double) != nullptr; };
  const auto stores_double = [&](const Target& target) {
    return symbols[target.symbol].type == Type::Double;
  };
  if (stmt.format == Type::Float && (std::ranges::any_of(stmt.targets, stores_double) ||
                                     std::ranges::any_of(expressions_of(stmt), has_double))) {
    return true;
  }
  return std::ranges::any_of(stmt.body, [&](const Stmt& inner) { return mixes_formats_in(inner, symbols); });
}

}  // namespace

Type c_type(const Symbol& symbol) {
  return is_floating(symbol.literal_type) ? symbol.literal_type : symbol.type;
}

Type c_type(const Expr& expr, Type operands, std::span<const Symbol> symbols) {
  switch (expr.kind) {
    case Expr::Kind::Number:
      return expr.literal_type;
    case Expr::Kind::Name:
      return c_type(symbols[expr.symbol]);
    case Expr::Kind::Modulo:
    case Expr::Kind::RandInt:
    case Expr::Kind::Quotient:
    case Expr::Kind::ShiftLeft:
    case Expr::Kind::ShiftRight:
    case Expr::Kind::BitAnd:
    case Expr::Kind::BitOr:
    case Expr::Kind::BitXor:
    case Expr::Kind::Wrap:
    case Expr::Kind::Fit:
      return Type::Int;
    case Expr::Kind::Convert:
      return expr.format;
    case Expr::Kind::Rand:
    case Expr::Kind::About:
    case Expr::Kind::Floor:  // These are integers here, and floating point in C.
    case Expr::Kind::Ceil:
    case Expr::Kind::Trunc:
    case Expr::Kind::Round:
      return Type::Real;
    case Expr::Kind::Norm:
      return common_type(operands, Type::Real);
    case Expr::Kind::Sqrt:
    case Expr::Kind::Sin:
    case Expr::Kind::Cos:
    case Expr::Kind::Pi:
    case Expr::Kind::Tan:
    case Expr::Kind::Atan:
    case Expr::Kind::Exp:
    case Expr::Kind::Log:
    case Expr::Kind::Tanh:
      return Type::Double;
    default:
      return operands;
  }
}

Type c_type(const Expr& expr, std::span<const Symbol> symbols) {
  if (expr.kind == Expr::Kind::Index) return c_type(expr.operands.front(), symbols);
  Type operands = Type::Int;
  for (const Expr& operand : expr.operands) operands = common_type(operands, c_type(operand, symbols));
  return c_type(expr, operands, symbols);
}

bool mixes_formats(const Program& program) {
  return mixes_formats_in(program.body, program.symbols);
}

double nearest_in(Type format, const Rational& value) {
  return format == Type::Double ? to_double(value) : nearest_float(value);
}

}  // namespace ellcone::syntax
