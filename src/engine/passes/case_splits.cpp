// One convex invariant for a whole loop cannot tell its modes apart. Where simulated runs show that a range
// is loose, or a check is still open, this pass slices out what that depends on, refines the slice's graph,
// and has the engine analyse it again as a lemma. It climbs a ladder of refinements, from the cheap to the
// dear, and stops as soon as the doubt is gone.
#include <algorithm>
#include <cmath>

#include "engine/cases/basis.hpp"
#include "engine/cases/boxes.hpp"
#include "engine/cases/families.hpp"
#include "engine/cases/lemma.hpp"
#include "engine/cases/modes.hpp"
#include "engine/cases/modular.hpp"
#include "engine/cases/pieces.hpp"
#include "engine/cones/variable_gain.hpp"
#include "engine/dependence.hpp"
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// Whether some transition leaves the loop for anything but a check.
bool can_end(const Store& store, const Region& loop) {
  return std::ranges::any_of(loop.locations, [&](LocationId location) {
    return std::ranges::any_of(store.at(location).from, [&](TransitionId id) {
      const LocationId to = store.transition(id).to;
      return store.is_live(id) && !loop.contains(to) &&
             store.graph().locations[to].kind < cfg::Location::Kind::Sample;
    });
  });
}

class Ladder {
 public:
  Ladder(Workspace& workspace, const Scope& scope, const Plan& base)
      : workspace_(workspace), store_(workspace.store), scope_(scope), modes_(base), evidence_(base) {}

  void climb() {
    waive_wrapping(modes_, scope_, evidence_);
    if (scope_.failures.empty() ? doubt() <= tuning::loose_share : evidence_.fails(scope_.failures.front()))
      return;
    limit_ = store_.budget().spent() + tuning::work_for_cases * store_.budget().effort();
    if (!scope_.failures.empty()) try_with(modes_, change_to_normal_basis);
    if (!goes_on()) return;
    try_boxes();
    // The other rungs are cheap for an affine loop, but may use up all the work on a curved one.
    const bool may_unwind = scope_.loop != nullptr && !scope_.failures.empty();
    const bool is_bent = may_unwind && !bent_by(store_, scope_.loop->inside).empty();
    if (is_bent && goes_on()) try_unwinding();
    if (!goes_on() || try_family()) return;
    const bool has_modes = split_by_flags(modes_) || modes_.inside().size() > 1;
    try_unwrapped();
    if ((has_modes || has_new_box()) && goes_on()) attempt(modes_);
    try_with(modes_, split_by_residues);
    try_with(modes_, split_at_wraps);
    if (!is_rotation()) try_terms();
    try_branches();
    try_with(modes_, split_by_way_in);
    if (may_unwind && !is_bent && goes_on()) try_unwinding();
  }

  void try_unwinding() {
    if (!can_end(store_, *scope_.loop) || !std::isinf(doubt())) return;
    if (Plan plan = modes_; unwind(plan, evidence_))
      prove_lemma(workspace_, scope_, plan, evidence_, Depth::Boxes);
  }

  bool is_settled() { return doubt() <= tuning::loose_share; }

 private:
  /// The greatest excess of a range over what runs reach, or infinity while the check is open.
  double doubt() {
    if (!scope_.failures.empty()) return is_ruled_out(store_, scope_.failures.front()) ? 0 : HUGE_VAL;
    double most = 0;
    for (const LocationId location : scope_.loop->locations) {
      for (const Var var : scope_.asked) {
        if (store_.at(location).reached && store_.at(location).has_in_scope(var))
          most = std::max(most, evidence_.excess(location, var, store_.at(location).range(var)));
      }
    }
    return most;
  }

  bool goes_on() { return !is_settled() && store_.budget().spent() < limit_ && !store_.budget().exhausted(); }

  /// Whether going further the same way looks worthwhile: it gained, or there is no telling yet.
  bool attempt(const Plan& plan, Depth depth = Depth::Full) {
    cells_.clear();
    if (is_too_dear(plan)) return false;
    const double before = doubt();
    cells_ = prove_lemma(workspace_, scope_, plan, evidence_, depth);
    return std::isinf(before) || before - doubt() > tuning::least_case_gain;
  }

  template <class Strategy>
  bool try_with(Plan plan, const Strategy& strategy) {
    return goes_on() && strategy(plan) && attempt(plan);
  }

  void try_unwrapped() {
    Plan plan = modes_;
    if (!goes_on() || !unwrap_sums(plan)) return;
    waive_wrapping(plan, scope_, evidence_);
    if (goes_on()) attempt(plan);
  }

  /// A box may bound the terms that kept the rest of the loop from being analysed.
  bool has_new_box() {
    return scope_.loop != nullptr && workspace_.loops_with_box.contains(scope_.loop->locations.front()) &&
           std::isinf(doubt());
  }

  /// Whether the loop has a cone by algebra, which is better than any split of its terms.
  bool is_rotation() const {
    const auto rotates = [&](ConeId id) { return has_variable_gain(store_.proof().cones[id]); };
    return scope_.loop != nullptr &&
           std::ranges::any_of(store_.at(scope_.loop->locations.front()).cones, rotates);
  }

  /// A lemma repeats the loop's analysis for each of its transitions. Where curved terms made that dear, the
  /// result is seldom worth it.
  bool is_too_dear(const Plan& plan) const {
    const auto found = scope_.loop != nullptr ? workspace_.curved_work.find(scope_.loop->locations.front())
                                              : workspace_.curved_work.end();
    if (found == workspace_.curved_work.end() ||
        found->second < tuning::dear_curved_loop * store_.budget().effort())
      return false;
    const double copies =
        static_cast<double>(plan.inside().size()) / static_cast<double>(scope_.loop->inside.size());
    return store_.budget().spent() + std::max(copies, 1.0) * found->second >
           tuning::work_with_dear_loop * store_.budget().effort();
  }

  void try_terms() {
    try_with(modes_, split_at_corners);
    if (Plan plan = modes_; std::isinf(doubt()) && goes_on() && split_along_input(plan))
      attempt(plan, Depth::Rough);
    if (try_with(modes_, [](Plan& plan) { return split_into_pieces(plan, tuning::first_pieces); }))
      try_with(modes_, [](Plan& plan) { return split_into_pieces(plan, 4 * tuning::first_pieces); });
    try_parameters();
  }

  void try_boxes() {
    const auto has_curve = [](const cfg::Transition& each) {
      return std::ranges::any_of(each.locals, is_curved);
    };
    if (std::ranges::none_of(modes_.graph().transitions, has_curve)) return;
    // With its joins bypassed, a check reads the roots of what came before them.
    const auto is_bypass = [](const refinement::Move& move) {
      return std::holds_alternative<refinement::Bypass>(move);
    };
    if (!scope_.failures.empty() && std::ranges::any_of(modes_.recipe(), is_bypass))
      prove_lemma(workspace_, scope_, modes_, evidence_, Depth::Boxes);
    for (const auto strategy : {split_by_parameter, split_by_iteration}) {
      if (Plan plan = modes_; goes_on() && strategy(plan))
        prove_lemma(workspace_, scope_, plan, evidence_, Depth::Boxes);
    }
  }

  /// True if that has bounded the loop. No other refinement is then likely to, let alone to do better.
  bool try_family() {
    std::optional<FixedFamily> family = std::isinf(doubt()) ? FixedFamily::of(modes_) : std::nullopt;
    while (family && goes_on()) {
      Plan plan = modes_;
      if (!family->split(plan)) break;
      attempt(plan, Depth::Rough);
      if (!std::isinf(doubt())) return true;
      std::set<LocationId> failing;
      for (const auto& [cell, result] : cells_) {
        const auto is_lost = [&, &box = result.box](Var var) {
          return !box.contains(var) || !box.at(var).bounded();
        };
        if (result.may_fail || std::ranges::any_of(scope_.asked, is_lost)) failing.insert(cell);
      }
      if (!family->divide(failing)) break;
    }
    return false;
  }

  void try_parameters() {
    std::optional<ParameterCells> cells = goes_on() ? ParameterCells::of(modes_) : std::nullopt;
    for (int round = 0; cells && goes_on(); ++round) {
      Plan plan = modes_;
      if (!cells->split(plan)) return;
      const certify::Box before = store_.at(scope_.loop->locations.front()).box;
      attempt(plan);
      if (round > 0) extrapolate(before);
      std::set<LocationId> loose;
      const Parent parent{scope_, plan, evidence_};
      for (const auto& [cell, result] : cells_) {
        if (result.may_fail || parent.is_loose(cell, result.box)) loose.insert(cell);
      }
      const bool is_hopeless = std::isinf(doubt()) && loose.size() == cells_.size();
      if ((is_hopeless && round + 1 >= tuning::most_blind_divisions) || !cells->divide(plan, loose)) return;
    }
  }

  /// Runs seldom find the worst value of a parameter. But the excess falls with the cells' width, so after a
  /// division by four, a third of its gain is left.
  void extrapolate(const certify::Box& before) {
    const LocationId head = scope_.loop->locations.front();
    for (const Var var : scope_.asked) {
      const Range now = store_.at(head).range(var);
      if (!before.contains(var) || !before.at(var).bounded() || !now.bounded()) continue;
      const Range limit{Rational((4 * *now.low - before.at(var).low.value()) / 3),
                        Rational((4 * *now.high - before.at(var).high.value()) / 3)};
      evidence_.expect(head, var, to_double(*limit.low), to_double(*limit.high));
    }
  }

  void try_branches() {
    if (!std::isinf(doubt()) && !has_open_guards(modes_)) return;
    Plan plan = modes_;
    if (!goes_on() || !split_by_last_branch(plan) || !attempt(plan)) return;
    for (int depth = 1; depth < tuning::most_branches_remembered && goes_on(); ++depth) {
      if (!split_by_last_cell(plan) || !attempt(plan) || std::isinf(doubt())) return;
    }
  }

  Workspace& workspace_;
  Store& store_;
  const Scope& scope_;
  Plan modes_;  ///< The slice, split by its flags. Every other refinement starts from it.
  Evidence evidence_;
  std::map<LocationId, CellResult> cells_;  ///< Of the last lemma.
  double limit_ = 0;
};

/// False if the doubt remains.
bool split_cases_in(Workspace& workspace, const Scope& scope) {
  if (scope.variables.size() > tuning::widest_scope) return false;
  const std::optional<Plan> base = Plan::of(workspace.store, scope);
  if (!base) return false;
  Ladder ladder(workspace, scope, *base);
  ladder.climb();
  return ladder.is_settled();
}

bool may_split(const Task& task) {
  const Budget& budget = task.store.budget();
  return task.workspace.parent == nullptr && budget.spent() < tuning::work_before_cases * budget.effort() &&
         !budget.exhausted();
}

/// The variables whose ranges a case split might tighten. A loop without guards or terms has none, unless its
/// searches could not close.
std::vector<Var> suspects_of(Task& task) {
  const Store& store = task.store;
  const Region& loop = task.region;
  std::map<std::pair<LocationId, LocationId>, const cfg::Transition*> firsts;
  bool has_cases = false;
  for (const TransitionId id : loop.inside) {
    const cfg::Transition& transition = store.graph().transitions[id];
    if (!store.is_live(id)) continue;
    const auto is_term = [](const cfg::Local& local) {
      return local.kind != cfg::Local::Kind::Input && local.kind != cfg::Local::Kind::Error;
    };
    const cfg::Transition* first =
        firsts.try_emplace({transition.from, transition.to}, &transition).first->second;
    const bool is_branch =
        !std::ranges::equal(first->guards, transition.guards, {}, &cfg::Guard::form, &cfg::Guard::form);
    has_cases = has_cases || is_branch || std::ranges::any_of(transition.locals, is_term) ||
                (first != &transition && task.workspace.refiner.leaves_doubt(transition.to));
  }
  return has_cases ? state_of(store, loop) : std::vector<Var>{};
}

/// For the variables of a curved loop that have no bound, those of its inner loops included.
void unwind_for_ranges(Task& task) {
  if (!can_end(task.store, task.region) || bent_by(task.store, task.region.inside).empty()) return;
  const std::optional<Scope> all = unbounded_scope(task.store, task.region);
  if (!all || all->variables.size() > tuning::widest_scope) return;
  if (const std::optional<Plan> base = Plan::of(task.store, *all))
    Ladder(task.workspace, *all, *base).try_unwinding();
}

void split_for_ranges(Task& task) {
  if (!may_split(task)) return;
  const std::vector<Var> suspects = suspects_of(task);
  if (suspects.empty()) return;
  for (const Scope& scope : scopes_for_ranges(task.store, task.region, suspects)) {
    // Simulations know nothing of a summarised array's order, so they would call its ranges loose.
    const auto is_summary = [&](Var var) { return task.store.graph().variables[var].summary_of.has_value(); };
    if (may_split(task) && std::ranges::none_of(scope.variables, is_summary))
      split_cases_in(task.workspace, scope);
  }
}

void split_for_check(Task& task) {
  const LocationId failed = task.region.locations.front();
  if (!may_split(task) || is_ruled_out(task.store, failed) || task.workspace.hopeless_checks.contains(failed))
    return;
  const Scope scope = scope_for_check(task.store, task.workspace.regions, failed);
  const std::size_t before = task.workspace.lemmas_tried;
  // The other checks have been through the whole ladder too, unless this one was simply false.
  if (!split_cases_in(task.workspace, scope) && task.workspace.lemmas_tried > before)
    task.workspace.hopeless_checks.insert(scope.failures.begin(), scope.failures.end());
}

}  // namespace

const Pass passes::range_cases{"range-cases", [](Task& task) {
                                 split_for_ranges(task);
                                 if (may_split(task)) unwind_for_ranges(task);
                               }};
const Pass passes::check_cases{"check-cases", split_for_check};

}  // namespace ellcone::engine
