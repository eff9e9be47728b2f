#include "engine/cones/widening.hpp"

#include <algorithm>

#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// The least value that value -> gain * value + constant keeps, given that it takes `now` to `next`.
Rational limit_of(const Rational& now, const Rational& next, const Rational& gain, bool is_first_try) {
  if (next <= now) return now;
  // Through an inner loop that may not run the gain is one, though the value is mostly that loop's own.
  const int guess = is_first_try ? 1 : tuning::level_cone_jump;
  return round_decimal(gain < 1 ? Rational(now + (next - now) / (1 - gain)) : Rational(guess * next), 5,
                       Rounding::Up);
}

}  // namespace

std::size_t ConeWidening::own_axis() const {
  return std::ranges::find(base_.axes, counter_, &domain::Axis::counter) - base_.axes.begin();
}

domain::Cone ConeWidening::start(domain::Cone base) {
  base_ = base;
  level_tries_ = 0;
  sequence_ = {};
  domain::Axis& axis = base.axes[own_axis()];
  if (is_level_) {
    axis.extrapolated = true;
    if (last_stable_) base.radius = std::max(base.radius, last_stable_->radius);
  } else if (last_stable_) {
    const Rational base_level = axis.base_level;
    axis = last_stable_->axes[own_axis()];
    axis.base_level = base_level;
  }
  return base;
}

std::optional<ConeWidening::Iterate> ConeWidening::next(const domain::Cone& cone, const Images& images,
                                                        const Join& join) {
  if (is_level_) {
    if (auto larger = larger_level_cone(cone, images)) return Iterate{std::move(*larger)};
    is_level_ = false;
    return Iterate{start(base_), true};
  }
  const std::optional<domain::Cone> image = join(images.cones);
  std::optional<domain::Widening> step = image ? sequence_.next(cone, *image) : std::nullopt;
  if (!step) return std::nullopt;
  return Iterate{std::move(step->widened), false, std::move(step->helper)};
}

std::optional<domain::Cone> ConeWidening::larger_level_cone(const domain::Cone& cone, const Images& images) {
  if (++level_tries_ == tuning::most_level_cones || (gains_are_exact_ && std::ranges::min(images.gains) >= 1))
    return std::nullopt;
  domain::Cone larger = cone;
  for (std::size_t k = 0; k < images.cones.size(); ++k) {
    const std::optional<domain::Cone> needed = domain::cover(cone, {&images.cones[k], 1});
    if (!needed) return std::nullopt;
    const auto raise = [&](Rational& value, const Rational& now, const Rational& next) {
      value = std::max(value, limit_of(now, next, images.gains[k], level_tries_ == 1));
    };
    raise(larger.radius, cone.radius, needed->radius);
    for (std::size_t i = 0; i < cone.axes.size(); ++i)
      raise(larger.axes[i].slope, cone.axes[i].slope, needed->axes[i].slope);
  }
  return larger;
}

}  // namespace ellcone::engine
