#include "syntax/constants.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "syntax/c_types.hpp"
#include "syntax/hints.hpp"
#include "syntax/integers.hpp"
#include "syntax/limits.hpp"
#include "syntax/shape.hpp"

namespace ellcone::syntax {
namespace {

using ExprKind = Expr::Kind;
using Values = ConstantEvaluator::Values;

std::size_t words_in(const Rational& value) {
  return mpz_size(value.get_num_mpz_t()) + mpz_size(value.get_den_mpz_t());
}

/// Saturates far past the limit on the size of numbers.
long read_exponent(std::string_view text) {
  constexpr long ceiling = 1'000'000'000;
  long magnitude = 0;
  for (const char digit : text) {
    if (digit >= '0' && digit <= '9') magnitude = std::min(ceiling, 10 * magnitude + (digit - '0'));
  }
  return text.find('-') == std::string_view::npos ? magnitude : -magnitude;
}

}  // namespace

void ConstantEvaluator::charge(std::size_t steps, Position position) {
  work_ += steps;
  limits::constant_work.enforce(work_, position);
}

void ConstantEvaluator::charge(const Rational& left, const Rational& right, Position position) {
  // Reducing a fraction takes about quadratic time.
  const std::size_t words = words_in(left) + words_in(right);
  charge((words > 4 ? words : 1) + words * words / 256, position);
}

Rational ConstantEvaluator::checked(Rational value, Position position) {
  limits::number_size.enforce(bit_size(value), position);
  return value;
}

Rational ConstantEvaluator::literal(std::string_view text, Position position) {
  if (text.find_first_of("xX") == 1) return Integer(std::string(text.substr(2)), 16);
  const std::size_t mantissa_size = std::min(text.find_first_of("eEfF"), text.size());
  std::string digits(text.substr(0, mantissa_size));
  long exponent = read_exponent(text.substr(mantissa_size));
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exponent -= static_cast<long>(digits.size() - point);
  }
  const Integer mantissa(digits, 10);
  if (mantissa == 0) return 0;
  const auto places = static_cast<std::size_t>(std::abs(exponent));
  limits::number_size.enforce(places, position);
  Integer scale;
  mpz_ui_pow_ui(scale.get_mpz_t(), 10, places);
  Rational value = checked(exponent < 0 ? fraction(mantissa, scale) : Rational(mantissa * scale), position);
  charge(words_in(value), position);
  return value;
}

Values ConstantEvaluator::require(const Expr& expr, std::string_view role) {
  if (std::optional<Values> values = evaluate(expr)) return std::move(*values);
  const std::string rule = std::string(role) + " must be constant";
  const Position position = obstacle_->position;
  const ExprKind kind = obstacle_->kind;
  if (undefined_) {
    const bool divides = kind == ExprKind::Divide || kind == ExprKind::Modulo || kind == ExprKind::Quotient;
    throw InputError(position, divides ? "division by zero in a constant" : rule + ", but this has no value");
  }
  if (kind == ExprKind::Name) {
    const Symbol& symbol = symbols_[obstacle_->symbol];
    const char* what = symbol.hidden ? " is not a rational 'const'" : " is not a 'const'";
    throw ReadsVariable(position, rule + ", but " + in_quotes(symbol.name) + what);
  }
  if (kind == ExprKind::Rand || kind == ExprKind::RandInt || kind == ExprKind::Select)
    throw InputError(position, rule + ", but this is drawn anew on each run", "declare a variable for it");
  throw InputError(position, rule + ", but this is not a rational number", "write its digits");
}

bool ConstantEvaluator::depends_on_call(const Expr& expr) const {
  const auto is_argument = [&](const Expr& part) {
    return part.kind == ExprKind::Name && symbols_[part.symbol].per_call;
  };
  return find_part(expr, is_argument) != nullptr;
}

std::optional<Rational> ConstantEvaluator::try_fixed(const Expr& expr) {
  std::optional<Rational> value = try_scalar(expr);
  if (!value || depends_on_call(expr)) return std::nullopt;
  const auto is_inexact = [](const Expr& part) { return !part.integer || part.literal_type != Type::Int; };
  const auto feels_rounding = [&](const Expr& part) {
    return resumes_rounding(part) && find_part(part, is_inexact) != nullptr;
  };
  return find_part(expr, feels_rounding) == nullptr ? value : std::nullopt;
}

std::optional<Rational> ConstantEvaluator::try_scalar(const Expr& expr) {
  std::optional<Values> values = evaluate(expr);
  if (!values) return std::nullopt;
  return std::move(values->front());
}

std::nullopt_t ConstantEvaluator::stop_at(const Expr& expr, bool undefined) {
  undefined_ = undefined;
  obstacle_ = &expr;
  return std::nullopt;
}

Values ConstantEvaluator::copy(std::span<const Rational> values, Position position) {
  for (const Rational& value : values) charge(1 + words_in(value) / 2, position);
  return {values.begin(), values.end()};
}

std::optional<Values> ConstantEvaluator::evaluate(const Expr& expr) {
  charge(1, expr.position);
  if (expr.kind == ExprKind::Number) return copy({&expr.value, 1}, expr.position);
  if (expr.kind == ExprKind::Name || expr.kind == ExprKind::Index) return element(expr);
  if (expr.kind == ExprKind::Rand || expr.kind == ExprKind::RandInt || expr.kind == ExprKind::Pi ||
      expr.kind == ExprKind::About)
    return stop_at(expr);
  if (expr.kind == ExprKind::Select) {
    const std::optional<bool> first = truth(expr.condition.front(), expr);
    return first ? evaluate(expr.operands[*first ? 0 : 1]) : std::nullopt;
  }
  std::vector<Values> operands;
  for (const Expr& operand : expr.operands) {
    std::optional<Values> values = evaluate(operand);
    if (!values) return std::nullopt;
    operands.push_back(std::move(*values));
  }
  return combine(expr, operands);
}

/// Copies only the part that the subscripts select.
std::optional<Values> ConstantEvaluator::element(const Expr& expr) {
  const Expr* array = &expr;
  std::size_t offset = 0;
  for (; array->kind == ExprKind::Index; array = array->operands.data()) {
    const std::optional<Rational> index = try_scalar(array->operands[1]);
    if (!index) return std::nullopt;
    if (*index < 0 || *index >= array->operands[0].dimensions.front()) return stop_at(*array, true);
    offset += index->get_num().get_ui() * element_count(array->dimensions);
  }
  const auto part = [&](const Values& whole) {
    return copy(std::span(whole).subspan(offset, element_count(expr.dimensions)), expr.position);
  };
  if (array->kind == ExprKind::Name) {
    const Symbol& symbol = symbols_[array->symbol];
    if (symbol.kind != Symbol::Kind::Constant) return stop_at(*array);
    return part(symbol.values);
  }
  const std::optional<Values> whole = evaluate(*array);
  if (!whole) return std::nullopt;
  return part(*whole);
}

std::optional<Values> ConstantEvaluator::combine(const Expr& expr, std::vector<Values>& operands) {
  const Rational& first = operands.front().front();
  const Rational& last = operands.back().front();
  switch (expr.kind) {
    case ExprKind::List: {
      Values all;
      all.reserve(element_count(expr.dimensions));
      for (Values& operand : operands) std::ranges::move(operand, std::back_inserter(all));
      return all;
    }
    case ExprKind::Negate:
      return product(expr, {-1}, operands[0]);
    case ExprKind::Sum:
      return sum(expr, operands);
    case ExprKind::Multiply:
      return product(expr, operands[0], operands[1]);
    case ExprKind::Divide:
      if (last == 0) return stop_at(expr, true);
      return product(expr, {1 / last}, operands[0]);
    case ExprKind::Modulo:
      if (last == 0) return stop_at(expr, true);
      charge(first, last, expr.position);
      return Values{Rational(first.get_num() % last.get_num())};
    case ExprKind::Power:
      return Values{raised(expr, first)};
    case ExprKind::Abs:
      return Values{abs(first)};
    case ExprKind::Min:
      return *std::ranges::min_element(operands);
    case ExprKind::Max:
      return *std::ranges::max_element(operands);
    case ExprKind::Clamp:
      return std::min(std::max(operands[0], operands[1]), operands[2]);
    case ExprKind::Sqrt:
      return root(expr, first);
    case ExprKind::Norm:
      return root(expr, sum_of_squares(expr, operands));
    case ExprKind::Fit:
      if (std::ranges::all_of(operands[0], [&](const Rational& value) { return holds(expr.sized, value); }))
        return std::move(operands[0]);
      return stop_at(expr, true);
    default:
      charge(first, last, expr.position);
      return combines_integers(expr.kind) ? of_integers(expr, first, last) : function(expr, first);
  }
}

std::optional<Values> ConstantEvaluator::function(const Expr& expr, const Rational& argument) {
  if (makes_whole(expr.kind)) return Values{made_whole(expr.kind, argument)};
  if (expr.kind == ExprKind::Wrap) return Values{wrapped(argument.get_num(), expr.sized)};
  if (expr.kind == ExprKind::Convert) {
    const double nearest = nearest_in(expr.format, argument);
    if (!std::isfinite(nearest)) return stop_at(expr, true);
    return Values{nearest};
  }
  // Each transcendental function is rational at just one rational number.
  const bool logarithm = expr.kind == ExprKind::Log;
  if (argument != (logarithm ? 1 : 0)) return stop_at(expr, logarithm && argument <= 0);
  return Values{expr.kind == ExprKind::Cos || expr.kind == ExprKind::Exp ? 1 : 0};
}

std::optional<Values> ConstantEvaluator::of_integers(const Expr& expr, const Rational& left,
                                                     const Rational& right) {
  if ((expr.kind == ExprKind::Quotient && right == 0) || (is_shift(expr.kind) && right < 0))
    return stop_at(expr, true);
  if (is_shift(expr.kind) && right > limits::shift_count.most) limits::shift_count.refuse(expr.position);
  return Values{checked(combined_integers(expr.kind, left.get_num(), right.get_num()), expr.position)};
}

std::optional<bool> ConstantEvaluator::truth(const Condition& condition, const Expr& whole) {
  using Kind = Condition::Kind;
  charge(1, condition.position);
  if (condition.kind == Kind::Any) return stop_at(whole);
  if (condition.kind == Kind::Compare) {
    const std::optional<Rational> left = try_scalar(condition.sides[0]);
    const std::optional<Rational> right = left ? try_scalar(condition.sides[1]) : std::nullopt;
    if (!right) return std::nullopt;
    const int order = cmp(*left, *right);
    // In Comparison's order.
    const std::array outcomes{(order < 0), order <= 0, (order > 0), order >= 0, order == 0, order != 0};
    return outcomes.at(static_cast<std::size_t>(condition.comparison));
  }
  // `true` is an empty conjunction and `false` an empty disjunction, and `!` is a conjunction negated.
  const bool decisive = condition.kind == Kind::Or || condition.kind == Kind::False;
  const bool negated = condition.kind == Kind::Not;
  for (const Condition& operand : condition.operands) {
    const std::optional<bool> outcome = truth(operand, whole);
    if (!outcome) return std::nullopt;
    if (*outcome == decisive) return decisive != negated;
  }
  return decisive == negated;
}

Values ConstantEvaluator::sum(const Expr& expr, std::vector<Values>& operands) {
  Values total(operands.front().size());
  for (std::size_t term = 0; term < operands.size(); ++term) {
    for (std::size_t i = 0; i < total.size(); ++i) {
      Rational& value = operands[term][i];
      if (expr.subtracted[term]) value = -value;
      charge(total[i], value, expr.position);
      total[i] = checked(total[i] + value, expr.position);
    }
  }
  return total;
}

/// A scalar on the left is a 1x1 matrix, and then the right is one row.
Values ConstantEvaluator::product(const Expr& expr, const Values& left, const Values& right) {
  const bool by_matrix = expr.kind == ExprKind::Multiply && !expr.operands[0].dimensions.empty();
  const std::size_t inner = by_matrix ? expr.operands[0].dimensions[1] : 1;
  const std::size_t columns = right.size() / inner;
  Values result(left.size() / inner * columns);
  for (std::size_t place = 0; place < result.size(); ++place) {
    for (std::size_t k = 0; k < inner; ++k) {
      const Rational& entry = left[place / columns * inner + k];
      const Rational& other = right[k * columns + place % columns];
      charge(entry, other, expr.position);
      charge(result[place], entry, expr.position);
      result[place] += entry * other;
      limits::number_size.enforce(bit_size(result[place]), expr.position);
    }
  }
  return result;
}

Rational ConstantEvaluator::raised(const Expr& expr, const Rational& base) {
  // At least this many bits, known before they are computed.
  limits::number_size.enforce((std::max<std::size_t>(bit_size(base), 2) - 2) * expr.exponent, expr.position);
  Rational result = checked(power(base, expr.exponent), expr.position);
  charge(words_in(result), expr.position);
  return result;
}

Rational ConstantEvaluator::sum_of_squares(const Expr& expr, const std::vector<Values>& operands) {
  Rational total;
  for (const Values& operand : operands) {
    for (const Rational& value : operand) {
      const Rational square = value * value;
      charge(total, square, expr.position);
      total = checked(total + square, expr.position);
    }
  }
  return total;
}

std::optional<Values> ConstantEvaluator::root(const Expr& expr, const Rational& square) {
  charge(square, square, expr.position);
  if (square < 0) return stop_at(expr, true);
  Rational result = fraction(sqrt(square.get_num()), sqrt(square.get_den()));
  if (result * result != square) return stop_at(expr);
  return Values{std::move(result)};
}

}  // namespace ellcone::syntax
