#include "syntax/functions.hpp"

#include <algorithm>

#include "syntax/assignments.hpp"
#include "syntax/builtins.hpp"
#include "syntax/flow.hpp"
#include "syntax/hints.hpp"
#include "syntax/limits.hpp"
#include "syntax/parameters.hpp"
#include "syntax/shape.hpp"
#include "syntax/statements.hpp"

namespace ellcone::syntax {
namespace {

const Token& function_name(const SourceTree& tree, const Node& definition) {
  const Node& first = definition.children.front();
  return tree.tokens[first.rule == Rule::Subscript ? first.last + 1 : definition.first + 1];
}

void refuse_inner_functions(const SourceTree& tree, const Node& node) {
  for (const Node& child : node.children) {
    if (child.rule == Rule::Function) {
      throw InputError(tree.position(child), "a function cannot be defined inside a block",
                       "move it to the top level");
    }
    if (child.rule < Rule::Function) refuse_inner_functions(tree, child);
  }
}

/// It goes by names alone, so it may take in a parameter that a local hides.
void note_changed_names(const Context& context, const Node& node, std::set<std::string_view>& changed) {
  const SourceTree& tree = context.tree;
  if (node.rule == Rule::Target) changed.insert(tree.word(node));
  const auto callee =
      node.rule == Rule::Call ? context.functions.find(tree.word(node)) : context.functions.end();
  for (std::size_t k = 0; k < node.children.size(); ++k) {
    if (callee != context.functions.end() && k < callee->second.parameters.size() &&
        is_reference(tree, callee->second.parameters[k])) {
      changed.insert(tree.word(node.children[k]));
    }
    note_changed_names(context, node.children[k], changed);
  }
}

/// The scope of one copy of a function.
class Inside {
 public:
  Inside(Context& context, Function& function, std::string text)
      : context_(context), caller_(context.scopes.enter_function()) {
    function.called = true;
    context.calls.push_back({&function, std::move(text)});
  }
  Inside(const Inside&) = delete;
  Inside& operator=(const Inside&) = delete;
  ~Inside() {
    context_.calls.pop_back();
    context_.scopes.leave_function(caller_);
  }

 private:
  Context& context_;
  std::size_t caller_;
};

/// The value that a body returns, if that is all that it does.
const Expr* only_value(const Stmt& body, SymbolId result) {
  const bool is_one_return = body.body.size() == 2 && body.body[0].kind == Stmt::Kind::Assign &&
                             body.body[0].targets[0].symbol == result &&
                             body.body[1].kind == Stmt::Kind::Return;
  return is_one_return ? body.body[0].values.data() : nullptr;
}

/// Checks the body once its parameters are declared. Gives the symbol that holds the result.
std::optional<SymbolId> inline_body(Context& context, const Node& definition) {
  const SourceTree& tree = context.tree;
  const Token& name = function_name(tree, definition);
  Symbol symbol = context.variable(tree.tokens[definition.first], context.calls.back().text, name.position);
  symbol.dimensions = AssignmentChecker(context).declared_dimensions(definition);
  std::optional<SymbolId> result;
  if (tree.word(definition) != "void") result = context.scopes.declare_hidden(symbol);
  context.calls.back().result = result;
  Stmt body = check_statements(context, definition.children.back());
  if (result && may_complete(body)) {
    throw InputError(tree.tokens[definition.last].position,
                     in_quotes(name.text) + " may come to its end without a value",
                     "end it with 'return e;'");
  }
  const Expr* value = result ? only_value(body, *result) : nullptr;
  const auto has_check = [](const Expr& part) { return part.check.has_value(); };
  if (value != nullptr && !body.body[0].overflow && find_part(*value, has_check) == nullptr) {
    if (std::optional<Symbol> constant = as_constant(context, std::move(symbol), *value)) {
      const SymbolId id = context.scopes.declare_hidden(std::move(*constant));
      context.residue.initialisers.emplace(id, *value);
      return id;
    }
  }
  // The result needs a value on every path from its first mention on.
  if (result && (returns_early(body) || body.body.back().kind != Stmt::Kind::Return))
    context.ahead->push_back(plain_assignment(*result, number(0, name.position)));
  close_function_body(body);
  context.ahead->push_back(std::move(body));
  return result;
}

std::optional<SymbolId> inline_call(Context& context, Function& function, const Node& call) {
  const SourceTree& tree = context.tree;
  const Position position = tree.position(call);
  if (std::ranges::count(context.calls, &function, &ActiveCall::function) > 0) {
    throw InputError(position,
                     in_quotes(tree.word(call)) + " is called while it runs, and there is no recursion",
                     "write it as a loop");
  }
  require_arguments(tree, call, function.parameters.size());
  limits::calls.enforce(++context.calls_inlined, position);
  context.charge_copy(*function.node, position);
  // Passing an argument is an assignment, whatever statement holds the call.
  const Override rounding(context.is_exact, false);
  std::vector<Expr> arguments = check_arguments(context, function, call);
  const Inside inside(context, function, spaced_text(tree.span(call)));
  for (std::size_t k = 0; k < arguments.size(); ++k)
    bind_parameter(context, function.parameters[k], std::move(arguments[k]), call.children[k]);
  try {
    return inline_body(context, *function.node);
  } catch (const ReadsVariable& error) {
    const Diagnostic& fault = error.diagnostic();
    if (!fault.hint.empty()) throw;
    throw ReadsVariable(
        fault.position, fault.message,
        "this is in the call on line " + std::to_string(position.line) +
            "; a 'real' or integer parameter is constant if its argument is and nothing assigns to it");
  }
}

/// Nothing if the function can be checked only with its arguments.
std::optional<Stmt> unreachable_copy(Context& context, Function& function) {
  const Position position = context.tree.position(*function.node);
  const std::size_t loops = context.program.loops.size();
  std::vector<Stmt> copy;
  const Override into(context.ahead, &copy);
  const Inside inside(context, function, function_name(context.tree, *function.node).text);
  try {
    for (const Node& parameter : function.parameters) {
      if (!declare_parameter(context, parameter)) return std::nullopt;
    }
    inline_body(context, *function.node);
  } catch (const ReadsVariable&) {
    context.program.loops.resize(loops);
    return std::nullopt;
  }
  return plain_if({.kind = Condition::Kind::False, .position = position}, block_of(std::move(copy), position),
                  block_of({}, position));
}

}  // namespace

void find_functions(Context& context) {
  const SourceTree& tree = context.tree;
  for (const Node& node : tree.root.children) {
    refuse_inner_functions(tree, node);
    if (node.rule != Rule::Function) continue;
    const Token& name = function_name(tree, node);
    const bool has_size = node.children.front().rule == Rule::Subscript;
    if (has_size && tree.word(node) == "void")
      throw InputError(tree.position(node.children.front()), "'void' has no size");
    const std::span<const Node> parameters(node.children.begin() + (has_size ? 1 : 0),
                                           node.children.end() - 1);
    const auto [entry, fresh] = context.functions.try_emplace(name.text, Function{&node, parameters});
    if (fresh) continue;
    throw InputError(name.position, in_quotes(name.text) + " is already defined, on line " +
                                        std::to_string(tree.position(*entry->second.node).line));
  }
  for (auto& entry : context.functions) note_changed_names(context, *entry.second.node, entry.second.changed);
}

Expr result_of_call(Context& context, const Node& call) {
  const SourceTree& tree = context.tree;
  Function& function = context.functions.at(tree.word(call));
  if (tree.word(*function.node) == "void")
    throw InputError(tree.position(call), in_quotes(tree.word(call)) + " is 'void', and so has no value");
  return ExpressionChecker(context).name(inline_call(context, function, call).value(), tree.position(call));
}

void call_for_effect(Context& context, const Node& call) {
  const SourceTree& tree = context.tree;
  const auto function = context.functions.find(tree.word(call));
  if (function == context.functions.end()) {
    call_builtin(context, call);
    throw InputError(tree.position(call), "the value of " + in_quotes(tree.word(call)) + " is not used",
                     "it changes no variable; assign its value to one");
  }
  inline_call(context, function->second, call);
}

void check_return(Context& context, const Node& node) {
  const SourceTree& tree = context.tree;
  if (context.calls.empty()) throw InputError(tree.position(node), "'return' is not inside a function");
  const std::optional<SymbolId> result = context.calls.back().result;
  if (result.has_value() == node.children.empty()) {
    throw InputError(tree.position(node), result ? "this function must return a value"
                                                 : "a 'void' function cannot return a value");
  }
  if (result) {
    const Node& source = node.children.front();
    Expr value = ExpressionChecker(context).any(source);
    const Dimensions& shape = context.program.symbols[*result].dimensions;
    if (value.dimensions != shape) {
      throw InputError(
          tree.position(source),
          "this function returns " + describe(shape) + ", but this is " + describe(value.dimensions),
          "one that returns a vector starts as in 'real[2] f('");
    }
    context.ahead->push_back(
        AssignmentChecker(context).store(*result, std::move(value), source, tree.span(node)));
  }
  context.ahead->push_back({.kind = Stmt::Kind::Return, .position = tree.position(node)});
}

void check_uncalled_functions(Context& context, std::vector<Stmt>& statements) {
  const SourceTree& tree = context.tree;
  // A C program pasted in would otherwise pass, with all its checks unreachable.
  if (const auto main = context.functions.find("main");
      main != context.functions.end() && !main->second.called) {
    throw InputError(function_name(tree, *main->second.node).position, "'main' is never called",
                     "a program is its list of statements; end it with 'main();'");
  }
  // A function mostly calls those above it, which then need no copy of their own.
  for (auto node = tree.root.children.rbegin(); node != tree.root.children.rend(); ++node) {
    if (node->rule != Rule::Function) continue;
    Function& function = context.functions.at(function_name(tree, *node).text);
    if (function.called) continue;
    if (std::optional<Stmt> copy = unreachable_copy(context, function))
      statements.push_back(std::move(*copy));
  }
}

std::vector<SymbolId> reported_variables(const Context& context) {
  std::vector<SymbolId> scope = context.scopes.visible();
  if (context.calls.empty()) return scope;
  const std::vector<Symbol>& symbols = context.program.symbols;
  for (const SymbolId variable : context.calls.back().referenced) {
    if (std::ranges::none_of(scope, [&](SymbolId id) { return symbols[id].name == symbols[variable].name; }))
      scope.insert(std::ranges::lower_bound(scope, variable), variable);
  }
  return scope;
}

}  // namespace ellcone::syntax
