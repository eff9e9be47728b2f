#include "check/slopes.hpp"

#include <set>

#include "check/curves.hpp"
#include "check/enclosure.hpp"
#include "check/matrices.hpp"

namespace ellcone::check {
namespace {

using TermKind = cfg::Local::Kind;

/// To 60 bits or so. Nothing beyond the range of doubles is kept, so that numbers stay short.
Limit short_above(const Limit& end) {
  constexpr long precision = 60;
  constexpr long most_exponent = 1100;
  if (!end || words(*end) <= 2) return end;
  const long exponent = static_cast<long>(mpz_sizeinbase(end->get_num_mpz_t(), 2)) -
                        static_cast<long>(mpz_sizeinbase(end->get_den_mpz_t(), 2));
  if (exponent > most_exponent) return *end > 0 ? Limit() : Limit(shifted(-1, most_exponent));
  const long unit = std::max(exponent, -most_exponent) - precision;
  return shifted(ceil_of(shifted(*end, -unit)), unit);
}

Range opposite(const Range& range) {
  return {range.high ? Limit(-*range.high) : Limit(), range.low ? Limit(-*range.low) : Limit()};
}

Range short_round(const Range& range) {
  const Limit low = short_above(range.low ? Limit(-*range.low) : Limit());
  return {low ? Limit(-*low) : Limit(), short_above(range.high)};
}

/// The intersection, or the first if that is empty.
Range narrower(const Range& first, const Range& second) {
  Range both = meet(first, second);
  return both.empty() ? first : both;
}

/// The range of one operation. An empty one says nothing here.
Range image_of(const cfg::Local& operation, const std::vector<Range>& arguments, Work& work) {
  return narrower({}, enclose(operation, {}, arguments, work));
}

Range reciprocal_of(const Range& range) {
  if (range.contains(Rational(0))) return {};
  return {range.high ? Rational(1 / *range.high) : 0, range.low ? Rational(1 / *range.low) : 0};
}

/// The value's slopes gain factor * those of `inner`.
CentredForm chain(CentredForm value, const Range& factor, const CentredForm& inner) {
  for (const auto& [axis, slope] : inner.slopes) {
    const auto [found, is_new] = value.slopes.try_emplace(axis, factor * slope);
    if (!is_new) found->second = found->second + factor * slope;
  }
  return value;
}

/// ab - cd = (a - c) (b + d) / 2 + (b - d) (a + c) / 2
CentredForm times(const CentredForm& a, const CentredForm& b) {
  const Rational half(1, 2);
  return chain(chain({a.range * b.range, a.central * b.central}, half * (b.range + b.central), a),
               half * (a.range + a.central), b);
}

/// With q = c / d, a / b - q = ((a - c) - q (b - d)) / b.
CentredForm divided(const CentredForm& a, const CentredForm& b) {
  if (b.range.contains(Rational(0))) return {};
  const Range scale = reciprocal_of(b.range);
  if (b.central.contains(Rational(0))) return {a.range * scale, {}};
  const Range q = a.central * reciprocal_of(b.central);
  return chain({a.range * scale, q}, scale, chain(a, opposite(q), b));
}

CentredForm to_power(const CentredForm& a, unsigned n, Work& work) {
  const auto raise = [&](const Range& base, unsigned exponent) {
    return image_of({.kind = TermKind::Power, .exponent = exponent}, {base}, work);
  };
  if (n == 0) return {Range::point(1), Range::point(1)};
  const Range slope = n == 2 ? a.range + a.central : Rational(n) * raise(hull(a.range, a.central), n - 1);
  return chain({raise(a.range, n), raise(a.central, n)}, slope, a);
}

/// sqrt(a) - sqrt(c) = (a - c) / (sqrt(a) + sqrt(c)), or a share of that if one of them is negative.
CentredForm root_of(const CentredForm& a, Work& work) {
  const cfg::Local root{.kind = TermKind::Sqrt};
  const CentredForm value{image_of(root, {a.range}, work), image_of(root, {a.central}, work)};
  const Range slope = reciprocal_of(value.range + value.central);
  return chain(value, hull(a.range, a.central).low >= 0 ? slope : hull(slope, Range::point(0)), a);
}

/// By the mean value theorem, where the function is defined between the value and the central one.
CentredForm curve_of(TermKind kind, const CentredForm& a, Work& work) {
  const Range between = hull(a.range, a.central);
  const Range values = curve_image(kind, between, work);
  const Range range = between == a.range ? values : curve_image(kind, a.range, work);
  if (values == Range{}) return {range, {}};
  return chain({range, curve_image(kind, a.central, work)}, first_derivative(kind, between, values, work), a);
}

/// The maximum changes by something between the changes of its arguments.
CentredForm larger_of(CentredForm a, CentredForm b, Work& work) {
  if (b.range.high && a.range.low >= b.range.high) return a;
  if (a.range.high && b.range.low >= a.range.high) return b;
  const cfg::Local max{.kind = TermKind::Max};
  CentredForm value{image_of(max, {a.range, b.range}, work), image_of(max, {a.central, b.central}, work)};
  for (const auto& entry : a.slopes) b.slopes.try_emplace(entry.first, Range::point(0));
  for (const auto& [axis, slope] : b.slopes)
    value.slopes[axis] = hull(slope, a.slopes.try_emplace(axis, Range::point(0)).first->second);
  return value;
}

}  // namespace

void Centred::set_root(Var var, const Range& range) {
  work_.charge_fractions(4, words(range));
  values_[var] = {short_round(range), short_round(range)};
}

void Centred::set_axis(Var var, const Range& range, const Rational& centre) {
  work_.charge_fractions(4, words(range));
  const auto axis = static_cast<Index>(offsets_.size());
  values_[var] = {short_round(range), Range::point(centre), {{axis, Range::point(1)}}};
  offsets_.push_back(short_round(range + Range::point(-centre)));
}

CentredForm Centred::evaluate(const LinearForm& form) {
  // A local reads only earlier ones, so the missing ones are found from the last, and evaluated from the
  // first.
  std::set<Var, std::greater<>> missing;
  const auto note = [&](const LinearForm& reader) {
    work_.charge(1 + reader.terms.size(), 100);
    for (const Entry& term : reader.terms) {
      if (cfg::is_local(term.index) && !values_.contains(term.index)) missing.insert(term.index);
    }
  };
  note(form);
  for (const Var var : missing) {
    for (const LinearForm& argument : transition_.locals.at(var - cfg::first_local).arguments) note(argument);
  }
  for (auto var = missing.rbegin(); var != missing.rend(); ++var) {
    const cfg::Local& local = transition_.locals[*var - cfg::first_local];
    CentredForm value = value_of(local);
    settle(value);
    value.range = narrower(value.range, local.range);
    values_[*var] = std::move(value);
  }
  return sum_of(form);
}

void Centred::add(CentredForm& sum, const Rational& weight, const CentredForm& value) const {
  work_.charge_fractions(4, words(weight) + (words(sum.range) + words(sum.central)) / 4 + 2);
  sum.range = sum.range + weight * value.range;
  sum.central = sum.central + weight * value.central;
  for (const auto& [axis, slope] : value.slopes) {
    Range& total = sum.slopes.try_emplace(axis, Range::point(0)).first->second;
    work_.charge_fractions(2, words(weight) + words(total) / 2 + 2);
    total = total + weight * slope;
  }
}

void Centred::settle(CentredForm& value) const {
  // The products that made the value, and those below, are of numbers that have been shortened.
  work_.charge_fractions(4, (words(value.range) + words(value.central)) / 4);
  work_.charge_fractions(10 * (2 + value.slopes.size()), 4);
  value.central = short_round(value.central);
  Range by_slopes = value.central;
  for (auto& [axis, slope] : value.slopes) {
    slope = short_round(slope);
    by_slopes = by_slopes + slope * offsets_[axis];
  }
  value.range = short_round(narrower(value.range, by_slopes));
}

CentredForm Centred::sum_of(const LinearForm& form) const {
  CentredForm sum{Range::point(form.constant), Range::point(form.constant)};
  for (const auto& [var, coefficient] : form.terms) {
    const auto found = values_.find(var);
    if (found == values_.end()) return {};
    add(sum, coefficient, found->second);
  }
  if (form.terms.size() > 1) settle(sum);
  return sum;
}

CentredForm Centred::value_of(const cfg::Local& local) const {
  std::vector<CentredForm> arguments;
  for (const LinearForm& argument : local.arguments) arguments.push_back(sum_of(argument));
  if (cfg::is_curve(local.kind)) return curve_of(local.kind, arguments.at(0), work_);
  switch (local.kind) {
    case TermKind::Product:
      return times(arguments.at(0), arguments.at(1));
    case TermKind::Quotient:
      return divided(arguments.at(0), arguments.at(1));
    case TermKind::Power:
      return to_power(arguments.at(0), local.exponent, work_);
    case TermKind::Sqrt:
      return root_of(arguments.at(0), work_);
    case TermKind::Max:
      return larger_of(arguments.at(0), arguments.at(1), work_);
    case TermKind::Norm: {
      CentredForm square{Range::point(0), Range::point(0)};
      for (std::size_t i = 0; i < arguments.size(); ++i)
        add(square, local.weights.at(i), to_power(arguments[i], 2, work_));
      return root_of(square, work_);
    }
    case TermKind::Floor:
    case TermKind::Trunc:
    case TermKind::Round: {
      const CentredForm& a = arguments.at(0);
      const Range remainder = narrower({}, enclose(local, {1}, {a.range}, work_));
      return {image_of(local, {a.range}, work_), a.central + remainder, a.slopes};
    }
    default: {
      std::vector<Range> ranges;
      ranges.reserve(arguments.size());
      for (CentredForm& argument : arguments) ranges.push_back(std::move(argument.range));
      const Range range = image_of(local, ranges, work_);
      return {range, range};
    }
  }
}

}  // namespace ellcone::check
