// The control-flow graph, with the paths between its cut points composed into exact affine transitions.
// Every run of the program follows a path of transitions from `entry`, where every variable has any value.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "numeric/linear_form.hpp"
#include "numeric/range.hpp"
#include "syntax/ast.hpp"

namespace ellcone::cfg {

using LocationId = std::uint32_t;
using TransitionId = std::uint32_t;

/// In a transition's forms, Var v is the state before the transition, and first_local + k is the transition's
/// local k.
constexpr Var first_local = Var{1} << 24U;
constexpr bool is_local(Var var) {
  return var >= first_local;
}

/// The form without its locals.
inline SparseVector state_part(const SparseVector& form) {
  return SparseVector(std::vector<Entry>(form.begin(), std::ranges::find_if(form, is_local, &Entry::index)));
}

/// One scalar of the state. It keeps its last value when it goes out of scope.
struct Variable {
  std::string name;        ///< "x" or "x[3]". An auxiliary has a name that no program can have.
  bool integer = false;    ///< It holds an integer at all times, the entry included.
  bool auxiliary = false;  ///< Not the program's: a loop's count of iterations, or a bound that is read once.
  bool whole_float = false;  ///< It is `integer`, though its type is `float` or `double`.
  /// The array whose least, greatest or arbitrary element this is, if cfg/summary.hpp stands in for that
  /// array.
  std::optional<syntax::SymbolId> summary_of;
};

/// An argument of an Error local that is a term of the rounded sum. The term's computed value lies between
/// the numbers of the format that enclose argument * (1 - slack) and argument * (1 + slack).
struct Summand {
  std::uint32_t argument = 0;
  Rational slack;
};

/// A value that lives for one transition: an input, or a function of the state and of earlier locals.
struct Local {
  enum class Kind {
    Input,     ///< Any value in `range`.
    Product,   ///< a * b
    Quotient,  ///< a / b, and any value if b = 0
    Modulo,    ///< a % b on integers, with the sign of a, and any value if b = 0
    Power,     ///< a ^ exponent
    Sqrt,      ///< sqrt(max(a, 0))
    Sin,
    Cos,
    Tan,  ///< Any value at a pole.
    Atan,
    Exp,
    Log,  ///< The natural logarithm, and any value if a <= 0.
    Tanh,
    Max,  ///< max(a, b)
    /// An element of a summarised array: any value between a and b. A third argument is only the value that
    /// simulations take.
    Element,
    Lookup,  ///< weights[k], where k is the valid index nearest to a, and a half goes up
    Norm,    ///< sqrt(sum weights[i] * arguments[i]^2), with positive weights
    Error,   ///< Any value of magnitude at most sum weights[i] * |arguments[i]|; no weight is negative

    /// The next three round a to an integer. If one has a weight, a is always a whole multiple of it.
    Floor,
    Trunc,
    Round,  ///< Halves go away from zero.
    /// From here on, arguments are always integers. This is the one of `range` that is congruent to a, modulo
    /// the number of integers in that range.
    Wrap,
    PowerOfTwo,  ///< 2 ^ max(a, 0)
    And,         ///< a & b, in two's complement of unlimited width
    Xor,
  };
  Kind kind = Kind::Input;
  bool integer = false;
  Range range;  ///< Holds whatever the arguments are.
  std::vector<LinearForm> arguments;
  std::vector<Rational> weights;
  unsigned exponent = 0;

  // An Error may say more of the sum that it is the error of, whose additions round to this format or less.
  syntax::Type format = syntax::Type::Real;
  /// The sum ends as a number of the format, so its last rounding is to the nearest of those.
  bool is_stored = false;
  /// If there are any, the error plus their arguments is their sum, as computed from left to right.
  std::vector<Summand> summands;
  /// If there are any, the sum has these terms and one number of the format. The error plus their arguments
  /// is the computed sum less that number.
  std::vector<Summand> increments;
};

/// Whether it is one of the elementary functions of one argument, from Sin to Tanh.
constexpr bool is_curve(Local::Kind kind) {
  return Local::Kind::Sin <= kind && kind <= Local::Kind::Tanh;
}

/// form <= 0, or form < 0. One over integers alone has been tightened, and is not strict.
struct Guard {
  LinearForm form;
  bool strict = false;
};

/// What the interpreter must be told, in order, to follow a transition.
struct Choice {
  syntax::SiteId site = 0;
  LinearForm value;  ///< A constant, or a form in the transition's inputs.
};

struct Transition {
  LocationId from = 0;
  LocationId to = 0;
  std::vector<Local> locals;
  std::vector<Guard> guards;
  std::map<Var, LinearForm> updates;  ///< Simultaneous. Other variables keep their values.
  std::vector<Choice> choices;
};

/// A loop's counter starts at `base_level` on entry, and each iteration adds one.
struct Counter {
  Var var = 0;
  Rational base_level;
};

struct Location {
  enum class Kind {
    Entry,
    Head,  ///< A loop's condition is about to be tested.
    Join,  ///< A cut that keeps paths few and forms small.
    Exit,
    /// The head of an unrolled loop. A transition into it speaks only of the variables that it updates: each
    /// value that a variable has there is given by the update of some transition. No transition leaves it.
    Sample,
    Reached,  ///< A check is about to be evaluated. No transition leaves it.
    Failed,   ///< A check is false. No transition leaves it.
  };
  Kind kind = Kind::Join;
  Position position;
  std::vector<Var> scope;  ///< Entry to Sample: the variables in scope, and the auxiliaries still in use.
  /// Head, Join: one for each loop round it that was not unrolled, outermost first. A head's own is last.
  std::vector<Counter> counters;
};

/// Where the report reads the bounds at a loop's head, or at the exit.
struct View {
  /// Several where picks or unrolling copied it; none if it is dead code.
  std::vector<LocationId> locations;
  std::vector<Var> variables;  ///< Those in scope, in order of declaration; no auxiliaries.
};

struct CheckSite {
  LocationId reached = 0;
  LocationId failed = 0;
};

constexpr LocationId entry = 0;

struct Graph {
  std::vector<Variable> variables;
  /// Among Entry, Head, Join and Exit, a transition goes to a higher number unless it goes back to a Head.
  std::vector<Location> locations;
  std::vector<Transition> transitions;
  std::vector<View> loops;  ///< By syntax::LoopId.
  View exit;
  std::vector<CheckSite> checks;  ///< By syntax::CheckId.
  std::vector<Diagnostic> notes;  ///< Where a budget made the graph coarser than the program.
};

/// How the errors of `float` and `double` statements are bounded. Certificates of format 1 have their own.
enum class RoundingModel { Current, Format1 };

/// The same program always gives the same graph: certificates refer to its numbering. Throws InputError.
Graph build_graph(const syntax::Program& program, RoundingModel rounding = RoundingModel::Current);

}  // namespace ellcone::cfg
