#include "syntax/context.hpp"

#include <algorithm>

#include "syntax/integers.hpp"
#include "syntax/limits.hpp"
#include "syntax/words.hpp"

namespace ellcone::syntax {

Context::Context(Residue& parsed, Type type_of_reals)
    : residue(parsed),
      tree(parsed.tree),
      real_type(type_of_reals),
      scopes(parsed.tree, program.symbols, type_of_reals),
      constants(program.symbols),
      is_newer(std::ranges::any_of(tree.tokens, syntax::is_newer)) {}

SiteId Context::add_site(Position position) {
  program.sites.push_back(position);
  return static_cast<SiteId>(program.sites.size() - 1);
}

CheckId Context::add_check(CheckKind kind, Position position, std::span<const Token> text) {
  const auto id = static_cast<CheckId>(program.checks.size());
  if (is_newer) {
    const auto [entry, fresh] =
        shared_checks_.try_emplace({kind, position.line, position.column, &text.back()}, id);
    if (!fresh) return entry->second;
  }
  program.checks.push_back({kind, position, text.back().end, spaced_text(text)});
  return id;
}

Symbol Context::variable(const Token& type, std::string name, Position position) const {
  Symbol symbol{
      .name = std::move(name), .position = position, .type = Type::Int, .sized = integer_type(type.text)};
  if (type.text == "real") symbol.type = real_type;
  if (type.text == "double") symbol.type = Type::Double;
  if (type.text == "float") symbol.type = Type::Float;
  return symbol;
}

void Context::declare_alias(const Token& name, Alias alias) {
  const SymbolId id = scopes.declare({.kind = Symbol::Kind::Constant,
                                      .name = name.text,
                                      .position = name.position,
                                      .values = {0},
                                      .hidden = true});
  aliases.emplace(id, std::move(alias));
}

void Context::charge_copy(const Node& node, Position position) {
  tokens_copied += tree.span(node).size();
  limits::inlined_tokens.enforce(tokens_copied, position);
}

}  // namespace ellcone::syntax
