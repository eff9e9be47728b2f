// A program whose names, types and shapes have been checked. It has no functions: each call has been replaced
// by a copy of the function's body, placed ahead of the statement that uses its result.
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
/// Numbers the places where a run makes a choice. Each copy of a function has its own.
using SiteId = std::uint32_t;
/// Numbers the assertions and safety checks, in source order. Several nodes may share one: the copies of a
/// function do, and so do the two sides of `v[i] += 1`.
using CheckId = std::uint32_t;
/// Empty for a scalar, {n} for a vector, {rows, columns} for a matrix, one more for a list of those.
using Dimensions = std::vector<std::size_t>;

/// `int8` to `uint64`, and `bool`, which is one unsigned bit.
struct IntegerType {
  unsigned bits = 0;
  bool is_signed = false;

  Integer modulus() const { return Integer(1) << bits; }
  Integer lowest() const { return is_signed ? Integer(-(modulus() >> 1U)) : Integer(0); }
  Integer highest() const { return lowest() + modulus() - 1; }
  bool is_bool() const { return bits == 1; }
  bool operator==(const IntegerType&) const = default;
};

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
  /// Only with Type::Int. No store leaves this range, as each value is a Fit or plainly fits. A Havoc gives
  /// any value of the range.
  std::optional<IntegerType> sized;
  /// The source does not name it as a variable, so no scope lists it: the result of a call, a saved value, or
  /// a `const` that is not rational, which is a Variable of Type::Real that is assigned once.
  bool hidden = false;
  /// A Constant that is an argument of this copy of a function, or is made from one. It spares no check.
  bool per_call = false;
};

struct Condition;

struct Expr {
  enum class Kind {
    Number,  ///< value
    Name,    ///< symbol
    Index,   ///< operands: array, index. The index makes no choice. check: see Program::deferred_checks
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

    // From here on, operands and results are scalars, except in a Fit.
    Pi,  ///< A statement that rounds treats it as a literal.
    /// Any real within operands[0], a Number, of `value`, anew at each evaluation. A run takes `value`.
    About,
    Tan,  ///< check: fails where the cosine is zero
    Atan,
    Exp,
    Log,  ///< The natural logarithm. check: fails unless the operand is positive
    Tanh,

    // The operand of these five, like the condition of a Select, is computed in the statement's format
    // wherever the node stands: also inside arithmetic on integers, an index or the end of a `rand`. The step
    // from the operand's value to the result is exact, and the first four are `integer`.
    Floor,
    Ceil,
    Trunc,
    Round,  ///< Halves go away from zero.
    /// The nearest number of `format`, ties to even, even where the statement is exact. check: fails if the
    /// operand is too large for the format, as a statement's overflow check does
    Convert,

    // Integers from integers, always exact.
    Quotient,    ///< `div`, which rounds towards zero. check: fails if the divisor is zero
    ShiftLeft,   ///< operands: a, n. It is a * 2^n. check: fails if n is negative
    ShiftRight,  ///< floor(a / 2^n). check: the same
    BitAnd,      ///< Two operands, in two's complement of unlimited width.
    BitOr,
    BitXor,
    Wrap,  ///< The number of `sized` that is congruent to the operand.
    /// The operand itself, of any shape. It stands only at the top of an Assign's value. check, always there:
    /// fails if an element is outside `sized`
    Fit,

    /// `condition[0] ? operands[0] : operands[1]`. Only the chosen side is evaluated. A condition that is
    /// stored is `c ? 1 : 0`, and a `bool` that is tested is `b > 0`.
    Select,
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
  Type format = Type::Real;  ///< Convert: Double or Float.
  IntegerType sized;         ///< Wrap and Fit. Elsewhere, if it has any bits, a type that holds the value.
  /// Select has one. Code that walks a tree must enter it, as find_part in shape.hpp does.
  std::vector<Condition> condition;
  std::optional<CheckId> deferred_check;  ///< Index: see Program::deferred_checks.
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
  std::optional<Expr> index;  ///< It makes no choice, and is evaluated just before the target's value.
  Position position;
  std::optional<CheckId> check;  ///< As in an Index.
  std::optional<CheckId> deferred_check;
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
    /// body, run in order as in a Block: a copy of a function that a Return may leave. Its arguments have
    /// been stored before it. No Break or Continue leaves it. A function that needs no Return is a plain
    /// Block.
    Call,
    Return,  ///< Goes to the end of the innermost Call, out of any loops between. The result has been stored.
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

/// Each copy of a function has its own loops.
struct Loop {
  Position position;            ///< Of the keyword.
  std::string text;             ///< The header, its tokens spaced in one standard way.
  std::vector<SymbolId> scope;  ///< All but constants that are visible at the head, in order of declaration.
  /// What else the loop reads or writes that was declared before it, such as a hidden symbol, or a variable
  /// that only a called function can name. These live through the loop too, but are not reported.
  std::vector<SymbolId> unlisted;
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
  /// An index that is not a plain constant has a check, which fails if it is out of range. But the first
  /// release took only indices that become constant as loops are unrolled and picks expanded, and gave them
  /// none, and its certificates and baselines count on that. So in a program that uses nothing newer these
  /// checks wait here, numbered by `deferred_check`, until cfg::lower finds that an index needs one and calls
  /// add_index_checks. An index without a `check` must come out constant and in range, or the program is
  /// refused.
  std::vector<Check> deferred_checks;
};

}  // namespace ellcone::syntax
