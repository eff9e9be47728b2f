#include "cfg/layout.hpp"

#include <algorithm>
#include <limits>

namespace ellcone::cfg {

using syntax::Condition;
using syntax::element_count;
using syntax::Expr;
using syntax::Stmt;
using syntax::Symbol;
using syntax::SymbolId;

bool any_part(const Condition& condition, const std::function<bool(const Expr&)>& test) {
  return std::ranges::any_of(condition.sides,
                             [&](const Expr& side) { return find_part(side, test) != nullptr; }) ||
         std::ranges::any_of(condition.operands, [&](const Condition& part) { return any_part(part, test); });
}

std::set<SymbolId> symbols_in(const Expr& expr) {
  std::set<SymbolId> symbols;
  find_part(expr, [&](const Expr& part) {
    if (part.kind == Expr::Kind::Name) symbols.insert(part.symbol);
    return false;
  });
  return symbols;
}

Layout::Layout(const syntax::Program& program, const IndexPlan& plan, std::vector<Variable>& variables)
    : program_(program),
      assigned_(program.loops.size()),
      havocked_(program.loops.size()),
      last_mentioned_by_(program.symbols.size()),
      last_used_by_(program.symbols.size()) {
  const std::set<SymbolId> summed =
      plan.summarised.empty() ? plan.summarised : arrays_with_running_sums(program);
  for (SymbolId id = 0; id < program.symbols.size(); ++id) {
    if (plan.summarised.contains(id)) {
      allocate_summary(program.symbols[id], summed.contains(id), variables);
    } else {
      allocate(program.symbols[id], variables);
    }
  }
  visit(program.body);
  constexpr Point never = std::numeric_limits<Point>::max();
  for (const SymbolId symbol : program.exit_scope) storage_[symbol].last_mention = never;
  for (SymbolId symbol = 0; symbol < storage_.size(); ++symbol) {
    Storage& storage = storage_[symbol];
    if (program.symbols[symbol].implicit) {
      storage.declared = 0;
      storage.last_mention = never;
    }
    if (storage.last_mention != never && storage.first != storage.end) {
      places_[last_mentioned_by_[symbol]].dying.push_back(symbol);
    }
  }
  std::reverse(picks_.begin(), picks_.end());
  for (const Stmt* pick : picks_) places_[last_used_by_[pick->symbol]].spent_picks.push_back(pick);
}

void Layout::allocate(const Symbol& symbol, std::vector<Variable>& variables) {
  const auto first = static_cast<Var>(variables.size());
  const std::size_t count = symbol.kind == Symbol::Kind::Constant ? 0 : element_count(symbol.dimensions);
  for (std::size_t element = 0; element < count; ++element) {
    const std::string index = symbol.dimensions.empty() ? "" : "[" + std::to_string(element) + "]";
    variables.push_back({symbol.name + index, symbol.type == syntax::Type::Int, false});
    owners_.push_back(static_cast<SymbolId>(storage_.size()));
  }
  storage_.push_back({.first = first, .end = static_cast<Var>(variables.size())});
}

void Layout::allocate_summary(const Symbol& symbol, bool has_total, std::vector<Variable>& variables) {
  const auto first = static_cast<Var>(variables.size());
  const auto id = static_cast<SymbolId>(storage_.size());
  const bool integer = symbol.type == syntax::Type::Int;
  variables.push_back(
      {.name = "least@" + symbol.name, .integer = integer, .auxiliary = true, .summary_of = id});
  variables.push_back(
      {.name = "greatest@" + symbol.name, .integer = integer, .auxiliary = true, .summary_of = id});
  variables.push_back({.name = symbol.name + "[*]", .integer = integer, .summary_of = id});
  variables.push_back({.name = "total@" + symbol.name, .integer = integer, .auxiliary = true});
  variables.push_back({.name = "filled@" + symbol.name, .integer = true, .auxiliary = true});
  owners_.resize(variables.size(), id);
  storage_.push_back({.first = first,
                      .end = static_cast<Var>(variables.size()),
                      .is_summary = true,
                      .has_total = has_total});
}

bool Layout::is_tally(Var var) const {
  const Storage& storage = storage_[owner(var)];
  return storage.is_summary && var >= storage[SummaryPart::Total];
}

bool Layout::keeps(syntax::LoopId loop, Var var, const Rational& value) const {
  const SymbolId symbol = owner(var);
  const Storage& storage = storage_[symbol];
  // An array that has been filled stays so.
  return !assigns(loop, symbol) ||
         (storage.is_summary && var == storage[SummaryPart::Filled] && !havocked_[loop].contains(symbol) &&
          value == element_count(program_.symbols[symbol].dimensions));
}

void Layout::use(SymbolId symbol, const Stmt& stmt) {
  Storage& storage = storage_[symbol];
  if (storage.declared == 0) storage.declared = now_;
  storage.last_mention = storage.last_use = now_;
  last_mentioned_by_[symbol] = last_used_by_[symbol] = &stmt;
}

void Layout::assign(SymbolId symbol, const Stmt& stmt) {
  use(symbol, stmt);
  for (const syntax::LoopId loop : open_loops_) {
    assigned_[loop].insert(symbol);
    if (stmt.kind == Stmt::Kind::Havoc) havocked_[loop].insert(symbol);
  }
}

void Layout::visit(const Expr& expr, const Stmt& stmt, bool steers) {
  using Kind = Expr::Kind;
  if (expr.kind == Kind::Name) {
    use(expr.symbol, stmt);
    storage_[expr.symbol].steers |= steers;
  }
  if (expr.kind == Kind::Index) add_selectors(expr.operands[1]);
  for (const Condition& condition : expr.condition) visit(condition, stmt, true);
  const auto is_variable = [&](const Expr& part) {
    return part.kind == Kind::Rand || part.kind == Kind::RandInt ||
           (part.kind == Kind::Name && program_.symbols[part.symbol].kind != Symbol::Kind::Constant);
  };
  for (std::size_t i = 0; i < expr.operands.size(); ++i) {
    const bool affine =
        expr.kind == Kind::Sum || expr.kind == Kind::Negate || expr.kind == Kind::List ||
        expr.kind == Kind::Fit || expr.kind == Kind::Select ||
        (i == 0 && (expr.kind == Kind::Index || expr.kind == Kind::Divide)) ||
        (expr.kind == Kind::Multiply && find_part(expr.operands[1 - i], is_variable) == nullptr);
    visit(expr.operands[i], stmt, steers || !affine);
  }
}

void Layout::visit(const Condition& condition, const Stmt& stmt, bool steers) {
  any_part(condition, [&](const Expr& part) {
    if (part.kind == Expr::Kind::Name) visit(part, stmt, steers);
    if (part.kind == Expr::Kind::Index) {
      visit(part.operands[1], stmt, true);
      add_selectors(part.operands[1]);
    }
    return false;
  });
}

void Layout::visit(const Stmt& stmt) {
  const Point start = places_[&stmt].start = ++now_;
  const bool is_loop = stmt.kind == Stmt::Kind::While || stmt.kind == Stmt::Kind::For;
  const bool is_pick = stmt.kind == Stmt::Kind::PickRange || stmt.kind == Stmt::Kind::PickSet;
  if (is_loop) open_loops_.push_back(stmt.loop);
  if (is_pick) {
    picks_.push_back(&stmt);
    selectors_.insert(stmt.symbol);
    for (const Expr& value : stmt.values) add_selectors(value);
  }
  if (is_pick || stmt.kind == Stmt::Kind::For) assign(stmt.symbol, stmt);
  for (const syntax::Target& target : stmt.targets) {
    assign(target.symbol, stmt);
    if (!target.index) continue;
    visit(*target.index, stmt, true);
    add_selectors(*target.index);
  }
  for (const Expr& value : stmt.values) visit(value, stmt, stmt.kind != Stmt::Kind::Assign);
  visit(stmt.condition, stmt, stmt.kind != Stmt::Kind::Assert);
  if (is_loop) ++now_;
  for (const Stmt& child : stmt.body) visit(child);
  if (is_loop) close_loop(stmt, start);
}

void Layout::add_selectors(const Expr& expr) {
  for (const SymbolId id : symbols_in(expr)) {
    const Symbol& symbol = program_.symbols[id];
    if (symbol.kind == Symbol::Kind::Variable && symbol.dimensions.empty()) selectors_.insert(id);
  }
}

void Layout::close_loop(const Stmt& loop, Point start) {
  open_loops_.pop_back();
  ++now_;
  for (const SymbolId symbol : program_.loops[loop.loop].scope) {
    if (storage_[symbol].last_use >= start) use(symbol, loop);
    storage_[symbol].last_mention = now_;
    last_mentioned_by_[symbol] = &loop;
  }
  for (const SymbolId symbol : program_.loops[loop.loop].unlisted) use(symbol, loop);
  if (loop.kind != Stmt::Kind::For) return;
  use(loop.symbol, loop);
  // The index may hide a name that the bound reads.
  for (const SymbolId symbol : symbols_in(loop.values.back())) use(symbol, loop);
}

std::vector<Var> Layout::variables_of(const std::vector<SymbolId>& symbols) const {
  std::vector<Var> result;
  for (const SymbolId symbol : symbols) {
    for (Var var = storage_[symbol].first; var < storage_[symbol].end; ++var) result.push_back(var);
  }
  return result;
}

std::vector<Var> Layout::live_variables(Point point) const {
  std::vector<SymbolId> live;
  for (SymbolId symbol = 0; symbol < storage_.size(); ++symbol) {
    if (storage_[symbol].declared < point && point <= storage_[symbol].last_mention) live.push_back(symbol);
  }
  return variables_of(live);
}

std::vector<Var> Layout::selectors(Point point, bool all) const {
  std::vector<Var> result;
  for (const SymbolId symbol : selectors_) {
    const Storage& storage = storage_[symbol];
    if (storage.declared < point && point <= (all ? storage.last_mention : storage.last_use)) {
      result.push_back(storage.first);
    }
  }
  return result;
}

}  // namespace ellcone::cfg
