// Tight ranges for a feedback loop that saturates now and then. A search over guarded modes branches too fast
// to get deep. This one follows a single mode, the closed loop, and charges each other mode for its
// difference from it, which is small while the guards are barely passed. That takes small ranges to begin
// with, so they are a candidate, which grows from the entry's ranges until it holds.
#include <algorithm>
#include <cmath>

#include "engine/linear/narrowing.hpp"
#include "engine/passes/passes.hpp"
#include "engine/support/search_space.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// The transitions of one loop, read backwards along the closed loop's matrix.
class Chains {
 public:
  Chains(const Store& store, LocationId head, const std::vector<Var>& variables, TransitionId closed_loop)
      : store_(store),
        head_(head),
        slices_(store.graph(), store.proof(), store.contexts()),
        slice_(slices_.over(variables)),
        space_(store, slice_, true),
        live_(store.graph(), store.proof()),
        closed_loop_(closed_loop) {}

  std::optional<std::pair<Rational, proof::BySearch>> bound(const SparseVector& form) {
    SparseVector rest;
    std::vector<double> direction = slice_.direction(form, rest).value();
    std::vector<double> next(direction.size());
    proof::BySearch search{slice_.variables()};
    certify::SlicedTransition& reference = slice_.transition(closed_loop_);
    const double first_width = reference.close(direction).width;
    std::optional<certify::Window> window = certify::Window{};
    for (std::uint32_t node = 0; window && node < tuning::longest_chain; ++node) {
      if (!(reference.close(direction).width > 1e-4 * first_width)) break;
      reference.pull_back(direction, {}, next);
      window = add_node(node, *window, direction, next, search);
      std::swap(direction, next);
    }
    const auto value = certify::evaluate_search(store_.graph(), live_, slices_, {head_, form}, search);
    if (!value) return std::nullopt;
    const Rational margin =
        (abs(*value) + Rational(std::isfinite(first_width) ? first_width : 0)) / 10'000'000;
    return std::pair(round_decimal(*value + margin, 6, Rounding::Up), std::move(search));
  }

 private:
  /// Every iteration leads to the one child. Returns its window, or nothing if there is no such iteration.
  std::optional<certify::Window> add_node(std::uint32_t node, const certify::Window& window,
                                          const std::vector<double>& direction,
                                          const std::vector<double>& next, proof::BySearch& search) {
    std::optional<certify::Window> covered;
    const bool idles = std::ranges::any_of(live_.into(head_),
                                           [&](TransitionId id) { return slice_.transition(id).is_idle(); });
    for (const TransitionId id : live_.into(head_)) {
      const auto before = slice_.transition(id).window().before(idles ? certify::Window{} : window);
      if (!before || slice_.transition(id).is_idle() || store_.transition(id).from != head_) continue;
      search.branches.push_back({node, id, node + 1, space_.steering_multipliers(id, direction, next)});
      if (!covered) covered = before;
      covered->cover(*before);
    }
    return covered;
  }

  const Store& store_;
  LocationId head_;
  certify::Slices slices_;
  certify::Slices::Slice& slice_;
  SearchSpace space_;
  certify::LiveTransitions live_;
  TransitionId closed_loop_;
};

class ClosedLoop : public Candidate {
 public:
  ClosedLoop(Store& store, const Region& region, std::vector<Var> variables)
      : store_(store), region_(region), head_(region.locations.front()), variables_(std::move(variables)) {}

  bool run() {
    const std::vector<TransitionId> modes = transitions_by_fullness();
    if (modes.empty() || !choose_goals()) return false;
    followed_ = modes.back();
    limit_ = store_.budget().spent() + tuning::work_for_chains * store_.budget().effort();
    if (establish(store_, *this)) return true;
    // The saturation is too deep for that. The open loop at least follows its bounded input exactly.
    std::erase_if(goals_, [&](const Goal& goal) {
      return !goal.before && store_.constraint(goal.constraint).form.size() > 1;
    });
    for (Goal& goal : goals_) goal.guess = goal.before.value_or(0);
    const auto holds_already = [&](const Goal& goal) { return goal.before.has_value(); };
    followed_ = modes.front();
    return std::ranges::all_of(goals_, holds_already) && search() == Verdict::Holds;
  }

  void assume() override {
    for (const Goal& goal : goals_)
      store_.set_bound(goal.constraint, std::min(goal.guess, goal.before.value_or(goal.guess)));
    narrow_transitions(store_, region_);
  }

  Verdict validate() override {
    const Verdict verdict = search();
    const bool goes_on = ++round_ < tuning::most_closed_loop_rounds && store_.budget().spent() < limit_;
    return verdict == Verdict::Revised && !goes_on ? Verdict::Refuted : verdict;
  }

 private:
  struct Goal {
    ConstraintId constraint = 0;
    Limit before;
    Rational guess;
  };

  bool is_own(const Entry& term) const { return std::ranges::binary_search(variables_, term.index); }

  /// A saturation only takes terms out of the matrix. None if the transitions do not differ in that way.
  std::vector<TransitionId> transitions_by_fullness() const {
    std::multimap<std::pair<std::size_t, std::size_t>, TransitionId> ranked;
    std::set<SparseMatrix> matrices;
    for (const TransitionId id : region_.inside) {
      if (!store_.is_live(id)) continue;
      if (store_.transition(id).guards.empty()) return {};
      SparseMatrix matrix;
      std::size_t entries = 0;
      for (const Var var : variables_) {
        matrix.push_back(state_part(store_.transition(id).after(LinearForm::variable(var)).terms));
        entries += matrix.back().size();
      }
      ranked.insert({{entries, store_.transition(id).guards.size()}, id});
      matrices.insert(std::move(matrix));
    }
    if (matrices.size() < 2 || ranked.size() > tuning::most_chain_transitions) return {};
    std::vector<TransitionId> transitions;
    for (const auto& [rank, id] : ranked) transitions.push_back(id);
    return transitions;
  }

  bool choose_goals() {
    std::set<SparseVector> forms;
    for (const Var var : variables_) forms.insert(SparseVector::unit(var));
    for (const TransitionId id : region_.inside) {
      for (const cfg::Guard& guard : store_.transition(id).guards) {
        const SparseVector form = state_part(guard.form.terms);
        if (form.size() < 2 || forms.size() == variables_.size() + tuning::most_guard_forms) continue;
        if (std::ranges::all_of(form, [&](const Entry& term) { return is_own(term); })) {
          forms.insert(normalised(store_.graph(), Rational(sgn(form.front().value)) * form));
        }
      }
    }
    return std::ranges::all_of(
        forms, [&](const SparseVector& form) { return add_goal(form) && add_goal(Rational(-1) * form); });
  }

  bool add_goal(const SparseVector& form) {
    Limit start;
    for (const TransitionId id : region_.entering) {
      if (!store_.is_live(id)) continue;
      const auto bound = store_.context(id).upper_bound(store_.transition(id).after({form, 0}));
      if (!bound) return false;
      start = std::max(start, Limit(bound->value));
    }
    const ConstraintId id = store_.declare(head_, form);
    const Limit before = store_.in_force(id) ? Limit(store_.constraint(id).bound) : std::nullopt;
    goals_.push_back({id, before, start.value_or(0) + Rational(1, 1'000'000)});
    return start.has_value();
  }

  Verdict search() {
    Chains chains(store_, head_, variables_, followed_);
    std::vector<std::pair<Rational, proof::BySearch>> found;
    bool holds = true;
    for (const Goal& goal : goals_) {
      auto bound =
          store_.budget().exhausted() ? std::nullopt : chains.bound(store_.constraint(goal.constraint).form);
      if (!bound) return Verdict::Refuted;
      holds = holds && (bound->first <= goal.guess || (goal.before && *goal.before <= goal.guess));
      found.push_back(std::move(*bound));
    }
    for (std::size_t k = 0; k < goals_.size(); ++k) {
      Goal& goal = goals_[k];
      auto& [value, reason] = found[k];
      if (!holds) {
        const Rational width = std::max<Rational>(value + found[k ^ 1U].first, 0);
        goal.guess = std::max(goal.guess, round_decimal(value + width * (round_ + 1) / 64, 4, Rounding::Up));
      } else if (!goal.before || value < *goal.before) {
        store_.set_bound(goal.constraint, goal.before);
        store_.improve(goal.constraint, value, std::move(reason));
      }
    }
    const auto gains = [](const Goal& goal) { return !goal.before || goal.guess < *goal.before; };
    if (holds) return Verdict::Holds;
    return std::ranges::any_of(goals_, gains) ? Verdict::Revised : Verdict::Refuted;
  }

  Store& store_;
  const Region& region_;
  LocationId head_;
  std::vector<Var> variables_;
  std::vector<Goal> goals_;  ///< Each form, then its negation.
  TransitionId followed_ = 0;
  double limit_ = 0;
  int round_ = 0;
};

void close_the_loop(Task& task) {
  const LocationId head = task.region.locations.front();
  if (task.region.locations.size() > 1 || !task.store.at(head).reached ||
      !task.workspace.refiner.leaves_doubt(head))
    return;
  for (const Pack& pack : packs_of(task.store, task.region)) {
    if (pack.variables.size() < 2 || pack.variables.size() > tuning::most_chain_variables) continue;
    if (ClosedLoop(task.store, task.region, pack.variables).run()) task.news |= RetryTemplates;
  }
}

}  // namespace

const Pass passes::closed_loop{"closed-loop", close_the_loop};

}  // namespace ellcone::engine
