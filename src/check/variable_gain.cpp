#include "check/variable_gain.hpp"

#include <algorithm>

#include "check/enclosure.hpp"
#include "refinement/polynomial.hpp"

namespace ellcone::check {
namespace {

using refinement::Monomial;
using refinement::Polynomial;

/// How often each factor occurs.
std::map<Var, unsigned> exponents_of(const Monomial& monomial) {
  std::map<Var, unsigned> exponents;
  for (const Var var : monomial) ++exponents[var];
  return exponents;
}

Monomial divided_by(const Monomial& monomial, const Monomial& divisor) {
  Monomial quotient;
  std::ranges::set_difference(monomial, divisor, std::back_inserter(quotient));
  return quotient;
}

class GainChecker {
 public:
  GainChecker(const Transition& transition, Work& work) : transition_(transition), work_(work) {
    const std::vector<cfg::Local>& locals = transition.original().locals;
    work.charge(locals.size() * locals.size(), 10);
    for (Var cosine = 0; cosine < locals.size(); ++cosine) {
      if (locals[cosine].kind != cfg::Local::Kind::Cos) continue;
      const auto sine = std::ranges::find_if(locals, [&](const cfg::Local& local) {
        return local.kind == cfg::Local::Kind::Sin && local.arguments == locals[cosine].arguments;
      });
      if (sine != locals.end())
        sines_[cfg::first_local + cosine] = cfg::first_local + static_cast<Var>(sine - locals.begin());
    }
  }

  void check(const proof::ConeClaim& cone, const SparseMatrix& target, const proof::VariableGain& use) {
    const std::vector<std::vector<Polynomial>> columns = columns_of(use.rows, cone.variables);
    for (Index i = 0; i < columns.size(); ++i) {
      Range others = Range::point(0);
      Polynomial diagonal;
      for (Index j = 0; j < columns.size(); ++j) {
        Polynomial entry;
        add_reduced(entry, {}, use.gain * use.gain * cone.shape->matrix[i][j]);
        for (Index row = 0; row < target.size(); ++row) {
          for (const auto& [other, weight] : target[row]) {
            const auto part = refinement::product(columns[i][row], columns[j][other], meter_);
            require(part.has_value(), "its polynomials are too large");
            for (const auto& [monomial, value] : *part) add_reduced(entry, monomial, -weight * value);
          }
        }
        if (i == j) diagonal = entry;
        if (i != j) others = others + Range{Rational(0), range_of(entry).magnitude()};
      }
      require(others.high && (range_of(diagonal).low >= others.high ||
                              (others.high == 0 && range_of(without_squares(diagonal)).low >= 0)),
              "it is too small: gain^2 Q_cone - K' Q K is not diagonally dominant");
    }
    work_.charge(meter_.spent(), 200);
  }

 private:
  /// The columns of K, where the rows are K times the variables.
  std::vector<std::vector<Polynomial>> columns_of(const std::vector<LinearForm>& rows,
                                                  const std::vector<Var>& variables) {
    const refinement::Expansion expansion(transition_.original(), meter_);
    std::vector columns(variables.size(), std::vector<Polynomial>(rows.size()));
    for (std::size_t row = 0; row < rows.size(); ++row) {
      transition_.require_known(rows[row].terms);
      for (const auto& [monomial, value] : expansion.of(rows[row])) {
        const auto factor = std::ranges::find_first_of(monomial, variables);
        require(factor != monomial.end(), "a row has a term without any of the cone's variables");
        columns[place_of(variables, *factor).value()][row][divided_by(monomial, {*factor})] = value;
      }
    }
    return columns;
  }

  /// Adds a term, with 1 - sin^2 for each cos^2.
  void add_reduced(Polynomial& sum, const Monomial& monomial, const Rational& value) {
    for (const auto& [var, exponent] : exponents_of(monomial)) {
      if (exponent < 2 || !sines_.contains(var)) continue;
      Monomial rest = divided_by(monomial, {var, var});
      add_reduced(sum, rest, value);
      rest.insert(rest.end(), 2, sines_.at(var));
      std::ranges::sort(rest);
      return add_reduced(sum, rest, -value);
    }
    refinement::add_scaled(sum, {{monomial, value}}, 1, meter_);
  }

  /// Divided by the greatest square of a monomial that divides each term, which keeps its sign.
  static Polynomial without_squares(const Polynomial& polynomial) {
    if (polynomial.empty()) return {};
    Monomial square;
    for (auto [var, exponent] : exponents_of(polynomial.begin()->first)) {
      for (const auto& term : polynomial) exponent = std::min(exponent, exponents_of(term.first)[var]);
      square.insert(square.end(), exponent - exponent % 2, var);
    }
    Polynomial quotient;
    for (const auto& [monomial, value] : polynomial) quotient[divided_by(monomial, square)] = value;
    return quotient;
  }

  Range range_of(Var var) const {
    const LinearForm value = transition_.rewritten(LinearForm::variable(var));
    Range range = Range::point(value.constant);
    for (const auto& [part, weight] : value.terms) {
      range = range + weight * transition_.range(part);
      work_.charge_fractions(4, words(range));
    }
    if (cfg::is_local(var)) range = meet(range, transition_.original().locals[var - cfg::first_local].range);
    return range;
  }

  Range range_of(const Polynomial& polynomial) const {
    Range sum = Range::point(0);
    for (const auto& [monomial, value] : polynomial) {
      Range term = Range::point(value);
      for (const auto& [var, exponent] : exponents_of(monomial))
        term = term *
               enclose({.kind = cfg::Local::Kind::Power, .exponent = exponent}, {}, {range_of(var)}, work_);
      sum = sum + term;
      work_.charge_fractions(10 * (1 + monomial.size()), words(sum) + words(term));
    }
    return sum;
  }

  const Transition& transition_;
  Work& work_;
  refinement::Meter meter_{0};
  std::map<Var, Var> sines_;  ///< For a cosine, the sine of the same argument.
};

}  // namespace

void check_variable_gain(const Transition& transition, const proof::ConeClaim& cone,
                         const SparseMatrix& target, const proof::VariableGain& use, Work& work) {
  require(use.gain >= 0, "it is negative");
  require(use.rows.size() == target.size() &&
              std::max(target.size(), cone.variables.size()) <= proof::VariableGain::most_rows,
          "it has the wrong number of rows, or too many");
  for (const LinearForm& centre : cone.centre)
    require(centre == LinearForm{}, "the cone's centre is not zero");
  try {
    GainChecker(transition, work).check(cone, target, use);
  } catch (const refinement::BadMove&) {
    throw Refusal("its polynomials are too large");
  }
}

}  // namespace ellcone::check
