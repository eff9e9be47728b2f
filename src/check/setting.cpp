#include "check/setting.hpp"

#include <algorithm>
#include <array>
#include <charconv>

namespace ellcone::check {

bool is_increasing(const std::vector<Var>& variables) {
  return std::ranges::adjacent_find(variables, std::greater_equal{}) == variables.end();
}

std::optional<Index> place_of(const std::vector<Var>& variables, Var var) {
  const auto [first, last] = std::equal_range(variables.begin(), variables.end(), var);
  return first == last ? std::nullopt : std::optional(static_cast<Index>(first - variables.begin()));
}

std::string decimal(double value) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

Refusal shortfall(const Rational& known, const Rational& needed) {
  return Refusal{"the proof gives the bound " + decimal(to_double(known, Rounding::Up)) + " where " +
                 decimal(to_double(needed, Rounding::Down)) + " is needed"};
}

void LeastBounds::add(cfg::LocationId location, const SparseVector& form, const Rational& bound) {
  Rational& least = bounds_.try_emplace({location, form}, bound).first->second;
  if (bound < least) least = bound;
}

std::optional<Rational> LeastBounds::least(cfg::LocationId location, const SparseVector& form) const {
  const auto found = bounds_.find({location, form});
  return found == bounds_.end() ? std::nullopt : std::optional(found->second);
}

Setting::Setting(const cfg::Graph& the_graph, const proof::Proof& the_proof, Work& the_work)
    : graph(the_graph),
      proof(the_proof),
      work(the_work),
      live_(graph.locations.size()),
      into_(graph.locations.size()) {
  if (proof.transitions.size() != graph.transitions.size()) {
    throw Refusal("the certificate is for another program: it has " +
                  std::to_string(proof.transitions.size()) + " transitions, and this program has " +
                  std::to_string(graph.transitions.size()));
  }
  require(state_size() <= cfg::first_local, "the certificate has too many ghosts");
  std::vector<std::vector<cfg::TransitionId>> out(graph.locations.size());
  for (cfg::TransitionId id = 0; id < graph.transitions.size(); ++id) {
    if (!proof.transitions[id].refutation) out[graph.transitions[id].from].push_back(id);
  }
  std::vector<cfg::LocationId> found{cfg::entry};
  live_[cfg::entry] = true;
  for (std::size_t k = 0; k < found.size(); ++k) {
    for (const cfg::TransitionId id : out[found[k]]) {
      const cfg::LocationId target = graph.transitions[id].to;
      if (!live_[target]) found.push_back(target);
      live_[target] = true;
      into_[target].push_back(id);
    }
  }
  for (std::vector<cfg::TransitionId>& transitions : into_) std::ranges::sort(transitions);
}

std::vector<cfg::TransitionId> Setting::transitions_before(const proof::Constraint& constraint) const {
  std::vector<cfg::TransitionId> transitions = into_[constraint.location];
  work.charge(transitions.size(), 20);
  if (is_sample(constraint.location)) {
    std::erase_if(transitions, [&](cfg::TransitionId id) {
      return !graph.transitions[id].updates.contains(constraint.form.front().index);
    });
  }
  return transitions;
}

void Setting::require_at_most(const SparseVector& form, const UpperBound& known,
                              const Rational& needed) const {
  work.charge(needed);
  if (known.value <= needed) return;
  const bool integral = std::ranges::all_of(form, [&](const Entry& term) {
    return is_integer(term.value) && term.index < graph.variables.size() &&
           graph.variables[term.index].integer;
  });
  const Rational next_integer = floor_of(needed) + 1;
  const bool below_next = known.value < next_integer || (known.strict && known.value == next_integer);
  if (!integral || !below_next) throw shortfall(known.value, needed);
}

std::string Setting::describe(const SparseVector& form) const {
  constexpr std::size_t shown = 4;
  std::string text;
  std::size_t count = 0;
  for (const auto& [var, coefficient] : form) {
    if (count++ == shown) return text + " + ...";
    if (!text.empty()) text += coefficient < 0 ? " - " : " + ";
    if (text.empty() && coefficient < 0) text += '-';
    if (abs(coefficient) != 1) text += decimal(to_double(abs(coefficient))) + "*";
    if (var < graph.variables.size()) {
      text += graph.variables[var].name;
    } else if (cfg::is_local(var)) {
      text += "local " + std::to_string(var - cfg::first_local);
    } else {
      text += "ghost " + std::to_string(var - graph.variables.size());
    }
  }
  return text.empty() ? "0" : text;
}

std::string Setting::describe_location(cfg::LocationId id) const {
  const cfg::Location& location = graph.locations[id];
  const std::string line = " on line " + std::to_string(location.position.line);
  switch (location.kind) {
    case cfg::Location::Kind::Entry:
      return "the start";
    case cfg::Location::Kind::Exit:
      return "the exit";
    case cfg::Location::Kind::Head:
    case cfg::Location::Kind::Sample:
      return "the loop" + line;
    case cfg::Location::Kind::Reached:
      return "the check" + line;
    case cfg::Location::Kind::Failed:
      return "the failure of the check" + line;
    case cfg::Location::Kind::Join:
      break;
  }
  return "the join" + line;
}

std::string Setting::describe_transition(cfg::TransitionId id) const {
  return "transition " + std::to_string(id) + ", from " + describe_location(graph.transitions[id].from) +
         " to " + describe_location(graph.transitions[id].to);
}

std::string Setting::describe_constraint(proof::ConstraintId id) const {
  const proof::Constraint& constraint = proof.constraints[id];
  return "constraint " + std::to_string(id) + ", " + describe(constraint.form) +
         " <= " + decimal(to_double(constraint.bound)) + " at " + describe_location(constraint.location);
}

}  // namespace ellcone::check
