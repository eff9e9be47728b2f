#include "cfg/locals.hpp"

#include <algorithm>

#include "cfg/integer_terms.hpp"

namespace ellcone::cfg {
namespace {

using LocalKind = Local::Kind;

constexpr int weight_digits = 4;

bool precedes(const LinearForm& a, const LinearForm& b) {
  return a.terms != b.terms ? a.terms < b.terms : a.constant < b.constant;
}

Range non_negative() {
  return {Rational(0), {}};
}

Range curve_range(LocalKind kind) {
  if (kind == LocalKind::Tan || kind == LocalKind::Log) return {};
  if (kind == LocalKind::Exp) return non_negative();
  const Rational size = kind == LocalKind::Atan ? fraction(15'707'964, 10'000'000) : Rational(1);
  return {Rational(-size), size};
}

}  // namespace

bool Locals::ByContent::operator()(const Local* a, const Local* b) const {
  if (a->kind != b->kind) return a->kind < b->kind;
  if (a->exponent != b->exponent) return a->exponent < b->exponent;
  if (a->kind == LocalKind::Wrap && a->range != b->range)
    return std::tie(a->range.low, a->range.high) < std::tie(b->range.low, b->range.high);
  if (a->weights != b->weights) {
    return std::lexicographical_compare(a->weights.begin(), a->weights.end(), b->weights.begin(),
                                        b->weights.end());
  }
  return std::ranges::lexicographical_compare(a->arguments, b->arguments, precedes);
}

LinearForm Locals::add(Local local) {
  std::size_t below = 0;
  budget_.spend(4);
  for (const LinearForm& argument : local.arguments) {
    budget_.spend(argument);
    below = std::max(below, depth(argument));
  }
  const bool is_function =
      local.kind != LocalKind::Input && local.kind != LocalKind::Error && local.kind != LocalKind::Element;
  if (is_function) {
    if (const auto found = functions_.find(&local); found != functions_.end()) {
      return LinearForm::variable(found->second);
    }
  }
  const Var var = first_local + static_cast<Var>(table_.size());
  table_.push_back(std::move(local));
  depths_.push_back(below + 1);
  if (is_function) functions_.emplace(&table_.back(), var);
  return LinearForm::variable(var);
}

LinearForm Locals::input(Range range, bool integer) {
  if (range.bounded() && range.low == range.high) return LinearForm::number(range.middle());
  return add({.kind = LocalKind::Input, .integer = integer, .range = std::move(range)});
}

LinearForm Locals::error(const LinearForm& bound) {
  if (bound == LinearForm{}) return {};
  budget_.spend(6 * (bound.terms.size() + 1));
  Local local{.kind = LocalKind::Error};
  local.arguments.reserve(bound.terms.size() + 1);
  local.weights.reserve(bound.terms.size() + 1);
  const auto push = [&](LinearForm argument, const Rational& weight) {
    local.arguments.push_back(std::move(argument));
    local.weights.push_back(round_decimal(weight, weight_digits, Rounding::Up));
  };
  for (const auto& [var, weight] : bound.terms) push(LinearForm::variable(var), weight);
  if (bound.constant != 0) push(LinearForm::number(1), bound.constant);
  if (bound.is_constant()) local.range = {Rational(-local.weights[0]), local.weights[0]};
  return add(std::move(local));
}

LinearForm Locals::error(Local local) {
  budget_.spend(6 * local.arguments.size());
  return add(std::move(local));
}

/// Writes a form that is not constant as c * base^exponent, and multiplies `factor` by c.
std::pair<LinearForm, unsigned> Locals::as_power(const LinearForm& form, Rational& factor) const {
  const Entry& first = form.terms.front();
  if (form.terms.size() > 1 || form.constant != 0) return {form, 1};
  factor *= first.value;
  if (!is(first.index, LocalKind::Power)) return {LinearForm::variable(first.index), 1};
  return {(*this)[first.index].arguments[0], (*this)[first.index].exponent};
}

/// (z + p) (z + q) = (z + (p + q) / 2)^2 - ((p - q) / 2)^2, whose range follows exactly from that of z.
std::optional<LinearForm> Locals::completed_square(const LinearForm& a, const LinearForm& b) {
  const Rational& a_scale = a.terms.front().value;
  const Rational& b_scale = b.terms.front().value;
  const LinearForm left = Rational(1 / a_scale) * a;
  const LinearForm right = Rational(1 / b_scale) * b;
  if (left.terms != right.terms) return std::nullopt;
  const Rational half_gap = (left.constant - right.constant) / 2;
  const LinearForm base = right + LinearForm::number(half_gap);
  // Guards on a product of integers are tightened only while it is known to be an integer.
  if (is_integer(a) && is_integer(b) && !is_integer(base)) return std::nullopt;
  return Rational(a_scale * b_scale) * (power(base, 2) - LinearForm::number(half_gap * half_gap));
}

LinearForm Locals::product(const LinearForm& a, const LinearForm& b) {
  if (a.is_constant()) return a.constant * b;
  if (b.is_constant()) return b.constant * a;
  constexpr unsigned largest_joined_exponent = 64;
  Rational factor = 1;
  const auto [left, left_exponent] = as_power(a, factor);
  const auto [right, right_exponent] = as_power(b, factor);
  const Rational ratio = left.terms.front().value / right.terms.front().value;
  if (left_exponent + right_exponent <= largest_joined_exponent && left == ratio * right) {
    return Rational(factor * ellcone::power(ratio, left_exponent)) *
           power(right, left_exponent + right_exponent);
  }
  if (std::optional<LinearForm> square = completed_square(a, b)) return std::move(*square);
  const auto [first, second] = std::minmax(a, b, precedes);
  return add(
      {.kind = LocalKind::Product, .integer = is_integer(a) && is_integer(b), .arguments = {first, second}});
}

LinearForm Locals::quotient(const LinearForm& a, const LinearForm& b) {
  if (b.is_constant() && b.constant != 0) return Rational(1 / b.constant) * a;
  return add({.kind = LocalKind::Quotient, .arguments = {a, b}});
}

LinearForm Locals::modulo(const LinearForm& a, const LinearForm& b) {
  Range range;
  if (b.is_constant() && b.constant != 0) {
    if (a.is_constant()) return LinearForm::number(Integer(a.constant.get_num() % b.constant.get_num()));
    range = {Rational(1 - abs(b.constant)), Rational(abs(b.constant) - 1)};
  }
  return add({.kind = LocalKind::Modulo, .integer = true, .range = range, .arguments = {a, b}});
}

LinearForm Locals::power(const LinearForm& base, unsigned exponent) {
  if (exponent == 0) return LinearForm::number(1);
  if (exponent == 1) return base;
  if (base.is_constant()) {
    budget_.check_bits((bit_size(base.constant) - 2) * exponent);
    return LinearForm::number(ellcone::power(base.constant, exponent));
  }
  return add({.kind = LocalKind::Power,
              .integer = is_integer(base),
              .range = exponent % 2 == 0 ? non_negative() : Range{},
              .arguments = {base},
              .exponent = exponent});
}

LinearForm Locals::function(LocalKind kind, const LinearForm& argument) {
  if (argument == LinearForm::number(kind == LocalKind::Log ? 1 : 0))
    return LinearForm::number(kind == LocalKind::Cos || kind == LocalKind::Exp ? 1 : 0);
  if (kind != LocalKind::Sqrt)
    return add({.kind = kind, .range = curve_range(kind), .arguments = {argument}});
  if (argument.is_constant() && argument.constant > 0) {
    const Rational root = sqrt_down(argument.constant);
    if (root * root == argument.constant) return LinearForm::number(root);
  }
  return add({.kind = kind, .range = non_negative(), .arguments = {argument}});
}

LinearForm Locals::max(const LinearForm& a, const LinearForm& b) {
  const Range lead = range(a - b);
  if (lead.low && *lead.low >= 0) return a;
  if (lead.high && *lead.high <= 0) return b;
  const auto [first, second] = std::minmax(a, b, precedes);
  return add({.kind = LocalKind::Max,
              .integer = is_integer(a) && is_integer(b),
              .range = a == -b ? non_negative() : Range{},
              .arguments = {first, second}});
}

LinearForm Locals::running_max(const LinearForm& bound, const LinearForm& value) {
  const Range lead = range(bound - value);
  if (lead.low && *lead.low >= 0) return bound;
  if (lead.high && *lead.high <= 0) return value;
  return add({.kind = LocalKind::Max,
              .integer = is_integer(bound) && is_integer(value),
              .arguments = {bound, value}});
}

LinearForm Locals::element(const LinearForm& least, const LinearForm& greatest, const LinearForm& typical,
                           bool integer) {
  if (least == greatest) return least;
  return add({.kind = LocalKind::Element,
              .integer = integer,
              .range = hull(range(least), range(greatest)),
              .arguments = {least, greatest, typical}});
}

LinearForm Locals::lookup(std::vector<Rational> table, const LinearForm& index) {
  if (index.is_constant()) return LinearForm::number(table.at(index.constant.get_num().get_ui()));
  budget_.spend(table.size());
  const auto [least, greatest] = std::minmax_element(table.begin(), table.end());
  Range range{*least, *greatest};
  const bool integer =
      std::ranges::all_of(table, [](const Rational& each) { return ellcone::is_integer(each); });
  return add({LocalKind::Lookup, integer, std::move(range), {index}, std::move(table)});
}

LinearForm Locals::norm(std::vector<LinearForm> arguments, std::vector<Rational> weights) {
  if (std::ranges::all_of(arguments, &LinearForm::is_constant)) {
    Rational square;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      square += weights[i] * arguments[i].constant * arguments[i].constant;
    }
    return function(LocalKind::Sqrt, LinearForm::number(square));
  }
  return add({.kind = LocalKind::Norm,
              .range = non_negative(),
              .arguments = std::move(arguments),
              .weights = std::move(weights)});
}

LinearForm Locals::integer_term(Local term) {
  std::vector<Range> arguments;
  for (const LinearForm& argument : term.arguments) arguments.push_back(range(argument));
  const Range value = integer_range(term, arguments);
  if (value.bounded() && value.low == value.high) return LinearForm::number(value.middle());
  term.integer = true;
  if (term.kind != LocalKind::Wrap) term.range = meet(term.range, value);
  return add(std::move(term));
}

bool Locals::is_integer(const LinearForm& form) const {
  return ellcone::is_integer(form.constant) && std::ranges::all_of(form.terms, [&](const Entry& term) {
           return is_integer(term.index) && ellcone::is_integer(term.value);
         });
}

Range Locals::range(const LinearForm& form) const {
  if (!form.is_constant() && !is_local(form.terms.front().index)) return {};
  Range sum = Range::point(form.constant);
  for (const auto& [var, coefficient] : form.terms) sum = sum + coefficient * (*this)[var].range;
  return sum;
}

std::size_t Locals::depth(const LinearForm& form) const {
  std::size_t deepest = 0;
  for (const Entry& term : form.terms) {
    if (is_local(term.index)) deepest = std::max(deepest, depths_[term.index - first_local]);
  }
  return deepest;
}

}  // namespace ellcone::cfg
