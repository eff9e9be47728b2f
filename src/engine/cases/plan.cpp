#include "engine/cases/plan.hpp"

#include <algorithm>

#include "certify/enclosure.hpp"
#include "engine/linearisation.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {

std::optional<Plan> Plan::of(const Store& store, const Scope& scope) {
  Plan plan(store, scope);
  plan.recipe_ = {refinement::Excerpt{scope.locations}, refinement::Slice{scope.variables}};
  try {
    plan.refined_ = refinement::refine(store.graph(), plan.recipe_);
  } catch (const refinement::BadMove&) {
    return std::nullopt;
  }
  store.budget().spend(tuning::work_for_recipe_step * static_cast<double>(plan.refined_.work));
  plan.bypass_joins();
  return plan;
}

/// A join forgets which path led to it, and the slice has often left only one.
void Plan::bypass_joins() {
  for (auto id = static_cast<LocationId>(graph().locations.size()); id-- > 0;) {
    if (graph().locations[id].kind != cfg::Location::Kind::Join || refined_.places[id].is_boundary) continue;
    const auto into = std::ranges::count(graph().transitions, id, &cfg::Transition::to);
    const auto out = std::ranges::count(graph().transitions, id, &cfg::Transition::from);
    if (into * out <= into + out + tuning::most_added_by_bypass) make(refinement::Bypass{id});
  }
}

bool Plan::make(refinement::Move move) {
  return make(std::move(move), tuning::most_case_transitions);
}

bool Plan::make(refinement::Move move, std::size_t most_transitions) {
  try {
    refinement::RefinedGraph next = refinement::refine(refined_, move);
    store_->budget().spend(tuning::work_for_recipe_step * static_cast<double>(next.work - refined_.work));
    if (next.paths.size() > std::max(most_transitions, refined_.paths.size())) return false;
    refined_ = std::move(next);
  } catch (const refinement::BadMove&) {
    return false;
  }
  recipe_.push_back(std::move(move));
  return true;
}

bool Plan::is_in_loop(LocationId location) const {
  return scope_->loop != nullptr && scope_->loop->contains(refined_.places[location].origin);
}

std::vector<LocationId> Plan::cells() const {
  std::set<LocationId> found;
  for (const cfg::Transition& transition : graph().transitions) {
    if (is_in_loop(transition.to)) found.insert(transition.to);
  }
  return {found.rbegin(), found.rend()};
}

std::vector<TransitionId> Plan::inside() const {
  std::vector<TransitionId> found;
  for (TransitionId id = 0; id < graph().transitions.size(); ++id) {
    if (is_in_loop(graph().transitions[id].to) && is_in_loop(graph().transitions[id].from))
      found.push_back(id);
  }
  return found;
}

std::vector<TransitionId> Plan::entering() const {
  std::vector<TransitionId> found;
  for (TransitionId id = 0; id < graph().transitions.size(); ++id) {
    if (is_in_loop(graph().transitions[id].to) && !is_in_loop(graph().transitions[id].from))
      found.push_back(id);
  }
  return found;
}

std::set<Var> Plan::changed() const {
  std::set<Var> found;
  for (const TransitionId id : inside()) {
    for (const auto& [var, form] : graph().transitions[id].updates) found.insert(var);
  }
  return found;
}

Range Plan::range(LocationId location, Var var) const {
  return var < store_->graph().variables.size() ? store_->at(refined_.places[location].origin).range(var)
                                                : Range{};
}

Range Plan::range(TransitionId id, const LinearForm& form, const std::vector<Range>& locals) const {
  Range sum = Range::point(form.constant);
  for (const auto& [var, coefficient] : form.terms)
    sum = sum + coefficient * (cfg::is_local(var) ? locals[var - cfg::first_local]
                                                  : range(graph().transitions[id].from, var));
  return sum;
}

std::vector<Range> Plan::local_ranges(TransitionId id) const {
  std::vector<Range> ranges;
  for (const cfg::Local& local : graph().transitions[id].locals) {
    std::vector<Range> arguments;
    for (const LinearForm& argument : local.arguments) arguments.push_back(range(id, argument, ranges));
    const bool is_known = !arguments.empty() && std::ranges::none_of(arguments, &Range::empty);
    ranges.push_back(is_known ? shortened(certify::enclose(local, {}, arguments), tuning::enclosure_digits)
                              : local.range);
  }
  return ranges;
}

bool Plan::is_plainly_dead(TransitionId id, const std::vector<Range>& locals) const {
  return std::ranges::any_of(graph().transitions[id].guards, [&](const cfg::Guard& guard) {
    const Limit least = range(id, guard.form, locals).low;
    return least && (guard.strict ? *least >= 0 : *least > 0);
  });
}

cfg::Graph Plan::graph_for_runs() const {
  cfg::Graph result = graph();
  for (cfg::Transition& transition : result.transitions) {
    if (!refined_.places[transition.to].is_boundary) continue;
    for (const Var var : result.locations[transition.to].scope) {
      transition.updates[var] =
          LinearForm::variable(cfg::first_local + static_cast<Var>(transition.locals.size()));
      transition.locals.push_back(
          {.integer = result.variables[var].integer, .range = range(transition.to, var)});
    }
  }
  return result;
}

}  // namespace ellcone::engine
