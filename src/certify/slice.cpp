#include "certify/slice.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace ellcone::certify {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// Far above what one product or conversion can lose to underflow.
constexpr double underflow = 0x1p-1000;

}  // namespace

double add_up(double a, double b) {
  const double sum = a + b;
  return std::isfinite(sum) ? sum + (std::abs(sum) * 0x1p-51 + underflow) : infinity;
}

SlicedStep::SlicedStep(const cfg::Graph& graph, const StepContext& context, const std::vector<Var>& variables,
                       const std::vector<const proof::Cone*>& cones)
    : context_(&context),
      window_(graph, context),
      is_idle_(certify::is_idle(context.step(), variables)),
      size_(variables.size()),
      uncovered_(variables.size()) {
  for (const Var var : variables) add_column(var);
  for (const Var var : variables) {
    const LinearForm* update = context.step().update(var);
    rows_.push_back(update != nullptr ? compile(*update) : compile(LinearForm::variable(var)));
  }
  std::vector<BandedMatrix::Row> inside;
  for (Row& row : rows_) {
    inside.push_back(std::move(row.inside));
    entries_ += 8 * row.outside.size() + 24;
  }
  matrix_ = {inside, size_};
  entries_ += matrix_.entries();
  std::iota(uncovered_.begin(), uncovered_.end(), 0);
  for (const proof::Cone* cone : cones) add_closing_cone(*cone);
}

void SlicedStep::add_column(Var var) {
  if (!places_.try_emplace(var, columns_.size()).second) return;
  const Rational* low = context_->limit(var, false);
  const Rational* high = context_->limit(var, true);
  Column column{low != nullptr ? to_double(*low, Rounding::Down) : -infinity,
                high != nullptr ? to_double(*high, Rounding::Up) : infinity};
  column.magnitude = std::max(std::abs(column.low), std::abs(column.high));
  if (std::isfinite(column.magnitude)) finite_magnitudes_ += column.magnitude;
  columns_.push_back(column);
}

SlicedStep::Row SlicedStep::compile(const LinearForm& form) {
  Row row;
  row.constant = to_double(form.constant);
  row.magnitude = std::abs(row.constant);
  for (const auto& [var, exact] : form.terms) {
    add_column(var);
    const std::size_t place = places_[var];
    const double coefficient = to_double(exact);
    if (place < size_) {
      row.inside.emplace_back(place, coefficient);
    } else {
      row.outside.emplace_back(place, coefficient);
    }
    // An unbounded column makes this infinite or NaN, and add_up then gives up on any use of the row.
    row.magnitude += std::abs(coefficient) * columns_[place].magnitude;
  }
  return row;
}

const SlicedStep::Row& SlicedStep::hypothesis_row(proof::Hypothesis name) {
  const auto [found, is_new] = hypotheses_.try_emplace(name, Row{.magnitude = infinity});
  if (is_new) {
    if (const auto known = context_->hypothesis(name)) found->second = compile(known->form);
  }
  return found->second;
}

void SlicedStep::add_closing_cone(const proof::Cone& cone) {
  if (cone.variables.size() < 2 || !cone.radius.is_constant()) return;
  Ellipsoid ellipsoid;
  for (std::size_t i = 0; i < cone.variables.size(); ++i) {
    const auto found = places_.find(cone.variables[i]);
    if (found == places_.end() || !std::ranges::binary_search(uncovered_, found->second) ||
        !cone.centre[i].is_constant()) {
      return;
    }
    ellipsoid.places.push_back(found->second);
  }
  std::vector<BandedMatrix::Row> axes;
  ellipsoid.radius = std::max(0.0, to_double(cone.radius.constant, Rounding::Up));
  for (std::size_t i = 0; i < cone.variables.size(); ++i) {
    ellipsoid.centre.push_back(to_double(cone.centre[i].constant));
    BandedMatrix::Row& axis = axes.emplace_back();
    double length = 0;
    for (const auto& [place, value] : cone.shape->axes[i]) {
      axis.emplace_back(place, to_double(value));
      length += std::abs(axis.back().second);
    }
    ellipsoid.magnitudes.push_back(std::abs(ellipsoid.centre[i]) + ellipsoid.radius * length);
  }
  ellipsoid.axes = {axes, axes.size()};
  entries_ += ellipsoid.axes.entries() + 16 * axes.size();
  finite_magnitudes_ += ellipsoid.radius;
  std::erase_if(uncovered_,
                [&](std::size_t place) { return std::ranges::binary_search(ellipsoid.places, place); });
  cones_.push_back(std::move(ellipsoid));
}

/// A sum of products whose absolute values total `magnitude`, each through at most `terms` + 8 roundings, is
/// off by less than (terms + 8) 2^-53 (1 + o(1)) times that; twice as much also covers this bound's own
/// rounding. `weight` totals the factors that multiply a coefficient, which may have underflowed.
double SlicedStep::error(double magnitude, double weight, std::size_t terms) const {
  const auto count = static_cast<double>(terms + 8);
  return count * 0x1p-52 * magnitude + count * count * (1 + weight) * finite_magnitudes_ * underflow;
}

double SlicedStep::pull_back(std::span<const double> direction,
                             const std::vector<proof::Multiplier<double>>& multipliers,
                             std::span<double> before) {
  for (const auto& multiplier : multipliers) {
    if (!(multiplier.weight > 0)) return infinity;
    hypothesis_row(multiplier.hypothesis);  // may add columns
  }
  matrix_.combine(direction, before);
  scratch_.assign(columns_.size() - size_, 0.0);
  double offset = 0;
  double magnitude = 0;
  double weight = 0;
  const auto add_row = [&](const Row& row, double factor) {
    for (const auto& [place, coefficient] : row.outside) scratch_[place - size_] += factor * coefficient;
    offset += factor * row.constant;
    magnitude += std::abs(factor) * row.magnitude;
    weight += std::abs(factor);
  };
  for (std::size_t i = 0; i < size_; ++i) {
    if (direction[i] != 0) add_row(rows_[i], direction[i]);
  }
  for (const auto& [name, factor] : multipliers) {
    const Row& row = hypothesis_row(name);
    add_row(row, -factor);
    for (const auto& [place, coefficient] : row.inside) before[place] -= factor * coefficient;
  }
  for (std::size_t k = 0; k < scratch_.size(); ++k) {
    if (scratch_[k] != 0)
      offset += scratch_[k] * (scratch_[k] > 0 ? columns_[size_ + k].high : columns_[size_ + k].low);
  }
  // A coefficient that overflowed must not reach the caller as part of a direction.
  if (!std::ranges::all_of(before, [](double value) { return std::isfinite(value); })) return infinity;
  return add_up(offset, error(magnitude, weight, columns_.size() + multipliers.size()));
}

SlicedStep::Support SlicedStep::close_by_ranges(std::span<const double> direction,
                                                const std::vector<std::size_t>& places) const {
  Support support;
  double magnitude = 0;
  for (const std::size_t place : places) {
    const double factor = direction[place];
    if (factor == 0) continue;
    const Column& column = columns_[place];
    const double term = std::max(factor * column.low, factor * column.high);
    support.upper += term;
    magnitude += std::abs(term);
    support.width += std::abs(factor) * (column.high - column.low);
  }
  support.upper = add_up(support.upper, error(magnitude, 0, places.size()));
  return support;
}

SlicedStep::Support SlicedStep::close_by_cone(std::span<const double> direction, const Ellipsoid& cone) {
  scratch_.resize(cone.places.size());
  image_.resize(cone.places.size());
  double middle = 0;
  double magnitude = 0;
  double weight = 0;
  for (std::size_t i = 0; i < cone.places.size(); ++i) {
    const double factor = scratch_[i] = direction[cone.places[i]];
    middle += factor * cone.centre[i];
    magnitude += std::abs(factor) * cone.magnitudes[i];
    weight += std::abs(factor);
  }
  cone.axes.combine(scratch_, image_);
  double square = underflow * static_cast<double>(scratch_.size());
  for (const double entry : image_) square += entry * entry;
  const double reach = cone.radius * std::sqrt(square);
  return {add_up(middle + reach, error(magnitude + reach, weight, 2 * cone.places.size())), 2 * reach};
}

SlicedStep::Support SlicedStep::close(std::span<const double> direction) {
  Support total = close_by_ranges(direction, uncovered_);
  for (const Ellipsoid& cone : cones_) {
    const Support by_ranges = close_by_ranges(direction, cone.places);
    const Support by_cone = close_by_cone(direction, cone);
    const Support& best = by_cone.upper < by_ranges.upper ? by_cone : by_ranges;
    total = {add_up(total.upper, best.upper), total.width + best.width};
  }
  return total;
}

double SlicedStep::difference(std::span<const double> a, std::span<const double> b) const {
  double magnitude = 0;
  for (std::size_t i = 0; i < size_; ++i) {
    if (a[i] != b[i]) magnitude += std::abs(a[i] - b[i]) * columns_[i].magnitude;
  }
  return add_up(magnitude, error(magnitude, 0, size_));
}

}  // namespace ellcone::certify
