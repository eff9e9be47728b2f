#include "syntax/warnings/readings.hpp"

#include "syntax/integers.hpp"
#include "syntax/shape.hpp"

namespace ellcone::syntax {
namespace {

constexpr std::size_t longest_value = 4096;  // In bits.

Reading unknown_reading(Type type) {
  return {.type = type, .roundings = is_floating(type) ? Roundings::Many : Roundings::None};
}

/// `unrounded` is the result of C's last operation, before it is rounded to `type`.
Reading known_reading(Type type, const Rational& exact, const Rational& unrounded) {
  if (std::max(bit_size(exact), bit_size(unrounded)) > longest_value) return unknown_reading(type);
  const std::optional<Rational> in_c = converted(unrounded, type);
  if (!in_c) return unknown_reading(type);
  if (exact != *in_c) return {type, Roundings::Many, false, {{exact, *in_c}}};
  constexpr std::size_t coarse_bits = 16;
  return {type, Roundings::None, type == Type::Int || bit_size(exact) <= coarse_bits, {{exact, exact}}};
}

bool is_power_of_two(const Reading& reading) {
  if (!reading.values || reading.roundings != Roundings::None) return false;
  const Integer product = abs(reading.values->exact.get_num()) * reading.values->exact.get_den();
  return mpz_popcount(product.get_mpz_t()) == 1;
}

std::optional<Rational> result_of(Expr::Kind kind, const Rational& left, const Rational& right) {
  if (kind == Expr::Kind::Sum) return left + right;
  if (kind == Expr::Kind::Multiply) return left * right;
  if (kind == Expr::Kind::Min) return std::min(left, right);
  if (kind == Expr::Kind::Max) return std::max(left, right);
  if (right == 0) return std::nullopt;
  if (kind == Expr::Kind::Divide) return left / right;
  return Rational(left.get_num() % right.get_num());
}

/// `kind` is Sum, Multiply, Divide, Modulo, Min or Max.
Reading combined(Expr::Kind kind, const Reading& left, const Reading& right) {
  const Type type = kind == Expr::Kind::Modulo ? Type::Int : common_type(left.type, right.type);
  if (left.values && right.values) {
    const auto exact = result_of(kind, left.values->exact, right.values->exact);
    const auto first = converted(left.values->in_c, type);
    const auto second = converted(right.values->in_c, type);
    const auto in_c = first && second ? result_of(kind, *first, *second) : std::nullopt;
    return exact && in_c ? known_reading(type, *exact, *in_c) : unknown_reading(type);
  }
  const bool scales = kind == Expr::Kind::Multiply || kind == Expr::Kind::Divide;
  if (scales && is_power_of_two(right)) return {type, left.roundings, left.coarse};
  if (kind == Expr::Kind::Multiply && is_power_of_two(left)) return {type, right.roundings, right.coarse};
  if (left.roundings != Roundings::None || right.roundings != Roundings::None) return {type, Roundings::Many};
  const bool coarse = left.coarse && right.coarse && kind != Expr::Kind::Divide;
  const bool selects = kind == Expr::Kind::Min || kind == Expr::Kind::Max;
  if (selects || !is_floating(type) || (coarse && type == Type::Double))
    return {type, Roundings::None, coarse};
  return {type, Roundings::One};
}

Reading negated(Reading reading) {
  if (reading.values) reading.values = {-reading.values->exact, -reading.values->in_c};
  return reading;
}

Reading raised_to(const Reading& base, unsigned exponent) {
  if (!base.values) return exponent == 1 ? base : combined(Expr::Kind::Multiply, base, base);
  const auto& [exact, in_c] = *base.values;
  if (std::max(bit_size(exact), bit_size(in_c)) * exponent > 2 * longest_value)
    return unknown_reading(base.type);
  return known_reading(base.type, power(exact, exponent), power(in_c, exponent));
}

/// A function that C computes exactly as it is computed here, though perhaps from another operand.
Reading stepped(const Expr& expr, const Reading& operand) {
  const Type type = expr.kind == Expr::Kind::Convert ? expr.format
                    : makes_whole(expr.kind)         ? operand.type
                                                     : Type::Int;
  const auto step = [&](const Rational& value) -> std::optional<Rational> {
    if (expr.kind == Expr::Kind::Convert) return converted(value, type);
    if (expr.kind == Expr::Kind::Wrap) return wrapped(Integer(value), expr.sized);
    return made_whole(expr.kind, value);
  };
  if (operand.values) {
    const std::optional<Rational> exact = step(operand.values->exact);
    const std::optional<Rational> in_c = step(operand.values->in_c);
    if (exact && in_c) return known_reading(type, *exact, *in_c);
  }
  const bool same = operand.roundings == Roundings::None;
  return {type, same ? Roundings::None : Roundings::Many, same && expr.integer};
}

Reading either(const Reading& left, const Reading& right) {
  return {common_type(left.type, right.type), std::max(left.roundings, right.roundings),
          left.coarse && right.coarse};
}

Reading of_integers(Expr::Kind kind, const Reading& left, const Reading& right) {
  if (left.roundings != Roundings::None || right.roundings != Roundings::None)
    return {Type::Int, Roundings::Many};
  if (!left.values || !right.values) return {.coarse = true};
  const Integer second(right.values->exact);
  if ((kind == Expr::Kind::Quotient && second == 0) ||
      (is_shift(kind) && (second < 0 || second > longest_value)))
    return {.coarse = true};
  const Rational value = combined_integers(kind, Integer(left.values->exact), second);
  return known_reading(Type::Int, value, value);
}

}  // namespace

std::optional<Rational> converted(const Rational& value, Type type) {
  if (!is_floating(type)) return value;
  const double nearest = nearest_in(type, value);
  if (!std::isfinite(nearest)) return std::nullopt;
  return Rational(nearest);
}

TwoWayEvaluator::TwoWayEvaluator(const Program& program, const Residue& residue) : symbols_(program.symbols) {
  // A constant is made only of earlier ones.
  for (const auto& [symbol, initialiser] : residue.initialisers) {
    std::vector<Reading> elements;
    for (std::size_t k = 0; k < element_count(initialiser.dimensions); ++k)
      elements.push_back(read(initialiser, {}, k));
    constants_.emplace(symbol, std::move(elements));
  }
}

Reading TwoWayEvaluator::read_name(SymbolId symbol, const Binding& binding, std::size_t element) const {
  if (symbols_[symbol].kind == Symbol::Kind::Constant) {
    const std::vector<Reading>& elements = constant(symbol);
    return elements[elements.size() == 1 ? 0 : element];
  }
  const Type type = symbols_[symbol].type;
  const std::optional<Rational> value = binding ? binding(symbol, element) : std::nullopt;
  return value ? known_reading(type, *value, *value) : Reading{type, Roundings::None, type == Type::Int};
}

Reading TwoWayEvaluator::read_element(const Expr& expr, const Binding& binding, std::size_t element) {
  const Expr& array = expr.operands[0];
  const std::size_t size = array.dimensions.front();
  const std::size_t stride = element_count(expr.dimensions);
  const Reading index = read(expr.operands[1], binding);
  if (index.values && index.values->exact >= 0 && index.values->exact < size)
    return read(array, binding, index.values->exact.get_num().get_ui() * stride + element);
  Reading any{.coarse = true};
  for (std::size_t k = 0; k < size && any.roundings == Roundings::None; ++k) {
    const Reading next = read(array, {}, k * stride + element);
    any = {common_type(any.type, next.type), next.roundings, any.coarse && next.coarse};
    if (work_left_ == 0) break;
  }
  return any;
}

Reading TwoWayEvaluator::read(const Expr& expr, const Binding& binding, std::size_t element) {
  if (work_left_ == 0) return {.type = Type::Real};
  --work_left_;
  const auto operand = [&](std::size_t k) {
    return read(expr.operands[k], binding, expr.operands[k].dimensions.empty() ? 0 : element);
  };
  switch (expr.kind) {
    case Expr::Kind::Number:
      return known_reading(expr.literal_type, expr.value, expr.value);
    case Expr::Kind::Name:
      return read_name(expr.symbol, binding, element);
    case Expr::Kind::Index:
      return read_element(expr, binding, element);
    case Expr::Kind::List: {
      const std::size_t stride = element_count(expr.operands.front().dimensions);
      return read(expr.operands[element / stride], binding, element % stride);
    }
    case Expr::Kind::Negate:
      return negated(operand(0));
    case Expr::Kind::Abs: {
      Reading reading = operand(0);
      if (reading.values) reading.values = {abs(reading.values->exact), abs(reading.values->in_c)};
      return reading;
    }
    case Expr::Kind::Power:
      return raised_to(operand(0), expr.exponent);
    case Expr::Kind::Clamp:
      return combined(Expr::Kind::Min, combined(Expr::Kind::Max, operand(0), operand(1)), operand(2));
    case Expr::Kind::About:
    case Expr::Kind::Rand:
    case Expr::Kind::RandInt:
      return {c_type(expr, symbols_), Roundings::None, expr.integer};
    case Expr::Kind::Sqrt:
    case Expr::Kind::Sin:
    case Expr::Kind::Cos:
    case Expr::Kind::Tan:
    case Expr::Kind::Atan:
    case Expr::Kind::Exp:
    case Expr::Kind::Log:
    case Expr::Kind::Tanh:
      return {Type::Double, operand(0).roundings == Roundings::None ? Roundings::One : Roundings::Many};
    case Expr::Kind::Pi:
      return {Type::Double, Roundings::One};
    case Expr::Kind::Fit:
      return operand(0);
    case Expr::Kind::Floor:
    case Expr::Kind::Ceil:
    case Expr::Kind::Trunc:
    case Expr::Kind::Round:
    case Expr::Kind::Convert:
    case Expr::Kind::Wrap:
      return stepped(expr, operand(0));
    case Expr::Kind::Select:
      return either(operand(0), operand(1));
    case Expr::Kind::Norm:  // C has no such function, so there is nothing to differ from.
      return {.type = Type::Real};
    default:
      break;
  }
  if (combines_integers(expr.kind)) return of_integers(expr.kind, operand(0), operand(1));
  const bool by_matrix = expr.kind == Expr::Kind::Multiply && !expr.operands[0].dimensions.empty();
  if (by_matrix) return unknown_reading(c_type(expr, symbols_));
  Reading total = operand(0);
  for (std::size_t k = 1; k < expr.operands.size(); ++k) {
    const bool subtracts = expr.kind == Expr::Kind::Sum && expr.subtracted[k];
    total = combined(expr.kind, total, subtracts ? negated(operand(k)) : operand(k));
  }
  return total;
}

}  // namespace ellcone::syntax
