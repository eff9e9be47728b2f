#include "witness/model.hpp"

#include <algorithm>

#include "witness/pinned_inputs.hpp"

namespace ellcone::witness {
namespace {

using LocationKind = cfg::Location::Kind;

double finite_double(const Rational& value) {
  constexpr double largest = std::numeric_limits<double>::max();
  return std::clamp(to_double(value), -largest, largest);
}

Form convert(const LinearForm& exact) {
  Form form;
  form.constant = finite_double(exact.constant);
  for (const auto& [var, coefficient] : exact.terms) {
    if (cfg::is_local(var)) {
      form.locals.push_back({var - cfg::first_local, finite_double(coefficient)});
    } else {
      form.state.push_back({var, finite_double(coefficient)});
    }
  }
  return form;
}

Local convert(const cfg::Local& exact) {
  Local local{.kind = exact.kind, .integer = exact.integer, .exponent = exact.exponent};
  if (exact.range.low) local.low = finite_double(*exact.range.low);
  if (exact.range.high) local.high = finite_double(*exact.range.high);
  for (const LinearForm& argument : exact.arguments) local.arguments.push_back(convert(argument));
  for (const Rational& weight : exact.weights) local.weights.push_back(finite_double(weight));
  return local;
}

bool opposite(const Form& a, const Form& b) {
  const auto cancel = [](const Term& x, const Term& y) {
    return x.index == y.index && x.coefficient == -y.coefficient;
  };
  return a.constant == -b.constant && std::ranges::equal(a.state, b.state, cancel) &&
         std::ranges::equal(a.locals, b.locals, cancel);
}

/// An overflow is a guard that compares an error local, which bounds a statement's values, with a huge
/// number.
bool measures_overflow(const cfg::Transition& transition, std::uint32_t local) {
  return std::ranges::any_of(transition.guards, [&](const cfg::Guard& guard) {
    return guard.form.terms.size() == 1 && guard.form.terms.front().index == cfg::first_local + local &&
           guard.form.constant > 1e38;
  });
}

/// An integer input that its guards leave one value is no choice, and a search must see what it follows.
std::vector<cfg::Local> with_pins_as_floors(const cfg::Transition& transition) {
  std::vector<cfg::Local> locals = transition.locals;
  for (auto& [index, pin] : pinned_inputs(transition)) {
    if (!locals[index].integer || pin.width > 1) continue;
    // The slack lets a ceiling that is a whole number come out just short in doubles.
    const Rational slack =
        pin.width < 1 ? Rational((1 - pin.width) / 2) : fraction(pin.is_strict ? -1 : 1, 1'000'000'000);
    locals[index].kind = cfg::Local::Kind::Floor;
    locals[index].arguments = {pin.ceiling + LinearForm::number(slack)};
  }
  return locals;
}

Transition convert(const cfg::Transition& exact) {
  Transition transition{.from = exact.from, .to = exact.to, .tape_size = exact.locals.size()};
  for (const cfg::Local& local : with_pins_as_floors(exact)) {
    const auto index = static_cast<std::uint32_t>(transition.locals.size());
    transition.locals.push_back(convert(local));
    if (local.kind == cfg::Local::Kind::Input) {
      transition.inputs.push_back(index);
    } else if (local.kind != cfg::Local::Kind::Error || measures_overflow(exact, index)) {
      transition.functions.push_back(index);
      transition.locals.back().slopes = transition.tape_size;
      transition.tape_size += local.arguments.size();
    }
  }
  for (const cfg::Guard& guard : exact.guards)
    transition.guards.push_back({convert(guard.form), guard.strict});
  for (Guard& guard : transition.guards) {
    guard.equality = std::ranges::any_of(
        transition.guards, [&](const Guard& other) { return opposite(guard.form, other.form); });
  }
  for (const auto& [var, form] : exact.updates) transition.updates.push_back({var, convert(form)});
  for (const cfg::Choice& choice : exact.choices)
    transition.choices.emplace_back(choice.site, convert(choice.value));
  return transition;
}

}  // namespace

Model::Model(const cfg::Graph& graph) : variables(graph.variables.size()) {
  for (const cfg::Location& location : graph.locations) locations.push_back({.kind = location.kind});
  std::vector<cfg::LocationId> loop_end(locations.size());
  for (const cfg::Transition& exact : graph.transitions) {
    const auto id = static_cast<cfg::TransitionId>(transitions.size());
    const Transition& transition = transitions.emplace_back(convert(exact));
    const LocationKind kind = locations[transition.to].kind;
    const bool onward =
        kind == LocationKind::Head || kind == LocationKind::Join || kind == LocationKind::Exit;
    (onward ? locations[transition.from].onward : locations[transition.from].aside).push_back(id);
    locations[transition.to].incoming.push_back(id);
    if (!onward) continue;
    loop_end[transition.to] = std::max(loop_end[transition.to], transition.from);
    has_guards_or_functions |= !transition.guards.empty() || !transition.functions.empty();
    for (const std::uint32_t input : transition.inputs)
      has_unbounded_inputs |= !transition.locals[input].has_low() || !transition.locals[input].has_high();
  }
  for (cfg::LocationId id = 0, nest = 0, end = 0; id < locations.size(); ++id) {
    if (id > end) nest = id;
    end = std::max(end, loop_end[id]);
    locations[id].nest = nest;
    has_free_branches |= std::ranges::count_if(locations[id].onward, [&](cfg::TransitionId transition) {
                           return transitions[transition].guards.empty();
                         }) > 1;
  }
}

std::vector<std::uint32_t> Model::distances_to(const std::vector<cfg::LocationId>& targets) const {
  std::vector<std::uint32_t> distances(locations.size(), unreachable);
  std::vector<cfg::LocationId> queue = targets;
  for (const cfg::LocationId target : targets) distances[target] = 0;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const cfg::LocationId location = queue[next];
    for (const cfg::TransitionId id : locations[location].incoming) {
      const cfg::LocationId from = transitions[id].from;
      if (distances[from] != unreachable) continue;
      distances[from] = distances[location] + 1;
      queue.push_back(from);
    }
  }
  return distances;
}

}  // namespace ellcone::witness
