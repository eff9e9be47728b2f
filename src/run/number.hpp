// The value of one scalar on a run: exact while that is cheap, and a rigorous interval after that.
#pragma once

#include <mpfi.h>

#include <cmath>
#include <cstdint>
#include <memory>
#include <string>

#include "numeric/rational.hpp"

namespace ellcone::run {

/// Assignment reuses storage, so a run that has warmed up allocates little.
class Number {
 public:
  Number() = default;
  explicit Number(const Rational& value) { set(value); }
  Number(const Number& other) { *this = other; }
  Number(Number&& other) noexcept { swap(other); }
  Number& operator=(const Number& other);
  Number& operator=(Number&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Number();
  void swap(Number& other) noexcept;

  void set(const Rational& value);
  /// `value` must be finite.
  void set(double value) {
    form_ = Form::Machine;
    machine_ = value;
  }

  bool exact() const { return form_ != Form::Interval; }
  bool is_zero() const { return form_ == Form::Machine && machine_ == 0; }
  /// The true value lies between these two, which are equal if exact().
  Rational low() const;
  Rational high() const;
  /// A double at most the true value (Down), at least it (Up), or close to it.
  double to_double(Rounding rounding = Rounding::Nearest) const {
    if (form_ == Form::Machine) return machine_;
    if (rounding != Rounding::Nearest) return convert(rounding);
    if (std::isnan(machine_)) machine_ = convert(rounding);
    return machine_;
  }
  /// Whether the value is so large or so small that the nearest double loses its leading digits.
  bool is_beyond_doubles() const;
  /// The same choice as to_double(), among the decimals of `digits` significant digits.
  std::string to_decimal(int digits, Rounding rounding) const;

 private:
  friend class Calculator;
  friend struct ScaledVector;
  enum class Form : std::uint8_t { Machine, Fraction, Interval };

  double convert(Rounding rounding) const;
  /// These change the form, and leave the value to be written.
  Rational& as_fraction();
  mpfi_ptr as_interval(mpfr_prec_t precision);

  Form form_ = Form::Machine;
  bool has_interval_ = false;
  /// In the other forms, a double close to the value, or NaN until someone asks for it.
  mutable double machine_ = 0;
  /// Copies of one interval share this and negation flips its sign, which decides ties between them.
  std::int64_t identity_ = 0;
  std::unique_ptr<Rational> fraction_;
  __mpfi_struct interval_{};
};

/// Whether a double holds `value`. It may say no for one that is huge or tiny.
bool fits_double(const Rational& value);

}  // namespace ellcone::run
