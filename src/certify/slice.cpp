#include "certify/slice.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace ellcone::certify {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

}  // namespace

SlicedTransition::SlicedTransition(const cfg::Graph& graph, const TransitionContext& context,
                                   const std::vector<Var>& variables,
                                   const std::vector<const proof::ConeClaim*>& cones)
    : context_(&context),
      window_(graph, context),
      is_idle_(certify::is_idle(context.transition(), variables)),
      size_(variables.size()) {
  for (const Var var : variables) add_column(var);
  std::vector<BandedMatrix::Row> inside;
  for (const Var var : variables) {
    const LinearForm* update = context.transition().update(var);
    Row row = update != nullptr ? compile(*update) : compile(LinearForm::variable(var));
    entries_ += 8 * row.outside.size() + 24;
    if (!row.outside.empty()) outside_.emplace_back(inside.size(), std::move(row.outside));
    inside.push_back(std::move(row.inside));
    constants_.push_back(row.constant, row.magnitude);
  }
  inside_ = {inside, size_};
  entries_ += inside_.entries();
  uncovered_.places.resize(size_);
  std::iota(uncovered_.places.begin(), uncovered_.places.end(), 0);
  for (const proof::ConeClaim* cone : cones) add_closing_cone(*cone);
  uncovered_ = part_at(std::move(uncovered_.places));
}

void SlicedTransition::add_column(Var var) {
  if (!places_.try_emplace(var, columns_.size()).second) return;
  const Rational* low = context_->limit(var, false);
  const Rational* high = context_->limit(var, true);
  Column column{low != nullptr ? to_double(*low, Rounding::Down) : -infinity,
                high != nullptr ? to_double(*high, Rounding::Up) : infinity};
  column.magnitude = std::max(std::abs(column.low), std::abs(column.high));
  if (std::isfinite(column.magnitude)) finite_magnitudes_ += column.magnitude;
  columns_.push_back(column);
}

SlicedTransition::Row SlicedTransition::compile(const LinearForm& form) {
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

const SlicedTransition::Row& SlicedTransition::hypothesis_row(proof::Hypothesis name) {
  const auto [found, is_new] = hypotheses_.try_emplace(name, Row{.magnitude = infinity});
  if (is_new) {
    if (const auto known = context_->hypothesis(name)) found->second = compile(known->form);
  }
  return found->second;
}

void SlicedTransition::add_closing_cone(const proof::ConeClaim& cone) {
  if (cone.variables.size() < 2 || !cone.radius.is_constant()) return;
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < cone.variables.size(); ++i) {
    const auto found = places_.find(cone.variables[i]);
    if (found == places_.end() || !std::ranges::binary_search(uncovered_.places, found->second) ||
        !cone.centre[i].is_constant()) {
      return;
    }
    places.push_back(found->second);
  }
  Ellipsoid ellipsoid{part_at(std::move(places))};
  std::vector<BandedMatrix::Row> axes;
  ellipsoid.radius = std::max(0.0, to_double(cone.radius.constant, Rounding::Up));
  for (std::size_t i = 0; i < cone.variables.size(); ++i) {
    BandedMatrix::Row& axis = axes.emplace_back();
    double length = 0;
    for (const auto& [place, value] : cone.shape->axes[i]) {
      axis.emplace_back(place, to_double(value));
      length += std::abs(axis.back().second);
    }
    const double centre = to_double(cone.centre[i].constant);
    ellipsoid.centre.push_back(centre, std::abs(centre) + ellipsoid.radius * length);
  }
  ellipsoid.axes = {axes, axes.size()};
  entries_ += ellipsoid.axes.entries() + 16 * axes.size();
  finite_magnitudes_ += ellipsoid.radius;
  std::erase_if(uncovered_.places,
                [&](std::size_t place) { return std::ranges::binary_search(ellipsoid.part.places, place); });
  cones_.push_back(std::move(ellipsoid));
}

/// A sum of products whose absolute values total `magnitude`, each through at most `terms` + 8 roundings, is
/// off by less than (terms + 8) 2^-53 (1 + o(1)) times that; twice as much also covers this bound's own
/// rounding. `weight` totals the factors that multiply a coefficient, which may have underflowed.
double SlicedTransition::error(double magnitude, double weight, std::size_t terms) const {
  const auto count = static_cast<double>(terms + 8);
  return count * 0x1p-52 * magnitude + count * count * (1 + weight) * finite_magnitudes_ * underflow;
}

double SlicedTransition::pull_back(std::span<const double> direction,
                                   const std::vector<proof::Multiplier<double>>& multipliers,
                                   std::span<double> before) {
  for (const auto& multiplier : multipliers) {
    if (!(multiplier.weight > 0)) return infinity;
    hypothesis_row(multiplier.hypothesis);  // may add columns
  }
  inside_.combine(direction, before);
  auto [offset, magnitude, weight] = constants_.weigh(direction);
  scratch_.assign(columns_.size() - size_, 0.0);
  const auto add_outside = [&](const BandedMatrix::Row& row, double factor) {
    for (const auto& [place, coefficient] : row) scratch_[place - size_] += factor * coefficient;
  };
  for (const auto& [i, row] : outside_) {
    if (direction[i] != 0) add_outside(row, direction[i]);
  }
  for (const auto& [name, factor] : multipliers) {
    const Row& row = hypothesis_row(name);
    for (const auto& [place, coefficient] : row.inside) before[place] -= factor * coefficient;
    add_outside(row.outside, -factor);
    offset -= factor * row.constant;
    magnitude += factor * row.magnitude;
    weight += factor;
  }
  for (std::size_t k = 0; k < scratch_.size(); ++k) {
    if (scratch_[k] != 0)
      offset += scratch_[k] * (scratch_[k] > 0 ? columns_[size_ + k].high : columns_[size_ + k].low);
  }
  // A coefficient that overflowed must not reach the caller as part of a direction.
  const auto is_finite = [](double value) { return std::isfinite(value); };
  if (!is_finite(sum_of_squares(before)) && !std::ranges::all_of(before, is_finite)) return infinity;
  return add_up(offset, error(magnitude, weight, columns_.size() + multipliers.size()));
}

SlicedTransition::Part SlicedTransition::part_at(std::vector<std::size_t> places) const {
  Part part{std::move(places)};
  for (const std::size_t place : part.places)
    part.ranges.push_back(columns_[place].low, columns_[place].high);
  return part;
}

std::span<const double> SlicedTransition::entries_in(const Part& part, std::span<const double> direction) {
  if (part.places.size() == size_) return direction;
  scratch_.resize(part.places.size());
  for (std::size_t i = 0; i < scratch_.size(); ++i) scratch_[i] = direction[part.places[i]];
  return scratch_;
}

SlicedTransition::Support SlicedTransition::close_by_ranges(std::span<const double> direction,
                                                            const Part& part) const {
  const auto [upper, magnitude, width] = part.ranges.reach(direction);
  return {add_up(upper, error(magnitude, 0, direction.size())), width};
}

SlicedTransition::Support SlicedTransition::close_by_cone(std::span<const double> direction,
                                                          const Ellipsoid& cone) {
  const auto [middle, magnitude, weight] = cone.centre.weigh(direction);
  image_.resize(direction.size());
  cone.axes.combine(direction, image_);
  const double reach =
      cone.radius * std::sqrt(sum_of_squares(image_) + underflow * static_cast<double>(image_.size()));
  return {add_up(middle + reach, error(magnitude + reach, weight, 2 * direction.size())), 2 * reach};
}

SlicedTransition::Support SlicedTransition::close(std::span<const double> direction) {
  Support total;
  if (!uncovered_.places.empty()) total = close_by_ranges(entries_in(uncovered_, direction), uncovered_);
  for (const Ellipsoid& cone : cones_) {
    const std::span<const double> entries = entries_in(cone.part, direction);
    const Support by_ranges = close_by_ranges(entries, cone.part);
    const Support by_cone = close_by_cone(entries, cone);
    const Support& best = by_cone.upper < by_ranges.upper ? by_cone : by_ranges;
    total = {add_up(total.upper, best.upper), total.width + best.width};
  }
  return total;
}

double SlicedTransition::difference(std::span<const double> a, std::span<const double> b) const {
  double magnitude = 0;
  for (std::size_t i = 0; i < size_; ++i) {
    if (a[i] != b[i]) magnitude += std::abs(a[i] - b[i]) * columns_[i].magnitude;
  }
  return add_up(magnitude, error(magnitude, 0, size_));
}

}  // namespace ellcone::certify
