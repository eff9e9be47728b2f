#include "soundness/affine.hpp"

#include <charconv>
#include <cmath>

namespace ellcone::soundness {
namespace {

/// The place of the last of these signs outside brackets, leaving out one in a number's exponent.
std::optional<std::size_t> last_sign(std::string_view text, std::string_view signs) {
  int depth = 0;
  for (std::size_t i = text.size(); i-- > 0;) {
    depth += (text[i] == ')' ? 1 : 0) - (text[i] == '(' ? 1 : 0);
    const bool in_exponent = (text[i] == '-' || text[i] == '+') && i > 0 && text[i - 1] != ' ';
    if (depth == 0 && !in_exponent && signs.find(text[i]) != std::string_view::npos) return i;
  }
  return std::nullopt;
}

Estimate apply(Estimate left, char sign, Estimate right) {
  if (sign == '*') return {left.value * right.value, left.magnitude * right.magnitude};
  if (sign == '/') return {left.value / right.value, left.magnitude / std::abs(right.value)};
  return {sign == '+' ? left.value + right.value : left.value - right.value,
          left.magnitude + right.magnitude};
}

}  // namespace

std::optional<Estimate> evaluate_affine(std::string_view text, const Valuation& value_of) {
  if (text.starts_with(' ')) text.remove_prefix(1);
  if (text.ends_with(' ')) text.remove_suffix(1);
  for (const std::string_view signs : {"+-", "*/"}) {
    const std::optional<std::size_t> place = last_sign(text, signs);
    if (!place) continue;
    const std::optional<Estimate> left =
        *place == 0 ? Estimate{} : evaluate_affine(text.substr(0, *place), value_of);
    const std::optional<Estimate> right = evaluate_affine(text.substr(*place + 1), value_of);
    if (!left || !right) return std::nullopt;
    return apply(*left, text[*place], *right);
  }
  if (text.starts_with('(')) return evaluate_affine(text.substr(1, text.size() - 2), value_of);
  double number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  const std::optional<double> value =
      error == std::errc{} && end == text.end() ? number : value_of(std::string(text));
  if (!value) return std::nullopt;
  return Estimate{*value, std::abs(*value)};
}

}  // namespace ellcone::soundness
