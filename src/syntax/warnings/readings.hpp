// Evaluates an expression in two ways: exactly, and rounded as C rounds.
#pragma once

#include <functional>

#include "syntax/c_types.hpp"
#include "syntax/residue.hpp"

namespace ellcone::syntax {

/// What lies between a scalar's exact value and the one in C. One rounding is monotonic, and more need not
/// be.
enum class Roundings { None, One, Many };

/// A quotient of integers is left exact, and a conversion of an `int` variable is taken to be exact.
struct Reading {
  struct Values {
    Rational exact;
    Rational in_c;
  };
  Type type = Type::Int;  ///< In C.
  Roundings roundings = Roundings::None;
  /// A small multiple of a short binary fraction, such as `1.5*i + 0.25`, which a double holds exactly.
  bool coarse = false;
  std::optional<Values> values;  ///< Absent where they are unknown, very long or infinite.
};

/// `value` converted to `type`; nothing if it overflows.
std::optional<Rational> converted(const Rational& value, Type type);

class TwoWayEvaluator {
 public:
  /// The value of an element of a variable, if it is known.
  using Binding = std::function<std::optional<Rational>(SymbolId, std::size_t)>;

  TwoWayEvaluator(const Program& program, const Residue& residue);

  /// One element of `expr`, counting row by row.
  Reading read(const Expr& expr, const Binding& binding = {}, std::size_t element = 0);
  const std::vector<Reading>& constant(SymbolId symbol) const { return constants_.at(symbol); }

 private:
  Reading read_name(SymbolId symbol, const Binding& binding, std::size_t element) const;
  Reading read_element(const Expr& expr, const Binding& binding, std::size_t element);

  const std::vector<Symbol>& symbols_;
  /// The elements of each constant's initialiser, which is one if a scalar fills it.
  std::map<SymbolId, std::vector<Reading>> constants_;
  /// Nodes to visit. After that, nothing is known about any value.
  std::size_t work_left_ = 1'000'000;
};

}  // namespace ellcone::syntax
