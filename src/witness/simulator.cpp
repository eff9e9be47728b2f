#include "witness/simulator.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cfg/integer_terms.hpp"
#include "witness/curves.hpp"
#include "witness/integer_terms.hpp"

namespace ellcone::witness {

double shifted(const Local& input, double value, double change, Aim aim) {
  double target = value + change;
  if (std::abs(target) < 1e-13 * std::abs(value)) target = 0;
  if (target <= input.low || target >= input.high) return std::clamp(target, input.low, input.high);
  if (input.integer || aim != Aim::Exactly) {
    const double scale =
        std::min(input.high - input.low, std::max({std::abs(target), std::abs(change), 1.0}));
    const double grid = input.integer ? 1 : std::pow(10.0, std::floor(std::log10(scale)) - 4);
    const double sign = std::signbit(change) ? -1 : 1;
    const double rounded =
        sign * grid * std::ceil(sign * target / grid + (aim == Aim::Beyond ? 1e-3 : -1e-7));
    if (std::isfinite(rounded)) target = rounded;
  }
  return std::isfinite(target) ? std::clamp(target, input.low, input.high) : value;
}

void Simulator::restart() {
  work_ += 50 + state_.size();
  std::ranges::fill(state_, 0);
}

double Simulator::value(const Form& form, std::span<const double> tape) {
  work_ += 3 + form.state.size() + form.locals.size();
  double sum = form.constant;
  for (const Term& term : form.state) sum += term.coefficient * state_[term.index];
  for (const Term& term : form.locals) sum += term.coefficient * tape[term.index];
  return sum;
}

double Simulator::excess(const Guard& guard, std::span<const double> tape) {
  work_ += 5 + guard.form.state.size() + guard.form.locals.size();
  double sum = guard.form.constant;
  double largest = std::abs(sum);
  const auto add = [&](double term) {
    sum += term;
    largest = std::max(largest, std::abs(term));
  };
  for (const Term& term : guard.form.state) add(term.coefficient * state_[term.index]);
  for (const Term& term : guard.form.locals) add(term.coefficient * tape[term.index]);
  if (std::isnan(sum)) return infinity;
  // What is this close to zero is most likely a tie in exact arithmetic.
  if (std::isfinite(sum) && std::abs(sum) <= 1e-13 * largest) return guard.strict ? 0 : -1;
  return sum;
}

bool Simulator::is_open(const Transition& transition) {
  work_ += 5;
  return std::ranges::none_of(transition.guards, [&](const Guard& guard) {
    return guard.form.locals.empty() && excess(guard, {}) >= 0;
  });
}

Limits Simulator::limits(const Transition& transition, std::uint32_t input, double reach) {
  const Local& local = transition.locals[input];
  if (local.has_low() && local.has_high()) return {local.low, local.high};
  double low = local.has_low() ? local.low : -infinity;
  double high = local.has_high() ? local.high : infinity;
  work_ += transition.guards.size();
  for (const Guard& guard : transition.guards) {
    if (guard.form.locals.size() != 1 || guard.form.locals.front().index != input) continue;
    double rest = guard.form.constant;
    for (const Term& term : guard.form.state) rest += term.coefficient * state_[term.index];
    const double coefficient = guard.form.locals.front().coefficient;
    if (coefficient > 0) high = std::min(high, -rest / coefficient);
    if (coefficient < 0) low = std::max(low, -rest / coefficient);
  }
  if (local.integer) {
    low = std::ceil(low);
    high = std::floor(high);
  }
  if (std::isinf(low)) low = std::min(high, 0.0) - reach;
  if (std::isinf(high)) high = std::max(low, 0.0) + reach;
  return {std::clamp(low, local.low, local.high), std::clamp(high, local.low, local.high)};
}

void Simulator::compute_function(const Local& local, double& result, std::span<double> tape) {
  using Kind = cfg::Local::Kind;
  const std::span<double> slopes = tape.subspan(local.slopes, local.arguments.size());
  for (std::size_t k = 0; k < slopes.size(); ++k) slopes[k] = value(local.arguments[k], tape);
  work_ += 15;
  const double a = slopes.empty() ? 0 : slopes.front();
  const double b = slopes.empty() ? 0 : slopes.back();
  const auto set = [&](double of, double by_first, double by_second = 0) {
    result = of;
    slopes.back() = by_second;
    slopes.front() = by_first;
  };
  if (cfg::is_curve(local.kind)) {
    const CurvePoint point = curve_point(local.kind, a);
    return set(point.value, point.slope);
  }
  if (cfg::is_integer_term(local.kind)) {
    const IntegerResult term = integer_term(local, a, b);
    return set(term.value, term.by_first, term.by_second);
  }
  switch (local.kind) {
    case Kind::Product:
      return set(a * b, b, a);
    case Kind::Quotient:
      return b == 0 ? set(0, 0) : set(a / b, 1 / b, -a / b / b);
    case Kind::Modulo:
      return b == 0 ? set(0, 0) : set(std::fmod(a, b), 1);
    case Kind::Power:
      return set(std::pow(a, local.exponent), local.exponent * std::pow(a, std::max(local.exponent, 1U) - 1));
    case Kind::Sqrt:
      return a > 0 ? set(std::sqrt(a), 0.5 / std::sqrt(a)) : set(0, 1);
    case Kind::Max:
      return a >= b ? set(a, 1) : set(b, 0, 1);
    case Kind::Element:
      std::ranges::fill(slopes, 0);
      return set(b, 0, 1);
    case Kind::Lookup: {
      const auto entry = [&](double place) {
        const auto last = static_cast<double>(local.weights.size() - 1);
        return local.weights[static_cast<std::size_t>(place > 0 ? std::min(std::round(place), last) : 0)];
      };
      return set(entry(a), (entry(a + 1) - entry(a - 1)) / 2);
    }
    default:
      break;
  }
  if (local.kind == Kind::Error) {
    // Half its bound, which overstates, so that a run that overflows here does so when it is replayed too.
    result = 0;
    for (std::size_t k = 0; k < slopes.size(); ++k) {
      const double slope = std::copysign(local.weights[k] / 2, slopes[k]);
      result += slope * std::exchange(slopes[k], slope);
    }
    return;
  }
  double square = 0;
  for (std::size_t k = 0; k < slopes.size(); ++k) square += local.weights[k] * slopes[k] * slopes[k];
  result = std::sqrt(square);
  for (std::size_t k = 0; k < slopes.size(); ++k)
    slopes[k] = result > 0 ? local.weights[k] * slopes[k] / result : 1;
}

void Simulator::compute_functions(Move& move) {
  const Transition& transition = model_.transitions[move.transition];
  for (const std::uint32_t index : transition.functions)
    compute_function(transition.locals[index], move.tape[index], move.tape);
}

void Simulator::clear_derivative(const Transition& transition) {
  work_ += 10 + transition.locals.size();
  derivative_.assign(transition.locals.size(), 0);
}

void Simulator::add_form(const Form& form, double weight, std::span<double> before) {
  ++work_;
  if (weight == 0) return;
  work_ += form.locals.size();
  for (const Term& term : form.locals) derivative_[term.index] += weight * term.coefficient;
  if (before.empty()) return;
  work_ += form.state.size();
  for (const Term& term : form.state) before[term.index] += weight * term.coefficient;
}

void Simulator::add_updates(const Transition& transition, std::span<const double> direction,
                            std::span<double> before) {
  if (!before.empty()) {
    work_ += before.size();
    std::ranges::copy(direction, before.begin());
    for (const Update& update : transition.updates) before[update.var] = 0;
  }
  for (const Update& update : transition.updates) add_form(update.form, direction[update.var], before);
}

void Simulator::add_guards(const Transition& transition, std::span<const std::uint32_t> guards,
                           std::span<double> before) {
  for (const std::uint32_t guard : guards) add_form(transition.guards[guard].form, -1, before);
}

std::span<const double> Simulator::finish_derivative(const Transition& transition,
                                                     std::span<const double> tape, std::span<double> before) {
  for (auto index = transition.functions.rbegin(); index != transition.functions.rend(); ++index) {
    const Local& local = transition.locals[*index];
    for (std::size_t k = 0; k < local.arguments.size(); ++k) {
      add_form(local.arguments[k], derivative_[*index] * tape[local.slopes + k], before);
    }
  }
  return derivative_;
}

/// The first passes move the cheapest inputs as far as they go, which is best for one guard. Guards that
/// pull against each other need the later ones, which project on each in turn.
bool Simulator::repair(Move& move, std::uint32_t guard, double missing, std::span<const double> gains,
                       int pass) {
  const Transition& transition = model_.transitions[move.transition];
  clear_derivative(transition);
  add_guards(transition, {&guard, 1}, {});
  const std::span<const double> help = finish_derivative(transition, move.tape, {});
  order_.clear();
  double square = 0;
  for (const std::uint32_t input : transition.inputs) {
    const Local& local = transition.locals[input];
    if (!std::isnormal(help[input]) || move.tape[input] == (help[input] > 0 ? local.high : local.low))
      continue;
    order_.push_back(input);
    square += help[input] * help[input];
  }
  work_ += 20 * order_.size() + transition.inputs.size();
  const Guard& failing = transition.guards[guard];
  const bool project = pass >= 2 && order_.size() > 1;
  if (!gains.empty() && order_.size() > 1) {
    const auto gain = [&](std::uint32_t k) { return std::isfinite(gains[k]) ? gains[k] / help[k] : 0; };
    std::ranges::stable_sort(order_, std::greater<>(), gain);
  }
  const Aim aim = failing.strict ? Aim::Beyond : failing.equality || pass == 2 ? Aim::Exactly : Aim::AtLeast;
  for (const std::uint32_t input : order_) {
    const Local& local = transition.locals[input];
    const double old = move.tape[input];
    const double change =
        project ? missing * help[input] / square * (failing.equality ? 1 : 1.5) : missing / help[input];
    move.tape[input] = shifted(local, old, change, aim);
    if (project) continue;
    missing -= help[input] * (move.tape[input] - old);
    if (missing <= 0 || move.tape[input] != (help[input] > 0 ? local.high : local.low)) return true;
  }
  return project || (!order_.empty() && !transition.functions.empty());
}

bool Simulator::satisfy_guards(Move& move, std::span<const double> gains) {
  const Transition& transition = model_.transitions[move.transition];
  const int passes = transition.inputs.empty()                                       ? 0
                     : transition.inputs.size() == 1 && transition.functions.empty() ? 3
                                                                                     : 10;
  compute_functions(move);
  bool hopeful = true;
  for (int pass = 0;; ++pass) {
    const bool repairing = hopeful && pass < passes;
    bool changed = false;
    move.violated.clear();
    move.violation = 0;
    for (std::uint32_t k = 0; k < transition.guards.size(); ++k) {
      const double missing = excess(transition.guards[k], move.tape);
      if (missing < 0) continue;
      move.violated.push_back(k);
      move.violation += missing;
      if (!repairing || transition.guards[k].form.locals.empty() || std::isinf(missing)) continue;
      hopeful = repair(move, k, missing, gains, pass) && hopeful;
      compute_functions(move);
      changed = true;
    }
    if (!changed) return move.violated.empty();
  }
}

bool Simulator::compute_updates(Move& move) {
  const Transition& transition = model_.transitions[move.transition];
  move.after.resize(transition.updates.size());
  bool finite = true;
  for (std::size_t k = 0; k < transition.updates.size(); ++k) {
    const double after = value(transition.updates[k].form, move.tape);
    // Subnormal numbers would slow everything that follows a hundredfold.
    move.after[k] = std::abs(after) < 1e-280 ? 0 : after;
    finite = finite && std::isfinite(after);
  }
  return finite;
}

void Simulator::commit(const Move& move) {
  const Transition& transition = model_.transitions[move.transition];
  work_ += 10 + transition.updates.size() + 16 * transition.locals.size();  // the path keeps their values
  for (std::size_t k = 0; k < transition.updates.size(); ++k)
    state_[transition.updates[k].var] = move.after[k];
}

}  // namespace ellcone::witness
