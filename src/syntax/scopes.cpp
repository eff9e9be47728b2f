#include "syntax/scopes.hpp"

#include <algorithm>
#include <utility>

#include "syntax/hints.hpp"
#include "syntax/limits.hpp"
#include "syntax/shape.hpp"

namespace ellcone::syntax {

Scopes::Scopes(const SourceTree& tree, std::vector<Symbol>& symbols, Type real_type)
    : symbols_(symbols), real_type_(real_type), blocks_(1) {
  note_assigned_names(tree, tree.root);
}

void Scopes::note_assigned_names(const SourceTree& tree, const Node& node) {
  const bool assigns = node.rule == Rule::TupleAssignment ||
                       (node.rule == Rule::Assignment && tree.tokens[node.first + 1].text == "=");
  for (const Node& child : node.children) {
    if (assigns && child.rule == Rule::Target && child.first == child.last)
      assigned_names_.insert(tree.word(child));
    if (child.rule < Rule::Target) note_assigned_names(tree, child);
  }
}

void Scopes::close() {
  for (const SymbolId id : blocks_.back()) {
    std::vector<SymbolId>& meanings = meanings_[symbols_[id].name];
    meanings.pop_back();
    if (function_block_ != 0) continue;
    visible_.erase(id);
    if (!meanings.empty() && symbols_[meanings.back()].kind != Symbol::Kind::Constant)
      visible_.insert(meanings.back());
  }
  blocks_.pop_back();
}

std::optional<SymbolId> Scopes::find(const std::string& name) const {
  const auto entry = meanings_.find(name);
  if (entry == meanings_.end() || entry->second.empty()) return std::nullopt;
  const std::vector<SymbolId>& meanings = entry->second;
  if (block_of_[meanings.back()] >= function_block_) return meanings.back();
  if (block_of_[meanings.front()] == 0) return meanings.front();
  return std::nullopt;
}

std::size_t Scopes::enter_function() {
  open();
  return std::exchange(function_block_, blocks_.size() - 1);
}

void Scopes::leave_function(std::size_t caller) {
  while (blocks_.size() > function_block_) close();
  function_block_ = caller;
}

std::size_t Scopes::names_in_function() const {
  if (function_block_ == 0) return 0;
  std::size_t count = blocks_.front().size();
  for (std::size_t block = function_block_; block < blocks_.size(); ++block) count += blocks_[block].size();
  return count;
}

std::vector<SymbolId> Scopes::visible() const {
  if (function_block_ == 0) return {visible_.begin(), visible_.end()};
  std::vector<SymbolId> ids;
  const auto take = [&](const std::vector<SymbolId>& block) {
    for (const SymbolId id : block) {
      if (symbols_[id].kind != Symbol::Kind::Constant && find(symbols_[id].name) == id) ids.push_back(id);
    }
  };
  take(blocks_.front());
  for (std::size_t block = function_block_; block < blocks_.size(); ++block) take(blocks_[block]);
  std::ranges::sort(ids);
  return ids;
}

SymbolId Scopes::declare(Symbol symbol) {
  const std::size_t block = symbol.implicit ? 0 : blocks_.size() - 1;
  if (const std::optional<SymbolId> earlier = find(symbol.name)) {
    if (block_of_[*earlier] == block) {
      const Symbol& other = symbols_[*earlier];
      if (awaited_.contains(*earlier)) {
        throw InputError(other.position, in_quotes(other.name) + " is read before it is declared");
      }
      throw InputError(
          symbol.position,
          in_quotes(symbol.name) + " is already declared, on line " + std::to_string(other.position.line),
          other.implicit ? "the first assignment to an undeclared name declares it" : "");
    }
    if (function_block_ == 0) visible_.erase(*earlier);
  }
  std::vector<SymbolId>& meanings = meanings_[symbol.name];
  const SymbolId id = add(std::move(symbol), block);
  // A function may declare a program-wide variable while one of its caller's has the same name.
  const bool shows = function_block_ == 0 || (block == 0 && meanings.empty());
  if (shows && symbols_[id].kind != Symbol::Kind::Constant) visible_.insert(id);
  meanings.insert(block == 0 ? meanings.begin() : meanings.end(), id);
  blocks_[block].push_back(id);
  return id;
}

SymbolId Scopes::declare_hidden(Symbol symbol) {
  symbol.hidden = true;
  return add(std::move(symbol), blocks_.size() - 1);
}

SymbolId Scopes::add(Symbol symbol, std::size_t block) {
  if (symbol.kind != Symbol::Kind::Constant) {
    scalars_ += element_count(symbol.dimensions);
    limits::variables.enforce(scalars_, symbol.position);
  }
  block_of_.push_back(block);
  symbols_.push_back(std::move(symbol));
  return static_cast<SymbolId>(symbols_.size() - 1);
}

SymbolId Scopes::declare_implicit(const Token& name, const Dimensions& dimensions) {
  return declare({.name = name.text,
                  .position = name.position,
                  .type = real_type_,
                  .dimensions = dimensions,
                  .implicit = true});
}

SymbolId Scopes::resolve(const Token& name) {
  if (const std::optional<SymbolId> id = find(name.text)) return *id;
  if (!assigned_names_.contains(name.text)) throw undeclared(name.text, name.position);
  const SymbolId id = declare_implicit(name, {});
  awaited_.emplace(id, name.position);
  return id;
}

SymbolId Scopes::resolve_assigned(const Token& name, const Dimensions& dimensions) {
  const std::optional<SymbolId> id = find(name.text);
  if (!id) return declare_implicit(name, dimensions);
  awaited_.erase(*id);
  return *id;
}

void Scopes::finish() const {
  if (awaited_.empty()) return;
  const auto& [id, position] = *awaited_.begin();
  throw undeclared(symbols_[id].name, position);
}

InputError Scopes::undeclared(const std::string& name, Position position) const {
  const std::string message = in_quotes(name) + " is not declared";
  const auto elsewhere = std::ranges::find_if(
      symbols_, [&](const Symbol& symbol) { return symbol.name == name && !symbol.implicit; });
  if (elsewhere != symbols_.end()) {
    return {position, message,
            "the one on line " + std::to_string(elsewhere->position.line) +
                " lasts only from there to the end of its block"};
  }
  if (std::string cast = stray_type_hint(name); !cast.empty()) return {position, message, std::move(cast)};
  std::vector<std::string_view> known{"true", "false", "inf"};
  for (const auto& entry : meanings_) {
    if (find(entry.first)) known.insert(known.end() - 3, entry.first);
  }
  const std::string hint = spelling_hint(name, known);
  return {position, message, hint.empty() ? foreign_word_hint(name) : hint};
}

}  // namespace ellcone::syntax
