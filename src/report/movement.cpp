#include "report/movement.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <sstream>

namespace ellcone::report {
namespace {

/// Coefficients by counter; the constant has the empty name.
using Terms = std::map<std::string, double>;

/// Reads a formula such as "1/3 - 1.1*y + t".
std::optional<Terms> read_terms(const std::string& formula) {
  Terms terms;
  std::istringstream words(formula);
  double sign = 1;
  for (std::string word; words >> word;) {
    if (word.find_first_of("()") != std::string::npos) return std::nullopt;
    const char* rest = word.c_str();
    if (*rest == '-' || *rest == '+') sign *= *rest++ == '-' ? -1 : 1;
    if (*rest == '\0') continue;
    double coefficient = 1;
    if (std::isdigit(static_cast<unsigned char>(*rest)) != 0) {
      char* end = nullptr;
      coefficient = std::strtod(rest, &end);
      if (*end == '/') coefficient /= std::strtod(end + 1, &end);
      rest = *end == '*' ? end + 1 : end;
    }
    terms[rest] += sign * coefficient;
    sign = 1;
  }
  return terms;
}

Movement by_margin(double outward, double margin) {
  if (outward > margin) return Movement::Widened;
  return outward < -margin ? Movement::Narrowed : Movement::None;
}

/// Each coefficient is compared alone, as for counters that are not negative.
Movement formula_movement(const std::string& before, const std::string& now, double sign, double tolerance) {
  if (before == now) return Movement::None;
  if (now.empty()) return Movement::Lost;
  if (before.empty()) return Movement::Gained;
  std::optional<Terms> old_terms = read_terms(before);
  std::optional<Terms> new_terms = read_terms(now);
  if (!old_terms || !new_terms) return Movement::Changed;
  old_terms->try_emplace("");
  new_terms->try_emplace("");
  if (!std::ranges::equal(*old_terms, *new_terms, [](auto& a, auto& b) { return a.first == b.first; })) {
    return Movement::Changed;
  }
  double largest = 0;
  for (const auto& [name, value] : *old_terms) largest = std::max(largest, std::abs(value));
  Movement result = Movement::None;
  for (const auto& [name, value] : *old_terms) {
    const double size = name.empty() ? largest : std::abs(value);
    const Movement term = by_margin(sign * (new_terms->at(name) - value), tolerance * size);
    if (term != Movement::None && result != Movement::Widened) result = term;
  }
  return result;
}

/// What the tolerance is a fraction of: the range's magnitude, or its width if that is less and not zero.
double size_of(const VariableBound& bound) {
  const double magnitude = std::max(std::abs(bound.low.value_or(0)), std::abs(bound.high.value_or(0)));
  if (!bound.low || !bound.high) return magnitude;
  // The ends of a constant such as 1/3 differ only because each is rounded outward to fifteen digits.
  constexpr double rounding = 2e-14;
  const double width = *bound.high - *bound.low;
  return width <= rounding * magnitude ? magnitude : std::min(magnitude, width);
}

}  // namespace

Movement movement(const VariableBound& before, const VariableBound& now, Side side, double tolerance) {
  const bool low = side == Side::Below;
  const double sign = low ? -1 : 1;
  const std::optional<double> old_end = low ? before.low : before.high;
  const std::optional<double> new_end = safe_to_print(low ? now.low : now.high, side);
  if (old_end && new_end) return by_margin(sign * (*new_end - *old_end), tolerance * size_of(before));
  if (old_end) return Movement::Lost;
  if (new_end) return Movement::Gained;
  return formula_movement(low ? before.low_formula : before.high_formula,
                          low ? now.low_formula : now.high_formula, sign, tolerance);
}

}  // namespace ellcone::report
