// The widening keeps the older cone's base, and opens and leans the cone until it holds the newer one.
#include <algorithm>
#include <array>

#include "certify/definite.hpp"
#include "domain/alignment.hpp"
#include "domain/norm.hpp"

namespace ellcone::domain {
namespace {

constexpr int leaning_steps = 3;
constexpr int doubling_steps = 32;

/// The axes that answer for the newer base's being where it is, and how far they rise in all.
struct Movement {
  std::vector<std::size_t> axes;
  Rational rise;
};

/// Counters that move for the first time take all the blame: the others already have their slopes.
Movement movement(const Cone& older, const Cone& newer) {
  Movement first_time;
  Movement again;
  for (std::size_t i = 0; i < older.axes.size(); ++i) {
    const Rational rise = newer.axes[i].base_level - older.axes[i].base_level;
    if (rise <= 0) continue;
    Movement& moved = older.axes[i].extrapolated ? again : first_time;
    moved.axes.push_back(i);
    moved.rise += rise;
  }
  return first_time.axes.empty() ? again : first_time;
}

/// Opens the moved axes, or else the radius, until the cone holds the base of `newer`.
void open_to_base(Cone& cone, const Cone& newer, const Movement& moved) {
  const Ball base = base_in(cone, newer);
  const Rational square = certify::squared_norm(*cone.shape, base.centre - cone.centre);
  if (root_is_within(square, cone.radius - base.radius)) return;
  const Rational shortfall = base.radius + sqrt_up(square, root_digits) - cone.radius;
  if (moved.axes.empty()) cone.radius = short_up(cone.radius + shortfall);
  for (const std::size_t i : moved.axes) {
    cone.axes[i].slope = short_up(cone.axes[i].slope + shortfall / moved.rise);
  }
}

/// The paper's C+: it has the older base, and passes through the newer one.
Cone through_bases(const Cone& older, const Cone& newer, const Movement& moved) {
  const SparseMatrix& shape = *older.shape;
  const Ball base = base_in(older, newer);
  const SparseVector lean = Rational(1 / moved.rise) * (base.centre - older.centre);
  const Rational opening = (base.radius - older.radius) / moved.rise;

  Cone helper = older;
  for (std::size_t i = 0; i < helper.axes.size(); ++i) {
    Axis& axis = helper.axes[i];
    if (newer.axes[i].base_level == axis.base_level) axis = {axis.counter, axis.base_level, false, 0, {}};
  }
  for (const std::size_t i : moved.axes) {
    Axis& axis = helper.axes[i];
    axis.slope += opening;
    Rational share = 1;
    if (axis.slope < 0 && axis.extrapolated && !lean.empty()) {
      // A base that shrank has room to spare, which lets an established drift move less.
      share = std::max<Rational>(1 + axis.slope / length_up(shape, lean), 0);
    }
    axis.extrapolated = true;
    axis.slope = short_up(std::max<Rational>(axis.slope, 0));
    axis.drift = shortened(shape, axis.drift + share * lean, newer.radius / moved.rise);
  }
  open_to_base(helper, newer, moved);
  return helper;
}

/// The paper's partial widening. It joins the axes only, so the caller must see to the second cone's base.
Cone widen_partially(const Cone& first, const Cone& second) {
  const std::array cones{first, second};
  Cone result = first;
  for (std::size_t i = 0; i < result.axes.size(); ++i) {
    if (!second.axes[i].extrapolated) continue;
    Axis& axis = result.axes[i];
    const Axis& other = second.axes[i];
    if (axis.extrapolated && root_is_within(certify::squared_norm(*first.shape, other.drift - axis.drift),
                                            axis.slope - other.slope)) {
      continue;
    }
    axis.extrapolated = true;
    axis.drift = enclosing_centre(*first.shape, axis_balls(cones, i));
    axis.slope = covering_slope(result, cones, i);
  }
  return result;
}

bool starts_lower(const Cone& newer, const Cone& older) {
  return !std::ranges::equal(older.axes, newer.axes, std::less_equal{}, &Axis::base_level, &Axis::base_level);
}

std::optional<Widening> join_instead(const Cone& older, const Cone& newer) {
  const std::optional<Cone> joined = join(std::array{older, newer});
  if (!joined) return std::nullopt;
  return Widening{*joined, *joined};
}

/// Holds both cones with the centre and drifts of the older, whose base levels are no higher.
Cone open_to(const Cone& older, const Cone& newer) {
  Cone result = older;
  for (std::size_t i = 0; i < result.axes.size(); ++i) {
    Axis& axis = result.axes[i];
    const Axis& other = newer.axes[i];
    axis.extrapolated = axis.extrapolated || other.extrapolated || other.base_level > axis.base_level;
    axis.slope = std::max(axis.slope, covering_slope(older, {&newer, 1}, i));
  }
  open_to_base(result, newer, movement(older, newer));
  return result;
}

void double_if_grown(Rational& value, const Rational& before) {
  if (value > before) value = round_decimal(2 * value, 3, Rounding::Up);
}

std::optional<Widening> widen_by_doubling(const Cone& older, const Cone& newer) {
  require_comparable(older, newer);
  const std::optional<std::vector<Cone>> aligned = reshaped({&newer, 1}, older.shape);
  if (!aligned) return std::nullopt;
  const std::optional<Cone> least = starts_lower(newer, older) ? join(std::array{older, aligned->front()})
                                                               : open_to(older, aligned->front());
  if (!least) return std::nullopt;
  Cone widened = *least;
  double_if_grown(widened.radius, older.radius);
  for (std::size_t i = 0; i < widened.axes.size(); ++i) {
    double_if_grown(widened.axes[i].slope, older.axes[i].slope);
  }
  return Widening{*least, std::move(widened)};
}

}  // namespace

std::optional<Widening> widen(const Cone& older, const Cone& newer) {
  require_comparable(older, newer);
  const Movement moved = movement(older, newer);
  if (moved.axes.empty() || starts_lower(newer, older)) return join_instead(older, newer);
  const std::optional<std::vector<Cone>> aligned = reshaped({&newer, 1}, older.shape);
  if (!aligned) return std::nullopt;
  const Cone& next = aligned->front();

  Cone helper = through_bases(older, next, moved);
  if (includes(older, next)) return Widening{std::move(helper), older};
  Cone widened = widen_partially(widen_partially(older, helper), next);
  open_to_base(widened, next, moved);
  return Widening{std::move(helper), std::move(widened)};
}

std::optional<Widening> WideningSequence::next(const Cone& older, const Cone& newer) {
  if (steps_ == leaning_steps + doubling_steps) return std::nullopt;
  return ++steps_ <= leaning_steps ? widen(older, newer) : widen_by_doubling(older, newer);
}

}  // namespace ellcone::domain
