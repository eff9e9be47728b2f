// A program whose names, types and shapes have been checked.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ellcone/basics.hpp"
#include "numeric/rational.hpp"
#include "syntax/diagnostic.hpp"

namespace ellcone::syntax {

enum class Type { Int, Real, Double, Float };

using SymbolId = std::uint32_t;
using LoopId = std::uint32_t;
/// Numbers the places where a run makes a choice, in source order.
using SiteId = std::uint32_t;
/// Numbers the assertions and safety checks, in source order.
using CheckId = std::uint32_t;
/// Empty for a scalar, {n} for a vector, {rows, columns} for a matrix, one more for a list of those.
using Dimensions = std::vector<std::size_t>;

struct Symbol {
  enum class Kind { Constant, Variable, LoopIndex, Pick };
  Kind kind = Kind::Variable;
  std::string name;
  Position position;
  Type type = Type::Real;         ///< `--real-as` has been applied.
  Dimensions dimensions;          ///< Only a constant has more than one.
  std::vector<Rational> values;   ///< A constant's elements, row by row.
  bool implicit = false;          ///< Declared by its first assignment: any value from the start.
  Type literal_type = Type::Int;  ///< The narrowest among the literals that a constant is made of.
};

struct Expr {
  enum class Kind {
    Number,  ///< value
    Name,    ///< symbol
    Index,   ///< operands: array, index
    List,    ///< [a, b, ...]
    Negate,
    Sum,       ///< Left to right. `subtracted` marks the operands that follow a minus.
    Multiply,  ///< Scalar by anything, or matrix by vector or matrix. A scalar always comes first.
    Divide,    ///< By a scalar. check
    Modulo,    ///< Takes the dividend's sign, as in C. check
    Power,     ///< exponent
    Rand,      ///< site
    RandInt,   ///< site
    Abs,
    Min,  ///< Two or more scalars.
    Max,
    Clamp,  ///< min(max(e, lo), hi)
    Sqrt,   ///< check
    Sin,
    Cos,
    Norm,  ///< Of all elements of all operands.
  };
  Kind kind = Kind::Number;
  Position position;
  Dimensions dimensions;
  bool integer = false;  ///< Every element is an integer on every run.
  std::vector<Expr> operands;
  std::vector<bool> subtracted;
  Rational value;
  SymbolId symbol = 0;
  unsigned exponent = 0;
  SiteId site = 0;
  std::optional<CheckId> check;  ///< Absent where the operand is a safe constant.
  /// A literal's type in C, or a constant's: Double for `1.0` or `1e3`, Float for `1f`, and else Int. In a
  /// statement that rounds, the first two are not `integer`, and Float narrows the statement's format.
  Type literal_type = Type::Int;
};

enum class Comparison { Less, LessEqual, Greater, GreaterEqual, Equal, NotEqual };

struct Condition {
  enum class Kind { True, False, Any, Compare, Not, And, Or };
  Kind kind = Kind::True;
  Position position;
  Comparison comparison = Comparison::Equal;
  std::vector<Expr> sides;          ///< Compare: two scalars.
  std::vector<Condition> operands;  ///< And and Or go left to right, and stop early as in C.
  SiteId site = 0;                  ///< Any: 1 is true, 0 is false.
};

struct Target {
  SymbolId symbol = 0;
  std::optional<Expr> index;
  Position position;
};

struct Stmt {
  enum class Kind {
    Block,   ///< body. `skip` is an empty one.
    Assign,  ///< targets = values, all at once. `x += e` and initialisers have this form too.
    Havoc,   ///< targets, site. A declaration without a value has this form too.
    If,      ///< condition, body = {then, else}
    While,   ///< loop, condition, body = {body, step}. `continue` goes to the step of a C `for`.
    For,     ///< loop, symbol, values = {from} for `inf` or {from, to}, body = {body}
    Break,
    Continue,
    Choose,     ///< site (the branch's number, from 0), body
    PickRange,  ///< symbol, site (the value), values = {low, high}
    PickSet,    ///< symbol, site (the value's place, from 0), values
    Assume,     ///< condition
    Assert,     ///< condition, check
  };
  Kind kind = Kind::Block;
  Position position;
  std::vector<Target> targets;
  /// A scalar assigned to a whole vector is evaluated anew for each element, in order.
  std::vector<Expr> values;
  Condition condition;
  std::vector<Stmt> body;
  SymbolId symbol = 0;
  SiteId site = 0;
  LoopId loop = 0;
  CheckId check = 0;
  /// The narrowest format among the variables in the targets, values and condition; Real if there is none,
  /// and for `assert`, `assume` and `pick`. Indices, the ends of `rand` and arithmetic on integers stay
  /// exact.
  Type format = Type::Real;
  std::optional<CheckId> overflow;  ///< Present when `format` is Double or Float and a value could overflow.
};

struct Loop {
  Position position;            ///< Of the keyword.
  std::string text;             ///< The header, its tokens spaced in one standard way.
  std::vector<SymbolId> scope;  ///< All but constants that are visible at the head, in order of declaration.
};

struct Check {
  CheckKind kind = CheckKind::Assertion;
  Position position;  ///< Of the keyword or operator.
  Position end;       ///< Just past the checked text.
  std::string text;   ///< The checked condition or expression, its tokens spaced in one standard way.
};

struct Program {
  std::vector<Symbol> symbols;
  std::vector<Loop> loops;
  std::vector<Check> checks;
  std::vector<Position> sites;
  std::vector<SymbolId> exit_scope;
  Stmt body;
};

}  // namespace ellcone::syntax
