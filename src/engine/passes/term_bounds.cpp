// An enclosure takes each operation alone, over the whole range of its arguments. These passes take a whole
// expression as a function of its few roots, and subdivide their box. So terms cancel, a gain stays tied to
// its complement, and a curved map keeps a range that none of its linearisations does.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/cases/lemma.hpp"
#include "engine/dependence.hpp"
#include "engine/linear/prover.hpp"
#include "engine/passes/passes.hpp"
#include "engine/subdivision/box_search.hpp"
#include "engine/subdivision/branch_and_bound.hpp"
#include "engine/terms.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

using FormsAtLocations = std::vector<std::pair<LocationId, SparseVector>>;

bool reads_any(const cfg::Transition& transition, const LinearForm& form, const std::set<Var>& variables) {
  return std::ranges::any_of(roots_of(transition, form), [&](Var var) { return variables.contains(var); });
}

/// Each form, wherever in the region its variables are in scope.
FormsAtLocations placed(const Store& store, const Region& region, const std::set<SparseVector>& forms) {
  FormsAtLocations result;
  for (const LocationId location : region.locations) {
    const Place& place = store.at(location);
    for (const SparseVector& form : forms) {
      if (place.reached &&
          std::ranges::all_of(form, [&](const Entry& term) { return place.has_in_scope(term.index); }))
        result.emplace_back(location, form);
    }
  }
  return result;
}

/// What a loop changes, but for what has a range already and does not depend on a bent update.
std::set<Var> box_variables(const Store& store, const Region& loop) {
  std::set<Var> variables = bent_by(store, loop.inside);
  if (variables.empty()) return {};
  for (std::size_t count = 0; count < variables.size() && variables.size() <= tuning::widest_box;) {
    count = variables.size();
    const std::set<Var> known = variables;
    for (const TransitionId id : loop.inside) {
      const cfg::Transition& transition = store.graph().transitions[id];
      for (const auto& [var, form] : transition.updates) {
        if (!is_counter(store.graph(), loop, var) &&
            (!is_bounded_in(store, loop, var) || reads_any(transition, form, known)))
          variables.insert(var);
      }
    }
  }
  if (variables.size() > tuning::widest_box) variables = bent_by(store, loop.inside);
  return variables.size() <= tuning::widest_box ? variables : std::set<Var>{};
}

/// Whether some term of the loop is curved in what the loop changes, and not merely scales it.
bool is_curved_in(const Store& store, const Region& loop, const std::set<Var>& variables) {
  return std::ranges::any_of(loop.inside, [&](TransitionId id) {
    const cfg::Transition& transition = store.graph().transitions[id];
    const auto moves = [&](const LinearForm& argument) { return reads_any(transition, argument, variables); };
    return std::ranges::any_of(transition.locals, [&](const cfg::Local& local) {
      return is_curved(local) && std::ranges::all_of(local.arguments, moves);
    });
  });
}

/// Evenly spread directions in the plane of two variables, scaled by the widths that they enter a loop with.
std::set<SparseVector> polygon_of(const Store& store, const Region& loop, Var first, Var second) {
  const auto width_of = [&](Var var) {
    Rational most;
    for (const TransitionId id : loop.entering) {
      const Range range =
          Prover(store, id).range(store.transition(id).after(LinearForm::variable(var))).range;
      if (range.bounded()) most = std::max(most, range.half_width());
    }
    return to_double(most);
  };
  const double ratio = width_of(first) / width_of(second);
  std::set<SparseVector> forms{SparseVector::unit(second)};
  for (int k = 1; k < tuning::polygon_directions; ++k) {
    const double slope =
        std::tan(std::numbers::pi * (static_cast<double>(k) / tuning::polygon_directions - 0.5));
    const Rational scaled = round_decimal(slope, 2, Rounding::Nearest) *
                            round_decimal(std::isnormal(ratio) ? ratio : 1, 2, Rounding::Nearest);
    forms.insert(SparseVector({{first, 1}, {second, scaled}}));
  }
  return forms;
}

/// An input that guards tie to rounded values has a range only once their errors have one.
bool ties_an_input(const cfg::Transition& transition) {
  return std::ranges::any_of(transition.guards, [&](const cfg::Guard& guard) {
    const auto reads = [&](cfg::Local::Kind kind) {
      return std::ranges::any_of(guard.form.terms,
                                 [&](const Entry& term) { return is_of_kind(transition, term.index, kind); });
    };
    return reads(cfg::Local::Kind::Input) && reads(cfg::Local::Kind::Error);
  });
}

/// The live ways into a lemma's cell that its curved guards close.
Subdivisions closed_entries(Task& task) {
  Store& store = task.store;
  Subdivisions closed;
  for (const TransitionId id : task.region.entering) {
    const cfg::Transition& transition = store.graph().transitions[id];
    if (store.is_live(id) && ties_an_input(transition)) {
      enclose_terms(task.workspace, id);
      if (store.is_live(id)) store.set_refutation(id, Prover(store, id).refutation());
    }
    const auto is_affine = [&](const cfg::Guard& guard) {
      return std::ranges::none_of(guard.form.terms, [&](const Entry& term) {
        return cfg::is_local(term.index) && !is_of_kind(transition, term.index, cfg::Local::Kind::Input);
      });
    };
    if (!store.is_live(id) || std::ranges::all_of(transition.guards, is_affine)) continue;
    BranchAndBound search(store, id, std::nullopt);
    if (search.run({.pieces = tuning::pieces_for_closing}).bound == -HUGE_VAL) closed[id] = search.proof();
  }
  return closed;
}

/// A cell that no run enters has no box, and must not pass that ignorance on to those that follow.
bool shut_if_empty(Task& task, const Subdivisions& closed) {
  Store& store = task.store;
  const Region& region = task.region;
  const auto is_open = [&](TransitionId id) { return store.is_live(id) && !closed.contains(id); };
  if (std::ranges::any_of(region.entering, is_open)) return false;
  if (closed.empty()) {
    for (const LocationId location : region.locations) store.set_reached(location, false);
    return true;
  }
  // By induction, each location of a loop that is never entered is only entered from such a location.
  for (const LocationId location : region.locations) {
    proof::ByInduction reason;
    for (const TransitionId id : store.at(location).into) {
      if (closed.contains(id)) reason.subdivisions[id] = closed.at(id);
    }
    const ConstraintId absurd = store.declare(location, {});
    store.improve(absurd, -1, std::move(reason));
    for (const TransitionId id : store.at(location).from)
      store.set_refutation(id, proof::LinearProof{{{proof::Hypothesis::Kind::Constraint, absurd}, 1}});
  }
  return true;
}

void find_term_bounds(Task& task) {
  Store& store = task.store;
  const Parent* parent = task.workspace.parent;
  const Region& region = task.region;
  // In any other lemma, the cases have already made the terms nearly affine.
  if (parent != nullptr && task.workspace.depth != Depth::Boxes) return;
  const bool is_cell = parent != nullptr && parent->plan.is_in_loop(region.locations.front());
  const Subdivisions closed = is_cell ? closed_entries(task) : Subdivisions();
  if (is_cell && shut_if_empty(task, closed)) return;
  const bool repeats = std::ranges::any_of(region.inside, [&](TransitionId id) { return store.is_live(id); });
  std::set<Var> variables = repeats ? box_variables(store, region) : bent_by(store, region.entering);
  if (parent != nullptr && !repeats) variables.insert(parent->changed.begin(), parent->changed.end());
  std::erase_if(variables, [&](Var var) { return is_counter(store.graph(), region, var); });
  std::set<SparseVector> forms;
  for (const Var var : variables) forms.insert(SparseVector::unit(var));
  const double work = region.is_loop() ? tuning::work_for_loop_bounds : tuning::work_for_term_bounds;
  std::size_t new_ends = search_box(store, region, placed(store, region, forms), work, closed);
  if (!repeats || parent != nullptr) return;
  const auto is_bounded = [&](Var var) { return is_bounded_in(store, region, var); };
  if (variables.size() == 2 && region.locations.size() == 1 && !std::ranges::all_of(variables, is_bounded) &&
      is_curved_in(store, region, variables)) {
    forms = polygon_of(store, region, *variables.begin(), *variables.rbegin());
    new_ends += search_box(store, region, placed(store, region, forms), work);
  }
  if (new_ends > 0) task.workspace.loops_with_box.insert(region.locations.front());
}

/// A loop's parameters are the variables that it reads but does not change. Those that curved terms computed
/// get their ranges before the loop is analysed, and so do the sums of them that its products read.
void find_parameter_bounds(Task& task) {
  const Store& store = task.store;
  if (!task.region.is_loop()) return;
  std::set<Var> parameters = bent_by(store, task.region.entering);
  if (parameters.empty()) return;
  const std::set<Var> changed = changed_by(store, task.region.inside);
  std::set<SparseVector> forms;
  for (const TransitionId id : task.region.inside) {
    for (const cfg::Local& local : store.graph().transitions[id].locals) {
      for (const LinearForm& argument : local.arguments) {
        const auto is_fixed = [&](const Entry& term) {
          return !cfg::is_local(term.index) && !changed.contains(term.index);
        };
        const auto is_bent = [&](const Entry& term) { return parameters.contains(term.index); };
        if (!is_curved(local) || !std::ranges::all_of(argument.terms, is_fixed) ||
            std::ranges::none_of(argument.terms, is_bent))
          continue;
        forms.insert(Rational(1 / argument.terms.front().value) * argument.terms);
        for (const Entry& term : argument.terms) forms.insert(SparseVector::unit(term.index));
      }
    }
  }
  search_box(task.store, task.region, placed(store, task.region, forms), tuning::work_for_loop_bounds / 4);
}

void refute_by_subdivision(Task& task, std::size_t pieces) {
  Store& store = task.store;
  const LocationId failed = task.region.locations.front();
  const auto has_curve = [&](TransitionId id) {
    return store.is_live(id) && std::ranges::any_of(store.graph().transitions[id].locals, is_curved);
  };
  if (is_ruled_out(store, failed) || store.budget().exhausted() ||
      (task.workspace.depth != Depth::Boxes && std::ranges::none_of(task.region.entering, has_curve)))
    return;
  const double limit =
      store.budget().spent() + tuning::work_for_term_refutation * std::max(store.budget().effort(), 0.1);
  proof::ByInduction reason;
  for (const TransitionId id : task.region.entering) {
    if (store.is_live(id)) store.set_refutation(id, Prover::lasting(store, id).refutation());
    if (!store.is_live(id)) continue;
    BranchAndBound search(store, id, std::nullopt);
    if (search.run({.pieces = pieces, .work = limit}).bound > -HUGE_VAL) return;
    reason.subdivisions[id] = search.proof();
  }
  if (!reason.subdivisions.empty()) store.improve(store.declare(failed, {}), -1, std::move(reason));
}

}  // namespace

const Pass passes::term_bounds{"term-bounds", find_term_bounds};
const Pass passes::parameter_bounds{"parameter-bounds", find_parameter_bounds};
const Pass passes::term_refutation{
    "term-refutation", [](Task& task) { refute_by_subdivision(task, tuning::pieces_for_refutation); }};
const Pass passes::quick_term_refutation{
    "term-refutation", [](Task& task) { refute_by_subdivision(task, tuning::pieces_before_enclosures); }};

}  // namespace ellcone::engine
