#include "certify/variable_gain.hpp"

#include <algorithm>

#include "certify/enclosure.hpp"

namespace ellcone::certify {
namespace {

using refinement::Meter;
using refinement::Monomial;
using refinement::Polynomial;

/// Without `count` of the factor, which it has.
Monomial without(Monomial monomial, Var factor, std::ptrdiff_t count) {
  const auto first = std::ranges::find(monomial, factor);
  monomial.erase(first, first + count);
  return monomial;
}

/// Each monomial goes to the column of its first factor among the variables. Nothing if one has none.
std::optional<std::vector<Polynomial>> by_columns(const Polynomial& row, const std::vector<Var>& variables) {
  std::vector<Polynomial> columns(variables.size());
  for (const auto& [monomial, coefficient] : row) {
    const auto found = std::ranges::find_first_of(variables, monomial);
    if (found == variables.end()) return std::nullopt;
    columns[found - variables.begin()][without(monomial, *found, 1)] = coefficient;
  }
  return columns;
}

/// Puts 1 - sine^2 for each cosine^2.
void drop_squared_cosines(Polynomial& polynomial, Var sine, Var cosine, Meter& meter) {
  const auto has_square = [&](const auto& term) { return std::ranges::count(term.first, cosine) > 1; };
  for (auto term = polynomial.begin();
       (term = std::ranges::find_if(polynomial, has_square)) != polynomial.end();) {
    const Monomial rest = without(term->first, cosine, 2);
    const Rational coefficient = term->second;
    polynomial.erase(term);
    Monomial with_sines = rest;
    with_sines.insert(std::ranges::lower_bound(with_sines, sine), 2, sine);
    refinement::add_scaled(polynomial, {{rest, 1}, {with_sines, -1}}, coefficient, meter);
    meter.spend(polynomial.size());
  }
}

/// The pairs of a sine and a cosine with the same argument.
std::vector<std::pair<Var, Var>> circles_of(const std::vector<cfg::Local>& locals) {
  std::vector<std::pair<Var, Var>> pairs;
  for (Var sine = 0; sine < locals.size(); ++sine) {
    for (Var cosine = 0; locals[sine].kind == cfg::Local::Kind::Sin && cosine < locals.size(); ++cosine) {
      if (locals[cosine].kind == cfg::Local::Kind::Cos && locals[cosine].arguments == locals[sine].arguments)
        pairs.emplace_back(cfg::first_local + sine, cfg::first_local + cosine);
    }
  }
  return pairs;
}

/// By the transition's ranges, and a local's own.
Range factor_range(const TransitionContext& context, Var var) {
  const LinearForm value = context.transition().rewritten(LinearForm::variable(var));
  Range range = Range::point(value.constant);
  for (const auto& [part, coefficient] : value.terms) range = range + coefficient * context.range(part);
  return cfg::is_local(var) ? meet(range, context.transition().original->locals[var - cfg::first_local].range)
                            : range;
}

}  // namespace

std::optional<Stretch> Stretch::of(const TransitionContext& context, const std::vector<LinearForm>& rows,
                                   const std::vector<Var>& variables, const SparseMatrix& target) try {
  if (std::max(rows.size(), variables.size()) > proof::VariableGain::most_rows ||
      rows.size() != target.size())
    return std::nullopt;
  const cfg::Transition& transition = *context.transition().original;
  Meter meter(0);
  const refinement::Expansion expansion(transition, meter);
  std::vector<std::vector<Polynomial>> map;
  for (const LinearForm& row : rows) {
    auto columns = by_columns(expansion.of(row), variables);
    if (!columns) return std::nullopt;
    map.push_back(std::move(*columns));
  }
  const std::vector<std::pair<Var, Var>> circles = circles_of(transition.locals);
  Stretch stretch;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    stretch.entries_.emplace_back(variables.size());
    for (std::size_t j = 0; j < variables.size(); ++j) {
      Polynomial& entry = stretch.entries_[i][j];
      for (std::size_t row = 0; row < rows.size(); ++row) {
        for (const auto& [other, weight] : target[row]) {
          const std::optional<Polynomial> part = refinement::product(map[row][i], map.at(other)[j], meter);
          if (!part) return std::nullopt;
          refinement::add_scaled(entry, *part, weight, meter);
        }
      }
      for (const auto& [sine, cosine] : circles) drop_squared_cosines(entry, sine, cosine, meter);
      for (const auto& term : entry) {
        for (const Var var : term.first) {
          if (!stretch.ranges_.contains(var)) stretch.ranges_[var] = factor_range(context, var);
        }
      }
    }
  }
  return stretch;
} catch (const refinement::BadMove&) {
  return std::nullopt;  // it passes the limit on work
}

Range Stretch::range_of(const Polynomial& polynomial) const {
  Range sum = Range::point(0);
  for (const auto& [monomial, coefficient] : polynomial) {
    Range term = Range::point(coefficient);
    for (auto factor = monomial.begin(); factor != monomial.end();) {
      const auto exponent = static_cast<unsigned>(std::ranges::count(monomial, *factor));
      term =
          term * enclose({.kind = cfg::Local::Kind::Power, .exponent = exponent}, {}, {ranges_.at(*factor)});
      factor += exponent;
    }
    sum = sum + term;
  }
  return sum;
}

/// A square that divides every term cannot change the sign, so it is taken out where that shows more.
Limit Stretch::floor_under(const Polynomial& polynomial) const {
  Limit least = range_of(polynomial).low;
  if (least >= 0) return least;
  Polynomial rest = polynomial;
  for (const Var var : polynomial.begin()->first) {
    const auto has_square = [&](const auto& term) { return std::ranges::count(term.first, var) > 1; };
    if (!std::ranges::all_of(rest, has_square)) continue;
    Polynomial divided;
    for (const auto& [monomial, coefficient] : rest) divided[without(monomial, var, 2)] = coefficient;
    rest = std::move(divided);
  }
  return range_of(rest).low >= 0 ? Rational(0) : least;
}

/// A symmetric matrix is semidefinite if it is diagonally dominant.
bool Stretch::is_within(const SparseMatrix& source, const Rational& gain) const {
  for (Index i = 0; i < entries_.size(); ++i) {
    Rational excess;
    for (Index j = 0; j < entries_.size(); ++j) {
      Polynomial entry;
      for (const auto& [monomial, coefficient] : entries_[i][j]) entry[monomial] = -coefficient;
      if ((entry[{}] += gain * gain * source.at(i)[j]) == 0) entry.erase(Monomial{});
      const Limit part = i == j ? floor_under(entry) : range_of(entry).magnitude();
      if (!part) return false;
      excess += i == j ? *part : Rational(-*part);
    }
    if (excess < 0) return false;
  }
  return true;
}

bool checks_variable_gain(const TransitionContext& context, const proof::ConeClaim& cone,
                          const SparseMatrix& target, const proof::VariableGain& use) {
  const auto is_origin = [](const LinearForm& centre) { return centre == LinearForm{}; };
  const auto is_known = [&](const LinearForm& row) {
    return row.is_constant() ||
           row.terms.back().index < cfg::first_local + context.transition().locals.size();
  };
  if (cone.location != context.transition().from || use.gain < 0 ||
      !std::ranges::all_of(cone.centre, is_origin) || !std::ranges::all_of(use.rows, is_known))
    return false;
  const std::optional<Stretch> stretch = Stretch::of(context, use.rows, cone.variables, target);
  return stretch && stretch->is_within(cone.shape->matrix, use.gain);
}

}  // namespace ellcone::certify
