// What the program's text alone says: where each symbol is stored, and where its value still matters.
#pragma once

#include <functional>
#include <set>
#include <unordered_map>

#include "cfg/graph.hpp"
#include "cfg/index_plan.hpp"
#include "syntax/shape.hpp"

namespace ellcone::cfg {

/// Numbers the program's points in the order of the text.
using Point = std::size_t;

/// Whether the test holds of any part of the condition's expressions.
bool any_part(const syntax::Condition& condition, const std::function<bool(const syntax::Expr&)>& test);
std::set<syntax::SymbolId> symbols_in(const syntax::Expr& expr);

/// A symbol is live from its declaration, which always writes it whole, to its last mention. A loop mentions
/// all that is in scope at its head until its end, and the exit mentions all that is in scope there.
class Layout {
 public:
  /// The variables of a summarised array, in order. `Any` is an arbitrary element, for the report. The first
  /// `Filled` elements have been written, and the other parts speak of those alone.
  enum class SummaryPart { Least, Greatest, Any, Total, Filled };
  struct Storage {
    Var first = 0;
    Var end = 0;
    Point declared = 0;  ///< 0 until the first mention.
    Point last_mention = 0;
    Point last_use = 0;  ///< Leaves out what only the report reads.
    /// An index, a branch or a non-affine term reads it, so a constant is worth keeping.
    bool steers = false;
    bool is_summary = false;
    bool has_total = false;  ///< Otherwise a summary's total stays zero.

    Var operator[](SummaryPart part) const { return first + static_cast<Var>(part); }
  };
  struct Place {
    Point start = 0;                               ///< A loop's head is at start + 1.
    std::vector<syntax::SymbolId> dying;           ///< Dead after this statement.
    std::vector<const syntax::Stmt*> spent_picks;  ///< Not used after this statement; the latest comes first.
  };

  /// Fills `variables` with the program's scalars.
  Layout(const syntax::Program& program, const IndexPlan& plan, std::vector<Variable>& variables);

  const Storage& operator[](syntax::SymbolId symbol) const { return storage_[symbol]; }
  const Place& place(const syntax::Stmt& stmt) const { return places_.at(&stmt); }
  syntax::SymbolId owner(Var var) const { return owners_[var]; }
  bool is_auxiliary(Var var) const { return var >= owners_.size(); }
  bool assigns(syntax::LoopId loop, syntax::SymbolId symbol) const {
    return assigned_[loop].contains(symbol);
  }
  /// Whether it is a summary's total or its count of elements, which need not fit the array's type.
  bool is_tally(Var var) const;
  /// Whether a variable that has this value before a loop has it whenever the loop's head is reached.
  bool keeps(syntax::LoopId loop, Var var, const Rational& value) const;
  Point end() const { return now_ + 1; }

  std::vector<Var> variables_of(const std::vector<syntax::SymbolId>& symbols) const;
  /// Increasing.
  std::vector<Var> live_variables(Point point) const;
  /// The picks and the scalars in indices, whose constants a cut must keep apart: those that are still to be
  /// used, or with `all` those that are live.
  std::vector<Var> selectors(Point point, bool all) const;

 private:
  void allocate(const syntax::Symbol& symbol, std::vector<Variable>& variables);
  void allocate_summary(const syntax::Symbol& symbol, bool has_total, std::vector<Variable>& variables);
  void visit(const syntax::Stmt& stmt);
  void visit(const syntax::Expr& expr, const syntax::Stmt& stmt, bool steers);
  void visit(const syntax::Condition& condition, const syntax::Stmt& stmt, bool steers);
  void add_selectors(const syntax::Expr& expr);
  void close_loop(const syntax::Stmt& loop, Point start);
  void use(syntax::SymbolId symbol, const syntax::Stmt& stmt);
  void assign(syntax::SymbolId symbol, const syntax::Stmt& stmt);

  const syntax::Program& program_;
  std::vector<Storage> storage_;
  std::vector<syntax::SymbolId> owners_;
  std::vector<std::set<syntax::SymbolId>> assigned_;
  std::vector<std::set<syntax::SymbolId>> havocked_;
  std::unordered_map<const syntax::Stmt*, Place> places_;
  std::vector<const syntax::Stmt*> picks_;
  std::set<syntax::SymbolId> selectors_;
  std::vector<const syntax::Stmt*> last_mentioned_by_;
  std::vector<const syntax::Stmt*> last_used_by_;
  std::vector<syntax::LoopId> open_loops_;
  Point now_ = 0;
};

}  // namespace ellcone::cfg
