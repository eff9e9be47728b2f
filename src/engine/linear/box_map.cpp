#include "engine/linear/box_map.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ellcone::engine {
namespace {

/// Enough for a mode that shrinks by a tenth in each iteration to vanish in doubles.
constexpr int power_steps = 600;
/// Far above what doubles and short decimals get wrong in one iteration, as a share of the box.
constexpr double box_noise = 1e-14;
/// The share of its slope by which a line's start is raised beyond need, so that the sweeps end.
constexpr double spare_slope = 1e-3;

double dot(const BoxMap::Ends& a, const BoxMap::Ends& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

void BoxMap::add(Row row) {
  if (std::ranges::count(rows_, row) == 0) rows_.push_back(std::move(row));
}

BoxMap::Ends BoxMap::half_step(const Ends& box, bool with_constants) const {
  Ends next = box;
  for (const Row& row : rows_) {
    const double after = dot(row.weights, box) + (with_constants ? row.constant : 0);
    next[row.end] = std::max(next[row.end], (box[row.end] + after) / 2);
  }
  return next;
}

double BoxMap::gain() const {
  Ends box(size_, 1);
  double gain = 1;
  for (int step = 0; step < power_steps; ++step) {
    const Ends next = half_step(box, false);
    const double largest = *std::ranges::max_element(next);
    gain = 1;
    for (std::size_t k = 0; k < size_; ++k) {
      gain = std::max(gain, 2 * next[k] / box[k] - 1);
      box[k] = next[k] / largest;
    }
  }
  return gain;
}

BoxMap::Ends BoxMap::growth_direction(const Ends& first) const {
  Ends box = first;
  for (int step = 0; step < power_steps; ++step) box = half_step(box, true);
  Ends slopes = half_step(box, true);
  for (std::size_t k = 0; k < size_; ++k)
    slopes[k] = 2 * (slopes[k] - box[k]) + 100 * box_noise * std::abs(box[k]);
  // A slope that is off the Perron vector by a share d costs `length` times d in the last iteration.
  for (int step = 0; step < power_steps; ++step) slopes = half_step(slopes, false);
  return slopes;
}

/// The map is convex, so lines that hold in the first and the last iteration hold in all.
std::optional<BoxMap::Ends> BoxMap::least_start(Ends start, const Ends& slopes, double length) const {
  for (int sweep = 0; sweep < power_steps / 4; ++sweep) {
    bool holds = true;
    for (const Row& row : rows_) {
      const double slope = slopes[row.end];
      const double late = std::max(length * (dot(row.weights, slopes) - slope), 0.0);
      const double after = dot(row.weights, start) + row.constant;
      const double size = std::abs(after) + std::abs(row.constant) + length * slope;
      const double needed = after + late + box_noise * size - slope;
      if (needed <= start[row.end]) continue;
      holds = false;
      start[row.end] = needed + spare_slope * slope;
    }
    if (holds) return start;
  }
  return std::nullopt;
}

std::optional<BoxMap::Lines> BoxMap::lines(const Ends& first, double length) const {
  if (!((gain() - 1) * length < 1)) return std::nullopt;
  const Ends direction = growth_direction(first);
  if (!std::ranges::all_of(direction, [](double slope) { return std::isfinite(slope); })) return std::nullopt;
  // Steeper lines are easier to keep, so bisection finds the least scale, as a power of two.
  std::optional<Lines> best;
  double low = -8;
  double high = 12;
  for (int round = 0; round < 16; ++round) {
    const double middle = round == 0 ? high : (low + high) / 2;
    Ends slopes = direction;
    for (double& slope : slopes) slope *= std::exp2(middle);
    if (std::optional<Ends> start = least_start(first, slopes, length)) {
      best = {std::move(*start), std::move(slopes)};
      high = middle;
    } else if (round == 0) {
      break;
    } else {
      low = middle;
    }
  }
  return best;
}

}  // namespace ellcone::engine
