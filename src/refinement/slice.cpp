#include <algorithm>
#include <numeric>
#include <tuple>

#include "refinement/forms.hpp"
#include "refinement/moves.hpp"

namespace ellcone::refinement {
namespace {

cfg::Transition sliced(const cfg::Transition& transition, const std::vector<bool>& kept) {
  std::vector<bool> lost_locals;
  const auto is_lost = [&](const LinearForm& form) {
    return std::ranges::any_of(form.terms, [&](const Entry& term) -> bool {
      return cfg::is_local(term.index) ? lost_locals[term.index - cfg::first_local] : !kept[term.index];
    });
  };
  for (const cfg::Local& local : transition.locals)
    lost_locals.push_back(std::ranges::any_of(local.arguments, is_lost));
  cfg::Transition result{transition.from, transition.to, transition.locals};
  for (const cfg::Guard& guard : transition.guards) {
    if (!is_lost(guard.form)) result.guards.push_back(guard);
  }
  for (const auto& [var, form] : transition.updates) {
    if (!kept[var]) continue;
    demand(!is_lost(form), "the update of a variable that a slice keeps reads one that it forgets");
    result.updates.emplace(var, form);
  }
  drop_unused_locals(result);
  return result;
}

/// Puts the locals of the updates first, so that their numbers do not depend on the guards.
cfg::Transition with_updates_first(cfg::Transition transition) {
  const std::vector<bool> needed = needed_locals(transition, false);
  std::vector<Index> order(needed.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_partition(order.begin(), order.end(), [&](Index k) -> bool { return needed[k]; });
  reorder_locals(transition, order);
  return transition;
}

/// Orders transitions by their ends and updates.
struct ByEffect {
  bool operator()(const cfg::Transition* a, const cfg::Transition* b) const {
    if (a->from != b->from || a->to != b->to) return std::tie(a->from, a->to) < std::tie(b->from, b->to);
    return std::ranges::lexicographical_compare(a->updates, b->updates, [](const auto& x, const auto& y) {
      if (x.first != y.first) return x.first < y.first;
      if (x.second.terms != y.second.terms) return x.second.terms < y.second.terms;
      return x.second.constant < y.second.constant;
    });
  }
};

bool are_same_summands(const std::vector<cfg::Summand>& a, const std::vector<cfg::Summand>& b) {
  return std::ranges::equal(a, b, [](const cfg::Summand& x, const cfg::Summand& y) {
    return x.argument == y.argument && x.slack == y.slack;
  });
}

/// What a rounding error says of its sum narrows its values too.
bool is_same_local(const cfg::Local& a, const cfg::Local& b) {
  return a.kind == b.kind && a.integer == b.integer && a.range == b.range && a.arguments == b.arguments &&
         a.weights == b.weights && a.exponent == b.exponent && a.format == b.format &&
         a.is_stored == b.is_stored && are_same_summands(a.summands, b.summands) &&
         are_same_summands(a.increments, b.increments);
}

/// Whether `wide` can be taken whenever `narrow` can, with the same values of its locals.
bool allows_as_much(const cfg::Transition& wide, const cfg::Transition& narrow, Meter& meter) {
  if (wide.locals.size() > narrow.locals.size()) return false;
  meter.spend(1 + wide.locals.size());
  return std::equal(wide.locals.begin(), wide.locals.end(), narrow.locals.begin(), is_same_local) &&
         std::ranges::all_of(wide.guards, [&](const cfg::Guard& guard) {
           meter.spend(1 + (narrow.guards.size() + guard.form.terms.size()) / 8);
           return std::ranges::any_of(narrow.guards, [&](const cfg::Guard& other) {
             return guard.strict == other.strict && guard.form == other.form;
           });
         });
}

/// For each transition, whether one that stays has the same effect and allows as much.
std::vector<bool> find_redundant(const std::vector<cfg::Transition>& transitions, Meter& meter) {
  std::vector<cfg::Transition> comparable;
  comparable.reserve(transitions.size());
  for (const cfg::Transition& transition : transitions) comparable.push_back(with_updates_first(transition));
  std::vector<std::size_t> order(transitions.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t k) { return transitions[k].guards.size(); });

  std::vector<bool> redundant(transitions.size());
  std::map<const cfg::Transition*, std::vector<std::size_t>, ByEffect> staying;
  for (const std::size_t k : order) {
    std::vector<std::size_t>& rivals = staying[&comparable[k]];
    meter.spend(rivals.size() / 8);
    redundant[k] = std::ranges::any_of(
        rivals, [&](std::size_t rival) { return allows_as_much(comparable[rival], comparable[k], meter); });
    if (!redundant[k]) rivals.push_back(k);
  }
  return redundant;
}

}  // namespace

RefinedGraph make_move(const RefinedGraph& source, const Slice& move) {
  demand(std::ranges::adjacent_find(move.variables, std::greater_equal{}) == move.variables.end(),
         "a slice's variables must increase");
  Builder builder(source);
  std::vector<bool>& kept = builder.result().kept;
  kept.assign(kept.size(), false);
  for (const Var var : move.variables) {
    demand(var < kept.size() && source.kept[var], "a slice names a variable that the graph does not keep");
    kept[var] = true;
  }
  const auto is_forgotten = [&](Var var) { return !kept[var]; };
  for (cfg::LocationId id = 0; id < source.places.size(); ++id) {
    builder.copy_location(id);
    cfg::Location& location = builder.result().graph.locations.back();
    std::erase_if(location.scope, is_forgotten);
    const std::size_t lost = std::erase_if(
        location.counters, [&](const cfg::Counter& counter) { return is_forgotten(counter.var); });
    demand(lost == 0 || source.places[id].is_boundary, "a slice must keep the counters of its loops");
  }

  std::vector<cfg::Transition> transitions;
  transitions.reserve(source.graph.transitions.size());
  for (const cfg::Transition& transition : source.graph.transitions) {
    builder.meter().pay_for(transition);
    transitions.push_back(sliced(transition, kept));
  }
  const std::vector<bool> redundant = find_redundant(transitions, builder.meter());
  for (cfg::TransitionId id = 0; id < transitions.size(); ++id) {
    if (!redundant[id]) builder.add_transition(std::move(transitions[id]), source.paths[id]);
  }
  return std::move(builder).finish();
}

}  // namespace ellcone::refinement
