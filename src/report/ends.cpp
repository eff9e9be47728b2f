#include "report/ends.hpp"

#include <algorithm>

#include "numeric/rational.hpp"

namespace ellcone::report {
namespace {

/// The bits that a value takes beside its sign, in two's complement.
std::size_t value_bits(const Integer& value) {
  const Integer magnitude = value < 0 ? Integer(-value - 1) : value;
  return magnitude == 0 ? 0 : mpz_sizeinbase(magnitude.get_mpz_t(), 2);
}

}  // namespace

std::string proved_end(const VariableBound& bound, Side side) {
  const bool low = side == Side::Below;
  const std::string& text = low ? bound.decimals.low : bound.decimals.high;
  if (!text.empty()) return shortened(text, side, digits_for(bound));
  const std::optional<double>& end = low ? bound.low : bound.high;
  return end ? proved_decimal(*end, side, digits_for(bound)) : "";
}

std::string reached_end(const VariableBound& bound, Side side) {
  const bool low = side == Side::Below;
  const Side inward = low ? Side::Above : Side::Below;
  const std::string& text = low ? bound.decimals.reached_low : bound.decimals.reached_high;
  if (!text.empty()) return shortened(text, inward, digits_for(bound));
  const std::optional<double>& end = low ? bound.reached_low : bound.reached_high;
  return end ? decimal(*end, inward, digits_for(bound)) : "";
}

std::string reached_point(const VariableBound& bound) {
  const int digits = digits_for(bound);
  const DecimalEnds& ends = bound.decimals;
  if (!ends.reached_low.empty() && !ends.reached_high.empty()) {
    const std::string low = shortened(ends.reached_low, std::nullopt, digits);
    return low == shortened(ends.reached_high, std::nullopt, digits) ? low : "";
  }
  const bool is_point = ends.reached_low.empty() && ends.reached_high.empty() && bound.reached_low &&
                        bound.reached_high && *bound.reached_low >= *bound.reached_high;
  return is_point ? nearest_decimal(*bound.reached_low, digits) : "";
}

std::optional<Width> width_of(const VariableBound& bound) {
  if (!bound.integer || bound.decimals.low.empty() || bound.decimals.high.empty()) return std::nullopt;
  const Integer low(bound.decimals.low, 10);
  const std::size_t bits = std::max(value_bits(low), value_bits(Integer(bound.decimals.high, 10)));
  return low < 0 ? Width{bits + 1, true} : Width{std::max<std::size_t>(bits, 1), false};
}

}  // namespace ellcone::report
