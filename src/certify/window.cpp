#include "certify/window.hpp"

#include <algorithm>
#include <cmath>

namespace ellcone::certify {
namespace {

/// Sums of two such integers are exact in doubles.
constexpr double largest = 1e15;

std::optional<double> small_integer(const Rational& value) {
  return is_integer(value) && abs(value) <= largest ? std::optional(value.get_d()) : std::nullopt;
}

}  // namespace

void Window::cover(const Window& other) {
  low = std::min(low, other.low);
  high = std::max(high, other.high);
}

bool is_idle(const LinearTransition& transition, const std::vector<Var>& variables) {
  return transition.from == transition.to &&
         std::ranges::all_of(variables, [&](Var var) { return transition.update(var) == nullptr; });
}

WindowTransition::WindowTransition(const cfg::Graph& graph, const TransitionContext& context) {
  const std::vector<cfg::Counter>& before = graph.locations[context.transition().from].counters;
  const std::vector<cfg::Counter>& after = graph.locations[context.transition().to].counters;
  if (!before.empty()) {
    const Range range = context.range(before.back().var);
    if (range.low) source_.low = small_integer(*range.low).value_or(source_.low);
    if (range.high) source_.high = small_integer(*range.high).value_or(source_.high);
  }
  if (after.empty()) return;
  const Var counter = after.back().var;
  const LinearForm update = context.transition().after(LinearForm::variable(counter));
  if (update.is_constant()) start_ = small_integer(update.constant);
  if (!before.empty() && before.back().var == counter && update.terms == SparseVector::unit(counter)) {
    shift_ = small_integer(update.constant);
  }
}

std::optional<Window> WindowTransition::before(const Window& after) const {
  if (start_ && (*start_ < after.low || *start_ > after.high)) return std::nullopt;
  Window window = source_;
  if (!shift_) return window;
  if (std::abs(after.low) <= largest) window.low = std::max(window.low, after.low - *shift_);
  if (std::abs(after.high) <= largest) window.high = std::min(window.high, after.high - *shift_);
  return window.low <= window.high ? std::optional(window) : std::nullopt;
}

}  // namespace ellcone::certify
