#include "cfg/unrolling.hpp"

#include <algorithm>

namespace ellcone::cfg {
namespace {

using State = std::map<Var, Rational>;
using Iterations = std::vector<const Transition*>;

std::optional<Rational> value_of(const LinearForm& form, const State& state) {
  Rational sum = form.constant;
  for (const auto& [var, coefficient] : form.terms) {
    const auto found = state.find(var);
    if (found == state.end()) return std::nullopt;
    sum += coefficient * found->second;
  }
  return sum;
}

bool may_take(const Transition& transition, const State& state) {
  return std::ranges::none_of(transition.guards, [&](const Guard& guard) {
    const std::optional<Rational> value = value_of(guard.form, state);
    return value && (guard.strict ? *value >= 0 : *value > 0);
  });
}

/// The constants on which all the iterations agree.
State after_iteration(const Iterations& iterations, const State& state) {
  State next;
  for (const auto& known : state) {
    const auto result = [&](const Transition* transition) {
      const auto update = transition->updates.find(known.first);
      return update == transition->updates.end() ? known.second : value_of(update->second, state);
    };
    const std::optional<Rational> first = result(iterations.front());
    if (first && bit_size(*first) <= limits::form_bits &&
        std::all_of(iterations.begin() + 1, iterations.end(),
                    [&](const Transition* transition) { return result(transition) == first; })) {
      next.emplace(known.first, *first);
    }
  }
  return next;
}

/// Follows the constants that the guards read, until the guards stop every iteration. While they leave only
/// one way open the loop is as good as straight, and may go on to `most_if_decided`.
std::optional<std::size_t> count_iterations(const Iterations& iterations, const Constants& on_entry,
                                            std::size_t most, std::size_t most_if_decided) {
  State state;
  for (const Transition* transition : iterations) {
    for (const Guard& guard : transition->guards) {
      for (const Entry& term : guard.form.terms) {
        const auto found = std::ranges::lower_bound(on_entry, term.index, {}, &Constants::value_type::first);
        if (found != on_entry.end() && found->first == term.index)
          state[term.index] = found->second->constant;
      }
    }
  }
  for (std::size_t count = 0; count <= std::max(most, most_if_decided); ++count) {
    Iterations open;
    std::ranges::copy_if(iterations, std::back_inserter(open),
                         [&](const Transition* transition) { return may_take(*transition, state); });
    if (open.empty()) return count;
    if (open.size() > 1) most_if_decided = 0;
    if (state.empty()) break;
    state = after_iteration(open, state);
  }
  return std::nullopt;
}

/// Rounding errors refer to each other, so they are affordable only for one variable beside the counter.
bool is_cheap_to_compose(const Transition* transition) {
  return std::ranges::all_of(transition->locals, [&](const Local& local) {
    return local.kind == Local::Kind::Input ||
           (local.kind == Local::Kind::Error && transition->updates.size() <= 2);
  });
}

/// Each variable is set anew or shifted, by an amount that does not depend on the state.
bool only_translates(const Transition* transition) {
  return std::ranges::all_of(transition->updates, [&](const auto& update) {
    return std::ranges::all_of(update.second.terms, [&](const Entry& term) {
      if (!is_local(term.index)) return term.index == update.first && term.value == 1;
      const Local::Kind kind = transition->locals[term.index - first_local].kind;
      return kind == Local::Kind::Input || kind == Local::Kind::Error;
    });
  });
}

/// A bound on the iterations, from what an iteration does.
std::size_t affordable_iterations(const Iterations& iterations) {
  const bool translates = std::ranges::all_of(iterations, only_translates);
  if (iterations.size() > 1) {
    // Cones follow translations exactly, which the Joins of a long unrolling would not.
    std::size_t without_join = 0;
    for (std::size_t paths = iterations.size(); paths <= limits::live_paths; paths *= iterations.size())
      ++without_join;
    return translates ? without_join : 2 * limits::short_iterations / iterations.size();
  }
  if (iterations.empty() || translates || !is_cheap_to_compose(iterations.front()))
    return limits::short_iterations;
  const Transition& transition = *iterations.front();
  const bool rounds = std::ranges::count(transition.locals, Local::Kind::Error, &Local::kind) > 0;
  if (transition.updates.size() <= 2) return limits::scaling_iterations / (rounds ? 2 : 1);
  // Every variable comes to depend on every input so far.
  std::size_t most = limits::scaling_iterations;
  const auto terms = [&] { return most * most * transition.locals.size() * (transition.updates.size() - 1); };
  while (most > limits::short_iterations && terms() > limits::scaling_iterations * limits::scaling_iterations)
    --most;
  return most;
}

/// For a nest whose inner loop starts or ends at the outer one's index: the outer loop's iterations. Each
/// copy of the inner loop then has constant ends, and no cone would count a triangle exactly.
std::optional<std::size_t> triangular_iterations(const Graph& graph, const Writer::Mark& start,
                                                 LocationId head, const Constants& on_entry) {
  const Transition* first = nullptr;
  const Transition* last = nullptr;
  for (std::size_t i = start.transitions; i < graph.transitions.size(); ++i) {
    const Transition& transition = graph.transitions[i];
    if (transition.from == head && graph.locations[transition.to].kind == Location::Kind::Head)
      first = &transition;
    if (transition.to == head) last = &transition;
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
  const Transition iteration{.guards = first->guards, .updates = last->updates};
  return count_iterations({&iteration}, on_entry, limits::short_iterations, 0);
}

}  // namespace

std::optional<std::size_t> iterations_worth_unrolling(const Graph& graph, const Writer::Mark& start,
                                                      LocationId head, const Constants& on_entry,
                                                      std::size_t work) {
  for (std::size_t i = head + 1; i < graph.locations.size(); ++i) {
    if (graph.locations[i].kind != Location::Kind::Sample)
      return triangular_iterations(graph, start, head, on_entry);
  }
  Iterations iterations;
  std::size_t inner_iterations = 0;
  for (std::size_t i = start.transitions; i < graph.transitions.size(); ++i) {
    const Transition& transition = graph.transitions[i];
    if (transition.to == head) iterations.push_back(&transition);
    if (graph.locations[transition.to].kind == Location::Kind::Sample) ++inner_iterations;
  }
  const std::size_t ceiling =
      std::min(limits::nested_iterations / (inner_iterations + 1), limits::tentative_work / 2 / (work + 1));
  const bool has_phases = iterations.size() > 1 && std::ranges::all_of(iterations, only_translates);
  return count_iterations(iterations, on_entry, std::min(affordable_iterations(iterations), ceiling),
                          has_phases ? std::min(limits::scaling_iterations, ceiling) : 0);
}

}  // namespace ellcone::cfg
