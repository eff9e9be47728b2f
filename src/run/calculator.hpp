// Arithmetic on a run's numbers: exact, enclosed, or rounded as a floating-point format rounds.
#pragma once

#include <cstdint>

#include "run/interpreter.hpp"
#include "run/scaled.hpp"

namespace ellcone::run {

/// Thrown by a rounding that leaves its format's range.
struct Overflow {};

/// Thrown to end a run.
struct Halt {
  Ending ending = Ending::Undecided;
  bool only_inaccurate = false;  ///< Longer intervals will do; there is no tie to decide.
};

/// The ways in which one number may compare with another, as far as is known.
struct Order {
  bool less = false;
  bool equal = false;
  bool greater = false;
};

/// No value may pass 2^size_limit, and one below 2^-size_limit is only known to be that small.
constexpr long size_limit = 1L << 18;

struct Precision {
  long interval_bits = 0;
  std::size_t fraction_bits = 0;  ///< A longer fraction becomes an interval, unless it is whole.
};

/// A result is rounded to nearest in `format`, unless that is Real or Int. `out` may be the first operand.
class Calculator {
 public:
  using Type = syntax::Type;

  /// Counts in `work`, and halts when that passes `budget`.
  Calculator(Precision precision, std::uint64_t& work, std::uint64_t budget)
      : precision_(precision), work_(work), budget_(budget) {}

  void charge(std::uint64_t units) {
    work_ += units;
    if (work_ > budget_) throw Halt{Ending::OutOfWork};
  }

  void add(Number& out, const Number& a, const Number& b, bool subtract, Type format);
  void multiply(Number& out, const Number& a, const Number& b, Type format);
  /// `b` is known not to be zero in these two.
  void divide(Number& out, const Number& a, const Number& b, Type format);
  void modulo(Number& out, const Number& a, const Number& b);
  /// False if `values` cannot be put in that form.
  bool rescale(ScaledVector& out, std::span<const Number> values);
  /// `row` is exact. It does not round.
  void dot(Number& out, const ScaledVector& row, const ScaledVector& vector);
  static void negate(Number& value);

  // These work in place and do not round.
  void raise(Number& value, unsigned exponent);
  void absolute(Number& value);
  void keep_extreme(Number& value, const Number& other, bool largest);
  /// `value` is known not to be negative.
  void square_root(Number& value);
  void sine(Number& value, bool cosine);
  /// Atan, Exp, Tanh, or Log of a value that is known to be positive.
  void increasing_function(Number& value, syntax::Expr::Kind kind);
  void set_pi(Number& out);
  /// Floor, Ceil, Trunc or Round. Halts where it cannot tell which integer that is.
  void make_whole(Number& value, syntax::Expr::Kind kind);
  void wrap(Number& value, syntax::IntegerType type);
  /// Quotient to BitXor, once its check has passed.
  void combine_integers(Number& out, const Number& a, const Number& b, syntax::Expr::Kind kind);

  void round(Number& value, Type format);
  Order compare(const Number& a, const Number& b);
  /// Halts unless `value` has that many correct bits, or is very close to zero.
  void require_accuracy(const Number& value, long bits);
  long bits_lost() const { return bits_lost_; }

 private:
  using Form = Number::Form;

  /// For zero, less than that of any other number.
  static long exponent_of(mpfr_srcptr value);
  static const Rational& fraction_of(const Number& value, Rational& scratch);
  void combine_fractions(Number& out, const Number& a, const Number& b,
                         void (*operation)(mpq_ptr, mpq_srcptr, mpq_srcptr));
  mpfi_srcptr interval_of(const Number& value, Number& scratch);
  void enclose(Number& value);
  void scale(Number& out, const Number& interval, const Number& factor, bool inverse);
  /// After an operation has written a fraction or an interval: rounds it, or brings it within the limits.
  void settle(Number& value, Type format);
  void settle_interval(Number& value);
  std::uint64_t limbs() const { return static_cast<std::uint64_t>(precision_.interval_bits) / 64; }

  Precision precision_;
  std::uint64_t& work_;
  std::uint64_t budget_;
  std::int64_t identities_ = 0;
  long bits_lost_ = 0;
  Rational left_fraction_;
  Rational right_fraction_;
  Integer low_;
  Integer high_;
  Integer denominator_;
  Number left_;
  Number right_;
  Number copy_;
};

}  // namespace ellcone::run
