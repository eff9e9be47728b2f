// Exact evaluation of literals and constant expressions, within the limits on size and work.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "syntax/ast.hpp"

namespace ellcone::syntax {

/// A size, an exponent or the like reads a variable.
class ReadsVariable : public InputError {
 public:
  using InputError::InputError;
};

class ConstantEvaluator {
 public:
  using Values = std::vector<Rational>;

  explicit ConstantEvaluator(const std::vector<Symbol>& symbols) : symbols_(symbols) {}

  /// `text` is a NUMBER of the grammar.
  Rational literal(std::string_view text, Position position);
  /// The elements, row by row. Throws InputError, saying that `role` must be constant, if there are none.
  Values require(const Expr& expr, std::string_view role);
  /// Nothing if the scalar is not a rational constant.
  std::optional<Rational> try_scalar(const Expr& expr);
  /// Likewise, for any shape.
  std::optional<Values> try_values(const Expr& expr) { return evaluate(expr); }
  /// As try_scalar, for deciding whether a check is needed: nothing if the value may be another in a
  /// different call of the function, or in a statement that rounds.
  std::optional<Rational> try_fixed(const Expr& expr);
  bool depends_on_call(const Expr& expr) const;
  /// Whether the last evaluation gave nothing because an operation has no value, as `1/0` has none.
  bool met_undefined() const { return undefined_; }
  /// Counts steps against the limit on work.
  void charge(std::size_t steps, Position position);

 private:
  std::optional<Values> evaluate(const Expr& expr);
  std::optional<Values> element(const Expr& expr);
  std::optional<Values> combine(const Expr& expr, std::vector<Values>& operands);
  std::optional<Values> function(const Expr& expr, const Rational& argument);
  std::optional<Values> of_integers(const Expr& expr, const Rational& left, const Rational& right);
  std::optional<bool> truth(const Condition& condition, const Expr& whole);
  std::optional<Values> root(const Expr& expr, const Rational& square);
  Values copy(std::span<const Rational> values, Position position);
  Values sum(const Expr& expr, std::vector<Values>& operands);
  Values product(const Expr& expr, const Values& left, const Values& right);
  Rational raised(const Expr& expr, const Rational& base);
  Rational sum_of_squares(const Expr& expr, const std::vector<Values>& operands);
  /// Charges for an operation on the two numbers.
  void charge(const Rational& left, const Rational& right, Position position);
  static Rational checked(Rational value, Position position);
  std::nullopt_t stop_at(const Expr& expr, bool undefined = false);

  const std::vector<Symbol>& symbols_;
  std::size_t work_ = 0;
  const Expr* obstacle_ = nullptr;  ///< Why the last evaluation gave nothing.
  bool undefined_ = false;
};

}  // namespace ellcone::syntax
