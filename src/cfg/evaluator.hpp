// Evaluates expressions on one path, and makes the transitions of the safety checks in them.
#pragma once

#include <functional>

#include "cfg/calculator.hpp"
#include "cfg/summary.hpp"

namespace ellcone::cfg {

/// An index or a pick is not constant. Unrolling a loop that assigns one of `symbols` may cure that.
class NotConstant : public InputError {
 public:
  NotConstant(const syntax::Expr& expr, const std::string& what);
  /// For an index with a check, into an array of that length.
  NotConstant(const syntax::Expr& expr, std::size_t array_length);
  std::set<syntax::SymbolId> symbols;
  const syntax::Expr* index = nullptr;  ///< Null unless it could be read at run time instead.
  std::size_t length = 0;
};

/// An index without a check is a constant that is out of range.
class OutOfRange : public InputError {
 public:
  using InputError::InputError;
};

/// Follows one case of an evaluation. Where it could go two ways, it takes the first and leaves a script by
/// which a later evaluator, starting afresh, takes the second.
class Evaluator {
 public:
  struct Mode {
    const syntax::Stmt* stmt = nullptr;  ///< Gives the format and the overflow check.
    std::size_t splits = limits::statement_splits;
    bool split_extremes = false;  ///< Otherwise abs, min, max and clamp become Max locals.
  };
  /// Calls `body` once for each case. A call is cut short if its case turns out to have no runs.
  static void for_each_case(Writer& writer, const Path& path, Trail trail, const Mode& mode,
                            const std::function<void(Evaluator&)>& body);

  /// The elements, with no rounding.
  std::vector<LinearForm> exact(const syntax::Expr& expr);
  /// `what` names the expression in the error.
  Rational constant(const syntax::Expr& expr, const char* what);
  /// left - right, as a comparison sees it.
  Difference difference(const syntax::Expr& left, const syntax::Expr& right);
  /// The variables from the first up to the second.
  std::pair<Var, Var> locate(const syntax::Target& target);
  /// Stores a value in a summarised array or one of its elements. With none, it stores any value.
  void assign(Summary& summary, const syntax::Target& target, const syntax::Expr* value);
  /// What the variables from `first` on hold once the expression's elements are stored in them.
  std::vector<LinearForm> stored(const syntax::Expr& expr, Var first);
  LinearForm any_value(const syntax::Symbol& symbol, syntax::SiteId site);
  /// Ends the evaluation, and gives the trail to go on with.
  Trail finish();

 private:
  using Script = std::vector<bool>;
  using Values = std::vector<Value>;
  struct NoRuns {};

  Evaluator(Writer& writer, const Path& path, Trail trail, const Mode& mode, Script script,
            std::vector<Script>& later);

  Values evaluate(const syntax::Expr& expr, Calculator& calculator);
  Value scalar(const syntax::Expr& expr, Calculator& calculator);
  Values concatenate(const syntax::Expr& expr, Calculator& calculator);
  Values sum(const syntax::Expr& expr, Calculator& calculator);
  Values multiply(const syntax::Expr& expr, Calculator& calculator);
  Values divide(const syntax::Expr& expr, Calculator& calculator);
  LinearForm modulo(const syntax::Expr& expr);
  Value square_root(const syntax::Expr& expr, Calculator& calculator);
  Value random(const syntax::Expr& expr, Calculator& calculator);
  LinearForm extreme(const syntax::Expr& expr, Calculator& calculator);
  LinearForm larger(const LinearForm& a, const LinearForm& b);
  /// The value that the program computes, even where this stands inside exact arithmetic.
  LinearForm in_statement_format(const syntax::Expr& expr);

  // indices.cpp
  Values read(const syntax::Expr& expr, Calculator& calculator);
  Values read_variable(syntax::SymbolId id, const syntax::Expr* indexing, Calculator& calculator);
  LinearForm index(const syntax::Expr& expr, std::size_t size, std::optional<syntax::CheckId> id,
                   bool is_free);
  LinearForm pinned(LinearForm form);
  bool may_split(std::size_t size, std::size_t longest) const;
  std::size_t split_index(const LinearForm& index, std::size_t size);
  Var element_of(syntax::SymbolId array, const LinearForm& index);
  void require_all(const std::vector<Guard>& guards);

  // functions.cpp
  /// One of the kinds from Pi to Tanh.
  Value curve(const syntax::Expr& expr, Calculator& calculator);
  Value convert(const syntax::Expr& expr, Calculator& calculator);

  // integer_expressions.cpp
  /// The check fails where the value is outside the range, and the case goes on where it is not.
  void require_within(std::optional<syntax::CheckId> id, const LinearForm& value, const Range& range);
  Values fit(const syntax::Expr& expr);
  /// Floor, Ceil, Trunc or Round.
  LinearForm to_integer(const syntax::Expr& expr);
  /// One of the kinds from Quotient to Wrap.
  LinearForm on_integers(const syntax::Expr& expr);
  LinearForm within_bits(LinearForm result, bool is_or, const LinearForm& a, const LinearForm& b);

  // selections.cpp
  Value select(const syntax::Expr& expr, Calculator& calculator);
  /// Whether it holds in this case. These split however many splits have been made.
  bool decide(const syntax::Condition& condition);
  bool decide(const Guard& guard);
  /// Evaluates all that the condition compares, and leaves it undecided.
  void pass_over(const syntax::Condition& condition);

  /// Splits the case in two, and says whether this is the first.
  bool fork();
  /// Assumes one of two guards and says whether it is the first; nothing, once the splits are used up.
  std::optional<bool> either(const Guard& first, const Guard& second);
  void require(const Guard& guard);
  /// The check fails where all of `bad` hold.
  void check(std::optional<syntax::CheckId> id, const std::vector<Guard>& bad);
  /// Says whether the divisor is positive, if the case knows.
  std::optional<bool> check_divisor(const syntax::Expr& expr, const LinearForm& divisor);
  void check_overflow();
  /// An earlier case has made the transitions of all that comes before the script's end.
  bool is_repeating() const { return splits_made_ < script_.size(); }

  Writer& writer_;
  const Path& path_;
  Trail trail_;
  Mode mode_;
  Script script_;
  std::vector<Script>& later_;
  std::size_t splits_made_ = 0;
  std::size_t index_cases_ = 1;
  bool is_in_index_ = false;
  Calculator exact_;
  std::unique_ptr<Calculator> model_;
  Calculator& rounding_ = *model_;
};

}  // namespace ellcone::cfg
