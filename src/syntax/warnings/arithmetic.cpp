// Arithmetic that is exact here, and that C truncates or rounds.
#include <array>
#include <charconv>
#include <random>
#include <set>

#include "syntax/hints.hpp"
#include "syntax/integers.hpp"
#include "syntax/shape.hpp"
#include "syntax/warnings/comparisons.hpp"
#include "syntax/warnings/kinds.hpp"

namespace ellcone::syntax {
namespace {

/// The shortest decimal that names the nearest double.
std::string shortest_text(const Rational& value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), to_double(value)).ptr};
}

class ArithmeticReview {
 public:
  ArithmeticReview(const Program& program, const Residue& residue, std::span<const CheckReport> checks,
                   Warnings& warnings)
      : symbols_(program.symbols),
        residue_(residue),
        checks_(checks),
        warnings_(warnings),
        evaluator_(program, residue) {}

  void review(const Stmt& stmt) {
    for (const Stmt& inner : stmt.body) review(inner);
    const std::vector<const Expr*> parts = expressions_of(stmt);
    if (has_exact_reals(stmt, parts)) return;
    for (const Expr* part : parts) note_constants(*part, stmt.format);
    // Rounding is beside the point until the operators mean the same.
    if (std::ranges::any_of(parts, [&](const Expr* part) { return warn_of_operator(*part); })) return;
    if (stmt.kind == Stmt::Kind::Assert) {
      review_assertion(stmt);
    } else if (stmt.kind == Stmt::Kind::Assume) {
      review_assumption(stmt.condition);
    } else if (stmt.format == Type::Real) {
      review_branch(stmt.condition);
      const auto review_selection = [&](const Expr& part) {
        for (const Condition& condition : part.condition) review_branch(condition);
        return false;
      };
      for (const Expr* part : parts) find_part(*part, review_selection);
    }
    for (std::size_t k = 0; stmt.kind == Stmt::Kind::Assign && k < stmt.targets.size(); ++k) {
      const bool rounds = stmt.format != Type::Real && find_part(stmt.values[k], rounds_operand) != nullptr;
      if (symbols_[stmt.targets[k].symbol].type == Type::Int && !rounds) review_integer(stmt.values[k]);
    }
  }

  void review_folded() {
    for (const Expr& expr : residue_.folded) {
      note_constants(expr, Type::Real);
      if (!warn_of_operator(expr)) review_integer(expr);
    }
  }

  /// Only those that the code reviewed so far uses, the latest first since it may use earlier ones.
  void review_constants() {
    while (!constant_uses_.empty()) {
      const auto [symbol, formats] = *constant_uses_.rbegin();
      constant_uses_.erase(symbol);
      const Expr& initialiser = residue_.initialisers.at(symbol);
      note_constants(initialiser, Type::Real);
      if (warn_of_operator(initialiser)) continue;
      for (const Type format : formats) {
        if (is_floating(format)) review_constant(symbol, format);
      }
    }
  }

 private:
  void warn(const char* code, Position position, std::string cause, std::string remedy) {
    warnings_.push_back({Severity::Warning, position, std::move(cause), std::move(remedy), code});
  }

  /// Such a statement has no counterpart in C.
  bool has_exact_reals(const Stmt& stmt, std::span<const Expr* const> parts) const {
    const auto is_real = [&](SymbolId id) {
      return symbols_[id].kind == Symbol::Kind::Variable && symbols_[id].type == Type::Real;
    };
    const auto names_real = [&](const Expr& part) {
      return part.kind == Expr::Kind::Name && is_real(part.symbol);
    };
    return stmt.format == Type::Real && (std::ranges::any_of(stmt.targets, is_real, &Target::symbol) ||
                                         std::ranges::any_of(parts, [&](const Expr* part) {
                                           return find_part(*part, names_real) != nullptr;
                                         }));
  }

  void note_constants(const Expr& expr, Type format) {
    find_part(expr, [&](const Expr& part) {
      if (part.kind == Expr::Kind::Name && symbols_[part.symbol].kind == Symbol::Kind::Constant)
        constant_uses_[part.symbol].insert(format);
      return false;
    });
  }

  /// `i*(i + 1)/2` leaves no remainder. Trying values tells such a quotient from the others.
  bool may_leave_remainder(const Expr& quotient) {
    constexpr int trials = 24;
    for (int trial = 0; trial < trials; ++trial) {
      std::map<std::pair<SymbolId, std::size_t>, unsigned long> values;
      const Reading reading = evaluator_.read(quotient, [&](SymbolId symbol, std::size_t element) {
        return Rational(values.try_emplace({symbol, element}, random_() % 1000 + 1).first->second);
      });
      if (!reading.values || !is_integer(reading.values->exact)) return true;
      if (values.empty()) break;
    }
    return false;
  }

  /// Finds the first `/` or `^` that means something else between integers. Returns the type of `expr` in C.
  Type find_integer_operator(const Expr& expr, const Expr*& found) {
    std::vector<const Expr*> sides;
    for (const Condition& condition : expr.condition) collect_expressions(condition, sides);
    for (const Expr* side : sides) find_integer_operator(*side, found);
    // Whoever writes `floor(i/2)` wants the exact quotient.
    if (makes_whole(expr.kind)) return c_type(expr, Type::Int, symbols_);
    Type operands = Type::Int;
    for (const Expr& operand : expr.operands) {
      const Type type = find_integer_operator(operand, found);
      if (expr.kind != Expr::Kind::Index || &operand == expr.operands.data())
        operands = common_type(operands, type);
    }
    if (found == nullptr && operands == Type::Int && expr.dimensions.empty() &&
        (expr.kind == Expr::Kind::Power || (expr.kind == Expr::Kind::Divide && may_leave_remainder(expr)))) {
      found = &expr;
    }
    return c_type(expr, operands, symbols_);
  }

  bool warn_of_operator(const Expr& expr) {
    const Expr* found = nullptr;
    find_integer_operator(expr, found);
    if (found == nullptr) return false;
    if (found->kind == Expr::Kind::Power) {
      warn("integer-power", found->position,
           "'^' is a power here, but between integers it is exclusive or in C",
           "for a power, write out the product or give the base a decimal point, as in '2.0^10'; C's is "
           "'xor(a, b)'");
      return true;
    }
    std::string cause = "'/' is exact here, but between integers C drops the remainder";
    if (const Reading reading = evaluator_.read(*found); reading.values) {
      const Rational& value = reading.values->exact;
      cause += ", and gets " + Integer(value).get_str() + " for " + to_text(value);
    }
    warn("integer-division", found->position, std::move(cause),
         "write '1.0*a/b' or '1.0/8' for the exact quotient, or 'div(a, b)' for C's");
    return true;
  }

  void review_branch(const Condition& condition) {
    const Condition* fragile = fragile_comparison(condition, true, evaluator_);
    if (fragile == nullptr) fragile = fragile_comparison(condition, false, evaluator_);
    if (fragile == nullptr) return;
    warn("exact-condition", fragile->position,
         "this condition has no float or double variable, so it is exact here; C rounds it, and may branch "
         "the "
         "other way",
         "compare integers, or store one side in a 'double' first");
  }

  /// Keeping a run that C drops does no harm to a proof.
  void review_assumption(const Condition& condition) {
    if (const Condition* fragile = fragile_comparison(condition, false, evaluator_)) {
      warn("exact-assumption", fragile->position,
           "an assumption is exact here, so this one may drop a run that passes it when rounded as in C",
           comparison_remedy);
    }
  }

  void review_assertion(const Stmt& stmt) {
    const std::optional<Counterexample>& counterexample = checks_[stmt.check].counterexample;
    if (!counterexample) {
      if (const Condition* fragile = fragile_comparison(stmt.condition, true, evaluator_)) {
        warn("exact-assertion", fragile->position,
             "an assertion is exact here, so this one may hold and yet fail when rounded as in C",
             comparison_remedy);
      }
      return;
    }
    const std::map<std::string, double> state(counterexample->state.begin(), counterexample->state.end());
    const auto value_of = [&](SymbolId id, std::size_t element) -> std::optional<Rational> {
      const Symbol& symbol = symbols_[id];
      const auto entry =
          state.find(symbol.name + (symbol.dimensions.empty() ? "" : "[" + std::to_string(element) + "]"));
      // The state is in doubles, which hold neither a long integer nor a picked tenth.
      if (entry == state.end() || symbol.type == Type::Real ||
          (symbol.type == Type::Int && std::abs(entry->second) >= 0x1p53)) {
        return std::nullopt;
      }
      return Rational(entry->second);
    };
    if (outcome_in_c(stmt.condition, value_of, evaluator_).value_or(false)) {
      warn("exact-assertion", stmt.condition.position,
           "an assertion is exact here; rounded as in C, this one holds for the counterexample's values",
           comparison_remedy);
    }
  }

  void review_integer(const Expr& expr) {
    for (std::size_t k = 0; k < element_count(expr.dimensions); ++k) {
      const Reading reading = evaluator_.read(expr, {}, k);
      if (reading.roundings == Roundings::None) continue;
      std::string cause = "this integer is computed exactly here, but in floating point in C";
      if (reading.values) {
        const Integer truncated(reading.values->in_c);
        if (truncated == reading.values->exact) continue;
        cause += ", which gets " + truncated.get_str() + " for " + to_text(reading.values->exact);
      } else if (reading.type == Type::Double && !has_rounded_constant(expr)) {
        continue;  // Doubles hold all integers of ordinary size, such as `1e6*i`.
      }
      warn("exact-integer", expr.position, std::move(cause), "compute it from integers alone");
      return;
    }
  }

  bool has_rounded_constant(const Expr& expr) {
    const auto is_rounded = [&](const Expr& part) {
      return part.operands.empty() && evaluator_.read(part).roundings != Roundings::None;
    };
    return find_part(expr, is_rounded) != nullptr;
  }

  /// Here a statement rounds the exact value once. C has rounded each operation of the initialiser before.
  void review_constant(SymbolId id, Type format) {
    for (const Reading& element : evaluator_.constant(id)) {
      if (!element.values) continue;
      const std::optional<Rational> here = converted(element.values->exact, format);
      const std::optional<Rational> in_c = converted(element.values->in_c, format);
      // Rounding to a wider format first is among the meanings of a statement.
      if (!here || !in_c || *here == *in_c ||
          element.values->in_c == converted(element.values->exact, Type::Double))
        continue;
      warn("exact-constant", symbols_[id].position,
           in_quotes(symbols_[id].name) + " is computed exactly here, but C rounds each step, and gets " +
               shortest_text(*in_c) + " for " + shortest_text(*here),
           "write its value as one number, or declare it as a 'float' or 'double' variable");
      return;
    }
  }

  static constexpr const char* comparison_remedy =
      "store each side in a 'float' or 'double' first, or compare a variable with a binary fraction such as "
      "0.125";

  const std::vector<Symbol>& symbols_;
  const Residue& residue_;
  std::span<const CheckReport> checks_;
  Warnings& warnings_;
  TwoWayEvaluator evaluator_;
  std::mt19937 random_;
  /// The formats of the statements that use each constant.
  std::map<SymbolId, std::set<Type>> constant_uses_;
};

}  // namespace

void warn_of_arithmetic(const Program& program, const Residue& residue, std::span<const CheckReport> checks,
                        Warnings& warnings) {
  ArithmeticReview review(program, residue, checks, warnings);
  review.review(program.body);
  review.review_folded();
  review.review_constants();
}

}  // namespace ellcone::syntax
