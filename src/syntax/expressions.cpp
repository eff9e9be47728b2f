#include "syntax/expressions.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "syntax/hints.hpp"
#include "syntax/limits.hpp"
#include "syntax/shape.hpp"

namespace ellcone::syntax {
namespace {

using ExprKind = Expr::Kind;

struct Function {
  std::string_view name;
  ExprKind kind;
  std::size_t arguments;
  bool or_more;
};

constexpr auto functions = std::to_array<Function>({
    {"rand", ExprKind::Rand, 2, false},
    {"randint", ExprKind::RandInt, 2, false},
    {"abs", ExprKind::Abs, 1, false},
    {"min", ExprKind::Min, 2, true},
    {"max", ExprKind::Max, 2, true},
    {"clamp", ExprKind::Clamp, 3, false},
    {"sqrt", ExprKind::Sqrt, 1, false},
    {"sin", ExprKind::Sin, 1, false},
    {"cos", ExprKind::Cos, 1, false},
    {"norm", ExprKind::Norm, 1, true},
});

bool all_integer(const std::vector<Expr>& operands) {
  return std::ranges::all_of(operands, &Expr::integer);
}

/// It has the shape of its first operand, and is an integer if all of them are.
template <typename... Operands>
Expr operation(ExprKind kind, Position position, Operands... operands) {
  Expr expr{.kind = kind, .position = position};
  expr.operands.reserve(sizeof...(operands));  // Growing would copy whole trees: a Rational's move may throw.
  (expr.operands.push_back(std::move(operands)), ...);
  expr.dimensions = expr.operands.front().dimensions;
  expr.integer = all_integer(expr.operands);
  return expr;
}

void require_scalar(const Expr& expr, std::string_view role) {
  if (expr.dimensions.empty()) return;
  throw InputError(expr.position,
                   std::string(role) + " must be a scalar, but this is " + describe(expr.dimensions),
                   "take one element, as in 'v[0]', or the length, as in 'norm(v)'");
}

void require_addable(const Expr& left, const Token& sign, const Expr& right) {
  if (left.dimensions == right.dimensions) return;
  throw InputError(sign.position,
                   in_quotes(sign.text) + " needs equal shapes, but has " + describe(left.dimensions) +
                       " and " + describe(right.dimensions),
                   left.dimensions.empty() || right.dimensions.empty() ? "build a vector with '[a, b]'" : "");
}

Expr multiplied(Expr left, const Token& sign, Expr right) {
  if (right.dimensions.empty() && !left.dimensions.empty()) std::swap(left, right);
  Dimensions dimensions = right.dimensions;
  if (!left.dimensions.empty()) {
    if (left.dimensions.size() != 2 || dimensions.size() > 2 || left.dimensions[1] != dimensions[0]) {
      throw InputError(
          sign.position, "cannot multiply " + describe(left.dimensions) + " by " + describe(dimensions),
          left.dimensions.size() == 1 ? "a row is a matrix, so a dot product is '([[a, b]] * v)[0]'" : "");
    }
    dimensions[0] = left.dimensions[0];
    limits::elements.enforce(element_count(dimensions), sign.position);
  }
  Expr expr = operation(ExprKind::Multiply, sign.position, std::move(left), std::move(right));
  expr.dimensions = std::move(dimensions);
  return expr;
}

}  // namespace

SiteId Context::add_site(Position position) {
  program.sites.push_back(position);
  return static_cast<SiteId>(program.sites.size() - 1);
}

CheckId Context::add_check(CheckKind kind, Position position, std::span<const Token> text) {
  program.checks.push_back({kind, position, text.back().end, spaced_text(text)});
  return static_cast<CheckId>(program.checks.size() - 1);
}

Expr number(Rational value, Position position) {
  const bool integer = is_integer(value);
  return {.position = position, .integer = integer, .value = std::move(value)};
}

void require_no_draws(const Expr& expr, std::string_view role) {
  const Expr* draw = find_part(
      expr, [](const Expr& part) { return part.kind == ExprKind::Rand || part.kind == ExprKind::RandInt; });
  if (draw == nullptr) return;
  throw InputError(draw->position, std::string(role) + " cannot be random",
                   "choose it first, as in 'pick i in 0..3;'");
}

Expr ExpressionChecker::value(const Node& node) {
  const Token& first = tree_.tokens[node.first];
  if (node.rule == Rule::Number) {
    Expr literal = number(context_.constants.literal(first.text, first.position), first.position);
    if (first.text.find_first_of(".eE") != std::string::npos) literal.literal_type = Type::Double;
    if (first.text.find_first_of("fF") != std::string::npos) literal.literal_type = Type::Float;
    return literal;
  }
  if (node.rule == Rule::Name) return name(context_.scopes.resolve(first), first.position);
  // Each operator of a product or factor puts the first operand one level deeper.
  const bool chain = node.rule == Rule::Product || node.rule == Rule::Factor;
  const Nesting nesting(context_.depth, chain ? std::max<std::size_t>(node.children.size() - 1, 1) : 1,
                        first.position);
  switch (node.rule) {
    case Rule::Sum:
      return sum(node);
    case Rule::Product:
      return product(node);
    case Rule::Factor:
      return factor(node);
    case Rule::Call:
      return call(node);
    case Rule::List:
      return list(node);
    case Rule::Group:
      return value(node.children[0]);
    default:
      throw InputError(first.position, "expected a number, found a condition", "set a variable in an 'if'");
  }
}

Expr ExpressionChecker::scalar(const Node& node, std::string_view role) {
  Expr expr = value(node);
  require_scalar(expr, role);
  return expr;
}

Expr ExpressionChecker::integer(const Node& node, std::string_view role) {
  Expr expr = scalar(node, role);
  require_integer(expr, role);
  return expr;
}

Integer ExpressionChecker::count(const Node& node, std::string_view role) {
  const Rational result = context_.constants.require(scalar(node, role), role).front();
  if (!is_integer(result)) throw InputError(tree_.position(node), std::string(role) + " must be an integer");
  return result.get_num();
}

void ExpressionChecker::require_integer(Expr& expr, std::string_view role) {
  if (expr.integer) return;
  if (expr.dimensions.empty()) {
    if (std::optional<Rational> constant = context_.constants.try_scalar(expr)) {
      context_.residue.folded.push_back(std::exchange(expr, number(std::move(*constant), expr.position)));
      if (expr.integer) return;
    }
  }
  const bool divides =
      find_part(expr, [](const Expr& part) { return part.kind == ExprKind::Divide; }) != nullptr;
  throw InputError(expr.position, std::string(role) + " must be an integer, but this may not be one",
                   divides ? "'/' is exact division, so 1/2 is a half" : "");
}

Expr ExpressionChecker::name(SymbolId symbol, Position position) const {
  const Symbol& named = context_.program.symbols[symbol];
  return {.kind = ExprKind::Name,
          .position = position,
          .dimensions = named.dimensions,
          .integer = named.type == Type::Int,
          .symbol = symbol,
          .literal_type = named.literal_type};
}

Expr ExpressionChecker::indexed(Expr array, const Node& subscript) {
  if (array.dimensions.empty())
    throw InputError(tree_.position(subscript), "a scalar has no elements to index");
  Expr index = integer(subscript.children[0], "an index");
  require_no_draws(index, "an index");
  const std::size_t size = array.dimensions.front();
  if (const auto place = context_.constants.try_scalar(index); place && (*place < 0 || *place >= size)) {
    throw InputError(tree_.position(subscript.children[0]),
                     "index " + to_text(*place) + " is out of range for " + describe(array.dimensions),
                     "indices go from 0 to " + std::to_string(size - 1));
  }
  const Position position = array.position;
  Expr expr = operation(ExprKind::Index, position, std::move(array), std::move(index));
  expr.dimensions.erase(expr.dimensions.begin());
  return expr;
}

Expr ExpressionChecker::sum(const Node& node) {
  Expr expr{.kind = ExprKind::Sum, .position = tree_.position(node)};
  expr.operands.reserve(node.children.size());
  for (const Node& child : node.children) {
    const bool first = expr.operands.empty();
    expr.operands.push_back(value(child));
    expr.subtracted.push_back(!first && tree_.before(child).text == "-");
    require_addable(expr.operands.front(), tree_.before(child), expr.operands.back());
  }
  expr.dimensions = expr.operands.front().dimensions;
  expr.integer = all_integer(expr.operands);
  return expr;
}

Expr ExpressionChecker::product(const Node& node) {
  Expr expr = value(node.children.front());
  for (const Node& child : std::span(node.children).subspan(1)) {
    expr = binary(std::move(expr), tree_.before(child), value(child), tree_.span(node.first, child.last));
  }
  return expr;
}

Expr ExpressionChecker::binary(Expr left, const Token& sign, Expr right, std::span<const Token> text) {
  const char symbol = sign.text.front();
  if (symbol == '*') return multiplied(std::move(left), sign, std::move(right));
  if (symbol == '/' || symbol == '%') return quotient(std::move(left), sign, std::move(right), text);
  require_addable(left, sign, right);
  Expr expr = operation(ExprKind::Sum, sign.position, std::move(left), std::move(right));
  expr.subtracted = {false, symbol == '-'};
  return expr;
}

Expr ExpressionChecker::quotient(Expr left, const Token& sign, Expr right, std::span<const Token> text) {
  const bool modulo = sign.text.front() == '%';
  require_scalar(right, "a divisor");
  if (modulo) {
    require_scalar(left, "an operand of '%'");
    require_integer(left, "an operand of '%'");
    require_integer(right, "an operand of '%'");
  }
  const std::optional<Rational> divisor = context_.constants.try_scalar(right);
  const bool safe = divisor && *divisor != 0;
  Expr expr = operation(modulo ? ExprKind::Modulo : ExprKind::Divide, sign.position, std::move(left),
                        std::move(right));
  if (!safe)
    expr.check = context_.add_check(modulo ? CheckKind::Modulo : CheckKind::Division, sign.position, text);
  if (!modulo && expr.integer) {
    const auto dividend =
        safe && expr.dimensions.empty() ? context_.constants.try_scalar(expr.operands[0]) : std::nullopt;
    expr.integer = safe && is_integer(dividend.value_or(1) / *divisor);
  }
  return expr;
}

Expr ExpressionChecker::factor(const Node& node) {
  Expr expr = value(node.children.front());
  if (node.children.front().first != node.first) {
    if (tree_.word(node) == "+") return expr;
    if (expr.kind != ExprKind::Number)
      return operation(ExprKind::Negate, tree_.position(node), std::move(expr));
    expr.value = -expr.value;
    expr.position = tree_.position(node);
    return expr;
  }
  for (const Node& child : std::span(node.children).subspan(1)) {
    expr = child.rule == Rule::Subscript ? indexed(std::move(expr), child) : raised(std::move(expr), child);
  }
  return expr;
}

Expr ExpressionChecker::raised(Expr base, const Node& exponent) {
  require_scalar(base, "the base of a power");
  const Integer times = count(exponent, "an exponent");
  if (times < 0)
    throw InputError(tree_.position(exponent), "an exponent cannot be negative", "write '1/x^2' for 'x^-2'");
  if (times > limits::exponent.most) limits::exponent.refuse(tree_.position(exponent));
  Expr expr = operation(ExprKind::Power, tree_.before(exponent).position, std::move(base));
  expr.exponent = static_cast<unsigned>(times.get_ui());
  context_.constants.try_scalar(expr);  // Refuses a constant that is too large.
  return expr;
}

Expr ExpressionChecker::list(const Node& node) {
  Expr expr{.kind = ExprKind::List, .position = tree_.position(node)};
  expr.operands.reserve(node.children.size());
  for (const Node& child : node.children) {
    const Dimensions& shape = expr.operands.emplace_back(value(child)).dimensions;
    if (shape == expr.operands.front().dimensions) continue;
    throw InputError(tree_.position(child),
                     "this is " + describe(shape) + ", but the list starts with " +
                         describe(expr.operands.front().dimensions),
                     decimal_comma_hint(tree_.span(node)));
  }
  expr.dimensions = expr.operands.front().dimensions;
  if (expr.dimensions.size() == 3)
    throw InputError(expr.position, "lists go no deeper than a list of matrices");
  expr.dimensions.insert(expr.dimensions.begin(), expr.operands.size());
  limits::elements.enforce(element_count(expr.dimensions), expr.position);
  expr.integer = all_integer(expr.operands);
  return expr;
}

Expr ExpressionChecker::call(const Node& node) {
  const Function& function = *std::ranges::find(functions, tree_.word(node), &Function::name);
  const std::size_t given = node.children.size();
  Expr expr{.kind = function.kind, .position = tree_.position(node)};
  if (given < function.arguments || (given > function.arguments && !function.or_more)) {
    throw InputError(expr.position,
                     in_quotes(function.name) + " takes " + (function.or_more ? "at least " : "") +
                         std::to_string(function.arguments) +
                         (function.arguments == 1 ? " argument" : " arguments") + ", not " +
                         std::to_string(given),
                     decimal_comma_hint(tree_.span(node)));
  }
  if (expr.kind == ExprKind::Rand || expr.kind == ExprKind::RandInt)
    expr.site = context_.add_site(expr.position);
  const std::string role = "an argument of " + in_quotes(function.name);
  expr.operands.reserve(given);
  for (const Node& child : node.children) {
    Expr& argument = expr.operands.emplace_back(value(child));
    if (expr.kind != ExprKind::Norm) require_scalar(argument, role);
    if (expr.kind == ExprKind::RandInt) require_integer(argument, role);
  }
  expr.integer = expr.kind >= ExprKind::RandInt && expr.kind <= ExprKind::Clamp && all_integer(expr.operands);
  if (expr.kind == ExprKind::Sqrt && context_.constants.try_scalar(expr.operands[0]).value_or(-1) < 0) {
    expr.check = context_.add_check(CheckKind::SquareRoot, expr.position, tree_.span(node));
  }
  return expr;
}

}  // namespace ellcone::syntax
