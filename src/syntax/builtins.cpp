#include "syntax/builtins.hpp"

#include <algorithm>
#include <array>

#include "syntax/expressions.hpp"
#include "syntax/hints.hpp"
#include "syntax/hoisting.hpp"
#include "syntax/integers.hpp"
#include "syntax/magnitudes.hpp"

namespace ellcone::syntax {
namespace {

using ExprKind = Expr::Kind;

constexpr auto builtins = std::to_array<Builtin>({
    {"rand", ExprKind::Rand, 2},     {"randint", ExprKind::RandInt, 2},
    {"abs", ExprKind::Abs},          {"min", ExprKind::Min, 2, true},
    {"max", ExprKind::Max, 2, true}, {"clamp", ExprKind::Clamp, 3},
    {"sqrt", ExprKind::Sqrt},        {"sin", ExprKind::Sin},
    {"cos", ExprKind::Cos},          {"norm", ExprKind::Norm, 1, true},
    {"tan", ExprKind::Tan},          {"atan", ExprKind::Atan},
    {"exp", ExprKind::Exp},          {"log", ExprKind::Log},
    {"tanh", ExprKind::Tanh},        {"floor", ExprKind::Floor},
    {"ceil", ExprKind::Ceil},        {"trunc", ExprKind::Trunc},
    {"round", ExprKind::Round},      {"div", ExprKind::Quotient, 2},
    {"xor", ExprKind::BitXor, 2},    {"about", ExprKind::About, 2},
});

/// The check that the call needs, if any.
std::optional<CheckKind> check_of(Context& context, const Expr& call) {
  const auto constant = [&] { return context.constants.try_fixed(call.operands.back()); };
  const auto unless = [](bool safe, CheckKind kind) { return safe ? std::nullopt : std::optional(kind); };
  switch (call.kind) {
    case ExprKind::Sqrt:
      return unless(constant().value_or(-1) >= 0, CheckKind::SquareRoot);
    case ExprKind::Log:
      return unless(constant().value_or(0) > 0, CheckKind::Logarithm);
    case ExprKind::Tan:  // No pole is rational.
      return unless(constant().has_value(), CheckKind::Tangent);
    case ExprKind::Quotient:
      return unless(constant().value_or(0) != 0, CheckKind::Division);
    case ExprKind::Convert:
      return unless(!may_overflow(context, call.operands.front(), call.format), CheckKind::Overflow);
    default:
      return std::nullopt;
  }
}

/// Works out the two arguments of `about`, so that no statement's rounding applies to them.
void settle_about(Context& context, Expr& call) {
  const auto argument = [&](std::size_t i) {
    return context.constants.require(call.operands[i], "an argument of 'about'").front();
  };
  call.value = argument(0);
  Expr doubt{.position = call.operands[1].position, .value = argument(1)};
  if (doubt.value < 0)
    throw InputError(doubt.position, "the second argument of 'about' must not be negative");
  call.operands = {std::move(doubt)};
}

}  // namespace

std::optional<Builtin> find_builtin(std::string_view name) {
  if (name == "float" || name == "double") return Builtin{name, ExprKind::Convert};
  if (name != "bool" && integer_type(name)) return Builtin{name, ExprKind::Wrap};
  const auto* const found = std::ranges::find(builtins, name, &Builtin::name);
  if (found == builtins.end()) return std::nullopt;
  return *found;
}

std::vector<std::string_view> builtin_names() {
  std::vector<std::string_view> names(builtins.size());
  std::ranges::transform(builtins, names.begin(), &Builtin::name);
  return names;
}

void require_arguments(const SourceTree& tree, const Node& call, std::size_t count, bool or_more) {
  const std::size_t given = call.children.size();
  if (given == count || (given > count && or_more)) return;
  throw InputError(tree.position(call),
                   in_quotes(tree.word(call)) + " takes " + (or_more ? "at least " : "") +
                       std::to_string(count) + (count == 1 ? " argument" : " arguments") + ", not " +
                       std::to_string(given),
                   decimal_comma_hint(tree.span(call)));
}

Expr call_builtin(Context& context, const Node& node) {
  const SourceTree& tree = context.tree;
  const Builtin function = find_builtin(tree.word(node)).value();
  require_arguments(tree, node, function.arguments, function.or_more);
  Expr expr{.kind = function.kind, .position = tree.position(node)};
  if (expr.kind == ExprKind::Rand || expr.kind == ExprKind::RandInt)
    expr.site = context.add_site(expr.position);
  if (expr.kind == ExprKind::Convert) expr.format = function.name == "float" ? Type::Float : Type::Double;
  if (expr.kind == ExprKind::Wrap) expr.sized = integer_type(function.name).value();
  const bool of_integers =
      expr.kind == ExprKind::RandInt || expr.kind == ExprKind::Wrap || combines_integers(expr.kind);
  const std::string role = "an argument of " + in_quotes(function.name);
  ExpressionChecker checker(context);
  expr.operands.reserve(node.children.size());
  for (const Node& child : node.children) {
    Hoister hoister(context);
    Expr argument = checker.value(child);
    hoister.protect(expr.operands);
    if (expr.kind != ExprKind::Norm) require_scalar(argument, role);
    if (of_integers) checker.require_integer(argument, role);
    expr.operands.push_back(std::move(argument));
  }
  if (expr.kind == ExprKind::About) settle_about(context, expr);
  const bool keeps_integers = expr.kind >= ExprKind::Abs && expr.kind <= ExprKind::Clamp;
  expr.integer = of_integers || makes_whole(expr.kind) ||
                 (keeps_integers && std::ranges::all_of(expr.operands, &Expr::integer));
  if (expr.kind == ExprKind::BitXor &&
      std::ranges::all_of(expr.operands, &IntegerType::is_bool, &Expr::sized))
    expr.sized = bool_type;
  if (const std::optional<CheckKind> kind = check_of(context, expr))
    expr.check = context.add_check(*kind, expr.position, tree.span(node));
  return expr;
}

}  // namespace ellcone::syntax
