// Bounds variables whose gain is just above one, in a loop too long to search back through. While a variable
// stays in a range, each iteration moves it by at most some slope, so x <= x0 + slope * k. The candidate is a
// range that those lines stay within up to the last iteration. There is one if the gains' excess over one,
// summed over the loop, is well below one; cases/stretches.hpp cuts a longer loop into such parts.
#include <algorithm>

#include "engine/linear/prover.hpp"
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

class SlowGrowth : public Candidate {
 public:
  /// `ends` are the missing ends of ranges at the loop's only location.
  SlowGrowth(Store& store, const Region& region, Var counter, const std::vector<ConstraintId>& ends)
      : store_(store), region_(region), head_(region.locations.front()), counter_(counter) {
    for (const ConstraintId id : ends) {
      if (const Limit start = greatest(region.entering, {store.constraint(id).form, 0}, true))
        ends_.push_back({id, *start});
    }
  }

  void assume() override {
    for (const End& end : ends_) store_.set_bound(end.id, end.bound);
  }

  Verdict validate() override {
    if (ends_.empty() || ++attempts_ > tuning::most_slope_attempts || store_.budget().exhausted())
      return Verdict::Refuted;
    bool holds = true;
    for (End& end : ends_) {
      const Limit reach = reach_of(end);
      if (reach && *reach <= end.bound) continue;
      holds = false;
      const Rational rise = reach.value_or(end.bound) - end.bound;
      end.setbacks += end.rise > 0 && rise >= end.rise ? 1 : 0;
      end.is_lost = !reach || end.setbacks > tuning::most_slope_setbacks;
      end.rise = rise;
      end.bound =
          round_decimal(end.bound + rise + abs(end.bound) * Rational(tuning::slope_margin), 9, Rounding::Up);
    }
    std::erase_if(ends_, [](const End& end) { return end.is_lost; });
    if (!holds) return Verdict::Revised;
    for (const End& end : ends_) {
      if (!give_reason(end.id, end.bound)) return Verdict::Refuted;
    }
    // The line on the other side says how far the variable must have come when the loop ends.
    for (const End& end : ends_) {
      const SparseVector form = Rational(-1) * store_.constraint(end.id).form;
      if (const Limit slope = greatest(region_.inside, {form, 0}, false); slope && *slope < 0)
        draw(form, *slope);
    }
    return Verdict::Holds;
  }

 private:
  struct End {
    ConstraintId id = 0;
    Rational bound;
    Rational rise;     ///< At its last revision.
    int setbacks = 0;  ///< Revisions that were no smaller than the one before.
    bool is_lost = false;
  };

  /// Over the live ones of these transitions: of the form after them, or of its change.
  Limit greatest(const std::vector<TransitionId>& transitions, const LinearForm& form, bool whole,
                 proof::ByInduction* reason = nullptr) const {
    Limit most;
    for (const TransitionId id : transitions) {
      if (!store_.is_live(id)) continue;
      const LinearForm after = store_.transition(id).after(form);
      auto proved = Prover(store_, id).upper_bound(whole ? after : after - form);
      if (!proved) return std::nullopt;
      if (!most || proved->bound.value > *most) most = proved->bound.value;
      if (reason != nullptr) reason->transitions[id] = std::move(proved->proof);
    }
    return most;
  }

  Limit greatest_after(ConstraintId id, proof::ByInduction* reason = nullptr) const {
    return greatest(region_.transitions(), {store_.constraint(id).form, 0}, true, reason);
  }

  /// Proves the end's line under the assumed ranges, and says how far the line alone lets the variable go.
  Limit reach_of(const End& end) {
    const SparseVector form = store_.constraint(end.id).form;
    const Limit slope = greatest(region_.inside, {form, 0}, false);
    if (!slope) return std::nullopt;
    if (*slope <= 0) return greatest_after(end.id);
    if (!draw(form, *slope)) return std::nullopt;
    store_.set_bound(end.id, std::nullopt);
    Limit reach = greatest_after(end.id);
    store_.set_bound(end.id, end.bound);
    return reach;
  }

  bool draw(const SparseVector& form, const Rational& slope) {
    const SparseVector line = normalised(
        store_.graph(), form - SparseVector::unit(counter_, round_decimal(slope, 9, Rounding::Up)));
    const Limit start = greatest(region_.entering, {line, 0}, true);
    const ConstraintId id = store_.declare(head_, line);
    if (!start || store_.in_force(id)) return start.has_value();
    store_.set_bound(id, shortened(*start));
    if (give_reason(id, shortened(*start))) return true;
    store_.set_bound(id, std::nullopt);
    return false;
  }

  bool give_reason(ConstraintId id, const Rational& bound) {
    proof::ByInduction reason;
    const Limit reach = greatest_after(id, &reason);
    if (!reach || *reach > bound) return false;
    store_.set_bound(id, std::nullopt);
    return store_.improve(id, bound, std::move(reason));
  }

  Store& store_;
  const Region& region_;
  LocationId head_;
  Var counter_;
  std::vector<End> ends_;
  int attempts_ = 0;
};

void bound_slow_growth(Task& task) {
  Store& store = task.store;
  const LocationId head = task.region.locations.front();
  const std::vector<cfg::Counter>& counters = store.graph().locations[head].counters;
  if (task.region.locations.size() > 1 || !store.at(head).reached || counters.empty() ||
      !store.at(head).bounds(counters.back().var))
    return;
  std::vector<ConstraintId> missing;
  for (const Var var : changed_by(store, task.region.inside)) {
    if (!store.at(head).has_in_scope(var) || store.at(head).bounds(var)) continue;
    for (const int sign : {1, -1}) {
      const ConstraintId id = store.declare(head, SparseVector::unit(var, sign));
      if (!store.in_force(id)) missing.push_back(id);
    }
  }
  if (missing.empty() || missing.size() > tuning::most_sloped_ends) return;
  SlowGrowth candidate(store, task.region, counters.back().var, missing);
  establish(store, candidate);
}

}  // namespace

const Pass passes::slow_growth{"slow-growth", bound_slow_growth};

}  // namespace ellcone::engine
