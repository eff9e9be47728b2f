#include "witness/pinned_inputs.hpp"

#include <set>

namespace ellcone::witness {
namespace {

/// An integer with fewer values is more likely a choice that a test happens to single out.
constexpr int fewest_pinned_values = 128;

/// Whether a band of this width says much more of the input than its own range does.
bool is_pinned_by(const cfg::Local& input, const Rational& width) {
  if (input.kind != cfg::Local::Kind::Input) return false;
  if (!input.range.bounded()) return true;
  return input.integer && 2 * width >= 1 && width <= 1 &&
         2 * input.range.half_width() >= fewest_pinned_values;
}

class PinFinder {
 public:
  explicit PinFinder(const cfg::Transition& transition) : transition_(transition) {}

  std::map<std::uint32_t, Pin> run() && {
    std::map<SparseVector, const cfg::Guard*> sides;
    for (const cfg::Guard& guard : transition_.guards) {
      const SparseVector& terms = guard.form.terms;
      if (terms.size() < 2 || !cfg::is_local(terms.back().index)) continue;
      const SparseVector side = Rational(1 / abs(terms.back().value)) * terms;
      if (const auto opposite = sides.find(Rational(-1) * side); opposite != sides.end())
        pin_one(guard, *opposite->second);
      sides[side] = &guard;
    }
    return std::move(pins_);
  }

 private:
  /// An input without a range comes first, and then the one with the largest coefficient.
  void pin_one(const cfg::Guard& one, const cfg::Guard& other) {
    std::optional<std::pair<std::uint32_t, Pin>> best;
    for (const auto& [var, coefficient] : one.form.terms) {
      if (!cfg::is_local(var)) continue;
      const std::uint32_t index = var - cfg::first_local;
      const cfg::Guard& upper = coefficient > 0 ? one : other;
      const cfg::Guard& lower = coefficient > 0 ? other : one;
      const Rational& rise = upper.form.terms[var];
      const Rational width = lower.form.constant / lower.form.terms[var] - upper.form.constant / rise;
      const cfg::Local& input = transition_.locals[index];
      if (!is_pinned_by(input, width) || taken_.contains(index) || !has_only_free_after(one.form, var))
        continue;
      if (best && rank(best->first, best->second.width) < rank(index, width)) continue;
      best = {index, {LinearForm::variable(var) - Rational(1 / rise) * upper.form, width, upper.strict}};
    }
    if (!best) return;
    for (const Entry& term : one.form.terms) {
      if (term.index >= cfg::first_local + best->first) taken_.insert(term.index - cfg::first_local);
    }
    pins_.insert(std::move(*best));
  }

  std::pair<bool, Rational> rank(std::uint32_t index, const Rational& width) const {
    return {transition_.locals[index].range.bounded(), width};
  }

  bool has_only_free_after(const LinearForm& form, Var var) const {
    return std::ranges::all_of(form.terms, [&](const Entry& term) {
      const std::uint32_t index = term.index - cfg::first_local;
      return term.index <= var ||
             (transition_.locals[index].kind == cfg::Local::Kind::Input && !pins_.contains(index));
    });
  }

  const cfg::Transition& transition_;
  std::map<std::uint32_t, Pin> pins_;
  std::set<std::uint32_t> taken_;  ///< The pinned inputs, and the later ones that their ceilings read.
};

}  // namespace

std::map<std::uint32_t, Pin> pinned_inputs(const cfg::Transition& transition) {
  return PinFinder(transition).run();
}

}  // namespace ellcone::witness
