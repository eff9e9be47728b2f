// Arithmetic on forms, with a running bound on the rounding errors of one statement (Wilkinson's running
// error analysis). This class is the exact arithmetic, and what the two rounding models have in common.
// Certificates of format 1 rest on every error that it makes and on all that it spends, so a finer rule
// belongs in FloatCalculator.
#pragma once

#include <memory>

#include "cfg/float_formats.hpp"
#include "cfg/locals.hpp"

namespace ellcone::cfg {

/// One term of a sum. Its computed value lies between the numbers of the format round form * (1 ± slack).
struct Addend {
  LinearForm form;
  Rational slack;
  bool is_number = false;  ///< It is exactly `form`, which is a number of the format.
};

/// The computed value is within sum error[z] * |z| + error.constant of `form`. The bound still holds after
/// any further roundings to the statement's format or a wider one, so a store adds nothing to it.
struct Value {
  LinearForm form;
  LinearForm error;
  bool rounded_constant = false;  ///< `form` is a constant, and its own rounding is all of the error.
  bool is_shared = false;         ///< Several operations take it as an operand.

  // Only FloatCalculator knows more.
  bool is_number = false;        ///< It is exact, and a number of the format.
  bool has_whole_error = false;  ///< Only integers have been rounded.
  bool rounds_once = false;      ///< It is a rounding of `form` itself.
  bool is_stored = false;        ///< Its last rounding is certain to be to the format.
  std::vector<Addend> addends;   ///< If there are any, it is their sum, computed from left to right.

  bool is_exact() const { return error.is_constant() && error.constant == 0; }
  bool is_constant() const { return form.is_constant() && error.is_constant(); }
};

void negate(Value& value);

/// The difference of two computed values, for a comparison.
struct Difference {
  LinearForm form;
  /// Has the sign of `form` wherever that is not zero, and may do without its rounding error.
  LinearForm strict;
};

class Calculator {
 public:
  /// Every operation of this one is exact.
  Calculator(Locals& locals, Budget& budget) : Calculator(locals, budget, syntax::Type::Real) {}
  Calculator(const Calculator&) = delete;
  Calculator& operator=(const Calculator&) = delete;
  virtual ~Calculator() = default;

  bool rounds() const { return format_ != syntax::Type::Real; }
  /// An operand that is exactly `form`, and is a number of the type `type`.
  virtual Value operand(LinearForm form, syntax::Type type);
  /// A new input for any real in the bounded range, or its rounding.
  Value input(const Range& range);
  /// Any real within `doubt` of `centre`, or its rounding.
  Value about(const Rational& centre, const Rational& doubt);
  /// From left to right.
  Value sum(std::vector<Value> terms);
  virtual Value product(const Value& a, const Value& b);
  virtual Value quotient(Value a, const Value& b);
  Value power(Value base, unsigned exponent);
  /// A function of the C library, of one argument.
  virtual Value function(Local::Kind kind, Value argument);
  Value norm(std::vector<Value> elements);
  /// The value rounded to exactly this calculator's format. For another format, or in an exact statement,
  /// make a calculator of that format and give it the settled value as a Real operand.
  Value cast(Value value) const;
  virtual Difference difference(Value a, const Value& b);

  /// The computed value itself, with an Error local if it needs one.
  virtual LinearForm settle(Value value);
  /// Likewise, once stored in the variable `target` of the type `type`, which held `old` if that is known.
  virtual LinearForm store(Value value, syntax::Type type, Var target, const LinearForm* old);
  /// A guard that holds if any operation since the last call overflowed; nothing if none can have.
  std::optional<Guard> take_overflow();

 protected:
  Calculator(Locals& locals, Budget& budget, syntax::Type format)
      : locals_(locals), budget_(budget), format_(format) {}

  /// There are two terms or more, and none is zero.
  virtual Value add(std::vector<Value> terms);
  /// The error of `value` is that of the operation's operands.
  virtual Value round(Value value, std::size_t times);
  /// Bounds |form|, in the manner of Value::error.
  virtual LinearForm magnitude(const LinearForm& form) { return absolute(form); }
  virtual void raise_peak(const LinearForm& size);

  static LinearForm absolute(const LinearForm& form);
  /// Bounds the magnitude of the computed value.
  LinearForm size_of(const Value& value) { return magnitude(value.form) + value.error; }
  bool is_format_constant(const Value& value) const;
  /// Adds the forms and the errors, with no rounding.
  void accumulate(Value& total, const Value& term);
  void add_roundings(Value& value, const LinearForm& size, std::size_t times);
  /// The constant that a variable of that type gets, if every way of rounding gives the same.
  std::optional<LinearForm> stored_constant(const Value& value, syntax::Type type) const;

  Locals& locals_;
  Budget& budget_;
  syntax::Type format_;

 private:
  LinearForm peak_;  ///< Bounds the magnitude of every result, in the manner of Value::error.
};

/// For a statement in that format. With Real it is exact.
std::unique_ptr<Calculator> make_calculator(Locals& locals, Budget& budget, syntax::Type format,
                                            RoundingModel model);

}  // namespace ellcone::cfg
