#include "engine/cases/scope.hpp"

#include <algorithm>

#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// Adds the variables that a form reads, also through the arguments of locals.
void add_reads(const cfg::Transition& transition, const LinearForm& form, std::set<Var>& reads) {
  for (const Entry& term : form.terms) {
    if (!reads.insert(term.index).second || !cfg::is_local(term.index)) continue;
    for (const LinearForm& argument : transition.locals[term.index - cfg::first_local].arguments)
      add_reads(transition, argument, reads);
  }
}

std::set<Var> reads_of(const cfg::Transition& transition, const LinearForm& form) {
  std::set<Var> reads;
  add_reads(transition, form, reads);
  reads.erase(reads.lower_bound(cfg::first_local), reads.end());
  return reads;
}

class Slicer {
 public:
  Slicer(const Store& store, const std::vector<LocationId>& locations) : store_(store) {
    for (const LocationId location : locations) {
      for (const cfg::Counter& counter : store.graph().locations[location].counters)
        counters_.insert(counter.var);
      for (const TransitionId id : store.at(location).into) read(id);
    }
  }

  std::vector<Var> slice_of(std::set<Var> variables) const {
    variables.insert(counters_.begin(), counters_.end());
    for (std::vector<Var> pending(variables.begin(), variables.end()); !pending.empty();) {
      while (!pending.empty()) {
        const auto found = sources_.find(pending.back());
        pending.pop_back();
        if (found == sources_.end()) continue;
        std::ranges::copy_if(found->second, std::back_inserter(pending),
                             [&](Var var) { return variables.insert(var).second; });
      }
      for (const auto& [source, branches] : branches_) add_controls(branches, variables, pending);
    }
    return {variables.begin(), variables.end()};
  }

 private:
  /// The transitions from one location, with what each guard reads.
  struct Branches {
    std::vector<TransitionId> transitions;
    std::map<Var, std::map<TransitionId, std::vector<LinearForm>>> tests;
    std::set<Var> updated;
  };

  void read(TransitionId id) {
    const cfg::Transition& transition = store_.graph().transitions[id];
    if (store_.at(transition.to).from.empty()) return;
    Branches& branches = branches_[transition.from];
    branches.transitions.push_back(id);
    for (const auto& [var, form] : transition.updates) {
      sources_[var].merge(reads_of(transition, form));
      branches.updated.insert(var);
    }
    for (const cfg::Guard& guard : transition.guards) {
      for (const Var var : reads_of(transition, guard.form))
        branches.tests[var][id].push_back({state_part(guard.form.terms), guard.form.constant});
    }
    store_.budget().spend(2000.0 * static_cast<double>(transition.updates.size() + transition.guards.size()));
  }

  /// Stands for a transition's effect on the variables. Other branches renumber its locals, so those are only
  /// counted.
  std::size_t effect_of(TransitionId id, const std::set<Var>& variables) const {
    const cfg::Transition& transition = store_.graph().transitions[id];
    std::size_t mark = transition.to;
    for (const auto& [var, form] : transition.updates) {
      if (variables.contains(var)) mark = (mark * 31 + var) * 31 + mark_of(form);
    }
    return mark;
  }

  static std::size_t mark_of(const LinearForm& form) {
    std::size_t mark = std::hash<double>{}(form.constant.get_d());
    for (const auto& [var, value] : form.terms)
      mark += std::hash<double>{}(value.get_d()) * (cfg::is_local(var) ? 1 : 2 * var + 3);
    return mark;
  }

  /// A variable controls the others unless each outcome of its tests leaves the same effects possible. One
  /// that is always tested alike has no other outcome, and so limits the runs.
  void add_controls(const Branches& branches, std::set<Var>& variables, std::vector<Var>& added) const {
    std::vector<std::size_t> effects;
    for (const TransitionId id : branches.transitions) effects.push_back(effect_of(id, variables));
    store_.budget().spend(300.0 * static_cast<double>(effects.size() * (1 + branches.tests.size())));
    for (const auto& [var, tests] : branches.tests) {
      if (variables.contains(var)) continue;
      std::map<std::size_t, std::set<std::size_t>> by_outcome;
      for (std::size_t k = 0; k < effects.size(); ++k) {
        std::size_t outcome = 0;
        if (const auto found = tests.find(branches.transitions[k]); found != tests.end()) {
          for (const LinearForm& form : found->second) outcome = outcome * 31 + mark_of(form);
        }
        by_outcome[outcome].insert(effects[k]);
      }
      const auto differs = [&](const auto& entry) { return entry.second != by_outcome.begin()->second; };
      if (by_outcome.size() > 1 && std::ranges::none_of(by_outcome, differs)) continue;
      variables.insert(var);
      added.push_back(var);
    }
  }

  const Store& store_;
  std::set<Var> counters_;
  std::map<Var, std::set<Var>> sources_;
  std::map<LocationId, Branches> branches_;
};

bool is_plain_join(const Store& store, LocationId id) {
  const cfg::Location& location = store.graph().locations[id];
  return location.kind == cfg::Location::Kind::Join && location.counters.empty();
}

/// Adds the joins that lead to the locations. Returns the latest other source that it comes to.
LocationId add_joins_before(const Store& store, std::set<LocationId>& locations) {
  LocationId latest = cfg::entry;
  std::vector<LocationId> queue(locations.begin(), locations.end());
  const std::size_t limit = queue.size() + tuning::most_joins_in_scope;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    for (const TransitionId id : store.at(queue[next]).into) {
      const LocationId source = store.transition(id).from;
      if (locations.contains(source) || !store.is_live(id)) continue;
      if (!is_plain_join(store, source)) {
        latest = std::max(latest, source);
      } else if (queue.size() < limit) {
        locations.insert(source);
        queue.push_back(source);
      }
    }
  }
  return latest;
}

/// What the live transitions into a failure test. With `only_own`, their last guards alone.
std::set<Var> tested_at(const Store& store, LocationId failed, bool only_own) {
  std::set<Var> tested;
  for (const TransitionId id : store.at(failed).into) {
    const cfg::Transition& transition = store.graph().transitions[id];
    const std::size_t count = transition.guards.size();
    for (std::size_t k = only_own && count > 0 ? count - 1 : 0; k < count && store.is_live(id); ++k)
      tested.merge(reads_of(transition, transition.guards[k].form));
  }
  return tested;
}

}  // namespace

std::vector<Var> state_of(const Store& store, const Region& loop) {
  const Place& head = store.at(loop.locations.front());
  std::vector<Var> state;
  for (const Var var : changed_by(store, loop.inside)) {
    if (var < store.graph().variables.size() && head.has_in_scope(var) &&
        !is_counter(store.graph(), loop, var))
      state.push_back(var);
  }
  return state;
}

std::vector<Scope> scopes_for_ranges(const Store& store, const Region& loop,
                                     const std::vector<Var>& variables) {
  std::set<LocationId> locations(loop.locations.begin(), loop.locations.end());
  add_joins_before(store, locations);
  const Scope whole{&loop, {locations.begin(), locations.end()}};
  const Slicer slicer(store, whole.locations);
  std::vector<Scope> scopes;
  for (const Var var : variables) {
    const auto holds_it = [&](const Scope& scope) {
      return std::ranges::binary_search(scope.variables, var);
    };
    if (std::ranges::any_of(scopes, holds_it) || store.budget().exhausted()) continue;
    Scope scope = whole;
    scope.variables = slicer.slice_of({var});
    std::erase_if(
        scopes, [&](const Scope& other) { return std::ranges::includes(scope.variables, other.variables); });
    std::ranges::copy_if(variables, std::back_inserter(scope.asked),
                         [&](Var each) { return std::ranges::binary_search(scope.variables, each); });
    scopes.push_back(std::move(scope));
  }
  return scopes;
}

std::optional<Scope> unbounded_scope(const Store& store, const Region& loop) {
  std::set<Var> asked = changed_by(store, loop.inside);
  std::erase_if(asked, [&](Var var) {
    return var >= store.graph().variables.size() || is_counter(store.graph(), loop, var) ||
           is_bounded_in(store, loop, var);
  });
  if (asked.empty()) return std::nullopt;
  std::set<LocationId> locations(loop.locations.begin(), loop.locations.end());
  add_joins_before(store, locations);
  Scope all{&loop, {locations.begin(), locations.end()}};
  all.variables = Slicer(store, all.locations).slice_of(asked);
  all.asked.assign(asked.begin(), asked.end());
  const auto starts_inside = [&](TransitionId id) { return loop.contains(store.transition(id).from); };
  const auto needs_cells = [&](TransitionId id) {
    const std::vector<cfg::Guard>& guards = store.graph().transitions[id].guards;
    if (guards.empty() || guards.back().form.is_constant()) return false;
    const LinearForm& own = guards.back().form;
    return (own.terms.size() > 1 || cfg::is_local(own.terms.back().index)) &&
           abs(own.constant) < tuning::least_overflow;
  };
  for (const cfg::CheckSite& site : store.graph().checks) {
    const std::vector<TransitionId>& into = store.at(site.failed).into;
    if (std::ranges::all_of(into, starts_inside) && std::ranges::any_of(into, needs_cells) &&
        std::ranges::includes(all.variables, tested_at(store, site.failed, true)))
      all.locations.push_back(site.failed);
  }
  std::ranges::sort(all.locations);
  return all;
}

Scope scope_for_check(const Store& store, const std::vector<Region>& regions, LocationId failed) {
  Scope scope{.failures = {failed}};
  std::set<LocationId> locations{failed};
  if (const LocationId source = add_joins_before(store, locations); source != cfg::entry) {
    const Region& region =
        *std::ranges::find_if(regions, [&](const Region& each) { return each.contains(source); });
    if (region.is_loop()) scope.loop = &region;
    locations.insert(region.locations.begin(), region.locations.end());
    add_joins_before(store, locations);
  }
  // The conditions on the way to a check may be what makes it true, but a long body has too many of them.
  std::set<Var> tested = tested_at(store, failed, false);
  if (tested.size() > tuning::most_tested_variables) tested = tested_at(store, failed, true);
  scope.variables = Slicer(store, {locations.begin(), locations.end()}).slice_of(std::move(tested));
  for (const cfg::CheckSite& site : store.graph().checks) {
    const std::vector<TransitionId>& into = store.at(site.failed).into;
    const auto starts_inside = [&](TransitionId id) {
      return store.transition(id).from == cfg::entry || locations.contains(store.transition(id).from);
    };
    if (site.failed > failed && scope.failures.size() < tuning::most_checks_in_scope && !into.empty() &&
        std::ranges::all_of(into, starts_inside) &&
        std::ranges::includes(scope.variables, tested_at(store, site.failed, true)))
      scope.failures.push_back(site.failed);
  }
  locations.insert(scope.failures.begin(), scope.failures.end());
  scope.locations.assign(locations.begin(), locations.end());
  return scope;
}

}  // namespace ellcone::engine
