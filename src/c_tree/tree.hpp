// A linked C program, as Clang understood it: macros are expanded, names resolved, typedefs and enums gone,
// and every conversion is written out. It is plain data, so that only src/c_reader has to know Clang. What
// cannot be said here is an Unsupported node, which is an error only if a run of `main` comes to it.
#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "c_map/translation.hpp"
#include "numeric/rational.hpp"

namespace ellcone::c {

/// Why a construct cannot be analysed, and a way round it.
struct Obstacle {
  std::string message;
  std::string hint;
};

struct Type;

struct Field {
  std::string name;  ///< Empty for an anonymous struct or union, and for padding.
  /// A bit-field has an Integer type of its own width.
  const Type* type = nullptr;
  bool is_volatile = false;  ///< It is declared so, or its elements are.
};

/// Qualifiers are dropped. Each source file may have its own copy of a type, so same_type compares them.
struct Type {
  enum class Kind { Void, Integer, Floating, Pointer, Array, Struct, Union, Function, Unsupported };
  Kind kind = Kind::Void;
  /// Integer: the width, where `_Bool` is one unsigned bit. Floating: 32 or 64. Zero stands for the
  /// unbounded integers and the exact reals of an ACSL annotation.
  unsigned bits = 0;
  bool is_signed = false;
  bool is_bool = false;
  std::size_t bytes = 0;          ///< As `sizeof` gives it.
  const Type* element = nullptr;  ///< Of an Array; what a Pointer points to; a Function's result.
  std::size_t length = 0;         ///< Of an Array. Zero where it is not known, as in `extern int a[];`.
  std::vector<Field> fields;
  Obstacle obstacle;  ///< Unsupported.
};

struct Variable;
struct Function;
struct Stmt;

enum class Operator {
  Add,
  Subtract,
  Multiply,
  Divide,
  Remainder,
  ShiftLeft,
  ShiftRight,
  BitAnd,
  BitOr,
  BitXor,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  Equal,
  NotEqual,
};

struct Expr {
  enum class Kind {
    // These designate an object, or a function.
    Variable,     ///< variable. A string literal is a static one.
    Function,     ///< function
    Dereference,  ///< operands: a pointer
    Subscript,    ///< operands: a pointer, then an integer, in that order however they were written
    Member,       ///< operands: a struct or union, which may be a value. field. `p->x` is `(*p).x`.
    Literal,      ///< A compound literal in a function. operands: its initialiser

    Constant,   ///< value, which is a number of the type. A null pointer is zero.
    NotFinite,  ///< value: 1 and -1 for the infinities, and 0 for a NaN
    Load,       ///< The value of the object that the operand designates.
    Address,    ///< Of what the operand designates. An array or a function that decays has this form too.
    Convert,    ///< The operand, converted to `type`, which may be void.
    Negate,
    Complement,
    Not,
    /// op, on two operands of one type. But a shift's operands are promoted separately, and a sum or a
    /// difference may have a pointer, which comes first.
    Binary,
    And,
    Or,
    Conditional,  ///< operands: the condition, and two sides that have `type`
    Comma,
    Assign,  ///< operands: an object, and a value of its type; for a bit-field, of its declared type
    /// `x op= y`, `++x` and `x++`. The first operand is converted to `computed_in`, combined with the second
    /// as in a Binary, converted back and stored. `gives_old` marks `x++` and `x--`.
    Update,
    /// operands: a pointer to the function, then the arguments. `assert(c)` calls `__ellcone_assert`, and an
    /// ACSL assertion `__ellcone_acsl`; their one argument is any scalar. `\abs`, `\min` and `\max` call
    /// `__ellcone_abs` and so on, on operands of the call's type.
    Call,
    /// An initialiser of an array, a struct or a union. operands: one for each element or field in order,
    /// of which those that are missing at the end are zero. A union has one, for `field`.
    List,
    Zero,        ///< In an initialiser: the zero of any type.
    Statements,  ///< GNU's `({ ... })`. body: one Block, whose last statement gives the value.
    Unsupported,
  };
  Kind kind = Kind::Constant;
  const Type* type = nullptr;
  Origin origin;
  std::vector<Expr> operands;
  Operator op = Operator::Add;
  Rational value;
  const Variable* variable = nullptr;
  const Function* function = nullptr;
  std::size_t field = 0;
  const Type* computed_in = nullptr;
  bool gives_old = false;
  bool is_volatile = false;  ///< Of an expression that designates an object: so is it, or a member of it.
  std::vector<Stmt> body;
  Obstacle obstacle;
};

struct Stmt {
  enum class Kind {
    Block,       ///< body. An empty statement is an empty one.
    Expression,  ///< expr
    Declare,     ///< variable, which is automatic. It stands directly in a Block.
    If,          ///< expr, body = {then, else}
    /// `while` and `for`. expr, unless the test is left out; body = {body, step}. The first clause of a
    /// `for` stands before it, in a Block round both.
    While,
    DoWhile,  ///< expr, body = {body, an empty Block}
    Switch,   ///< expr, which is promoted; body = {a Block}
    /// A `case` stands directly in a Block, as a statement of its own before the one that it labels. values:
    /// the least and the greatest that it matches, converted as the Switch's operand is; none for `default`
    Case,
    Label,  ///< label. It stands in a Block in the same way.
    Goto,   ///< label
    Break,
    Continue,
    Return,  ///< expr, converted to the function's result type, if there is one
    Unsupported,
  };
  Kind kind = Kind::Block;
  Origin origin;  ///< A loop's text is its header, which for a DoWhile is the keyword `do`.
  std::optional<Expr> expr;
  std::vector<Stmt> body;
  const Variable* variable = nullptr;
  std::vector<Rational> values;
  std::string label;
  Obstacle obstacle;
};

/// All declarations of one object, in all files, share one of these.
struct Variable {
  std::string name;            ///< Empty for a string literal, and for a compound literal outside functions.
  std::string function;        ///< The one that declares it, if any.
  const Type* type = nullptr;  ///< Of its definition.
  Origin origin;
  bool is_static = false;    ///< It lasts for the whole run.
  bool is_defined = true;    ///< If not, the files only declare it `extern`.
  bool is_volatile = false;  ///< As in a Field.
  /// The block that declares it, if the function's jumps have been rewritten and its blocks are gone.
  std::optional<Origin> block;
  /// Of its type. In that of a static, Clang has folded each arithmetic part to a Constant.
  std::optional<Expr> initialiser;
};

struct Function {
  std::string name;  ///< Without any `__builtin_` in front.
  Origin origin;
  const Type* result = nullptr;
  std::vector<const Variable*> parameters;  ///< Only with a body.
  std::optional<Stmt> body;                 ///< A Block.
  bool is_variadic = false;
};

/// The nodes point at each other, so a Program may be moved but not copied.
struct Program {
  Program() = default;
  Program(Program&&) = default;
  Program& operator=(Program&&) = default;

  std::vector<SourceFile> files;  ///< The file that the user named comes first.
  std::deque<Type> types;
  std::deque<Variable> variables;
  std::deque<Function> functions;
  const Function* main = nullptr;  ///< It has a body.
};

/// Whether the two have one layout. All pointers count as alike, since a pointer is checked when it is used.
bool same_type(const Type& a, const Type& b);

/// The program cannot be translated, because of what stands at `origin`.
struct Refusal {
  Origin origin;
  Obstacle obstacle;
};

}  // namespace ellcone::c
