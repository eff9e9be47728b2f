#include "syntax/parameters.hpp"

#include <algorithm>

#include "syntax/assignments.hpp"
#include "syntax/c_types.hpp"
#include "syntax/formats.hpp"
#include "syntax/hints.hpp"
#include "syntax/integers.hpp"
#include "syntax/shape.hpp"

namespace ellcone::syntax {
namespace {

std::string type_name(const Symbol& symbol) {
  if (symbol.sized) return name_of(*symbol.sized);
  if (symbol.type == Type::Int) return "int";
  if (symbol.type == Type::Real) return "real";
  return symbol.type == Type::Double ? "double" : "float";
}

/// The reference goes on naming the same element, whatever becomes of the variables in its index.
Expr referenced_place(Context& context, const Node& argument) {
  const SourceTree& tree = context.tree;
  const bool is_element = argument.rule == Rule::Factor && argument.children.front().rule == Rule::Name &&
                          argument.children.front().first == argument.first &&
                          argument.children.back().rule == Rule::Subscript &&
                          tree.tokens[argument.first + 1].text == "[";
  if (argument.rule != Rule::Name && !is_element) {
    throw InputError(tree.position(argument), "a reference needs a variable or an element of one",
                     "store the value in a variable first, or take the '&' off the parameter");
  }
  Expr place =
      AssignmentChecker(context).place(argument, context.scopes.resolve(tree.tokens[argument.first]));
  if (!is_element || !place.check) return place;
  place.operands[1] =
      hoist_integer(context, std::move(place.operands[1]), tree.span(argument.children.back().children[0]));
  // Reading the element makes the check here, even if the function never uses it.
  Symbol element = context.program.symbols[place.operands[0].symbol];
  element.dimensions.clear();
  element.implicit = false;
  context.ahead->push_back(plain_assignment(context.scopes.declare_hidden(std::move(element)), place));
  return place;
}

/// `v[]` takes its size from `given`. Nothing if that has none for it.
std::optional<Symbol> declared_symbol(Context& context, const Node& parameter, const Dimensions& given) {
  const SourceTree& tree = context.tree;
  const Node& name = parameter.children.front();
  Symbol symbol = context.variable(tree.tokens[parameter.first], tree.word(name), tree.position(name));
  Dimensions& dimensions = symbol.dimensions;
  for (const Node& extent : std::span(parameter.children).subspan(1)) {
    if (extent.children.empty() && given.size() <= dimensions.size()) return std::nullopt;
    dimensions.push_back(extent.children.empty()
                             ? given[dimensions.size()]
                             : AssignmentChecker(context).size(extent.children[0], dimensions));
  }
  return symbol;
}

void bind_reference(Context& context, const Symbol& symbol, const Token& name, Expr place) {
  const SymbolId variable = place.kind == Expr::Kind::Name ? place.symbol : place.operands[0].symbol;
  const Symbol& given = context.program.symbols[variable];
  if (given.type != symbol.type || given.sized != symbol.sized) {
    throw InputError(place.position,
                     "the reference " + in_quotes(symbol.name) + " has type " + in_quotes(type_name(symbol)) +
                         ", but this has type " + in_quotes(type_name(given)),
                     "a reference converts nothing");
  }
  context.calls.back().referenced.push_back(variable);
  context.declare_alias(name, {std::move(place), true});
}

}  // namespace

bool is_reference(const SourceTree& tree, const Node& parameter) {
  return tree.tokens[parameter.first + 1].text == "&";
}

std::vector<Expr> check_arguments(Context& context, const Function& function, const Node& call) {
  const SourceTree& tree = context.tree;
  std::vector<Expr> arguments;
  arguments.reserve(call.children.size());
  for (const Node& parameter : function.parameters) {
    const Node& source = call.children[arguments.size()];
    if (tree.word(parameter) != "bool") refuse_condition(tree, source);
    Hoister hoister(context);
    Expr argument = is_reference(tree, parameter) ? referenced_place(context, source)
                                                  : ExpressionChecker(context).any(source);
    for (std::size_t k = 0; hoister.has_hoisted() && k < arguments.size(); ++k) {
      if (!is_reference(tree, function.parameters[k])) hoister.protect({&arguments[k], 1});
    }
    arguments.push_back(std::move(argument));
  }
  return arguments;
}

std::optional<Symbol> as_constant(Context& context, Symbol symbol, const Expr& value) {
  // A `float` or `double` must stay a variable, to make the statements that read it round.
  if (is_floating(symbol.type) || value.dimensions != symbol.dimensions) return std::nullopt;
  if (symbol.sized == bool_type && !value.sized.is_bool()) return std::nullopt;
  std::optional<std::vector<Rational>> values = context.constants.try_values(value);
  const auto fits = [&](const Rational& element) {
    return (symbol.type != Type::Int || is_integer(element)) &&
           (!symbol.sized || holds(*symbol.sized, element));
  };
  if (!values || !std::ranges::all_of(*values, fits)) return std::nullopt;
  // Evaluation skips the side of a `?:` that is not chosen, but a variable there still makes the statement
  // round.
  if (is_floating(narrowest_variable(value, context.program.symbols))) return std::nullopt;
  symbol.kind = Symbol::Kind::Constant;
  symbol.values = std::move(*values);
  symbol.per_call = true;
  return symbol;
}

void bind_parameter(Context& context, const Node& parameter, Expr argument, const Node& source) {
  const SourceTree& tree = context.tree;
  const Token& name = tree.tokens[parameter.children.front().first];
  std::optional<Symbol> symbol = declared_symbol(context, parameter, argument.dimensions);
  if (!symbol || symbol->dimensions != argument.dimensions) {
    throw InputError(tree.position(source), "the parameter " + in_quotes(name.text) + " is " +
                                                (symbol ? describe(symbol->dimensions) : "an array") +
                                                ", but this is " + describe(argument.dimensions));
  }
  if (is_reference(tree, parameter)) {
    bind_reference(context, *symbol, name, std::move(argument));
    return;
  }
  const bool changes = context.calls.back().function->changed.contains(name.text);
  if (std::optional<Symbol> constant = changes ? std::nullopt : as_constant(context, *symbol, argument)) {
    context.residue.initialisers.emplace(context.scopes.declare(std::move(*constant)), std::move(argument));
    return;
  }
  if (symbol->dimensions.size() > 1) {
    throw InputError(tree.position(source), "a variable is a scalar or a vector",
                     "a matrix parameter is a 'real' or an integer, and takes a rational constant");
  }
  const SymbolId id = context.scopes.declare(std::move(*symbol));
  context.ahead->push_back(
      AssignmentChecker(context).store(id, std::move(argument), source, tree.span(source)));
}

bool declare_parameter(Context& context, const Node& parameter) {
  std::optional<Symbol> symbol = declared_symbol(context, parameter, {});
  if (!symbol || symbol->dimensions.size() > 1) return false;
  const Position position = symbol->position;
  context.ahead->push_back(plain_assignment(context.scopes.declare(std::move(*symbol)), number(0, position)));
  return true;
}

}  // namespace ellcone::syntax
