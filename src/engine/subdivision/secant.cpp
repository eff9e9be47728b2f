#include "engine/subdivision/secant.hpp"

#include <algorithm>

#include "engine/tuning.hpp"

namespace ellcone::engine {

std::optional<double> Secant::damping_at(const Point& point) const {
  if (!last_ || last_->bound == point.bound) return std::nullopt;
  return std::min((last_->excess - point.excess) / (point.bound - last_->bound), 1.0);
}

double Secant::rise(const Point& point) {
  if (++rises_ > tuning::most_box_rises) return HUGE_VAL;
  const double plain = point.excess + point.margin;
  const std::optional<double> damping = damping_at(point);
  double step = plain;
  if (damping && last_) {
    const double to_root = *damping > 0 ? plain / *damping : HUGE_VAL;
    const bool is_steady =
        *damping > 0 && last_damping_ && std::abs(*damping - *last_damping_) < *damping / 20;
    // Plain steps are soon there if each is a good share of the range.
    const bool is_fast = point.excess > point.width / 20;
    if (is_steady) {
      step = to_root;
    } else if (!is_fast) {
      step = std::max(plain, std::min(to_root, 4 * std::abs(point.bound - last_->bound)));
    }
  }
  has_leapt_ = step > plain;
  last_ = point;
  last_damping_ = damping;
  return point.bound + step;
}

double Secant::fall(const Point& point) {
  const double plain = point.excess + point.margin;
  const std::optional<double> damping = damping_at(point);
  last_ = point;
  last_damping_ = damping;
  if (plain >= 0) return point.bound;
  return std::min(point.bound,
                  std::max(floor_, point.bound + plain / (damping > 0 ? damping.value_or(1) : 1)));
}

}  // namespace ellcone::engine
