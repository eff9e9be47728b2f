#include "soundness/affine.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace ellcone::soundness {
namespace {

std::optional<double> evaluate_term(std::string_view text, const Valuation& value_of) {
  if (const std::size_t sign = text.find_last_of("*/"); sign != std::string_view::npos) {
    const std::optional<double> left = evaluate_term(text.substr(0, sign), value_of);
    const std::optional<double> right = evaluate_term(text.substr(sign + 1), value_of);
    if (!left || !right) return std::nullopt;
    return text[sign] == '*' ? *left * *right : *left / *right;
  }
  double number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error == std::errc{} && end == text.end()) return number;
  return value_of(std::string(text));
}

}  // namespace

std::optional<Estimate> evaluate_affine(std::string_view text, const Valuation& value_of) {
  Estimate sum;
  bool negative = text.starts_with('-');
  text.remove_prefix(negative ? 1 : 0);
  while (true) {
    const std::size_t end = std::min(text.find(" + "), text.find(" - "));
    const std::optional<double> term = evaluate_term(text.substr(0, end), value_of);
    if (!term) return std::nullopt;
    sum.value += negative ? -*term : *term;
    sum.magnitude += std::abs(*term);
    if (end == std::string_view::npos) return sum;
    negative = text[end + 1] == '-';
    text.remove_prefix(end + 3);
  }
}

}  // namespace ellcone::soundness
