#include "engine/cases/modes.hpp"

#include <algorithm>
#include <numeric>

#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// An integer's cells are bounded on both sides, so that the split can put its value in.
std::vector<Rational> thresholds_by_range(const Plan& plan, const std::vector<LocationId>& cells, Var var) {
  std::optional<Range> range;
  for (const LocationId cell : cells) {
    const LocationId origin = plan.refined().places[cell].origin;
    if (plan.store().at(origin).reached && plan.store().at(origin).has_in_scope(var))
      range = range ? hull(*range, plan.range(cell, var)) : plan.range(cell, var);
  }
  // A recipe cannot see that a float's errors are zero, so each of its cells would lead to every other.
  constexpr unsigned most_float_values = 8;
  const cfg::Variable& variable = plan.graph().variables[var];
  const unsigned most_values = variable.whole_float ? most_float_values : tuning::most_flag_values;
  if (!variable.integer || !range || !range->bounded() || *range->high - *range->low >= most_values ||
      *range->low >= *range->high)
    return {};
  std::vector<Rational> thresholds;
  for (Rational value = ceil_of(*range->low) - 1; value <= *range->high; ++value) thresholds.push_back(value);
  return thresholds;
}

/// For a variable that is only ever set to a few constants.
std::vector<Rational> thresholds_by_constants(const Plan& plan, Var var) {
  std::set<Rational> values;
  for (const cfg::Transition& transition : plan.graph().transitions) {
    const auto update = transition.updates.find(var);
    if (update == transition.updates.end()) continue;
    if (!update->second.is_constant()) return {};
    values.insert(update->second.constant);
  }
  if (values.size() < 2 || values.size() > tuning::most_flag_values) return {};
  return {values.begin(), std::prev(values.end())};
}

/// A mere sample that takes few values is not worth a cell for each.
bool decides(const Plan& plan, Var var) {
  const auto mentions = [&](const LinearForm& form) { return form.terms[var] != 0; };
  const auto is_argument = [&](const cfg::Local& local) {
    return local.kind != cfg::Local::Kind::Error && std::ranges::any_of(local.arguments, mentions);
  };
  return std::ranges::any_of(plan.graph().transitions, [&](const cfg::Transition& transition) {
    const bool is_own_test = plan.graph().locations[transition.to].kind == cfg::Location::Kind::Failed &&
                             transition.guards.size() == 1;
    return !is_own_test && (std::ranges::any_of(transition.guards, mentions, &cfg::Guard::form) ||
                            std::ranges::any_of(transition.locals, is_argument));
  });
}

/// At most how many of a variable's values one transition may lead to from one of them.
Rational fan_out(const Plan& plan, Var var, std::size_t values) {
  Rational most = 1;
  for (const TransitionId id : plan.inside()) {
    const cfg::Transition& transition = plan.graph().transitions[id];
    if (!transition.updates.contains(var)) continue;
    const std::vector<Range> locals = plan.local_ranges(id);
    // A local of nothing but the variable becomes a constant in each cell.
    std::set<Var> fixed{var};
    const auto free_part = [&](LinearForm form) {
      for (const Var each : fixed) form.terms.add(each, -form.terms[each]);
      return form;
    };
    for (Var k = 0; k < locals.size(); ++k) {
      const std::vector<LinearForm>& arguments = transition.locals[k].arguments;
      if (!arguments.empty() && std::ranges::all_of(arguments, [&](const LinearForm& form) {
            return free_part(form).is_constant();
          }))
        fixed.insert(cfg::first_local + k);
    }
    const Range spread = plan.range(id, free_part(transition.updates.at(var)), locals);
    most = std::max(most, spread.bounded() ? Rational(2 * spread.half_width() + 1) : Rational(values));
  }
  return std::min<Rational>(most, values);
}

/// `with_source` tells apart the transitions of one branch that come from different cells.
bool split_by_entry(Plan& plan, bool with_source) {
  const std::size_t size = plan.graph().locations.size();
  std::vector<LocationId> labels(size);
  std::iota(labels.begin(), labels.end(), 0);
  for (const LocationId cell : plan.cells()) {
    std::map<std::pair<LocationId, std::vector<TransitionId>>, std::uint32_t> numbers;
    refinement::SplitByEntry split{cell};
    for (TransitionId id = 0; id < plan.graph().transitions.size(); ++id) {
      const cfg::Transition& transition = plan.graph().transitions[id];
      if (transition.to != cell) continue;
      const std::pair key{with_source ? labels[transition.from] : 0, plan.refined().paths[id]};
      split.classes.push_back(numbers.try_emplace(key, numbers.size()).first->second);
    }
    if (numbers.size() < 2) continue;
    labels.insert(labels.begin() + cell, numbers.size() - 1, cell);
    if (!plan.make(std::move(split)) || plan.inside().size() > tuning::most_branch_transitions) return false;
  }
  return plan.graph().locations.size() > size;
}

}  // namespace

bool split_by_flags(Plan& plan) {
  const std::vector<LocationId> cells = plan.cells();
  std::multimap<std::size_t, std::pair<Var, std::vector<Rational>>> flags;
  std::set<Var> variables;
  for (const LocationId cell : cells) {
    const cfg::Location& location = plan.graph().locations[cell];
    variables.insert(location.scope.begin(), location.scope.end());
  }
  for (const Var var : variables) {
    const std::vector<Rational> constants = thresholds_by_constants(plan, var);
    std::vector<Rational> thresholds = thresholds_by_range(plan, cells, var);
    if (!constants.empty() && (thresholds.empty() || thresholds.size() > 8 * constants.size()))
      thresholds = constants;
    const auto counts = [&](LocationId cell) {
      return std::ranges::count(plan.graph().locations[cell].counters, var, &cfg::Counter::var) > 0;
    };
    if (thresholds.size() > tuning::most_joint_cells / 2 && std::ranges::any_of(cells, counts)) continue;
    // A byte that takes a new sample has a transition from each of its values to each other.
    if (thresholds.size() * thresholds.size() > tuning::most_case_transitions && constants.empty() &&
        thresholds.size() * fan_out(plan, var, thresholds.size()) > tuning::most_case_transitions)
      continue;
    if (!thresholds.empty() && (!constants.empty() || decides(plan, var)))
      flags.insert({thresholds.size(), {var, thresholds}});
  }
  bool has_split = false;
  for (const auto& [count, flag] : flags) {
    if (has_split && plan.cells().size() * (count - 1) > tuning::most_joint_cells) break;
    Plan finer = plan;
    const auto split = [&, &flag = flag](LocationId cell) {
      return std::ranges::count(finer.graph().locations[cell].scope, flag.first) == 0 ||
             finer.make(refinement::SplitByCondition{cell, SparseVector::unit(flag.first), flag.second});
    };
    if (!std::ranges::all_of(plan.cells(), split)) break;
    // Each value of a setting gets a loop of its own, and hundreds of those with guards would take seconds.
    if (!plan.changed().contains(flag.first) && finer.inside().size() > tuning::most_branch_transitions &&
        has_open_guards(finer))
      break;
    plan = std::move(finer);
    has_split = true;
  }
  return has_split;
}

bool has_open_guards(const Plan& plan) {
  return std::ranges::any_of(plan.inside(), [&](TransitionId id) {
    const cfg::Transition& transition = plan.graph().transitions[id];
    const std::vector<cfg::Guard>& conditions = plan.refined().places[transition.from].conditions;
    const auto is_flag = [&](const Entry& term) {
      return std::ranges::any_of(conditions,
                                 [&](const cfg::Guard& each) { return each.form.terms[term.index] != 0; });
    };
    return std::ranges::any_of(transition.guards, [&](const cfg::Guard& guard) {
      return !std::ranges::all_of(guard.form.terms, is_flag);
    });
  });
}

bool split_by_last_branch(Plan& plan) {
  return split_by_entry(plan, false);
}

bool split_by_last_cell(Plan& plan) {
  return split_by_entry(plan, true);
}

bool split_by_way_in(Plan& plan) {
  std::map<std::vector<TransitionId>, std::uint32_t> numbers;
  refinement::Duplicate copies{plan.cells()};
  for (const TransitionId id : plan.entering())
    copies.classes.push_back(numbers.try_emplace(plan.refined().paths[id], numbers.size()).first->second);
  return numbers.size() > 1 && numbers.size() <= tuning::most_ways_in && plan.make(std::move(copies));
}

}  // namespace ellcone::engine
