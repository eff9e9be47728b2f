#include "cfg/index_plan.hpp"

#include <map>

#include "cfg/layout.hpp"

namespace ellcone::cfg {
namespace {

using syntax::Expr;
using syntax::SymbolId;

class RunningSums {
 public:
  explicit RunningSums(const syntax::Program& program) : program_(program) { visit(program.body); }
  std::set<SymbolId> arrays() && { return std::move(found_); }

 private:
  /// The arrays whose elements an expression reads, directly or through the scalars assigned before it.
  std::set<SymbolId> arrays_in(const Expr& expr) {
    std::set<SymbolId> arrays;
    for (const SymbolId symbol : symbols_in(expr)) {
      if (!program_.symbols[symbol].dimensions.empty()) arrays.insert(symbol);
      arrays.insert(sources_[symbol].begin(), sources_[symbol].end());
    }
    return arrays;
  }

  void visit(const syntax::Stmt& stmt) {
    for (std::size_t i = 0; stmt.kind == syntax::Stmt::Kind::Assign && i < stmt.targets.size(); ++i) {
      const SymbolId target = stmt.targets[i].symbol;
      const bool is_scalar = program_.symbols[target].dimensions.empty();
      // The sums of several channels are the elements of a vector.
      if (!is_scalar && !(stmt.targets[i].index && symbols_in(stmt.values[i]).contains(target))) continue;
      find_part(stmt.values[i], [&](const Expr& part) {
        for (std::size_t k = 0; part.kind == Expr::Kind::Sum && k < part.operands.size(); ++k) {
          for (const SymbolId array :
               part.subtracted[k] ? arrays_in(part.operands[k]) : std::set<SymbolId>{}) {
            if (array != target) found_.insert(array);
          }
        }
        return false;
      });
      if (is_scalar && is_copy(stmt.values[i])) sources_[target] = arrays_in(stmt.values[i]);
    }
    for (const syntax::Stmt& child : stmt.body) visit(child);
  }

  /// A name or an element, perhaps converted.
  static bool is_copy(const Expr& expr) {
    return expr.kind == Expr::Kind::Name || expr.kind == Expr::Kind::Index ||
           (expr.operands.size() == 1 && is_copy(expr.operands.front()));
  }

  const syntax::Program& program_;
  std::map<SymbolId, std::set<SymbolId>> sources_;
  std::set<SymbolId> found_;
};

}  // namespace

std::set<SymbolId> arrays_with_running_sums(const syntax::Program& program) {
  return RunningSums(program).arrays();
}

}  // namespace ellcone::cfg
