#include "cfg/unrolling.hpp"

#include <algorithm>

namespace ellcone::cfg {
namespace {

using State = std::map<Var, Rational>;
using Turns = std::vector<const Step*>;

std::optional<Rational> value_of(const LinearForm& form, const State& state) {
  Rational sum = form.constant;
  for (const auto& [var, coefficient] : form.terms) {
    const auto found = state.find(var);
    if (found == state.end()) return std::nullopt;
    sum += coefficient * found->second;
  }
  return sum;
}

bool may_take(const Step& step, const State& state) {
  return std::ranges::none_of(step.guards, [&](const Guard& guard) {
    const std::optional<Rational> value = value_of(guard.form, state);
    return value && (guard.strict ? *value >= 0 : *value > 0);
  });
}

/// The constants on which all the turns agree.
State after_turn(const Turns& turns, const State& state) {
  State next;
  for (const auto& known : state) {
    const auto result = [&](const Step* step) {
      const auto update = step->updates.find(known.first);
      return update == step->updates.end() ? known.second : value_of(update->second, state);
    };
    const std::optional<Rational> first = result(turns.front());
    if (first && bit_size(*first) <= limits::form_bits &&
        std::all_of(turns.begin() + 1, turns.end(),
                    [&](const Step* step) { return result(step) == first; })) {
      next.emplace(known.first, *first);
    }
  }
  return next;
}

/// Follows the constants that the guards read, until the guards stop every turn. While they leave only one
/// way open the loop is as good as straight, and may go on to `most_if_decided`.
std::optional<std::size_t> count_turns(const Turns& turns, const Constants& on_entry, std::size_t most,
                                       std::size_t most_if_decided) {
  State state;
  for (const Step* step : turns) {
    for (const Guard& guard : step->guards) {
      for (const Entry& term : guard.form.terms) {
        const auto found = std::ranges::lower_bound(on_entry, term.index, {}, &Constants::value_type::first);
        if (found != on_entry.end() && found->first == term.index)
          state[term.index] = found->second->constant;
      }
    }
  }
  for (std::size_t count = 0; count <= std::max(most, most_if_decided); ++count) {
    Turns open;
    std::ranges::copy_if(turns, std::back_inserter(open),
                         [&](const Step* step) { return may_take(*step, state); });
    if (open.empty()) return count;
    if (open.size() > 1) most_if_decided = 0;
    if (state.empty()) break;
    state = after_turn(open, state);
  }
  return std::nullopt;
}

/// Rounding errors refer to each other, so they are affordable only for one variable beside the counter.
bool is_cheap_to_compose(const Step* step) {
  return std::ranges::all_of(step->locals, [&](const Local& local) {
    return local.kind == Local::Kind::Input ||
           (local.kind == Local::Kind::Error && step->updates.size() <= 2);
  });
}

/// Each variable is set anew or shifted, by an amount that does not depend on the state.
bool only_translates(const Step* step) {
  return std::ranges::all_of(step->updates, [&](const auto& update) {
    return std::ranges::all_of(update.second.terms, [&](const Entry& term) {
      if (!is_local(term.index)) return term.index == update.first && term.value == 1;
      const Local::Kind kind = step->locals[term.index - first_local].kind;
      return kind == Local::Kind::Input || kind == Local::Kind::Error;
    });
  });
}

/// A bound on the turns, from what a turn does.
std::size_t affordable_turns(const Turns& turns) {
  const bool translates = std::ranges::all_of(turns, only_translates);
  if (turns.size() > 1) {
    // Cones follow translations exactly, which the Joins of a long unrolling would not.
    std::size_t without_join = 0;
    for (std::size_t paths = turns.size(); paths <= limits::live_paths; paths *= turns.size()) ++without_join;
    return translates ? without_join : 2 * limits::short_turns / turns.size();
  }
  if (turns.empty() || translates || !is_cheap_to_compose(turns.front())) return limits::short_turns;
  const Step& step = *turns.front();
  const bool rounds = std::ranges::count(step.locals, Local::Kind::Error, &Local::kind) > 0;
  if (step.updates.size() <= 2) return limits::scaling_turns / (rounds ? 2 : 1);
  // Every variable comes to depend on every input so far.
  std::size_t most = limits::scaling_turns;
  const auto terms = [&] { return most * most * step.locals.size() * (step.updates.size() - 1); };
  while (most > limits::short_turns && terms() > limits::scaling_turns * limits::scaling_turns) --most;
  return most;
}

/// For a nest whose inner loop starts or ends at the outer one's index: the outer loop's turns. Each copy of
/// the inner loop then has constant ends, and no cone would count a triangle exactly.
std::optional<std::size_t> triangular_turns(const Graph& graph, const Writer::Mark& start, LocationId head,
                                            const Constants& on_entry) {
  const Step* first = nullptr;
  const Step* last = nullptr;
  for (std::size_t i = start.steps; i < graph.steps.size(); ++i) {
    const Step& step = graph.steps[i];
    if (step.from == head && graph.locations[step.to].kind == Location::Kind::Head) first = &step;
    if (step.to == head) last = &step;
  }
  if (first == nullptr || last == nullptr) return std::nullopt;
  const auto reads_index = [&](const LinearForm& form) {
    return std::ranges::any_of(form.terms, [&](const Entry& term) {
      return graph.variables.size() > term.index && graph.variables[term.index].integer &&
             last->updates.contains(term.index) &&
             std::ranges::any_of(first->guards,
                                 [&](const Guard& guard) { return guard.form.terms[term.index] != 0; });
    });
  };
  const bool is_triangular =
      std::ranges::any_of(first->updates,
                          [&](const auto& update) {
                            return graph.variables[update.first].integer && reads_index(update.second);
                          }) ||
      std::ranges::any_of(last->guards, [&](const Guard& guard) { return reads_index(guard.form); });
  if (!is_triangular) return std::nullopt;
  const Step turn{.guards = first->guards, .updates = last->updates};
  return count_turns({&turn}, on_entry, limits::short_turns, 0);
}

}  // namespace

std::optional<std::size_t> turns_worth_unrolling(const Graph& graph, const Writer::Mark& start,
                                                 LocationId head, const Constants& on_entry,
                                                 std::size_t work) {
  for (std::size_t i = head + 1; i < graph.locations.size(); ++i) {
    if (graph.locations[i].kind != Location::Kind::Sample)
      return triangular_turns(graph, start, head, on_entry);
  }
  Turns turns;
  std::size_t inner_turns = 0;
  for (std::size_t i = start.steps; i < graph.steps.size(); ++i) {
    const Step& step = graph.steps[i];
    if (step.to == head) turns.push_back(&step);
    if (graph.locations[step.to].kind == Location::Kind::Sample) ++inner_turns;
  }
  const std::size_t ceiling =
      std::min(limits::nested_turns / (inner_turns + 1), limits::tentative_work / 2 / (work + 1));
  const bool has_phases = turns.size() > 1 && std::ranges::all_of(turns, only_translates);
  return count_turns(turns, on_entry, std::min(affordable_turns(turns), ceiling),
                     has_phases ? std::min(limits::scaling_turns, ceiling) : 0);
}

}  // namespace ellcone::cfg
