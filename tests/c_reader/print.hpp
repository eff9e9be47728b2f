// The tree as a line of text, for tests to compare.
#pragma once

#include <array>
#include <string>

#include "c_tree/tree.hpp"

namespace ellcone::c {

inline std::string print(const Type& type) {
  switch (type.kind) {
    case Type::Kind::Integer:
      if (type.bits == 0) return "Z";
      return type.is_bool ? "bool" : (type.is_signed ? "i" : "u") + std::to_string(type.bits);
    case Type::Kind::Floating:
      return type.bits == 0 ? "R" : "f" + std::to_string(type.bits);
    case Type::Kind::Array:
      return print(*type.element) + "[" + std::to_string(type.length) + "]";
    default:
      return std::array{"void", "", "", "ptr", "", "struct", "union", "fn", "?"}.at(
          static_cast<int>(type.kind));
  }
}

inline std::string print(const Stmt& stmt);

template <typename Node>
std::string print_all(const std::vector<Node>& all, const char* separator, std::size_t first = 0) {
  std::string text;
  for (std::size_t i = first; i < all.size(); ++i) text += (i > first ? separator : "") + print(all[i]);
  return text;
}

/// A Load is written `[x]`, and a Constant with its type, as in `1:i32`.
inline std::string print(const Expr& expr) {
  using enum Expr::Kind;
  const auto part = [&](std::size_t i) { return print(expr.operands.at(i)); };
  const std::string op =
      std::array{"+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^", "<", "<=", ">", ">=", "==", "!="}.at(
          static_cast<int>(expr.op));
  const std::string mark = expr.is_volatile ? "'" : "";
  const auto infix = [&](const std::string& word) {
    return "(" + part(0) + " " + word + " " + part(1) + ")";
  };
  switch (expr.kind) {
    case Variable:
      return expr.variable->name.empty() ? "static" + print(*expr.variable->initialiser)
                                         : expr.variable->name + mark;
    case Function:
      return expr.function->name;
    case Dereference:
      return "(*" + part(0) + ")" + mark;
    case Subscript:
      return "at(" + part(0) + ", " + part(1) + ")" + mark;
    case Member:
      return part(0) + "." + std::to_string(expr.field) + mark;
    case Literal:
      return "literal" + part(0);
    case Constant:
      return expr.value.get_str() + ":" + print(*expr.type);
    case NotFinite:
      return expr.value == 0 ? "nan" : expr.value > 0 ? "inf" : "-inf";
    case Load:
      return "[" + part(0) + "]";
    case Address:
      return (expr.operands.at(0).kind == Function ? "" : "&") + part(0);
    case Convert:
      return print(*expr.type) + "(" + part(0) + ")";
    case Negate:
      return "-" + part(0);
    case Complement:
      return "~" + part(0);
    case Not:
      return "!" + part(0);
    case Binary:
      return infix(op);
    case And:
      return infix("&&");
    case Or:
      return infix("||");
    case Conditional:
      return "(" + part(0) + " ? " + part(1) + " : " + part(2) + ")";
    case Comma:
      return infix(",");
    case Assign:
      return infix("=");
    case Update:
      return infix((expr.gives_old ? "old" : "") + op + "=" + print(*expr.computed_in));
    case Call:
      return part(0) + "(" + print_all(expr.operands, ", ", 1) + ")";
    case List:
      return "{" + (expr.type->kind == Type::Kind::Union ? "." + std::to_string(expr.field) + " " : "") +
             print_all(expr.operands, ", ") + "}";
    case Zero:
      return "zero";
    case Statements:
      return "(" + print_all(expr.body, "") + ")";
    case Unsupported:
      break;
  }
  return "<" + expr.obstacle.message + ">";
}

inline std::string print(const Stmt& stmt) {
  using enum Stmt::Kind;
  const std::string value = stmt.expr ? print(*stmt.expr) : "";
  switch (stmt.kind) {
    case Block:
      return "{" + print_all(stmt.body, " ") + "}";
    case Expression:
      return value + ";";
    case Declare:
      return print(*stmt.variable->type) + " " + stmt.variable->name +
             (stmt.variable->initialiser ? " = " + print(*stmt.variable->initialiser) : "") + ";";
    case If:
      return "if " + value + " " + print_all(stmt.body, " ");
    case While:
      return "while " + value + " " + print_all(stmt.body, " ");
    case DoWhile:
      return "do " + value + " " + print_all(stmt.body, " ");
    case Switch:
      return "switch " + value + " " + print_all(stmt.body, " ");
    case Case:
      return stmt.values.empty()
                 ? "default:"
                 : "case " + stmt.values.at(0).get_str() + ".." + stmt.values.at(1).get_str() + ":";
    case Label:
      return stmt.label + ":";
    case Goto:
      return "goto " + stmt.label + ";";
    case Break:
      return "break;";
    case Continue:
      return "continue;";
    case Return:
      return "return" + (stmt.expr ? " " + value : "") + ";";
    case Unsupported:
      break;
  }
  return "<" + stmt.obstacle.message + ">";
}

}  // namespace ellcone::c
