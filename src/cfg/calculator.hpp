// Arithmetic on forms, with a running bound on the rounding errors of one statement.
#pragma once

#include "cfg/locals.hpp"

namespace ellcone::cfg {

/// The computed value is within sum error[z] * |z| + error.constant of `form`. The bound still holds after
/// any further roundings to the statement's format or a wider one, so a store adds nothing to it.
struct Value {
  LinearForm form;
  LinearForm error;
  bool rounded_constant = false;  ///< `form` is a constant, and its own rounding is all of the error.

  bool is_exact() const { return error.is_constant() && error.constant == 0; }
  bool is_constant() const { return form.is_constant() && error.is_constant(); }
};

/// The largest finite value of Double or Float.
const Rational& largest_finite(syntax::Type format);
/// To a number of Double or Float, as if there were no largest. A tie goes up.
Rational round_to(syntax::Type format, const Rational& value, Rounding rounding);

class Calculator {
 public:
  /// With the format Real every operation is exact.
  Calculator(Locals& locals, Budget& budget, syntax::Type format)
      : locals_(locals), budget_(budget), format_(format) {}

  bool rounds() const { return format_ != syntax::Type::Real; }
  /// An operand that is exactly `form`, and is a number of the type `type`.
  Value operand(LinearForm form, syntax::Type type);
  /// A new input for any real in the bounded range, or its rounding.
  Value input(const Range& range);
  Value sum(std::vector<Value> terms);
  Value product(const Value& a, const Value& b);
  Value quotient(Value a, const Value& b);
  Value power(Value base, unsigned exponent);
  /// Sqrt, Sin or Cos.
  Value function(Local::Kind kind, Value argument);
  Value norm(std::vector<Value> elements);

  /// The computed value itself, with an Error local if it needs one.
  LinearForm settle(Value value);
  /// Likewise, once stored in a variable of the type `type` that held `old`.
  LinearForm store(Value value, syntax::Type type, const LinearForm* old);
  /// A guard that holds if any operation since the last call overflowed; nothing if none can have.
  std::optional<Guard> take_overflow();

 private:
  Value round(Value value, std::size_t times = 1);
  void add_roundings(Value& value, const LinearForm& size, std::size_t times);
  void raise_peak(const LinearForm& size);
  bool is_format_number(const Value& value) const;

  Locals& locals_;
  Budget& budget_;
  syntax::Type format_;
  LinearForm peak_;  ///< Bounds the magnitude of every result, in the manner of Value::error.
};

}  // namespace ellcone::cfg
