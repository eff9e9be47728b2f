#include "cfg/whole_floats.hpp"

#include <algorithm>
#include <array>
#include <map>

namespace ellcone::cfg {
namespace {

using syntax::Expr;
using syntax::Stmt;
using syntax::SymbolId;

/// A variable is whole unless it is given a value that may be no integer, or one made from such a variable.
class WholeFloats {
 public:
  explicit WholeFloats(const syntax::Program& program) : symbols_(program.symbols) {
    for (SymbolId id = 0; id < symbols_.size(); ++id) {
      const syntax::Symbol& symbol = symbols_[id];
      const bool rounds = symbol.type == syntax::Type::Float || symbol.type == syntax::Type::Double;
      if (rounds && symbol.kind == syntax::Symbol::Kind::Variable && symbol.dimensions.empty() &&
          !symbol.implicit)
        whole_.insert(id);
    }
    if (!whole_.empty()) visit(program.body);
    while (!lost_.empty()) {
      const SymbolId id = lost_.back();
      lost_.pop_back();
      if (whole_.erase(id) > 0) lost_.insert(lost_.end(), readers_[id].begin(), readers_[id].end());
    }
  }

  const std::set<SymbolId>& symbols() const { return whole_; }

 private:
  void visit(const Stmt& stmt) {
    for (std::size_t k = 0; k < stmt.targets.size(); ++k) {
      const SymbolId target = stmt.targets[k].symbol;
      if (whole_.contains(target) &&
          !(stmt.kind == Stmt::Kind::Assign && may_be_whole(stmt.values[k], target)))
        lost_.push_back(target);
    }
    for (const Stmt& child : stmt.body) visit(child);
  }

  /// Whether it is an integer if the variables that it reads are, of which `target` is noted as a reader.
  bool may_be_whole(const Expr& expr, SymbolId target) {
    using enum Expr::Kind;
    if (expr.integer) return true;
    if (expr.kind == Number) return is_integer(expr.value);
    if (expr.kind == Name) {
      const syntax::Symbol& symbol = symbols_[expr.symbol];
      readers_[expr.symbol].push_back(target);
      return whole_.contains(expr.symbol) || (symbol.values.size() == 1 && is_integer(symbol.values.front()));
    }
    constexpr std::array closed{Negate, Sum, Multiply, Abs, Min, Max, Clamp, Convert, Select};
    return std::ranges::count(closed, expr.kind) > 0 &&
           std::ranges::all_of(expr.operands, [&](const Expr& part) { return may_be_whole(part, target); });
  }

  const std::vector<syntax::Symbol>& symbols_;
  std::set<SymbolId> whole_;
  std::vector<SymbolId> lost_;
  std::map<SymbolId, std::vector<SymbolId>> readers_;
};

}  // namespace

std::set<SymbolId> whole_floats(const syntax::Program& program) {
  return WholeFloats(program).symbols();
}

}  // namespace ellcone::cfg
