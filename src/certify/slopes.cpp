#include "certify/slopes.hpp"

#include "certify/enclosure.hpp"

namespace ellcone::certify {
namespace {

using TermKind = cfg::Local::Kind;

/// A value of which only the range is known.
Sloped opaque(Interval range) {
  return {range, range};
}

/// For each local, whether one of the forms depends on it.
std::vector<bool> read_by(const cfg::Transition& transition, const std::vector<LinearForm>& forms) {
  std::vector<bool> is_read(transition.locals.size());
  const auto mark = [&](const LinearForm& form) {
    for (const Entry& term : form.terms) {
      if (cfg::is_local(term.index)) is_read.at(term.index - cfg::first_local) = true;
    }
  };
  std::ranges::for_each(forms, mark);
  for (std::size_t k = is_read.size(); k-- > 0;) {
    if (is_read[k]) std::ranges::for_each(transition.locals[k].arguments, mark);
  }
  return is_read;
}

/// The derivative on `x`, where the function takes these values.
Interval derivative(TermKind kind, Interval x, Interval values) {
  const Interval one = Interval::point(1);
  switch (kind) {
    case TermKind::Sin:
      return curve_image(TermKind::Cos, x);
    case TermKind::Cos:
      return -curve_image(TermKind::Sin, x);
    case TermKind::Tan:
      return one + raised(values, 2);
    case TermKind::Atan:
      return inverse(one + raised(x, 2));
    case TermKind::Exp:
      return values;
    case TermKind::Log:
      return inverse(x);
    case TermKind::Tanh:
      return one + -raised(values, 2);
    default:
      return Interval::whole();
  }
}

Interval own_range(const Range& range) {
  return range.empty() ? Interval::whole() : Interval::around(range);
}

}  // namespace

SlopeEvaluator::SlopeEvaluator(const cfg::Transition& transition, const std::vector<LinearForm>& forms,
                               std::span<const proof::Subdivision::Root> roots, std::size_t axes)
    : axes_(axes) {
  for (const proof::Subdivision::Root& root : roots) {
    places_[root.var] = values_.size();
    values_.push_back(opaque(Interval::around(root.range)));
  }
  for (std::size_t axis = 0; axis < axes; ++axis) values_.at(axis).slopes.at(axis) = Interval::point(1);
  const std::vector<bool> is_read = read_by(transition, forms);
  for (Var k = 0; k < is_read.size(); ++k) {
    if (!is_read[k] || places_.contains(cfg::first_local + k)) continue;
    const cfg::Local& local = transition.locals[k];
    Term& term = terms_.emplace_back(Term{.local = &local, .range = own_range(local.range)});
    for (const LinearForm& argument : local.arguments) term.arguments.push_back(compiled(argument));
    for (const Rational& weight : local.weights) term.weights.push_back(Interval::around(weight));
    term.place = places_[cfg::first_local + k] = values_.size();
    values_.emplace_back();
    cost_ += cfg::is_curve(local.kind) ? 12'000 : 50 * static_cast<double>(axes + 2);
  }
  for (const LinearForm& form : forms) forms_.push_back(compiled(form));
  first_form_ = values_.size();
  values_.resize(first_form_ + forms.size());
}

SlopeEvaluator::Combination SlopeEvaluator::compiled(const LinearForm& form) {
  Combination result{Interval::around(form.constant)};
  for (const auto& [var, coefficient] : form.terms) {
    const auto [found, is_new] = places_.try_emplace(var, values_.size());
    if (is_new) values_.push_back(opaque(Interval::whole()));
    result.terms.emplace_back(found->second, Interval::around(coefficient));
  }
  cost_ += 20 * static_cast<double>((form.terms.size() + 1) * (axes_ + 2));
  return result;
}

void SlopeEvaluator::evaluate(std::span<const Interval> box, std::span<const double> centre) {
  for (std::size_t axis = 0; axis < axes_; ++axis) {
    values_[axis].range = box[axis];
    values_[axis].at_centre = Interval::point(centre[axis]);
    offsets_[axis] = box[axis] + Interval::point(-centre[axis]);
  }
  for (const Term& term : terms_) {
    Sloped& value = values_[term.place] = value_of(term);
    value.range = narrowed(range_of(value), term.range);
  }
  for (std::size_t k = 0; k < forms_.size(); ++k) values_[first_form_ + k] = value_of(forms_[k]);
}

void SlopeEvaluator::add(Sloped& sum, Interval weight, const Sloped& value) const {
  sum.range = sum.range + weight * value.range;
  sum.at_centre = sum.at_centre + weight * value.at_centre;
  for (std::size_t axis = 0; axis < axes_; ++axis) {
    if (!value.slopes[axis].is_zero()) sum.slopes[axis] = sum.slopes[axis] + weight * value.slopes[axis];
  }
}

void SlopeEvaluator::add(Sloped& sum, double weight, std::size_t form) const {
  add(sum, Interval::point(weight), value(form));
}

Interval SlopeEvaluator::range_of(const Sloped& value) const {
  Interval centred = value.at_centre;
  for (std::size_t axis = 0; axis < axes_; ++axis) {
    if (!value.slopes[axis].is_zero()) centred = centred + value.slopes[axis] * offsets_[axis];
  }
  return narrowed(value.range, centred);
}

Sloped SlopeEvaluator::value_of(const Combination& form) const {
  Sloped sum = opaque(form.constant);
  for (const auto& [place, coefficient] : form.terms) add(sum, coefficient, values_[place]);
  if (form.terms.size() > 1) sum.range = range_of(sum);
  return sum;
}

Sloped SlopeEvaluator::value_of(const Term& term) const {
  const auto argument = [&](std::size_t i) { return value_of(term.arguments.at(i)); };
  const TermKind kind = term.local->kind;
  Sloped sum;
  switch (kind) {
    case TermKind::Input:
      return opaque(term.range);
    case TermKind::Product:
      return product(argument(0), argument(1));
    case TermKind::Quotient:
      return quotient(argument(0), argument(1));
    case TermKind::Power:
      return power(argument(0), term.local->exponent);
    case TermKind::Sqrt:
      return root(argument(0));
    case TermKind::Max:
      return maximum(argument(0), argument(1));
    case TermKind::Norm:
      for (std::size_t i = 0; i < term.arguments.size(); ++i)
        add(sum, term.weights.at(i), power(argument(i), 2));
      return root(sum);
    case TermKind::Error:
      for (std::size_t i = 0; i < term.arguments.size(); ++i) {
        const double size = argument(i).range.magnitude();
        sum.range = sum.range + term.weights.at(i) * Interval{-size, size};
      }
      return opaque(sum.range);
    default:
      break;
  }
  if (cfg::is_curve(kind)) return curve(kind, argument(0));
  std::vector<Range> ranges;
  for (std::size_t i = 0; i < term.arguments.size(); ++i) ranges.push_back(argument(i).range.exact());
  const Interval range = own_range(enclose(*term.local, {}, ranges));
  if (kind != TermKind::Floor && kind != TermKind::Trunc && kind != TermKind::Round) return opaque(range);
  // A rounding is its argument plus a small remainder.
  Sloped rounded = argument(0);
  rounded.range = range;
  rounded.at_centre = rounded.at_centre + own_range(enclose(*term.local, {1}, ranges));
  return rounded;
}

Sloped SlopeEvaluator::chained(Interval range, Interval at_centre, Interval slope,
                               const Sloped& inner) const {
  Sloped result{range, at_centre};
  for (std::size_t axis = 0; axis < axes_; ++axis) result.slopes[axis] = slope * inner.slopes[axis];
  return result;
}

/// ab - cd = (a - c) (b + d) / 2 + (b - d) (a + c) / 2
Sloped SlopeEvaluator::product(const Sloped& a, const Sloped& b) const {
  const Interval mean_a = Interval::point(0.5) * (a.range + a.at_centre);
  const Interval mean_b = Interval::point(0.5) * (b.range + b.at_centre);
  Sloped result{a.range * b.range, a.at_centre * b.at_centre};
  for (std::size_t axis = 0; axis < axes_; ++axis)
    result.slopes[axis] = a.slopes[axis] * mean_b + b.slopes[axis] * mean_a;
  return result;
}

/// With q = c / d, a / b - q = ((a - c) - q (b - d)) / b.
Sloped SlopeEvaluator::quotient(const Sloped& a, const Sloped& b) const {
  if (b.range.contains_zero()) return opaque(Interval::whole());
  const Interval reciprocal = inverse(b.range);
  if (b.at_centre.contains_zero()) return {a.range * reciprocal, Interval::whole()};
  Sloped result{a.range * reciprocal, a.at_centre * inverse(b.at_centre)};
  for (std::size_t axis = 0; axis < axes_; ++axis)
    result.slopes[axis] = (a.slopes[axis] + -result.at_centre * b.slopes[axis]) * reciprocal;
  return result;
}

Sloped SlopeEvaluator::power(const Sloped& a, unsigned exponent) const {
  if (exponent == 0) return opaque(Interval::point(1));
  const Interval slope = exponent == 2
                             ? a.range + a.at_centre
                             : Interval::point(exponent) * raised(hull(a.range, a.at_centre), exponent - 1);
  return chained(raised(a.range, exponent), raised(a.at_centre, exponent), slope, a);
}

/// sqrt(a) - sqrt(c) = (a - c) / (sqrt(a) + sqrt(c)), and taking negative values as zero can only shorten it.
Sloped SlopeEvaluator::root(const Sloped& a) const {
  const Interval range = square_root(a.range);
  const Interval at_centre = square_root(a.at_centre);
  const Interval slope = inverse(range + at_centre);
  return chained(range, at_centre, hull(a.range, a.at_centre).low < 0 ? hull(slope, {}) : slope, a);
}

/// By the mean value theorem, where the function is defined all the way from the centre.
Sloped SlopeEvaluator::curve(TermKind kind, const Sloped& a) const {
  const Interval both = hull(a.range, a.at_centre);
  const Interval values = curve_image(kind, both);
  const Interval range = both == a.range ? values : curve_image(kind, a.range);
  if (values == Interval::whole()) return {range, values};
  return chained(range, curve_image(kind, a.at_centre), derivative(kind, both, values), a);
}

/// The maximum changes by something between the changes of its arguments.
Sloped SlopeEvaluator::maximum(const Sloped& a, const Sloped& b) const {
  if (a.range.low >= b.range.high) return a;
  if (b.range.low >= a.range.high) return b;
  Sloped result{larger(a.range, b.range), larger(a.at_centre, b.at_centre)};
  for (std::size_t axis = 0; axis < axes_; ++axis) result.slopes[axis] = hull(a.slopes[axis], b.slopes[axis]);
  return result;
}

}  // namespace ellcone::certify
