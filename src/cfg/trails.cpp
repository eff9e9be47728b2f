#include "cfg/trails.hpp"

#include <algorithm>
#include <set>

namespace ellcone::cfg {

/// Over integers alone, scales the coefficients to coprime integers and rounds the constant.
void Trails::tighten(Guard& guard) const {
  LinearForm& form = guard.form;
  const auto is_integer_term = [&](const Entry& term) { return locals_.is_integer(term.index); };
  if (form.is_constant() || !std::ranges::all_of(form.terms, is_integer_term)) return;
  Integer multiple = 1;
  Integer divisor = 0;
  for (const Entry& term : form.terms) {
    multiple = lcm(multiple, term.value.get_den());
    divisor = gcd(divisor, term.value.get_num());
    budget_.check_bits(mpz_sizeinbase(multiple.get_mpz_t(), 2));
  }
  form = fraction(multiple, divisor) * std::move(form);
  form.constant = guard.strict ? Rational(floor_of(form.constant) + 1) : ceil_of(form.constant);
  guard.strict = false;
}

std::optional<Trail> Trails::assume(Trail trail, Guard guard) {
  tighten(guard);
  budget_.spend(guard.form);
  const auto holds = [&](const Rational& value) { return guard.strict ? value < 0 : value <= 0; };
  const Range range = locals_.range(guard.form);
  if (range.high && holds(*range.high)) return trail;
  if (range.low && !holds(*range.low)) return std::nullopt;

  budget_.spend(8 + 2 * guard.form.terms.size() + guard_count(trail) / 16);
  const Rational& leading = guard.form.terms.front().value;
  const int sign = sgn(leading);
  const Rational bound = -guard.form.constant / abs(leading);
  const std::size_t direction =
      directions_.try_emplace(Rational(1 / leading) * guard.form.terms, directions_.size()).first->second;
  for (std::uint32_t at = trail.guards; at != 0; at = guards_[at].parent) {
    const GuardNode& old = guards_[at];
    if (old.direction != direction) continue;
    if (old.sign == sign) {
      if (old.bound < bound || (old.bound == bound && (old.guard.strict || !guard.strict))) return trail;
    } else if (-old.bound > bound || (-old.bound == bound && (old.guard.strict || guard.strict))) {
      return std::nullopt;
    }
  }
  const auto [found, is_new] = guard_numbers_.try_emplace(
      {trail.guards, direction, sign, bound, guard.strict}, static_cast<std::uint32_t>(guards_.size()));
  if (is_new)
    guards_.push_back({trail.guards, guard_count(trail) + 1, direction, sign, bound, std::move(guard)});
  return Trail{found->second, trail.choices};
}

Trail Trails::choose(Trail trail, syntax::SiteId site, LinearForm value, bool two_way) {
  budget_.spend(2);
  choices_.push_back({trail.choices, last_choice(trail).count + 1, {site, std::move(value)}, two_way});
  return {trail.guards, static_cast<std::uint32_t>(choices_.size() - 1)};
}

Range Trails::range_along(Trail trail, const SparseVector& terms) const {
  const Rational& leading = terms.front().value;
  const auto direction = directions_.find(Rational(1 / leading) * terms);
  if (direction == directions_.end()) return {};
  budget_.spend(1 + guard_count(trail) / 16);
  Range range;
  for (std::uint32_t at = trail.guards; at != 0; at = guards_[at].parent) {
    const GuardNode& node = guards_[at];
    if (node.direction == direction->second) range = meet(range, Rational(node.sign) * Range{{}, node.bound});
  }
  return leading * range;
}

std::vector<Guard> Trails::guards(Trail trail) const {
  // Of two guards on one side of one direction, the later is the stronger.
  std::set<std::pair<std::size_t, int>> seen;
  std::vector<Guard> result;
  result.reserve(guard_count(trail));
  budget_.spend(guard_count(trail) / 4);
  for (std::uint32_t at = trail.guards; at != 0; at = guards_[at].parent) {
    if (seen.emplace(guards_[at].direction, guards_[at].sign).second) result.push_back(guards_[at].guard);
  }
  std::ranges::reverse(result);
  return result;
}

std::vector<Choice> Trails::choices(Trail trail) const {
  std::vector<Choice> result(last_choice(trail).count);
  for (std::uint32_t at = trail.choices; at != 0; at = choices_[at].parent) {
    result[choices_[at].count - 1] = choices_[at].choice;
  }
  return result;
}

}  // namespace ellcone::cfg
