#include "syntax/assignments.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "syntax/formats.hpp"
#include "syntax/hints.hpp"
#include "syntax/integers.hpp"
#include "syntax/limits.hpp"
#include "syntax/shape.hpp"

namespace ellcone::syntax {
namespace {

Target target_of(const Expr& place) {
  if (place.kind == Expr::Kind::Name) return {place.symbol, std::nullopt, place.position};
  return {place.operands[0].symbol, place.operands[1], place.position, place.check};
}

}  // namespace

void require_fits(const Dimensions& place, const Dimensions& value, std::span<const Token> source) {
  if (value == place || value.empty()) return;
  std::string hint = decimal_comma_hint(source);
  if (place.empty() && value == Dimensions{1}) hint = "take its one element, as in '(C * x)[0]'";
  throw InputError(source.front().position, "cannot assign " + describe(value) + " to " + describe(place),
                   hint);
}

Stmt AssignmentChecker::store(SymbolId symbol, Expr value, const Node& source, std::span<const Token> text) {
  Stmt stmt{.kind = Stmt::Kind::Assign, .position = text.front().position};
  const Expr whole = expressions_.name(symbol, stmt.position);
  if (!whole.sized.is_bool()) refuse_condition(tree_, source);
  add_pair(stmt, whole, std::move(value), source, text);
  settle_format(context_, stmt, text);
  return stmt;
}

Expr AssignmentChecker::repeated(Expr first, const Node& source, const Dimensions& dimensions) {
  if (dimensions.empty() || !first.dimensions.empty()) return first;
  Expr list{.kind = Expr::Kind::List,
            .position = first.position,
            .dimensions = dimensions,
            .integer = first.integer};
  list.operands.reserve(dimensions.front());
  list.operands.push_back(std::move(first));
  while (list.operands.size() < dimensions.front()) {
    context_.charge_copy(source, list.position);
    Hoister hoister(context_);
    Expr next = expressions_.any(source);
    hoister.protect(list.operands);
    list.operands.push_back(std::move(next));
  }
  return list;
}

Expr AssignmentChecker::place(const Node& target, SymbolId symbol) {
  const Symbol::Kind kind = context_.program.symbols[symbol].kind;
  const auto alias = context_.aliases.find(symbol);
  if (kind != Symbol::Kind::Variable && (alias == context_.aliases.end() || !alias->second.is_reference)) {
    const char* what = kind == Symbol::Kind::LoopIndex ? "the index of a 'for'" : "a constant";
    throw InputError(tree_.position(target),
                     "cannot change " + in_quotes(tree_.word(target)) + ", which is " + what,
                     kind == Symbol::Kind::Pick ? "a 'pick' keeps its value to the end of the block" : "");
  }
  Expr expr = expressions_.name(symbol, tree_.position(target));
  for (const Node& subscript : target.children) {
    if (subscript.rule == Rule::Subscript)
      expr = expressions_.indexed(std::move(expr), target.first, subscript);
  }
  return expr;
}

bool AssignmentChecker::plainly_fits(const Expr& value, IntegerType type) {
  if (value.sized.bits != 0 && holds(type, value.sized.lowest()) && holds(type, value.sized.highest()))
    return true;
  if (value.kind == Expr::Kind::List || value.kind == Expr::Kind::Select)
    return std::ranges::all_of(value.operands,
                               [&](const Expr& operand) { return plainly_fits(operand, type); });
  const auto constant = value.dimensions.empty() ? context_.constants.try_fixed(value) : std::nullopt;
  return constant && holds(type, *constant);
}

void AssignmentChecker::add_pair(Stmt& stmt, const Expr& place, Expr value, const Node& source,
                                 std::span<const Token> text) {
  require_fits(place.dimensions, value.dimensions, tree_.span(source));
  const IntegerType type = place.sized;
  if (type.is_bool() && !plainly_fits(value, type)) {
    throw InputError(tree_.position(source), "a 'bool' takes a condition, but this is a number",
                     "compare it, as in 'x != 0'");
  }
  if (place.integer)
    expressions_.require_integer(value, type.bits == 0 ? "a value assigned to an 'int'"
                                                       : "a value of type " + in_quotes(name_of(type)));
  stmt.targets.push_back(target_of(place));
  if (type.bits == 0 || plainly_fits(value, type)) {
    stmt.values.push_back(std::move(value));
    return;
  }
  const Position position = stmt.targets.size() == 1 ? stmt.position : place.position;
  stmt.values.push_back({.kind = Expr::Kind::Fit,
                         .position = position,
                         .dimensions = value.dimensions,
                         .integer = true,
                         .check = context_.add_check(CheckKind::Overflow, position, text),
                         .sized = type});
  stmt.values.back().operands.push_back(std::move(value));
}

Stmt AssignmentChecker::assignment(const Node& node) {
  const std::span<const Node> children = node.children;
  const auto count = static_cast<std::size_t>(std::ranges::count(children, Rule::Target, &Node::rule));
  if (children.size() == 1 || (node.rule == Rule::Assignment && tree_.before(children[1]).text != "=")) {
    return update(node);
  }
  Stmt stmt{.kind = Stmt::Kind::Assign, .position = tree_.position(node)};
  if (children.size() != 2 * count) {
    throw InputError(stmt.position,
                     "the left side has " + std::to_string(count) + " and the right side has " +
                         std::to_string(children.size() - count) + " parts",
                     decimal_comma_hint(tree_.span(node)));
  }
  std::vector<Expr> values;
  values.reserve(count);
  stmt.values.reserve(count);
  std::vector<bool> hoisted;
  for (const Node& source : children.subspan(count)) {
    Hoister hoister(context_);
    Expr value = expressions_.any(source);
    hoisted.push_back(hoister.has_hoisted());
    hoister.protect(values);
    values.push_back(std::move(value));
  }
  std::vector<Expr> places;
  places.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    const Token& name = tree_.tokens[children[i].first];
    const bool whole = children[i].children.size() == 1;
    // No variable is a matrix, so assigning one ends in a shape error.
    const Dimensions shape = values[i].dimensions.size() == 1 ? values[i].dimensions : Dimensions{};
    const SymbolId symbol =
        whole ? context_.scopes.resolve_assigned(name, shape) : context_.scopes.resolve(name);
    Hoister hoister(context_);
    Expr written = place(children[i], symbol);
    hoister.protect(values);
    for (std::size_t k = 0; hoister.has_hoisted() && k < i; ++k) {
      if (!places[k].operands.empty()) hoister.protect({&places[k].operands.back(), 1});
    }
    if (!written.sized.is_bool()) refuse_condition(tree_, children[count + i]);
    if (hoisted[i] && !written.dimensions.empty() && values[i].dimensions.empty()) {
      if (count > 1) {
        throw InputError(values[i].position, "a call cannot fill a vector in a simultaneous assignment",
                         "assign the vector in a statement of its own");
      }
      values[i] = repeated(std::move(values[i]), children[count + i], written.dimensions);
    }
    places.push_back(std::move(written));
  }
  for (std::size_t i = 0; i < count; ++i)
    add_pair(stmt, places[i], std::move(values[i]), children[count + i], tree_.span(node));
  if (count > 1) require_distinct(stmt.targets);
  settle_format(context_, stmt, tree_.span(node));
  return stmt;
}

Stmt AssignmentChecker::update(const Node& node) {
  const Node& target = node.children.front();
  const Token& sign = tree_.tokens[target.first == node.first ? target.last + 1 : node.first];
  // As in `=`, the calls on the right come before those in the target's index. The old value is read last.
  Guarded<Expr> located =
      guarded(context_, [&] { return place(target, context_.scopes.resolve(tree_.tokens[target.first])); });
  const Expr& old_value = located.part;
  const Hoister on_the_right(context_);
  const Node& source = node.children.back();
  if (!old_value.sized.is_bool()) refuse_condition(tree_, source);
  Expr operand = node.children.size() == 2 ? expressions_.any(source) : number(1, sign.position);
  const bool adds = sign.text.front() == '+' || sign.text.front() == '-';
  if (adds && on_the_right.has_hoisted())
    operand = repeated(std::move(operand), source, old_value.dimensions);
  Hoister on_the_left(context_);
  std::ranges::move(located.ahead, std::back_inserter(*context_.ahead));
  on_the_left.protect({&operand, 1});
  if (adds && operand.dimensions.empty() && !old_value.dimensions.empty()) {
    // A scalar fills the vector, evaluated anew for each element.
    const std::size_t count = old_value.dimensions.front();
    context_.constants.charge(count * size_of(operand) * steps_per_node, sign.position);
    operand = Expr{Expr::Kind::List, operand.position, old_value.dimensions, operand.integer,
                   std::vector(count, operand)};
  }
  Stmt stmt{.kind = Stmt::Kind::Assign, .position = tree_.position(node)};
  add_pair(stmt, old_value, expressions_.binary(old_value, sign, std::move(operand), tree_.span(node)),
           source, tree_.span(node));
  settle_format(context_, stmt, tree_.span(node));
  return stmt;
}

void AssignmentChecker::require_distinct(const std::vector<Target>& targets) {
  struct Written {
    bool whole = false;
    std::set<Rational> elements;
  };
  std::map<SymbolId, Written> written;
  for (const Target& target : targets) {
    const auto [entry, first] = written.try_emplace(target.symbol, Written{!target.index, {}});
    const auto element = target.index ? context_.constants.try_fixed(*target.index) : std::nullopt;
    const bool repeated = element && !entry->second.elements.insert(*element).second;
    if (repeated || (!first && (entry->second.whole || !target.index))) {
      throw InputError(target.position, in_quotes(context_.program.symbols[target.symbol].name) +
                                            " is written twice in one statement");
    }
  }
}

Stmt AssignmentChecker::havoc(const Node& node) {
  Stmt stmt{.kind = Stmt::Kind::Havoc,
            .position = tree_.position(node),
            .site = context_.add_site(tree_.position(node))};
  for (const Node& target : node.children) {
    Hoister hoister(context_);
    const Expr written = place(target, context_.scopes.resolve(tree_.tokens[target.first]));
    for (std::size_t k = 0; hoister.has_hoisted() && k < stmt.targets.size(); ++k) {
      if (std::optional<Expr>& index = stmt.targets[k].index) hoister.protect({&*index, 1});
    }
    stmt.targets.push_back(target_of(written));
  }
  require_distinct(stmt.targets);
  settle_format(context_, stmt, tree_.span(node));
  return stmt;
}

Stmt AssignmentChecker::pick(const Node& node) {
  const Override exactly(context_.is_exact, true);
  const bool from_set = tree_.tokens[node.last].text == "}";
  Stmt stmt{.kind = from_set ? Stmt::Kind::PickSet : Stmt::Kind::PickRange, .position = tree_.position(node)};
  stmt.site = context_.add_site(stmt.position);
  stmt.values.reserve(node.children.size() - 1);
  const std::string_view role = from_set ? "a value to pick" : "an end of a pick's range";
  for (const Node& child : std::span(node.children).subspan(1)) {
    Hoister hoister(context_);
    Expr value = from_set ? expressions_.scalar(child, role) : expressions_.integer(child, role);
    hoister.protect(stmt.values);
    if (const Expr* draw = find_draw(value)) {
      throw InputError(draw->position, std::string(role) + " cannot be random",
                       "choose it first, as in 'pick i in 0..3;'");
    }
    stmt.values.push_back(std::move(value));
  }
  const Node& name = node.children.front();
  const Type type = std::ranges::all_of(stmt.values, &Expr::integer) ? Type::Int : Type::Real;
  stmt.symbol = context_.scopes.declare({Symbol::Kind::Pick, tree_.word(name), tree_.position(name), type});
  return stmt;
}

}  // namespace ellcone::syntax
