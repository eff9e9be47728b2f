// A polytope for each cell of a lemma's loop, by the column generation of src/polytope. A backward search
// must unfold a guarded loop into a tree, and an ellipsoid ignores the guards; a polytope reads them exactly,
// and can be as tight as the convex hull of the cell's states. Its search starts from a box that holds the
// loop, so the candidate is a box a little wider than simulated runs reach.
#include <algorithm>
#include <cmath>

#include "engine/cases/lemma.hpp"
#include "engine/linear/narrowing.hpp"
#include "engine/passes/passes.hpp"
#include "engine/polytopes/translation.hpp"
#include "engine/tuning.hpp"
#include "polytope/generation.hpp"

namespace ellcone::engine {
namespace {

class GuessedBox : public Candidate {
 public:
  GuessedBox(Workspace& workspace, const Region& loop, std::vector<Var> variables,
             std::vector<TransitionId> failures, double share = 1)
      : store_(workspace.store),
        parent_(*workspace.parent),
        loop_(loop),
        variables_(std::move(variables)),
        failures_(std::move(failures)),
        allowance_(share * tuning::work_for_polytopes * store_.budget().effort()) {}

  void assume() override {
    guessed_.clear();
    for (const LocationId location : loop_.locations) {
      if (!store_.at(location).reached) continue;
      for (const Var var : variables_) guess(location, var);
    }
    narrow_transitions(store_, loop_);
  }

  Verdict validate() override {
    const auto has_box = [&](LocationId id) {
      const auto has_range = [&](Var var) {
        return store_.at(id).bounds(var) && !store_.at(id).range(var).empty();
      };
      return !store_.at(id).reached || std::ranges::all_of(variables_, has_range);
    };
    broken_.clear();
    if (std::ranges::all_of(loop_.locations, has_box) && solve()) return Verdict::Holds;
    for (const auto& side : broken_) ++growths_[side];
    const bool goes_on = ++attempt_ < tuning::most_boxes && !broken_.empty() && work_ < allowance_;
    return goes_on ? Verdict::Revised : Verdict::Refuted;
  }

 private:
  void guess(LocationId location, Var var) {
    // A join has no runs of its own, and is likely to be near the head.
    const auto& own = parent_.evidence.reach(parent_.origin(location), var);
    const auto& reach = own ? own : parent_.evidence.reach(parent_.origin(loop_.locations.front()), var);
    if (!reach || !reach->levels_off) return;
    for (const int sign : {1, -1}) {
      // The last attempt builds on what is proved, and so cannot fail.
      const ConstraintId id = store_.declare(location, SparseVector::unit(var, sign));
      if (store_.in_force(id) && (attempt_ + 1 == tuning::most_boxes || 2 * work_ > allowance_)) continue;
      const double margin = tuning::first_box_margin * std::pow(tuning::box_growth, growths_[{var, sign}]) *
                            std::max(reach->high - reach->low, 1e-3 * std::abs(reach->high) + 1e-9);
      const Rational bound =
          round_decimal(Rational((sign > 0 ? reach->high : -reach->low) + margin), 6, Rounding::Up);
      if (store_.in_force(id) && store_.constraint(id).bound <= bound) continue;
      store_.set_bound(id, bound);
      guessed_.insert(id);
    }
  }

  bool solve() {
    Translation translation(store_, loop_, variables_, guessed_, failures_);
    if (!translation.is_whole()) return false;
    polytope::Invariant invariant(translation.system());
    const bool holds = polytope::generate_facets(
        invariant, {failures_.empty(), tuning::polytope_tolerance, allowance_, tuning::most_facets});
    store_.budget().spend(invariant.work());
    work_ += invariant.work();
    for (std::size_t cell = 0; cell < invariant.parts().size(); ++cell) {
      for (std::size_t side = 0; side < translation.system().cells[cell].sides.size(); ++side) {
        if (!invariant.holds(cell, side)) broken_.emplace(variables_[side / 2], side % 2 == 0 ? 1 : -1);
      }
    }
    return holds && translation.state(invariant);
  }

  Store& store_;
  const Parent& parent_;
  const Region& loop_;
  std::vector<Var> variables_;
  std::vector<TransitionId> failures_;
  double allowance_;
  std::set<ConstraintId> guessed_;
  /// The sides, by variable and sign, that the last attempt could not keep, and how often each has grown.
  std::set<std::pair<Var, int>> broken_;
  std::map<std::pair<Var, int>, int> growths_;
  int attempt_ = 0;
  double work_ = 0;
};

/// What the loop changes and runs keep bounded, but for flags, which have one value in each cell.
std::vector<Var> polytope_variables(Workspace& workspace, const Region& loop, const std::set<Var>& changed) {
  const Store& store = workspace.store;
  std::vector<Var> variables;
  for (const Var var : changed) {
    const auto is_fixed = [&](LocationId id) {
      const Range range = store.at(id).range(var);
      return !store.at(id).reached || (range.bounded() && range.low == range.high);
    };
    const auto is_in_scope = [&](LocationId id) { return store.at(id).has_in_scope(var); };
    if (var < store.graph().variables.size() && !is_counter(store.graph(), loop, var) &&
        std::ranges::all_of(loop.locations, is_in_scope) && !std::ranges::all_of(loop.locations, is_fixed))
      variables.push_back(var);
  }
  if (variables.size() > tuning::widest_polytope) return {};
  std::erase_if(variables, [&](Var var) {
    if (is_bounded_in(store, loop, var)) return false;
    const auto& reach =
        workspace.parent->evidence.reach(workspace.parent->origin(loop.locations.front()), var);
    return !reach || !reach->levels_off;
  });
  return variables;
}

bool is_any_loose(const Task& task, const std::vector<Var>& variables, double share = tuning::loose_share) {
  const Parent& parent = *task.workspace.parent;
  return std::ranges::any_of(task.region.locations, [&](LocationId id) {
    return task.store.at(id).reached && std::ranges::any_of(variables, [&](Var var) {
             return parent.evidence.excess(parent.origin(id), var, task.store.at(id).range(var)) > share;
           });
  });
}

void find_polytopes(Task& task, const std::set<Var>& changed, bool needs_guards) {
  Store& store = task.store;
  const std::vector<Var> variables = polytope_variables(task.workspace, task.region, changed);
  const std::set<Var> all = changed_by(store, task.region.inside);
  const auto is_moving = [&](const Entry& term, LocationId source) {
    const Range range = store.at(source).range(term.index);
    return all.contains(term.index) && !is_counter(store.graph(), task.region, term.index) &&
           (!range.bounded() || range.low != range.high);
  };
  const auto is_guarded = [&](TransitionId id) {
    return store.is_live(id) &&
           std::ranges::any_of(store.transition(id).guards, [&](const cfg::Guard& guard) {
             return std::ranges::any_of(guard.form.terms, [&](const Entry& term) {
               return is_moving(term, store.transition(id).from);
             });
           });
  };
  if (std::ranges::any_of(task.region.inside, is_guarded) != needs_guards || !is_any_loose(task, variables))
    return;
  const bool only_polishes = !is_any_loose(
      task, variables, needs_guards ? tuning::polished_under_guards : tuning::polished_when_switched);
  if (only_polishes && !needs_guards && task.region.locations.size() > tuning::most_polished_cells) return;
  GuessedBox candidate(task.workspace, task.region, variables, {},
                       only_polishes ? tuning::polishing_share : 1);
  if (!establish(store, candidate)) return;
  task.held_by_polytopes.insert(variables.begin(), variables.end());
  task.news |= RetryTemplates;
}

/// In a cascade each stage goes first by itself, since a polytope in all of them needs far more facets.
void find_polytopes(Task& task, bool needs_guards) {
  const Store& store = task.store;
  const auto is_live = [&](TransitionId id) { return store.is_live(id); };
  if (task.workspace.parent == nullptr || store.has_delay_elements() ||
      std::ranges::count_if(task.region.inside, is_live) < 2)
    return;
  std::vector<Pack> stages = packs_of(store, task.region);
  std::erase_if(stages, [](const Pack& pack) { return pack.variables.size() < 2; });
  for (const Pack& stage : stages) {
    if (stages.size() > 1 && !store.budget().exhausted())
      find_polytopes(task, {stage.variables.begin(), stage.variables.end()}, needs_guards);
  }
  if (!store.budget().exhausted()) find_polytopes(task, changed_by(store, task.region.inside), needs_guards);
}

void refute_by_polytopes(Task& task) {
  Store& store = task.store;
  if (task.workspace.parent == nullptr || is_ruled_out(store, task.region.locations.front())) return;
  if (task.workspace.parent->evidence.fails(task.workspace.parent->origin(task.region.locations.front())))
    return;
  for (const Region& loop : task.workspace.regions) {
    std::vector<TransitionId> failures;
    std::ranges::copy_if(task.region.entering, std::back_inserter(failures), [&](TransitionId id) {
      return store.is_live(id) && loop.contains(store.transition(id).from) &&
             !store.transition(id).guards.empty();
    });
    if (!loop.is_loop() || store.has_delay_elements() || failures.empty() || store.budget().exhausted())
      continue;
    std::vector<Var> variables = polytope_variables(task.workspace, loop, changed_by(store, loop.inside));
    GuessedBox candidate(task.workspace, loop, variables, failures);
    if (variables.size() < 2 || !establish(store, candidate) ||
        std::ranges::any_of(failures, [&](TransitionId id) { return store.is_live(id); }))
      return;
  }
}

}  // namespace

const Pass passes::guarded_polytopes{"guarded-polytopes", [](Task& task) { find_polytopes(task, true); }};
const Pass passes::switched_polytopes{"switched-polytopes", [](Task& task) { find_polytopes(task, false); }};
const Pass passes::check_polytopes{"check-polytopes", refute_by_polytopes};

}  // namespace ellcone::engine
