#include "syntax/assignments.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "syntax/formats.hpp"
#include "syntax/hints.hpp"
#include "syntax/limits.hpp"
#include "syntax/shape.hpp"

namespace ellcone::syntax {
namespace {

const Node* initialiser(const Node& declarator) {
  const Node& last = declarator.children.back();
  return declarator.children.size() > 1 && last.rule != Rule::Subscript ? &last : nullptr;
}

Target target_of(const Expr& place) {
  if (place.kind == Expr::Kind::Name) return {place.symbol, std::nullopt, place.position};
  return {place.operands[0].symbol, place.operands[1], place.position};
}

void require_fits(const Dimensions& place, const Dimensions& value, std::span<const Token> source) {
  if (value == place || value.empty()) return;
  std::string hint = decimal_comma_hint(source);
  if (place.empty() && value == Dimensions{1}) hint = "take its one element, as in '(C * x)[0]'";
  throw InputError(source.front().position, "cannot assign " + describe(value) + " to " + describe(place),
                   hint);
}

std::size_t size_of(const Expr& expr) {
  std::size_t size = 1 + bit_size(expr.value) / 256;
  for (const Expr& operand : expr.operands) size += size_of(operand);
  return size;
}

}  // namespace

Dimensions AssignmentChecker::declared_dimensions(const Node& declarator) {
  Dimensions dimensions;
  for (const Node& child : declarator.children) {
    if (child.rule != Rule::Subscript) continue;
    const Position position = tree_.position(child.children[0]);
    const Integer size = expressions_.count(child.children[0], "a size");
    if (size < 1) throw InputError(position, "a size must be at least 1");
    if (size * element_count(dimensions) > limits::elements.most) limits::elements.refuse(position);
    if (dimensions.size() == 3) throw InputError(position, "lists go no deeper than a list of matrices");
    dimensions.push_back(size.get_ui());
  }
  return dimensions;
}

void AssignmentChecker::constant(const Node& declarator) {
  Symbol symbol{Symbol::Kind::Constant, tree_.word(declarator), tree_.position(declarator)};
  symbol.dimensions = declared_dimensions(declarator);
  const Node* source = initialiser(declarator);
  if (source == nullptr)
    throw InputError(symbol.position, "a constant needs a value", "write 'const n = 4;'");
  Expr value = expressions_.value(*source);
  if (symbol.dimensions.empty()) symbol.dimensions = value.dimensions;
  require_fits(symbol.dimensions, value.dimensions, tree_.span(*source));
  symbol.values = context_.constants.require(value, "the value of a 'const'");
  if (const std::size_t size = element_count(symbol.dimensions); size > symbol.values.size()) {
    const Rational filling = symbol.values.front();
    context_.constants.charge(size * (2 + bit_size(filling) / 128), symbol.position);
    symbol.values.assign(size, filling);
  }
  symbol.literal_type = narrowest_literal(value);
  if (std::ranges::all_of(symbol.values, is_integer)) symbol.type = Type::Int;
  context_.residue.initialisers.emplace(context_.scopes.declare(std::move(symbol)), std::move(value));
}

Stmt AssignmentChecker::variable(const Node& declarator, Type type) {
  const Position position = tree_.position(declarator);
  const Dimensions dimensions = declared_dimensions(declarator);
  if (dimensions.size() > 1)
    throw InputError(position, "a variable is a scalar or a vector", "only a 'const' can be a matrix");
  const Node* source = initialiser(declarator);
  // The new name is not yet in scope in its own initial value.
  Expr value = source != nullptr ? expressions_.value(*source) : Expr{};
  const SymbolId symbol =
      context_.scopes.declare({Symbol::Kind::Variable, tree_.word(declarator), position, type, dimensions});
  Stmt stmt{.kind = source != nullptr ? Stmt::Kind::Assign : Stmt::Kind::Havoc, .position = position};
  if (source != nullptr) {
    add_pair(stmt, expressions_.name(symbol, position), std::move(value), *source);
  } else {
    stmt.targets.push_back({symbol, std::nullopt, position});
    stmt.site = context_.add_site(position);
  }
  settle_format(context_, stmt, tree_.span(declarator));
  return stmt;
}

Expr AssignmentChecker::place(const Node& target, SymbolId symbol) {
  const Symbol::Kind kind = context_.program.symbols[symbol].kind;
  if (kind != Symbol::Kind::Variable) {
    const char* what = kind == Symbol::Kind::LoopIndex ? "the index of a 'for'" : "a constant";
    throw InputError(tree_.position(target),
                     "cannot change " + in_quotes(tree_.word(target)) + ", which is " + what,
                     kind == Symbol::Kind::Pick ? "a 'pick' keeps its value to the end of the block" : "");
  }
  Expr expr = expressions_.name(symbol, tree_.position(target));
  for (const Node& subscript : std::span(target.children).subspan(1))
    expr = expressions_.indexed(std::move(expr), subscript);
  return expr;
}

void AssignmentChecker::add_pair(Stmt& stmt, const Expr& place, Expr value, const Node& source) {
  require_fits(place.dimensions, value.dimensions, tree_.span(source));
  if (place.integer) expressions_.require_integer(value, "a value assigned to an 'int'");
  stmt.targets.push_back(target_of(place));
  stmt.values.push_back(std::move(value));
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
  for (const Node& source : children.subspan(count)) values.push_back(expressions_.value(source));
  for (std::size_t i = 0; i < count; ++i) {
    const Token& name = tree_.tokens[children[i].first];
    const bool whole = children[i].children.size() == 1;
    // No variable is a matrix, so assigning one ends in a shape error.
    const Dimensions shape = values[i].dimensions.size() == 1 ? values[i].dimensions : Dimensions{};
    const SymbolId symbol =
        whole ? context_.scopes.resolve_assigned(name, shape) : context_.scopes.resolve(name);
    add_pair(stmt, place(children[i], symbol), std::move(values[i]), children[count + i]);
  }
  if (count > 1) require_distinct(stmt.targets);
  settle_format(context_, stmt, tree_.span(node));
  return stmt;
}

Stmt AssignmentChecker::update(const Node& node) {
  const Node& target = node.children.front();
  const Token& sign = tree_.tokens[target.first == node.first ? target.last + 1 : node.first];
  const Expr old_value = place(target, context_.scopes.resolve(tree_.tokens[target.first]));
  Expr operand = node.children.size() == 2 ? expressions_.value(node.children[1]) : number(1, sign.position);
  const bool adds = sign.text.front() == '+' || sign.text.front() == '-';
  if (adds && operand.dimensions.empty() && !old_value.dimensions.empty()) {
    // A scalar fills the vector, evaluated anew for each element.
    constexpr std::size_t steps_per_node = 4;
    const std::size_t size = old_value.dimensions.front();
    context_.constants.charge(size * size_of(operand) * steps_per_node, sign.position);
    operand = Expr{Expr::Kind::List, operand.position, old_value.dimensions, operand.integer,
                   std::vector(size, operand)};
  }
  Stmt stmt{.kind = Stmt::Kind::Assign, .position = tree_.position(node)};
  add_pair(stmt, old_value, expressions_.binary(old_value, sign, std::move(operand), tree_.span(node)),
           node.children.back());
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
    const auto element = target.index ? context_.constants.try_scalar(*target.index) : std::nullopt;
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
    stmt.targets.push_back(target_of(place(target, context_.scopes.resolve(tree_.tokens[target.first]))));
  }
  require_distinct(stmt.targets);
  settle_format(context_, stmt, tree_.span(node));
  return stmt;
}

Stmt AssignmentChecker::pick(const Node& node) {
  const bool from_set = tree_.tokens[node.last].text == "}";
  Stmt stmt{.kind = from_set ? Stmt::Kind::PickSet : Stmt::Kind::PickRange, .position = tree_.position(node)};
  stmt.site = context_.add_site(stmt.position);
  stmt.values.reserve(node.children.size() - 1);
  const std::string_view role = from_set ? "a value to pick" : "an end of a pick's range";
  for (const Node& child : std::span(node.children).subspan(1)) {
    stmt.values.push_back(from_set ? expressions_.scalar(child, role) : expressions_.integer(child, role));
    require_no_draws(stmt.values.back(), role);
  }
  const Node& name = node.children.front();
  const Type type = std::ranges::all_of(stmt.values, &Expr::integer) ? Type::Int : Type::Real;
  stmt.symbol = context_.scopes.declare({Symbol::Kind::Pick, tree_.word(name), tree_.position(name), type});
  return stmt;
}

}  // namespace ellcone::syntax
