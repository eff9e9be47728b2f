// Expressions. Conditions and checks are in conditions.cpp, the operations of machine arithmetic in
// machine.cpp, and choices in draws.cpp.
#include "run/evaluator.hpp"

#include <algorithm>

#include "numeric/arithmetic.hpp"
#include "syntax/shape.hpp"

namespace ellcone::run {
namespace {

using syntax::Comparison;
using syntax::Expr;

}  // namespace

bool has_effects(const Expr& expr) {
  return expr.check || expr.kind == Expr::Kind::Rand || expr.kind == Expr::Kind::RandInt ||
         std::ranges::any_of(expr.operands, has_effects) ||
         std::ranges::any_of(expr.condition, chooses_or_checks);
}

std::span<Number> Evaluator::temporary(std::size_t size) {
  if (used_ == temporaries_.size()) temporaries_.emplace_back();
  std::vector<Number>& buffer = temporaries_[used_++];
  if (buffer.size() < size) buffer.resize(size);
  return {buffer.data(), size};
}

syntax::Type Evaluator::type_in_c(const Expr& expr, Type format) {
  if (!as_in_c_ || format == Type::Real) return Type::Real;
  if (expr.kind == Expr::Kind::Number) return expr.literal_type;
  if (expr.kind == Expr::Kind::Name) return syntax::c_type(program_.symbols[expr.symbol]);
  const auto [place, fresh] = types_in_c_.try_emplace(&expr);
  if (fresh) place->second = syntax::c_type(expr, program_.symbols);
  return place->second;
}

Evaluator::Values Evaluator::evaluate(const Expr& expr, Type format) {
  format = format_for(type_in_c(expr, format), format);
  const Values values = evaluate_in(expr, format);
  note_rounding(values, format);
  return values;
}

void Evaluator::note_rounding(Values values, Type format) {
  if (!may_round_wider_ || format != Type::Double) return;
  for (const Number& value : values) {
    if (nearest_float(value.to_double()) != value.to_double()) history_.note_wider_rounding();
  }
}

Evaluator::Values Evaluator::evaluate_in(const Expr& expr, Type format) {
  if (expr.integer && format != Type::Real) return converted(evaluate(expr, Type::Real), format);
  if (expr.kind == Expr::Kind::Number || expr.kind == Expr::Kind::Pi || expr.kind == Expr::Kind::About)
    return {&literal(expr, format), 1};
  if (expr.kind == Expr::Kind::Name || expr.kind == Expr::Kind::Index) return stored(expr, format);
  const std::span<Number> out = temporary(syntax::element_count(expr.dimensions));
  calculator_.charge(out.size() + 1);
  const std::size_t mark = used_;
  compute(out, expr, format);
  used_ = mark;
  return out;
}

/// As in C, integers are converted where they meet floating point.
Evaluator::Values Evaluator::converted(Values integers, Type format) {
  const std::span<Number> out = temporary(integers.size());
  std::ranges::copy(integers, out.begin());
  for (Number& value : out) calculator_.round(value, format);
  return out;
}

const Number& Evaluator::literal(const Expr& expr, Type format) {
  // Each `pi` is the same interval, so that two of them are known to be equal.
  const bool is_pi = expr.kind == Expr::Kind::Pi;
  const auto [place, fresh] =
      constants_.at(static_cast<std::size_t>(format)).try_emplace(is_pi ? nullptr : &expr, expr.value);
  if (fresh && is_pi) calculator_.set_pi(place->second);
  if (fresh) calculator_.round(place->second, format);
  return place->second;
}

Evaluator::Values Evaluator::locate(const Expr& expr, Type format) {
  if (expr.kind == Expr::Kind::Name) return state_[expr.symbol];
  if (expr.kind != Expr::Kind::Index) return evaluate(expr, format);
  const Values array = locate(expr.operands[0], format);
  const std::size_t size = syntax::element_count(expr.dimensions);
  return array.subspan(index(expr.operands[1], expr.operands[0].dimensions.front(), expr.check, &expr) * size,
                       size);
}

bool Evaluator::names_constant(const Expr& expr) const {
  if (expr.kind == Expr::Kind::Index) return names_constant(expr.operands.front());
  return expr.kind == Expr::Kind::Name &&
         program_.symbols[expr.symbol].kind == syntax::Symbol::Kind::Constant;
}

/// Null for a sparse row, which may just copy a value and so must keep it recognisable.
const ScaledVector* Evaluator::dense_row(Values row) {
  const auto [place, fresh] = dense_rows_.try_emplace(row.data());
  if (fresh) {
    const auto entries = row.size() - std::ranges::count_if(row, &Number::is_zero);
    ScaledVector scaled;
    if (entries >= 3 && 8 * entries >= row.size() && calculator_.rescale(scaled, row))
      place->second = std::move(scaled);
  }
  const std::optional<ScaledVector>& known = place->second;
  return known ? &*known : nullptr;
}

/// A named constant is rounded as a literal is.
Evaluator::Values Evaluator::stored(const Expr& expr, Type format) {
  const Values values = locate(expr, format);
  if (format == Type::Real || !names_constant(expr)) return values;
  const std::span<Number> out = temporary(values.size());
  calculator_.charge(2 * out.size());
  for (std::size_t i = 0; i < out.size(); ++i) {
    const auto [place, fresh] =
        constants_.at(static_cast<std::size_t>(format)).try_emplace(&values[i], values[i]);
    if (fresh) calculator_.round(place->second, format);
    out[i] = place->second;
  }
  return out;
}

void Evaluator::compute(std::span<Number> out, const Expr& expr, Type format) {
  switch (expr.kind) {
    case Expr::Kind::List:
      for (auto next = out.begin(); const Expr& operand : expr.operands) {
        next = std::ranges::copy(evaluate(operand, format), next).out;
      }
      break;
    case Expr::Kind::Sum:
      sum(out, expr, format);
      break;
    case Expr::Kind::Multiply:
      product(out, expr, format);
      break;
    case Expr::Kind::Divide:
    case Expr::Kind::Modulo:
      quotient(out, expr, format);
      break;
    case Expr::Kind::Rand:
    case Expr::Kind::RandInt:
      choose_between(out.front(), expr.site, expr.operands[0], expr.operands[1],
                     expr.kind == Expr::Kind::RandInt);
      break;
    case Expr::Kind::Min:
    case Expr::Kind::Max:
    case Expr::Kind::Clamp:
      extreme(out.front(), expr, format);
      break;
    case Expr::Kind::Norm:
      norm(out.front(), expr, format);
      break;
    case Expr::Kind::Floor:
    case Expr::Kind::Ceil:
    case Expr::Kind::Trunc:
    case Expr::Kind::Round:
      out.front() = rounded_operand(expr);
      calculator_.make_whole(out.front(), expr.kind);
      break;
    case Expr::Kind::Convert:
      convert(out.front(), expr);
      break;
    case Expr::Kind::Quotient:
    case Expr::Kind::ShiftLeft:
    case Expr::Kind::ShiftRight:
    case Expr::Kind::BitAnd:
    case Expr::Kind::BitOr:
    case Expr::Kind::BitXor:
      combine_integers(out.front(), expr);
      break;
    case Expr::Kind::Wrap:
      out.front() = scalar(expr.operands.front(), Type::Real);
      calculator_.wrap(out.front(), expr.sized);
      break;
    case Expr::Kind::Fit:
      fit(out, expr);
      break;
    case Expr::Kind::Select:
      out.front() = scalar(
          expr.operands[test(expr.condition.front(), statement_format_) == Truth::True ? 0 : 1], format);
      break;
    default:
      std::ranges::copy(evaluate(expr.operands.front(), format), out.begin());
      for (Number& value : out) apply(value, expr, format);
  }
}

void Evaluator::sum(std::span<Number> out, const Expr& expr, Type format) {
  const std::size_t mark = used_;
  // As in C, the integers at the start of a sum are added as integers.
  bool whole = true;
  Type type_so_far = Type::Int;
  for (std::size_t k = 0; k < expr.operands.size(); ++k) {
    const Expr& operand = expr.operands[k];
    const bool converts = whole && !operand.integer;
    whole = whole && operand.integer;
    type_so_far = syntax::common_type(type_so_far, type_in_c(operand, format));
    const Type step = format_for(type_so_far, format);
    used_ = mark;
    const Values term = evaluate(operand, whole ? Type::Real : step);
    if (k > 0 && !whole) note_rounding(out, step);
    for (std::size_t i = 0; i < out.size(); ++i) {
      if (k == 0) out[i].set(0.0);
      if (converts) calculator_.round(out[i], step);
      calculator_.add(out[i], out[i], term[i], expr.subtracted[k], k == 0 || whole ? Type::Real : step);
    }
  }
}

void Evaluator::product(std::span<Number> out, const Expr& expr, Type format) {
  const Values a = evaluate(expr.operands[0], format);
  const Values b = evaluate(expr.operands[1], format);
  if (expr.operands[0].dimensions.empty()) {
    for (std::size_t i = 0; i < out.size(); ++i) calculator_.multiply(out[i], a.front(), b[i], format);
    return;
  }
  const std::size_t inner = expr.operands[1].dimensions.front();
  const std::size_t columns = b.size() / inner;
  Number& term = temporary(1).front();
  const bool scaled = format == Type::Real && columns == 1 && inner >= 4 &&
                      names_constant(expr.operands[0]) && calculator_.rescale(scaled_, b);
  for (std::size_t i = 0; i < out.size(); ++i) {
    const Values row = a.subspan(i / columns * inner, inner);
    if (const ScaledVector* dense = scaled ? dense_row(row) : nullptr) {
      calculator_.dot(out[i], *dense, scaled_);
      continue;
    }
    out[i].set(0.0);
    for (std::size_t k = 0; k < inner; ++k) {
      calculator_.multiply(term, row[k], b[k * columns + i % columns], format);
      calculator_.add(out[i], out[i], term, false, format);
      note_rounding({&term, 1}, format);
      note_rounding(out.subspan(i, 1), format);
    }
  }
}

void Evaluator::quotient(std::span<Number> out, const Expr& expr, Type format) {
  const Values dividend = evaluate(expr.operands[0], format);
  const Number& divisor = scalar(expr.operands[1], format);
  require(expr, divisor, Comparison::NotEqual);
  for (std::size_t i = 0; i < out.size(); ++i) {
    if (expr.kind == Expr::Kind::Modulo) {
      calculator_.modulo(out[i], dividend[i], divisor);
    } else {
      calculator_.divide(out[i], dividend[i], divisor, format);
    }
  }
}

void Evaluator::extreme(Number& out, const Expr& expr, Type format) {
  out = scalar(expr.operands.front(), format);
  for (std::size_t k = 1; k < expr.operands.size(); ++k) {
    const bool largest = expr.kind == Expr::Kind::Max || (expr.kind == Expr::Kind::Clamp && k == 1);
    calculator_.keep_extreme(out, scalar(expr.operands[k], format), largest);
  }
}

void Evaluator::norm(Number& out, const Expr& expr, Type format) {
  Number& square = temporary(1).front();
  out.set(0.0);
  for (const Expr& operand : expr.operands) {
    for (const Number& element : evaluate(operand, format)) {
      calculator_.charge(1);
      if (element.is_zero()) continue;
      square = element;
      calculator_.absolute(square);
      calculator_.multiply(square, square, square, Type::Real);
      calculator_.add(out, out, square, false, Type::Real);
    }
  }
  calculator_.square_root(out);
  calculator_.round(out, format);
}

void Evaluator::apply(Number& value, const Expr& expr, Type format) {
  switch (expr.kind) {
    case Expr::Kind::Negate:
      Calculator::negate(value);
      return;
    case Expr::Kind::Abs:
      calculator_.absolute(value);
      return;
    case Expr::Kind::Power:
      calculator_.raise(value, expr.exponent);
      break;
    case Expr::Kind::Sqrt:
      require(expr, value, Comparison::GreaterEqual);
      calculator_.square_root(value);
      break;
    case Expr::Kind::Sin:
    case Expr::Kind::Cos:
      calculator_.sine(value, expr.kind == Expr::Kind::Cos);
      break;
    case Expr::Kind::Tan:
      tangent(value, expr);
      break;
    case Expr::Kind::Log:
      require(expr, value, Comparison::Greater);
      calculator_.increasing_function(value, expr.kind);
      break;
    default:
      // No format holds exp(710), and a much larger power could not even be enclosed.
      if (expr.kind == Expr::Kind::Exp && format != Type::Real && value.to_double(Rounding::Down) > 710)
        throw Overflow{};
      calculator_.increasing_function(value, expr.kind);
  }
  calculator_.round(value, format);
}

void Evaluator::tangent(Number& value, const Expr& expr) {
  Number cosine = value;
  calculator_.sine(cosine, true);
  require(expr, cosine, Comparison::NotEqual);
  calculator_.sine(value, false);
  calculator_.divide(value, value, cosine, Type::Real);
}

}  // namespace ellcone::run
