// The values of expressions and conditions in one state.
#pragma once

#include <array>
#include <map>
#include <span>
#include <unordered_map>

#include "run/history.hpp"
#include "syntax/c_types.hpp"

namespace ellcone::run {

/// Whether it makes a choice or has a safety check.
bool has_effects(const syntax::Expr& expr);
bool chooses_or_checks(const syntax::Condition& condition);

class Evaluator {
 public:
  using Type = syntax::Type;
  using Values = std::span<const Number>;

  Evaluator(const syntax::Program& program, const State& state, Calculator& calculator, History& history,
            const Settings& settings)
      : program_(program),
        state_(state),
        calculator_(calculator),
        history_(history),
        gauge_(settings.gauge),
        as_in_c_(settings.intermediates == Intermediates::AsInC) {}

  /// Literals and operations are rounded in `format`, or under AsInC, in their own types where C gives them
  /// one. The result lasts until release() or a change of state.
  Values evaluate(const syntax::Expr& expr, Type format);
  /// Where to round a value that has `type` in C, within an expression or statement that rounds in `format`.
  Type format_for(Type type, Type format) const {
    return as_in_c_ && format != Type::Real && syntax::is_floating(type) ? type : format;
  }
  /// What follows belongs to a statement whose narrowest format is `declared`, and that rounds in `format`.
  void begin_statement(Type declared, Type format) {
    may_round_wider_ = as_in_c_ && declared == Type::Float;
    statement_format_ = format;
    release();
  }
  void gauge(const void* place, const Number& left, const Number& right) const {
    if (gauge_ != nullptr) gauge_->read(place, left.to_double(), right.to_double());
  }
  void release() { used_ = 0; }
  /// Halts where it cannot tell, unless `may_be_undecided`.
  Truth test(const syntax::Condition& condition, Type format, bool may_be_undecided = false);
  /// Unless it is below `size`, the check fails; without one, this throws InputError. `place` is for the
  /// gauge.
  std::size_t index(const syntax::Expr& expr, std::size_t size, std::optional<syntax::CheckId> check,
                    const void* place);

  /// One of 0 .. count - 1.
  std::size_t choose_branch(syntax::SiteId site, std::size_t count);
  void choose_between(Number& out, syntax::SiteId site, const syntax::Expr& low, const syntax::Expr& high,
                      bool integer);
  void choose_any(Number& out, syntax::SiteId site, const syntax::Symbol& symbol);

  /// Records it and ends the run. An absent check is one that the parser found safe.
  [[noreturn]] void fail(std::optional<syntax::CheckId> check);

 private:
  /// Real where format_for() has no use for it.
  Type type_in_c(const syntax::Expr& expr, Type format);
  Values evaluate_in(const syntax::Expr& expr, Type format);
  /// Tells the history if these values, rounded in `format`, would be others in the statement's own.
  void note_rounding(Values values, Type format);
  std::span<Number> temporary(std::size_t size);
  const Number& scalar(const syntax::Expr& expr, Type format) { return evaluate(expr, format).front(); }
  const Number& literal(const syntax::Expr& expr, Type format);
  Values converted(Values integers, Type format);
  bool names_constant(const syntax::Expr& expr) const;
  const ScaledVector* dense_row(Values row);
  Values stored(const syntax::Expr& expr, Type format);
  Values locate(const syntax::Expr& expr, Type format);
  void compute(std::span<Number> out, const syntax::Expr& expr, Type format);
  void sum(std::span<Number> out, const syntax::Expr& expr, Type format);
  void product(std::span<Number> out, const syntax::Expr& expr, Type format);
  void quotient(std::span<Number> out, const syntax::Expr& expr, Type format);
  void extreme(Number& out, const syntax::Expr& expr, Type format);
  void norm(Number& out, const syntax::Expr& expr, Type format);
  void apply(Number& value, const syntax::Expr& expr, Type format);
  void tangent(Number& value, const syntax::Expr& expr);
  void convert(Number& value, const syntax::Expr& expr);
  void combine_integers(Number& out, const syntax::Expr& expr);
  void fit(std::span<Number> out, const syntax::Expr& expr);
  /// The operand of `floor` and its kin.
  const Number& rounded_operand(const syntax::Expr& expr);
  /// The safety check of `expr`: that `value` compares with zero in this way.
  void require(const syntax::Expr& expr, const Number& value, syntax::Comparison comparison);
  const Rational& choose(syntax::SiteId site, bool integer);

  const syntax::Program& program_;
  const State& state_;
  Calculator& calculator_;
  History& history_;
  Gauge* gauge_;
  bool as_in_c_;
  bool may_round_wider_ = false;
  Type statement_format_ = Type::Real;
  std::unordered_map<const syntax::Expr*, Type> types_in_c_;
  /// A stack of buffers. Growing it moves no number, so results stay where they are.
  std::vector<std::vector<Number>> temporaries_;
  std::size_t used_ = 0;
  /// Literals and elements of constants, by format and then by address.
  std::array<std::unordered_map<const void*, Number>, 4> constants_;
  /// Rows of constant matrices, by address.
  std::unordered_map<const Number*, std::optional<ScaledVector>> dense_rows_;
  /// The lowest and highest values of the sized types, by bits and sign.
  std::map<std::pair<unsigned, bool>, std::pair<Number, Number>> ends_;
  ScaledVector scaled_;
  Request request_;
};

}  // namespace ellcone::run
