// Assignments that declare a variable, seemingly by accident.
#include <algorithm>

#include "syntax/hints.hpp"
#include "syntax/shape.hpp"
#include "syntax/warnings/kinds.hpp"

namespace ellcone::syntax {
namespace {

/// A variable that is read only to update itself does not count.
void mark_reads(const Stmt& stmt, std::vector<bool>& read) {
  const auto mark = [&](const Expr& part) {
    const bool updates_itself = stmt.targets.size() == 1 && stmt.targets[0].symbol == part.symbol;
    if (part.kind == Expr::Kind::Name && !updates_itself) read[part.symbol] = true;
    return false;
  };
  for (const Expr* expr : expressions_of(stmt)) find_part(*expr, mark);
  for (const Stmt& inner : stmt.body) mark_reads(inner, read);
}

std::string_view without_number(std::string_view name) {
  return name.substr(0, name.find_last_not_of("0123456789") + 1);
}

/// Among undeclared names, `x1` and `x2` or `vx` and `vy` are more likely a family than a slip.
std::string likely_meaning(const Symbol& symbol, const std::vector<Symbol>& symbols,
                           const std::vector<bool>& read) {
  constexpr std::size_t shortest_word = 4;
  std::vector<std::string_view> names;
  for (SymbolId id = 0; id < symbols.size(); ++id) {
    const Symbol& other = symbols[id];
    const bool family =
        symbol.name.size() < shortest_word || without_number(symbol.name) == without_number(other.name);
    if (other.kind == Symbol::Kind::Variable && !other.hidden && (!other.implicit || (read[id] && !family)))
      names.push_back(other.name);
  }
  return spelling_hint(symbol.name, names);
}

}  // namespace

void warn_of_declarations(const Program& program, Warnings& warnings) {
  const std::vector<Symbol>& symbols = program.symbols;
  std::vector<bool> read(symbols.size());
  mark_reads(program.body, read);
  const bool floating = has_floating_point(program);
  const auto variables = std::ranges::count(symbols, Symbol::Kind::Variable, &Symbol::kind);
  const bool lone = variables > 1 && std::ranges::count_if(symbols, &Symbol::implicit) == 1;
  // Each search for a spelling goes through all the names.
  std::size_t searches_left = 100;
  for (SymbolId id = 0; id < symbols.size(); ++id) {
    const Symbol& symbol = symbols[id];
    const bool escapes_rounding = floating && symbol.type == Type::Real;
    if (!symbol.implicit || (read[id] && !escapes_rounding)) continue;
    std::string meaning;
    if (searches_left > 0) {
      --searches_left;
      meaning = likely_meaning(symbol, symbols, read);
    }
    if (meaning.empty() && !lone && !escapes_rounding) continue;
    warnings.push_back({Severity::Warning, symbol.position,
                        in_quotes(symbol.name) +
                            " is not declared, so assigning it makes a new variable, which " +
                            (read[id] ? "is an exact real that is never rounded" : "nothing else reads"),
                        meaning.empty() ? "declare it, or correct the name" : meaning + " If not, declare it",
                        "implicit-declaration"});
  }
}

}  // namespace ellcone::syntax
