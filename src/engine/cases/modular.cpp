#include "engine/cases/modular.hpp"

#include <algorithm>

#include "cfg/integer_terms.hpp"
#include "engine/integer_terms.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// Whether the main proof knows no more of the variable than a wrap with this modulus would say.
bool fills_period(const Plan& plan, Var var, const Rational& modulus) {
  return std::ranges::any_of(plan.cells(), [&](LocationId cell) {
    const Range range = plan.range(cell, var);
    return !range.bounded() || 2 * range.half_width() + 1 >= modulus;
  });
}

/// Takes out the variables of which the form reads more than a residue. With `is_modular`, only the form's
/// own residue is read.
void drop_read_whole(const cfg::Transition& transition, const LinearForm& form, bool is_modular,
                     const Rational& modulus, std::set<Var>& variables,
                     std::set<std::pair<Var, bool>>& seen) {
  for (const auto& [var, coefficient] : form.terms) {
    const bool as_residue = is_modular && is_integer(coefficient);
    if (!cfg::is_local(var)) {
      if (!as_residue) variables.erase(var);
    } else if (seen.emplace(var, as_residue).second) {
      const cfg::Local& local = transition.locals[var - cfg::first_local];
      const bool reads_residue = local.kind == cfg::Local::Kind::Wrap &&
                                 (is_integer(modulus / cfg::modulus_of(local)) ||
                                  (as_residue && is_integer(cfg::modulus_of(local) / modulus)));
      for (const LinearForm& argument : local.arguments)
        drop_read_whole(transition, argument, reads_residue, modulus, variables, seen);
    }
  }
}

/// The largest set that the move accepts.
std::set<Var> unwrappable(const Plan& plan, const Rational& modulus) {
  std::set<Var> variables = plan.changed();
  std::erase_if(variables, [&](Var var) {
    return !plan.graph().variables[var].integer || !plan.refined().keeps(SparseVector::unit(var)) ||
           !fills_period(plan, var, modulus);
  });
  for (const cfg::Location& location : plan.graph().locations) {
    for (const cfg::Counter& counter : location.counters) variables.erase(counter.var);
  }
  for (std::size_t count = 0; count != variables.size();) {
    count = variables.size();
    for (const cfg::Transition& transition : plan.graph().transitions) {
      std::set<std::pair<Var, bool>> seen;
      for (const cfg::Guard& guard : transition.guards)
        drop_read_whole(transition, guard.form, false, modulus, variables, seen);
      for (const auto& [var, form] : transition.updates)
        drop_read_whole(transition, form, variables.contains(var), modulus, variables, seen);
    }
  }
  return variables;
}

/// The greatest number of which all the steps of a variable are multiples; zero unless it only takes steps
/// and is set to constants.
Integer stride_of(const Plan& plan, Var var) {
  Integer stride = 0;
  for (const TransitionId id : plan.inside()) {
    const cfg::Transition& transition = plan.graph().transitions[id];
    const auto update = transition.updates.find(var);
    if (update == transition.updates.end() || update->second.is_constant()) continue;
    const LinearForm* value = &update->second;
    if (const Var last = value->terms.back().index; value->terms.size() == 1 && cfg::is_local(last)) {
      const cfg::Local& local = transition.locals[last - cfg::first_local];
      if (local.kind == cfg::Local::Kind::Wrap) value = &local.arguments.front();
    }
    const LinearForm step = *value - LinearForm::variable(var);
    if (value->terms[var] != 1 || common_denominator(step.terms) != 1) return 0;
    stride = gcd(stride, step.constant.get_num());
    for (const Entry& term : step.terms) stride = gcd(stride, term.value.get_num());
  }
  return stride;
}

/// The integers whose residues decide those of these.
std::vector<Var> with_sources(const Plan& plan, std::set<Var> variables, const Integer& modulus) {
  for (std::size_t count = 0; count != variables.size();) {
    count = variables.size();
    for (const cfg::Transition& transition : plan.graph().transitions) {
      for (const auto& [var, form] : transition.updates) {
        if (!variables.contains(var)) continue;
        for (const Entry& term : state_part(form.terms)) {
          if (plan.graph().variables[term.index].integer && !is_integer(term.value / modulus))
            variables.insert(term.index);
        }
      }
    }
  }
  return {variables.begin(), variables.end()};
}

/// The last value of each period that the argument's range meets, but for the highest. None if there are
/// many.
std::vector<Rational> period_ends(const cfg::Local& term, const Range& argument) {
  const Range counts = periods_of(term, argument);
  if (!counts.bounded() || *counts.high - *counts.low >= tuning::most_periods) return {};
  std::vector<Rational> ends;
  for (Rational count = *counts.low; count < *counts.high; ++count)
    ends.push_back(period(term, count).high.value());
  return ends;
}

/// At the first wrap that has not been cut yet.
std::optional<refinement::Cut> cut_at_wrap(const Plan& plan, TransitionId id, std::size_t earlier_cuts) {
  const cfg::Transition& transition = plan.graph().transitions[id];
  if (std::ranges::none_of(transition.locals, is_periodic)) return std::nullopt;
  const std::vector<Range> locals = plan.local_ranges(id);
  for (const cfg::Local& local : transition.locals) {
    if (!is_periodic(local)) continue;
    const LinearForm& argument = local.arguments.front();
    std::vector<Rational> ends = period_ends(local, plan.range(id, argument, locals));
    if (ends.empty() || earlier_cuts-- > 0) continue;
    for (Rational& end : ends) end -= argument.constant;
    return refinement::Cut{id, argument.terms, std::move(ends)};
  }
  return std::nullopt;
}

/// An inner loop that is too long to unroll gets a cell for each iteration, as a phase counter would.
void split_inner_counters(Plan& plan) {
  for (const LocationId cell : plan.cells()) {
    const std::vector<cfg::Counter>& counters = plan.graph().locations[cell].counters;
    const Range range = counters.size() > 1 ? plan.range(cell, counters.back().var) : Range{};
    if (!range.bounded() || *range.high - *range.low > tuning::most_flag_values) continue;
    refinement::SplitByCondition split{cell, SparseVector::unit(counters.back().var)};
    for (Rational value = ceil_of(*range.low) - 1; value <= *range.high; ++value)
      split.thresholds.push_back(value);
    plan.make(std::move(split));
  }
}

/// Whether one unwrapped sum adds up another, so that their differences grow faster than any counter.
bool has_sum_of_sums(const Plan& plan) {
  const auto is_unwrapped = [&](const Entry& term) { return !plan.refined().kept[term.index]; };
  return std::ranges::any_of(plan.inside(), [&](TransitionId id) {
    return std::ranges::any_of(plan.graph().transitions[id].updates, [&](const auto& update) {
      return update.second.terms[update.first] != 0 &&
             std::ranges::count_if(state_part(update.second.terms), is_unwrapped) > 1;
    });
  });
}

}  // namespace

void waive_wrapping(const Plan& plan, const Scope& scope, Evidence& evidence) {
  std::vector<Range> types;
  for (const TransitionId id : plan.inside()) {
    for (const cfg::Local& local : plan.graph().transitions[id].locals) {
      if (local.kind == cfg::Local::Kind::Wrap) types.push_back(local.range);
    }
  }
  if (scope.loop == nullptr) return;
  for (const Var var : scope.variables) {
    const bool is_asked = std::ranges::count(scope.asked, var) > 0;
    for (const LocationId location : scope.loop->locations) {
      const Range proved = plan.store().at(location).range(var);
      const bool wraps = !plan.refined().kept[var] || (is_asked && std::ranges::count(types, proved) > 0 &&
                                                       evidence.excess(location, var, proved) < 1);
      if (wraps) evidence.waive(location, var);
    }
  }
}

bool unwrap_sums(Plan& plan) {
  std::set<Rational> moduli;
  for (const TransitionId id : plan.inside()) {
    for (const cfg::Local& local : plan.graph().transitions[id].locals) {
      if (local.kind == cfg::Local::Kind::Wrap) moduli.insert(cfg::modulus_of(local));
    }
  }
  bool has_unwrapped = false;
  for (const Rational& modulus : moduli) {
    const std::set<Var> variables = unwrappable(plan, modulus);
    // One sum alone has no difference to bound.
    if (variables.size() > 1 && plan.make(refinement::Unwrap{{variables.begin(), variables.end()}, modulus}))
      has_unwrapped = true;
  }
  if (has_unwrapped && has_sum_of_sums(plan)) split_inner_counters(plan);
  return has_unwrapped;
}

bool split_by_residues(Plan& plan) {
  const std::set<Var> changed = plan.changed();
  std::set<Var> variables;
  Integer modulus = 1;
  const auto ask = [&](Var var, const Integer& length) {
    const Integer joint = lcm(modulus, length);
    if (length < 2 || joint > tuning::most_flag_values || !changed.contains(var) ||
        !plan.graph().variables[var].integer || stride_of(plan, var) == 0)
      return;
    modulus = joint;
    variables.insert(var);
  };
  for (const cfg::Transition& transition : plan.graph().transitions) {
    for (const cfg::Local& local : transition.locals) {
      if (!is_periodic(local)) continue;
      const Rational length = period_length(local);
      if (length > tuning::most_joint_cells) continue;
      for (const Entry& term : state_part(local.arguments.front().terms)) ask(term.index, length.get_num());
    }
  }
  for (const Var var : changed) {
    const auto tests = [&](const cfg::Transition& transition) {
      return std::ranges::any_of(transition.guards, [&](const cfg::Guard& guard) {
        return guard.form.terms[var] != 0 && guard.form.terms.size() <= 2;
      });
    };
    if (plan.graph().variables[var].integer && std::ranges::any_of(plan.graph().transitions, tests))
      ask(var, stride_of(plan, var));
  }
  return !variables.empty() &&
         plan.make(refinement::SplitByResidue{with_sources(plan, variables, modulus), modulus}) &&
         plan.inside().size() <= tuning::most_branch_transitions;
}

bool split_at_wraps(Plan& plan) {
  for (std::size_t round = 0;; ++round) {
    refinement::SplitTransitions split;
    for (TransitionId id = 0; round < tuning::most_wraps_cut && id < plan.graph().transitions.size(); ++id) {
      if (auto cut = cut_at_wrap(plan, id, round)) split.cuts.push_back(std::move(*cut));
    }
    if (split.cuts.empty() || split.cuts.size() * tuning::most_periods > tuning::most_branch_transitions ||
        !plan.make(std::move(split)))
      return round > 0;
  }
}

}  // namespace ellcone::engine
