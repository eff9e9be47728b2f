#include "refinement/simplify.hpp"

#include <algorithm>

#include "cfg/integer_terms.hpp"

namespace ellcone::refinement {
namespace {

/// A guard on one side of a direction, as (plus or minus) direction <= bound.
struct Side {
  Rational bound;
  bool strict = false;
  std::size_t guard = 0;
};

struct Sides {
  std::optional<Side> below;
  std::optional<Side> above;
};

/// The local's value, if its arguments make that affine.
std::optional<LinearForm> folded(const cfg::Local& local) {
  using Kind = cfg::Local::Kind;
  if (local.arguments.empty()) return std::nullopt;
  const LinearForm& a = local.arguments.front();
  const LinearForm& b = local.arguments.back();
  if (local.kind == Kind::Product && a.is_constant()) return a.constant * b;
  if (!b.is_constant()) return std::nullopt;
  if (local.kind == Kind::Product) return b.constant * a;
  if (local.kind == Kind::Quotient && b.constant != 0) return Rational(1 / b.constant) * a;
  if (!a.is_constant()) return std::nullopt;
  if (const Limit value = cfg::is_integer_term(local.kind) ? cfg::integer_value(local) : std::nullopt)
    return LinearForm::number(*value);
  if (local.kind == Kind::Max) return LinearForm::number(std::max(a.constant, b.constant));
  if (local.kind == Kind::Modulo && b.constant != 0 && is_integer(a.constant) && is_integer(b.constant))
    return LinearForm::number(Integer(a.constant.get_num() % b.constant.get_num()));
  if (local.kind == Kind::Power && bit_size(a.constant) * local.exponent <= limits::number_bits / 2)
    return LinearForm::number(power(a.constant, local.exponent));
  return std::nullopt;
}

/// Puts in the constants, and the value of each local that folds. A guard on one fixed variable is what says
/// that it is fixed, so it stays, unless that is a local that folds.
void fold(cfg::Transition& transition, Substitution values, Meter& meter) {
  Substitution folds;
  for (Index k = 0; k < transition.locals.size(); ++k) {
    cfg::Local& local = transition.locals[k];
    for (LinearForm& argument : local.arguments) argument = substituted(argument, values, meter);
    if (const std::optional<LinearForm> value = folded(local))
      values[cfg::first_local + k] = folds[cfg::first_local + k] = *value;
  }
  for (cfg::Guard& guard : transition.guards)
    guard.form = substituted(guard.form, guard.form.terms.size() == 1 ? folds : values, meter);
  for (auto& [var, form] : transition.updates) form = substituted(form, values, meter);
}

/// Once a quotient has folded, what a floor rounds may be a form over integers, and so have a step.
void note_steps(cfg::Transition& transition, const std::vector<cfg::Variable>& variables) {
  const auto is_whole = [&](const Entry& term) {
    return cfg::is_local(term.index) ? transition.locals[term.index - cfg::first_local].integer
                                     : variables[term.index].integer;
  };
  for (cfg::Local& local : transition.locals) {
    if (!cfg::rounds_to_integer(local.kind)) continue;
    const auto& [terms, constant] = local.arguments.front();
    if (std::ranges::all_of(terms, is_whole))
      local.weights = {fraction(1, lcm(common_denominator(terms), constant.get_den()))};
  }
}

bool is_met_by(const cfg::Guard& guard, const Rational& value) {
  return guard.strict ? value < 0 : value <= 0;
}

/// Drops the guards that the others imply. False if they cannot all hold.
bool sift_guards(cfg::Transition& transition, const GuardRanges& known) {
  if (known.is_contradictory()) return false;
  std::vector<cfg::Guard> guards;
  for (std::size_t k = 0; k < transition.guards.size(); ++k) {
    cfg::Guard& guard = transition.guards[k];
    Range range = known.box_range(guard.form);
    if (range.low && !is_met_by(guard, *range.low)) return false;
    if (guard.form.terms.size() == 1) {
      // The box has this very guard in it, so only a local's own range can make it needless.
      const auto& [var, coefficient] = guard.form.terms.front();
      const Range own = cfg::is_local(var) ? transition.locals[var - cfg::first_local].range : Range{};
      range = coefficient * own + Range::point(guard.form.constant);
    }
    const bool is_implied = range.high && is_met_by(guard, *range.high);
    if (!is_implied && known.is_strongest(k)) guards.push_back(std::move(guard));
  }
  transition.guards = std::move(guards);
  return true;
}

}  // namespace

GuardRanges::GuardRanges(const cfg::Transition& transition, Meter& meter)
    : meter_(meter), strongest_(transition.guards.size()) {
  meter.pay_for(transition.guards);
  meter.spend(transition.locals.size());
  std::map<SparseVector, Sides> sides;
  for (std::size_t k = 0; k < transition.guards.size(); ++k) {
    const auto& [form, strict] = transition.guards[k];
    if (form.is_constant()) continue;
    const Rational& leading = form.terms.front().value;
    Sides& both = sides[Rational(1 / leading) * form.terms];
    std::optional<Side>& side = leading > 0 ? both.above : both.below;
    const Rational bound = -form.constant / abs(leading);
    if (!side || bound < side->bound || (bound == side->bound && (strict || !side->strict)))
      side = Side{bound, strict, k};
  }
  for (Index k = 0; k < transition.locals.size(); ++k)
    box_[cfg::first_local + k] = transition.locals[k].range;
  for (const auto& [direction, both] : sides) {
    const auto& [below, above] = both;
    Range& range = directions_[direction];
    if (below) {
      range.low = -below->bound;
      strongest_[below->guard] = true;
    }
    if (above) {
      range.high = above->bound;
      strongest_[above->guard] = true;
    }
    const bool is_open = (below && below->strict) || (above && above->strict);
    contradictory_ = contradictory_ || range.empty() || (is_open && range.low == range.high);
    if (direction.size() > 1) continue;
    Range& own = box_[direction.front().index];
    own = meet(own, range);
    contradictory_ = contradictory_ || own.empty();
  }
}

Range GuardRanges::box_range(const LinearForm& form) const {
  Range sum = Range::point(form.constant);
  for (const auto& [var, coefficient] : form.terms) {
    const auto found = box_.find(var);
    if (found == box_.end()) return {};
    sum = sum + coefficient * found->second;
    if (sum.low) meter_.pay_for(*sum.low);
    if (sum.high) meter_.pay_for(*sum.high);
  }
  return sum;
}

Range GuardRanges::along(const SparseVector& terms) const {
  if (terms.empty()) return Range::point(0);
  const Rational& leading = terms.front().value;
  const auto found = directions_.find(Rational(1 / leading) * terms);
  return found == directions_.end() ? Range{} : leading * found->second;
}

Range GuardRanges::range(const LinearForm& form) const {
  const SparseVector state = cfg::state_part(form.terms);
  const Range whole = along(form.terms) + Range::point(form.constant);
  const Range in_parts = along(state) + box_range({form.terms - state, form.constant});
  return meet(box_range(form), meet(whole, in_parts));
}

Substitution GuardRanges::constants() const {
  Substitution values;
  for (const auto& [var, range] : box_) {
    if (range.bounded() && range.low == range.high) values[var] = LinearForm::number(range.middle());
  }
  return values;
}

std::optional<cfg::Transition> simplified(cfg::Transition transition,
                                          const std::vector<cfg::Variable>& variables, Meter& meter) {
  // One constant can turn a guard into one that fixes the next. The rounds end when they find no new one.
  Substitution constants;
  for (std::size_t count = 0;; count = constants.size()) {
    fold(transition, constants, meter);
    for (cfg::Guard& guard : transition.guards) tighten(guard, variables, transition.locals, meter);
    const GuardRanges known(transition, meter);
    if (!sift_guards(transition, known)) return std::nullopt;
    constants.merge(known.constants());
    if (constants.size() == count) break;
  }
  drop_unused_locals(transition);
  note_steps(transition, variables);
  return transition;
}

}  // namespace ellcone::refinement
