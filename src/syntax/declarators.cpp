// The declarations of constants and variables.
#include <algorithm>

#include "syntax/assignments.hpp"
#include "syntax/formats.hpp"
#include "syntax/integers.hpp"
#include "syntax/limits.hpp"
#include "syntax/shape.hpp"

namespace ellcone::syntax {
namespace {

const Node* initialiser(const Node& declarator) {
  const Node& last = declarator.children.back();
  return declarator.children.size() > 1 && last.rule != Rule::Subscript ? &last : nullptr;
}

/// A scalar fills every row.
Expr row_of(const Expr& value, std::size_t row) {
  if (value.dimensions.empty()) return value;
  if (value.kind == Expr::Kind::List) return value.operands[row];
  return {Expr::Kind::Index,
          value.position,
          {value.dimensions.begin() + 1, value.dimensions.end()},
          value.integer,
          {value, number(row, value.position)}};
}

}  // namespace

std::size_t AssignmentChecker::size(const Node& node, const Dimensions& outer) {
  const Position position = tree_.position(node);
  const Integer count = expressions_.count(node, "a size");
  if (count < 1) throw InputError(position, "a size must be at least 1");
  if (count * element_count(outer) > limits::elements.most) limits::elements.refuse(position);
  if (outer.size() == 3) throw InputError(position, "lists go no deeper than a list of matrices");
  return count.get_ui();
}

Dimensions AssignmentChecker::declared_dimensions(const Node& declarator) {
  Dimensions dimensions;
  for (const Node& child : declarator.children) {
    if (child.rule == Rule::Subscript) dimensions.push_back(size(child.children[0], dimensions));
  }
  return dimensions;
}

void AssignmentChecker::constant(const Node& declarator) {
  Symbol symbol{Symbol::Kind::Constant, tree_.word(declarator), tree_.position(declarator)};
  symbol.dimensions = declared_dimensions(declarator);
  const Node* source = initialiser(declarator);
  if (source == nullptr)
    throw InputError(symbol.position, "a constant needs a value", "write 'const n = 4;'");
  const Override exactly(context_.is_exact, true);
  Expr value = expressions_.any(*source);
  if (symbol.dimensions.empty()) symbol.dimensions = value.dimensions;
  require_fits(symbol.dimensions, value.dimensions, tree_.span(*source));
  std::optional<std::vector<Rational>> values = context_.constants.try_values(value);
  const auto is_variable = [&](const Expr& part) {
    return part.kind == Expr::Kind::Name &&
           context_.program.symbols[part.symbol].kind != Symbol::Kind::Constant &&
           !context_.irrationals.contains(part.symbol);
  };
  if (!values) {
    const Expr* varying = find_part(value, is_variable);
    if (varying == nullptr) varying = find_draw(value);
    if (varying != nullptr || context_.constants.met_undefined())
      context_.constants.require(varying != nullptr ? *varying : value, "the value of a 'const'");
    context_.is_newer = true;
    context_.declare_alias(tree_.tokens[declarator.first],
                           {hold_irrational(value, symbol.dimensions, symbol.name)});
    return;
  }
  symbol.values = std::move(*values);
  symbol.per_call = context_.constants.depends_on_call(value);
  if (value.sized.is_bool()) symbol.sized = bool_type;
  if (const std::size_t count = element_count(symbol.dimensions); count > symbol.values.size()) {
    const Rational filling = symbol.values.front();
    context_.constants.charge(count * (2 + bit_size(filling) / 128), symbol.position);
    symbol.values.assign(count, filling);
  }
  symbol.literal_type = narrowest_literal(value);
  if (std::ranges::all_of(symbol.values, is_integer)) symbol.type = Type::Int;
  context_.residue.initialisers.emplace(context_.scopes.declare(std::move(symbol)), std::move(value));
}

Expr AssignmentChecker::hold_irrational(const Expr& value, const Dimensions& dimensions,
                                        const std::string& name) {
  context_.constants.charge(size_of(value) * steps_per_node, value.position);
  if (dimensions.size() <= 1) {
    const SymbolId id = context_.scopes.declare_hidden(
        {Symbol::Kind::Variable, name, value.position, value.integer ? Type::Int : Type::Real, dimensions});
    context_.irrationals.insert(id);
    context_.ahead->push_back(plain_assignment(id, value));
    return expressions_.name(id, value.position);
  }
  Expr rows{.kind = Expr::Kind::List, .position = value.position, .dimensions = dimensions};
  const Dimensions inner(dimensions.begin() + 1, dimensions.end());
  for (std::size_t k = 0; k < dimensions.front(); ++k)
    rows.operands.push_back(hold_irrational(row_of(value, k), inner, name + "[" + std::to_string(k) + "]"));
  rows.integer = std::ranges::all_of(rows.operands, &Expr::integer);
  return rows;
}

Stmt AssignmentChecker::variable(const Node& declarator, const Token& type) {
  const Position position = tree_.position(declarator);
  const Dimensions dimensions = declared_dimensions(declarator);
  if (dimensions.size() > 1)
    throw InputError(position, "a variable is a scalar or a vector", "only a 'const' can be a matrix");
  const Node* source = initialiser(declarator);
  // The new name is not yet in scope in its own initial value.
  const Hoister hoister(context_);
  Expr value = source != nullptr ? expressions_.any(*source) : Expr{};
  if (source != nullptr && hoister.has_hoisted()) value = repeated(std::move(value), *source, dimensions);
  Symbol declared = context_.variable(type, tree_.word(declarator), position);
  declared.dimensions = dimensions;
  const SymbolId symbol = context_.scopes.declare(std::move(declared));
  if (source != nullptr) return store(symbol, std::move(value), *source, tree_.span(declarator));
  Stmt stmt{.kind = Stmt::Kind::Havoc, .position = position, .site = context_.add_site(position)};
  stmt.targets.push_back({symbol, std::nullopt, position});
  settle_format(context_, stmt, tree_.span(declarator));
  return stmt;
}

}  // namespace ellcone::syntax
