#include "syntax/expressions.hpp"

#include <algorithm>
#include <utility>

#include "syntax/builtins.hpp"
#include "syntax/functions.hpp"
#include "syntax/hints.hpp"
#include "syntax/hoisting.hpp"
#include "syntax/integers.hpp"
#include "syntax/limits.hpp"
#include "syntax/shape.hpp"

namespace ellcone::syntax {
namespace {

using ExprKind = Expr::Kind;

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

void move_to(Expr& expr, Position position) {
  expr.position = position;
  for (Expr& operand : expr.operands) move_to(operand, position);
}

bool chooses(const Condition& condition) {
  return condition.kind == Condition::Kind::Any || std::ranges::any_of(condition.operands, chooses);
}

}  // namespace

void require_scalar(const Expr& expr, std::string_view role) {
  if (expr.dimensions.empty()) return;
  throw InputError(expr.position,
                   std::string(role) + " must be a scalar, but this is " + describe(expr.dimensions),
                   "take one element, as in 'v[0]', or the length, as in 'norm(v)'");
}

Expr number(Rational value, Position position) {
  const bool integer = is_integer(value);
  return {.position = position, .integer = integer, .value = std::move(value)};
}

const Expr* find_draw(const Expr& expr) {
  return find_part(expr, [](const Expr& part) {
    return part.kind == ExprKind::Rand || part.kind == ExprKind::RandInt ||
           std::ranges::any_of(part.condition, chooses);
  });
}

std::size_t size_of(const Expr& expr) {
  std::size_t size = 0;
  find_part(expr, [&](const Expr& part) {
    size += 1 + bit_size(part.value) / 256;
    return false;
  });
  return size;
}

Expr ExpressionChecker::value(const Node& node) {
  refuse_condition(tree_, node);
  return any(node);
}

Expr ExpressionChecker::any(const Node& node) {
  const Token& first = tree_.tokens[node.first];
  if (node.rule == Rule::Number) {
    Expr literal = number(context_.constants.literal(first.text, first.position), first.position);
    if (first.text.find_first_of("xX") != std::string::npos) return literal;
    if (first.text.find_first_of(".eE") != std::string::npos) literal.literal_type = Type::Double;
    if (first.text.find_first_of("fF") != std::string::npos) literal.literal_type = Type::Float;
    return literal;
  }
  if (node.rule == Rule::Name) return named(first);
  // Each operator of a product or factor puts the first operand one level deeper.
  const bool chain = node.rule == Rule::Bits || node.rule == Rule::Product || node.rule == Rule::Factor;
  const Nesting nesting(context_.depth, chain ? std::max<std::size_t>(node.children.size() - 1, 1) : 1,
                        first.position);
  switch (node.rule) {
    case Rule::Expression:
      return selection(node);
    case Rule::Bits:
      return bits(node.children, 0);
    case Rule::Sum:
      return sum(node);
    case Rule::Product:
      return product(node);
    case Rule::Factor:
      return factor(node);
    case Rule::Call:
      return context_.functions.contains(first.text) ? result_of_call(context_, node)
                                                     : call_builtin(context_, node);
    case Rule::List:
      return list(node);
    case Rule::Group:
      return any(node.children[0]);
    default:
      return as_value(check_condition(context_, node));
  }
}

Expr ExpressionChecker::named(const Token& word) {
  if (word.text == "pi" && !context_.scopes.knows(word.text)) {
    context_.is_newer = true;
    return {.kind = ExprKind::Pi, .position = word.position, .literal_type = Type::Double};
  }
  return name(context_.scopes.resolve(word), word.position);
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
                   divides ? "'/' is exact division, so 1/2 is a half; C's is 'div(a, b)'"
                           : "'floor', 'ceil', 'trunc' and 'round' give integers");
}

Expr ExpressionChecker::name(SymbolId symbol, Position position) const {
  if (const auto alias = context_.aliases.find(symbol); alias != context_.aliases.end()) {
    Expr meaning = alias->second.meaning;
    context_.constants.charge(size_of(meaning), position);
    move_to(meaning, position);
    find_part(meaning, [&](const Expr& part) {
      if (part.kind == ExprKind::Name) context_.mentions.push_back(part.symbol);
      return false;
    });
    return meaning;
  }
  const Symbol& meant = context_.program.symbols[symbol];
  context_.mentions.push_back(symbol);
  return {.kind = ExprKind::Name,
          .position = position,
          .dimensions = meant.dimensions,
          .integer = meant.type == Type::Int,
          .symbol = symbol,
          .literal_type = meant.literal_type,
          .sized = meant.sized.value_or(IntegerType{})};
}

Expr ExpressionChecker::indexed(Expr array, std::size_t first, const Node& subscript) {
  if (array.dimensions.empty())
    throw InputError(tree_.position(subscript), "a scalar has no elements to index");
  const Node& source = subscript.children[0];
  Hoister hoister(context_);
  Expr index = integer(source, "an index");
  // A variable's element is read once its index is known.
  if (array.kind != ExprKind::Name) hoister.protect({&array, 1});
  if (find_draw(index) != nullptr) {
    context_.is_newer = true;
    index = hoist_integer(context_, std::move(index), tree_.span(source));
  }
  const std::size_t size = array.dimensions.front();
  const std::optional<Rational> place = context_.constants.try_fixed(index);
  if (place && (*place < 0 || *place >= size)) {
    throw InputError(tree_.position(source),
                     "index " + to_text(*place) + " is out of range for " + describe(array.dimensions),
                     "indices go from 0 to " + std::to_string(size - 1));
  }
  const Position position = array.position;
  Expr expr = operation(ExprKind::Index, position, std::move(array), std::move(index));
  expr.dimensions.erase(expr.dimensions.begin());
  expr.sized = expr.operands[0].sized;
  if (!place)
    expr.check = context_.add_check(CheckKind::Subscript, tree_.position(subscript),
                                    tree_.span(first, subscript.last));
  return expr;
}

Expr ExpressionChecker::sum(const Node& node) {
  Expr expr{.kind = ExprKind::Sum, .position = tree_.position(node)};
  expr.operands.reserve(node.children.size());
  for (const Node& child : node.children) {
    const bool first = expr.operands.empty();
    Hoister hoister(context_);
    Expr term = value(child);
    hoister.protect(expr.operands);
    expr.operands.push_back(std::move(term));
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
    Hoister hoister(context_);
    Expr right = value(child);
    hoister.protect({&expr, 1});
    expr = binary(std::move(expr), tree_.before(child), std::move(right), tree_.span(node.first, child.last));
  }
  return expr;
}

Expr ExpressionChecker::binary(Expr left, const Token& sign, Expr right, std::span<const Token> text) {
  const char symbol = sign.text.front();
  if (symbol == '*') return multiplied(std::move(left), sign, std::move(right));
  if (symbol == '/' || symbol == '%') return quotient(std::move(left), sign, std::move(right), text);
  if (symbol != '+' && symbol != '-') return bitwise(std::move(left), sign, std::move(right), text);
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
  const std::optional<Rational> divisor = context_.constants.try_fixed(right);
  const bool safe = divisor && *divisor != 0;
  Expr expr = operation(modulo ? ExprKind::Modulo : ExprKind::Divide, sign.position, std::move(left),
                        std::move(right));
  if (!safe)
    expr.check = context_.add_check(modulo ? CheckKind::Modulo : CheckKind::Division, sign.position, text);
  if (!modulo && expr.integer) {
    const auto dividend =
        safe && expr.dimensions.empty() ? context_.constants.try_fixed(expr.operands[0]) : std::nullopt;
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
    expr = child.rule == Rule::Subscript ? indexed(std::move(expr), node.first, child)
                                         : raised(std::move(expr), child);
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
    Hoister hoister(context_);
    Expr element = any(child);
    hoister.protect(expr.operands);
    const Dimensions& shape = expr.operands.emplace_back(std::move(element)).dimensions;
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
  if (std::ranges::all_of(expr.operands, &IntegerType::is_bool, &Expr::sized)) expr.sized = bool_type;
  return expr;
}

}  // namespace ellcone::syntax
