#include "check/enclosure.hpp"

#include <algorithm>
#include <functional>

#include "check/curves.hpp"
#include "check/integer_enclosure.hpp"
#include "check/rounding.hpp"

namespace ellcone::check {
namespace {

using LocalKind = cfg::Local::Kind;

constexpr int piece_count = 32;
constexpr int root_digits = 24;

Range plus_or_minus(const Rational& size) {
  return {Rational(-size), size};
}

Range minus(const Range& range, const Rational& value) {
  return range + Range::point(-value);
}

Range larger(const Range& a, const Range& b) {
  return {meet(a, b).low, hull(a, b).high};
}

/// The image under a function that never decreases, and is unbounded at an end where its argument is.
Range image(const Range& range, const std::function<Rational(const Rational&)>& function) {
  return {range.low ? Limit(function(*range.low)) : Limit(),
          range.high ? Limit(function(*range.high)) : Limit()};
}

Range absolute(const Range& range) {
  return larger(larger(range, Rational(-1) * range), Range::point(0));
}

Range raised(const Range& base, unsigned exponent) {
  if (exponent == 0) return Range::point(1);
  return image(exponent % 2 == 0 ? absolute(base) : base,
               [&](const Rational& x) { return power(x, exponent); });
}

Range root(const Range& square) {
  const Range clipped = larger(square, Range::point(0));
  return {image(clipped, [](const Rational& x) { return sqrt_down(x, root_digits); }).low,
          image(clipped, [](const Rational& x) { return sqrt_up(x, root_digits); }).high};
}

/// The range does not contain zero.
Range inverse(const Range& range) {
  const auto invert = [](const Limit& end) { return end ? Rational(1 / *end) : Rational(0); };
  return {invert(range.high), invert(range.low)};
}

/// The rules for one local, with arguments a and b, and slopes p and q.
class Term {
 public:
  Term(const cfg::Local& local, const std::vector<Range>& arguments, Work& work)
      : local_(local), arguments_(arguments), work_(work) {}

  Range value() const {
    switch (local_.kind) {
      case LocalKind::Product:
        return a() * b();
      case LocalKind::Quotient:
        return may_divide_by_zero() ? Range{} : a() * inverse(b());
      case LocalKind::Modulo:
        return may_divide_by_zero() ? Range{} : modulo();
      case LocalKind::Power:
        return raised(a(), local_.exponent);
      case LocalKind::Sqrt:
        return root(a());
      case LocalKind::Sin:
      case LocalKind::Cos:
      case LocalKind::Tan:
      case LocalKind::Atan:
      case LocalKind::Exp:
      case LocalKind::Log:
      case LocalKind::Tanh:
        return curve_over(local_.kind, a(), work_);
      case LocalKind::Max:
        return larger(a(), b());
      case LocalKind::Element:
        return hull(a(), b());
      case LocalKind::Lookup:
        return table_entries();
      case LocalKind::Norm:
        return root(sum_of_squares());
      case LocalKind::Error:
        return enclose_rounding(local_, arguments_, work_).error;
      case LocalKind::Floor:
      case LocalKind::Trunc:
      case LocalKind::Round:
      case LocalKind::Wrap:
      case LocalKind::PowerOfTwo:
      case LocalKind::And:
      case LocalKind::Xor:
        return integer_term_value(local_, arguments_);
      case LocalKind::Input:
        break;
    }
    return {};
  }

  /// The range of value - p a - q b, or of value - p a if there is one argument.
  Range remainder(const Rational& p, const Rational& q) const {
    switch (local_.kind) {
      case LocalKind::Product:
        return minus(minus(a(), q) * minus(b(), p), p * q);
      case LocalKind::Max:
        return larger(Rational(1 - p) * a() + Rational(-q) * b(), Rational(1 - q) * b() + Rational(-p) * a());
      case LocalKind::Quotient:
        return may_divide_by_zero() ? Range{} : quotient_remainder(p, q);
      case LocalKind::Power:
        return a().bounded() && local_.exponent >= 2 && p != 0 ? power_remainder(p) : Range{};
      case LocalKind::Sqrt:
        return a().bounded() && a().low >= 0 && p > 0 ? root_remainder(p) : Range{};
      case LocalKind::Floor:
      case LocalKind::Trunc:
      case LocalKind::Round:
      case LocalKind::Wrap:
        return p == 1 ? integer_term_shift(local_, arguments_) : Range{};
      case LocalKind::Modulo:
        return p == 1 && q == 0 ? integer_term_shift(local_, arguments_) : Range{};
      default:
        return cfg::is_curve(local_.kind) && a().bounded() && value().bounded() ? curve_remainder(p)
                                                                                : Range{};
    }
  }

 private:
  const Range& a() const { return arguments_.at(0); }
  const Range& b() const { return arguments_.at(1); }
  bool may_divide_by_zero() const { return b().contains(Rational(0)); }

  /// It lies between zero and the dividend, and is an integer of less magnitude than the divisor.
  Range modulo() const {
    const Limit divisor = b().magnitude();
    return meet(hull(Range::point(0), a()), divisor ? plus_or_minus(*divisor - 1) : Range{});
  }

  /// Entry k is read from k - 1/2 up to k + 1/2, and the first and the last from there on outwards.
  Range table_entries() const {
    const std::vector<Rational>& table = local_.weights;
    work_.charge(table.size(), 200);
    std::optional<Range> entries;
    for (std::size_t k = 0; k < table.size(); ++k) {
      const bool is_below = k + 1 < table.size() && a().low && *a().low >= k + fraction(1, 2);
      const bool is_above = k > 0 && a().high && *a().high < k - fraction(1, 2);
      if (!is_below && !is_above)
        entries = hull(entries.value_or(Range::point(table[k])), Range::point(table[k]));
    }
    return entries.value_or(Range{});
  }

  Range sum_of_squares() const {
    Range sum = Range::point(0);
    for (std::size_t i = 0; i < arguments_.size(); ++i) {
      sum = sum + local_.weights.at(i) * raised(arguments_[i], 2);
      work_.charge_fractions(2, words(sum));
    }
    return sum;
  }

  Range over_pieces(const Range& whole, const std::function<Range(const Range&)>& bound) const {
    const auto cut = [&](int k) -> Rational {
      return (whole.low.value() * (piece_count - k) + whole.high.value() * k) / piece_count;
    };
    Range result;
    for (int k = 0; k < piece_count; ++k) {
      const Range part = bound({cut(k), cut(k + 1)});
      work_.charge_fractions(20, words(part));
      result = k == 0 ? part : hull(result, part);
    }
    return result;
  }

  /// On a piece of width h, f(x) - p x is its chord less f''(somewhere) times a number from 0 to h^2 / 8.
  static Range by_chord(const Range& piece, const Rational& p, const std::function<Range(const Rational&)>& f,
                        const Range& second_derivative) {
    const Rational& low = piece.low.value();
    const Rational& high = piece.high.value();
    const Range sag{Rational(-power(high - low, 2) / 8), Rational(0)};
    return hull(minus(f(low), p * low), minus(f(high), p * high)) + sag * second_derivative;
  }

  Range quotient_remainder(const Rational& p, const Rational& q) const {
    const auto bound = [&](const Range& divisor) {
      return a() * minus(inverse(divisor), p) + Rational(-q) * divisor;
    };
    return b().bounded() && q != 0 ? over_pieces(b(), bound) : bound(b());
  }

  Range power_remainder(const Rational& p) const {
    const unsigned n = local_.exponent;
    const auto at = [&](const Rational& x) { return Range::point(power(x, n)); };
    return over_pieces(a(), [&](const Range& piece) {
      return by_chord(piece, p, at, Rational(Rational(n - 1) * n) * raised(piece, n - 2));
    });
  }

  /// sqrt(x) - p x is concave, so it is least at an end, and its peak is 1 / (4 p).
  Range root_remainder(const Rational& p) const {
    const auto at = [&](const Limit& x) { return minus(root({x, x}), p * x.value()); };
    return {hull(at(a().low), at(a().high)).low, Rational(1 / (4 * p))};
  }

  /// The function's values are bounded, so it is smooth on the whole range.
  Range curve_remainder(const Rational& p) const {
    const auto at = [&](const Rational& x) { return curve_at(local_.kind, x, work_); };
    return over_pieces(a(), [&](const Range& piece) {
      const Range values = curve_over(local_.kind, piece, work_);
      const Range direct = values + Rational(-p) * piece;
      return meet(direct, by_chord(piece, p, at, second_derivative(local_.kind, piece, values)));
    });
  }

  const cfg::Local& local_;
  const std::vector<Range>& arguments_;
  Work& work_;
};

}  // namespace

Range enclose(const cfg::Local& local, const std::vector<Rational>& slopes,
              const std::vector<Range>& arguments, Work& work) {
  for (const Range& range : arguments) work.charge_fractions(10, words(range) * std::max(local.exponent, 1U));
  const Term term(local, arguments, work);
  Range direct = meet(local.range, term.value());
  if (slopes.empty()) return meet(direct, term.remainder(0, 0));
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    direct = direct + Rational(-slopes[i]) * arguments.at(i);
    work.charge_fractions(10, words(direct) + words(slopes[i]));
  }
  return meet(direct, term.remainder(slopes.front(), slopes.back()));
}

}  // namespace ellcone::check
