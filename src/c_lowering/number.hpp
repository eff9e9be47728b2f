// An arithmetic value of the C program: the .imp expression that computes it, and what is known of it.
#pragma once

#include <memory>

#include "c_lowering/term.hpp"
#include "c_tree/tree.hpp"
#include "numeric/range.hpp"

namespace ellcone::c {

/// An arithmetic type. With no bits it is that of unbounded integers, or of exact reals.
struct Scalar {
  bool is_floating = false;
  unsigned bits = 0;
  bool is_signed = false;
  bool is_bool = false;

  /// The values of an integer type. Any other type has no ends.
  Range range() const;
  /// The narrowest .imp type that holds it.
  std::string name() const;
  bool operator==(const Scalar&) const = default;
};

constexpr Scalar any_integer{};
constexpr Scalar any_real{.is_floating = true};
constexpr Scalar flag_type{.bits = 1, .is_bool = true};

/// Refuses any type that is not arithmetic.
Scalar scalar_of(const Type& type, const Origin& origin);

/// The values of Number::category.
enum Category : int { NegativeInfinity = -1, Finite = 0, PositiveInfinity = 1, NotANumber = 2 };

struct Number {
  Scalar type;
  Term term;
  /// Holds the value, which is a constant if this is a point. Floating point has ends only with `nominal`.
  Range range;
  /// For floating point that would be a constant but for the C library's errors and for fusing: its value
  /// when the library rounds correctly and nothing is fused.
  std::optional<Rational> nominal;
  /// The last operation of a floating-point term that rounds. Such a term may overflow, and only a statement
  /// that stores it in a variable of its own format gives it C's meaning. All other terms have no checks.
  std::optional<Origin> rounds_at;
  /// For a constant that is a rounded product: that product, which a compiler may fuse with an addition.
  std::shared_ptr<const Number> unrounded;
  /// For floating point that need not be finite, which .imp cannot hold. The term then counts only if it is.
  std::shared_ptr<const Number> category;
  std::optional<SlotId> slot;  ///< The scalar variable that the term consists of.

  bool is_constant() const { return range.bounded() && *range.low == *range.high; }
  const Rational& value() const { return range.low.value(); }
  bool is_estimated() const { return nominal || is_constant(); }
  const Rational& estimate() const { return is_constant() ? value() : nominal.value(); }
  bool is(const Rational& number) const { return is_constant() && value() == number; }
};

/// `value` must be a number of the type.
Number constant(const Rational& value, Scalar type = any_integer);
/// Any value of the type.
Number unknown(Term term, Scalar type);

/// Compares numbers whose terms do not round. Nothing but a NaN makes both `a < b` and `a >= b` false.
Test compare(Operator op, const Number& a, const Number& b);
Test is_nonzero(const Number& number);
Number category_of(const Number& number);

/// Exact arithmetic on integers of any types.
Number operator+(const Number& a, const Number& b);
Number operator-(const Number& a, const Number& b);
Number operator*(const Number& a, const Number& b);
Number operator-(const Number& a);

[[noreturn]] void refuse(const Origin& origin, std::string message, std::string hint);

}  // namespace ellcone::c
