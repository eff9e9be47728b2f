#include "check/fixed_point.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <span>

#include "check/matrices.hpp"

namespace ellcone::check {
namespace {

static_assert(sizeof(long) == 8 && std::numeric_limits<double>::is_iec559);

constexpr long mantissa_bits = 62;
/// A form's constant is the coefficient of this variable, which is always one.
constexpr Var one = std::numeric_limits<Var>::max();

}  // namespace

Threshold::Threshold(const Rational& value) {
  if (value == 0) return;
  scale = log2_above(abs(value)) - mantissa_bits;
  mantissa = floor_of(shifted(value, -scale)).get_num().get_si();
}

FixedPointForms::FixedPointForms(std::function<Range(Var)> range_of, Work& work)
    : range_of_(std::move(range_of)), work_(&work) {}

std::size_t FixedPointForms::column(Var var, const Range& range, const Rational& magnitude) {
  const auto [found, is_new] = places_.try_emplace(var, columns_.size());
  if (is_new) {
    const long scale = log2_above(magnitude);
    columns_.push_back({scale, floor_of(shifted(range.low.value(), mantissa_bits - scale)).get_num().get_si(),
                        ceil_of(shifted(range.high.value(), mantissa_bits - scale)).get_num().get_si(), var});
  }
  return found->second;
}

std::size_t FixedPointForms::add_form(const LinearForm& form) {
  Form& result = forms_.emplace_back();
  SparseVector terms = form.terms;
  terms.add(one, form.constant);
  std::vector<std::pair<std::size_t, Rational>> scaled;
  Sum size(*work_);
  for (const auto& [var, coefficient] : terms) {
    const Range range = var == one ? Range::point(1) : range_of_(var);
    const Limit magnitude = range.magnitude();
    result.bounded = result.bounded && magnitude;
    work_->charge_fractions(8, words(range));
    if (!magnitude || *magnitude == 0) continue;
    const std::size_t place = column(var, range, *magnitude);
    scaled.emplace_back(place, shifted(coefficient, columns_[place].scale));
    size.add_constant(abs(scaled.back().second));
  }
  if (!scaled.empty()) result.scale = log2_above(size.constant()) - mantissa_bits;
  for (const auto& [place, value] : scaled) {
    result.terms.emplace_back(place, Integer(shifted(value, -result.scale)).get_si());
  }
  for (const auto& [place, coefficient] : result.terms) {
    if (place != result.leading.size()) break;
    result.leading.push_back(coefficient);
  }
  longest_leading_ = std::max(longest_leading_, result.leading.size());
  return forms_.size() - 1;
}

void FixedPointForms::add_to_sum(std::size_t form, double weight) {
  if (weight == 0) return;
  require(std::isfinite(weight), "a direction overflows");
  require(forms_[form].bounded, "a variable that it needs has no bounded range");
  if (forms_[form].terms.empty()) return;
  const auto raw = std::bit_cast<std::uint64_t>(weight);
  const auto biased = static_cast<long>((raw >> 52U) & 0x7ffU);
  const std::uint64_t hidden = std::uint64_t{1} << 52U;
  const std::uint64_t mantissa = (raw & (hidden - 1)) | (biased != 0 ? hidden : 0);
  const int zeros = std::countl_zero(mantissa);
  const long exponent = std::max(biased, 1L) - 1075;  // |weight| = mantissa 2^exponent
  parts_.push_back({form, mantissa << zeros, exponent + 64 - zeros + forms_[form].scale, weight < 0});
}

/// The scale makes the truncated weights' magnitudes total less than 2^63, so the columns' sums total less
/// than 2^125. Truncating a weight costs under one times its form, and a coefficient under one times the
/// weight.
FixedPointForms::Total FixedPointForms::combine() {
  for (Column& column : columns_) column.sum = 0;
  work_->charge(columns_.size() + 4 * parts_.size() + 100, 3);
  if (parts_.empty()) return {};
  constexpr long fine = 20;
  const long top = std::ranges::max(parts_, {}, &Part::top).top;
  std::uint64_t size = 0;  // bounds the weights' magnitudes, in units of 2^(top - fine)
  for (const Part& part : parts_) size += std::uint64_t{1} << std::max(0L, fine - (top - part.top));
  Total total{top - fine + static_cast<long>(std::bit_width(size)) - 63};
  std::uint64_t products = 0;
  for (const Part& part : parts_) {
    const long shift = total.scale + 64 - part.top;
    const auto magnitude = static_cast<std::int64_t>(shift < 64 ? part.mantissa >> shift : 0);
    const auto& terms = forms_[part.form].terms;
    total.slack += (Wide{1} << mantissa_bits) + Wide{magnitude} * static_cast<std::int64_t>(terms.size());
    products += terms.size();
    if (magnitude == 0) continue;
    const std::int64_t weight = part.negative ? -magnitude : magnitude;
    const std::vector<std::int64_t>& leading = forms_[part.form].leading;
    const std::size_t deferred = leading.size() == longest_leading_ ? longest_leading_ : 0;
    if (deferred > 0) dense_.emplace_back(weight, leading.data());
    for (const auto& [place, coefficient] : std::span(terms).subspan(deferred))
      columns_[place].sum += Wide{weight} * coefficient;
  }
  add_in_fours();
  work_->charge(products, 3);
  parts_.clear();
  return total;
}

void FixedPointForms::add_in_fours() {
  while (dense_.size() % 4 != 0) dense_.emplace_back(0, dense_.front().second);
  for (std::size_t k = 0; k < dense_.size(); k += 4) {
    const auto [a, first] = dense_[k];
    const auto [b, second] = dense_[k + 1];
    const auto [c, third] = dense_[k + 2];
    const auto [d, fourth] = dense_[k + 3];
    std::size_t i = 0;
    for (Column& column : std::span(columns_).first(longest_leading_)) {
      column.sum += Wide{a} * first[i] + Wide{b} * second[i] + Wide{c} * third[i] + Wide{d} * fourth[i];
      ++i;
    }
  }
  dense_.clear();
}

Integer FixedPointForms::integer(Wide value) {
  return (Integer(static_cast<long>(value >> 64U)) << 64U) + static_cast<unsigned long>(value);
}

/// A column's sum is 2^62 coarse + a rest in [0, 2^62), and the rest times y is less than 2^62.
FixedPointForms::Wide FixedPointForms::most_in_range(const Column& column) {
  if (column.sum == 0) return 0;
  const auto coarse = static_cast<std::int64_t>(column.sum >> mantissa_bits);
  return Wide{coarse} * (coarse > 0 ? column.high : column.low) + (Wide{1} << mantissa_bits);
}

/// At least the square of the column's sum over 2^63.
FixedPointForms::Wide FixedPointForms::coarse_square(const Column& column) {
  if (column.sum == 0) return 0;
  const auto coarse =
      static_cast<std::int64_t>((column.sum < 0 ? -column.sum : column.sum) >> (mantissa_bits + 1)) + 1;
  return Wide{coarse} * coarse;
}

Rational FixedPointForms::take_bound() {
  const Total total = combine();
  Wide bound = total.slack;
  for (const Column& column : columns_) bound += most_in_range(column);
  return shifted(integer(bound), total.scale);
}

bool FixedPointForms::take_is_at_most(const Threshold& threshold, Var ball) {
  const Total total = combine();
  Wide bound = total.slack;
  Wide square = 0;
  for (const Column& column : columns_) {
    if (column.var < ball) {
      square += coarse_square(column);
    } else {
      bound += most_in_range(column);
    }
  }
  // The root is guessed in floating point, and then confirmed.
  const Wide length = static_cast<std::int64_t>(std::sqrt(static_cast<double>(square)) * (1 + 0x1p-50)) + 1;
  const long shift = threshold.scale - total.scale;
  if (length * length < square || shift < 0) return false;
  return ((bound + (length << (mantissa_bits + 1))) >> std::min(shift, 127L)) < threshold.mantissa;
}

Rational FixedPointForms::take_bound_in_ball() {
  const Total total = combine();
  Wide square = 0;
  for (const Column& column : columns_) square += coarse_square(column);
  const Integer length = square == 0 ? Integer(0) : Integer(sqrt(integer(square)) + 1);
  return shifted(Integer((length << (mantissa_bits + 1)) + integer(total.slack)), total.scale);
}

}  // namespace ellcone::check
