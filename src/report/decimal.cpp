#include "report/decimal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "json/writer.hpp"
#include "numeric/rational.hpp"

namespace ellcone::report {
namespace {

/// The exact value of a decimal such as "-1.25e-07".
Rational exact_value(const std::string& text) {
  const std::size_t mark = text.find('e');
  std::string digits = text.substr(0, mark);
  int exponent = mark == std::string::npos ? 0 : std::stoi(text.substr(mark + 1));
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exponent -= static_cast<int>(digits.size() - point);
  }
  const Rational whole(Integer(digits, 10));
  const Rational scale = power(10, std::abs(exponent));
  return exponent >= 0 ? Rational(whole * scale) : Rational(whole / scale);
}

bool is_small_integer(double value) {
  return std::abs(value) <= 0x1p53 && value == std::trunc(value);
}

Rounding rounding_to(Side side) {
  return side == Side::Below ? Rounding::Down : Rounding::Up;
}

}  // namespace

std::string shortest(double value) {
  return json::shortest(value);
}

std::string decimal(double value, Side side, int digits) {
  if (!std::isfinite(value) || is_small_integer(value)) return shortest(value);
  const Rational rounded = round_decimal(value, digits, rounding_to(side));
  const double nearest = to_double(rounded);
  // The shortest form is neater, but at the ends of a double's range it is another number.
  if (std::isfinite(nearest) && exact_value(shortest(nearest)) == rounded) return shortest(nearest);
  return ellcone::to_text(rounded);
}

std::string proved_decimal(double bound, Side side, int digits) {
  if (!std::isnormal(bound)) return decimal(bound, side, digits);
  const Rational original = round_decimal(bound, digits, Rounding::Nearest);
  const bool is_exact = to_double(original, rounding_to(side)) == bound && !is_small_integer(bound);
  return is_exact ? shortest(to_double(original)) : decimal(bound, side, digits);
}

int digits_for(const VariableBound& bound) {
  constexpr int usual = 6;
  constexpr int most = 12;
  if (!bound.low || !bound.high || !(*bound.low < *bound.high)) return usual;
  const double size = std::max(std::abs(*bound.low), std::abs(*bound.high));
  const double shared_digits = std::floor(std::log10(size / (*bound.high - *bound.low)));
  return shared_digits > 0 ? static_cast<int>(std::min<double>(usual + shared_digits, most)) : usual;
}

bool is_decimal(std::string_view text) {
  const auto skip = [&](char mark) {
    const bool found = text.starts_with(mark);
    text.remove_prefix(found ? 1 : 0);
    return found;
  };
  const auto skip_digits = [&] {
    const std::size_t count = std::min(text.find_first_not_of("0123456789"), text.size());
    text.remove_prefix(count);
    return count;
  };
  skip('-');
  if (skip_digits() == 0) return false;
  if (text.empty()) return true;
  if ((skip('.') && skip_digits() == 0) || !skip('e')) return false;
  skip('-');
  return text.size() <= std::numeric_limits<int>::digits10 && skip_digits() > 0 && text.empty();
}

std::string shortened(const std::string& text, std::optional<Side> side, int digits) {
  constexpr std::size_t longest_with_all_zeros = 40;
  const std::size_t mark = text.find('e');
  if (mark == std::string::npos)
    return text.size() <= longest_with_all_zeros ? text : ellcone::to_text(exact_value(text));
  // The exponent is kept apart, since it may be too large to raise ten to.
  const Rational mantissa =
      round_decimal(exact_value(text.substr(0, mark)), digits, side ? rounding_to(*side) : Rounding::Nearest);
  if (abs(mantissa) == 10) return fmt::format("{}e{}", sgn(mantissa), std::stol(text.substr(mark + 1)) + 1);
  return ellcone::to_text(mantissa) + text.substr(mark);
}

std::string nearest_decimal(double value, int digits) {
  return is_small_integer(value) ? shortest(value) : fmt::format("{:.{}g}", value, digits);
}

std::optional<double> safe_to_print(std::optional<double> value, Side side) {
  if (!value || !std::isfinite(*value)) return std::nullopt;
  if (is_small_integer(*value)) return value;
  const int order = cmp(exact_value(shortest(*value)), Rational(*value));
  if (side == Side::Below ? order <= 0 : order >= 0) return value;
  // Any decimal that reads back as the next double lies beyond this one.
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const double next = std::nextafter(*value, side == Side::Below ? -infinity : infinity);
  return std::isfinite(next) ? std::optional(next) : std::nullopt;
}

}  // namespace ellcone::report
