// An integer that each iteration takes only part of the way to a limit stops short of it, since its steps are
// whole: `y += (x - y) >> 3` never falls below the least x, though the same loop with a remainder in reals
// falls seven further. Policy iteration misses that if the lag is too slow for it to climb, or if a guard is
// what limits the bound. This pass looks further down, by bisection, for the least bound that is inductive
// once it is rounded.
#include <algorithm>

#include "engine/linear/prover.hpp"
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// Lowers the bounds on one side of one variable, at all locations of the loop together.
class WholeBound {
 public:
  WholeBound(Store& store, const Region& region, SparseVector form)
      : store_(store), region_(region), form_(std::move(form)) {}

  bool lower() {
    for (const LocationId location : region_.locations) {
      const Place& place = store_.at(location);
      if (!place.reached || !place.has_in_scope(form_.front().index)) continue;
      const auto found = place.constraints.find(form_);
      if (found == place.constraints.end() || !store_.in_force(found->second)) return false;
      bounds_[found->second] = floor_of(store_.constraint(found->second).bound);
    }
    if (bounds_.empty()) return false;
    Rational top = bounds_.begin()->second;
    for (const auto& [id, bound] : bounds_) top = std::max(top, bound);
    // The cuts that hold form an interval, whose end is found by doubling and then by halving.
    Rational cut = 0;
    Rational step = 1;
    for (int round = 0; round < tuning::longest_whole_search && reasons_for(top - cut - step); ++round) {
      cut += step;
      step *= 2;
    }
    for (step /= 2; step >= 1; step /= 2) {
      if (reasons_for(top - cut - step)) cut += step;
    }
    auto reasons = cut > 0 ? reasons_for(top - cut) : std::nullopt;
    if (!reasons) return false;
    for (auto& [id, reason] : *reasons) store_.improve(id, top - cut, std::move(reason));
    return true;
  }

 private:
  /// For each constraint that is above the bound, why it need not be; nothing if one has to.
  std::optional<std::map<ConstraintId, proof::ByInduction>> reasons_for(const Rational& bound) {
    const Transaction scratch(store_);
    std::map<ConstraintId, proof::ByInduction> reasons;
    for (const auto& [id, old] : bounds_) {
      if (old <= bound) continue;
      store_.set_bound(id, bound);
      reasons[id];
    }
    for (auto& [id, reason] : reasons) {
      for (const TransitionId into : store_.at(store_.constraint(id).location).into) {
        if (!store_.is_live(into)) continue;
        auto proved = Prover(store_, into).upper_bound(store_.transition(into).after({form_, 0}));
        if (!proved || certify::tighten(store_.graph(), form_, proved->bound) > bound) return std::nullopt;
        if (!proved->proof.empty()) reason.transitions[into] = std::move(proved->proof);
      }
    }
    return reasons;
  }

  Store& store_;
  const Region& region_;
  SparseVector form_;
  std::map<ConstraintId, Rational> bounds_;
};

/// Whether some update takes a fraction of a value, as only a shift or a division can do to an integer.
bool divides_integers(const Store& store, TransitionId id) {
  return std::ranges::any_of(store.transition(id).updates, [&](const auto& update) {
    return certify::is_integral(store.graph(), SparseVector::unit(update.first)) &&
           common_denominator(state_part(update.second.terms)) != 1;
  });
}

void lower_whole_bounds(Task& task) {
  Store& store = task.store;
  const Region& region = task.region;
  if (region.inside.size() > tuning::most_whole_transitions ||
      std::ranges::none_of(region.inside, [&](TransitionId id) { return divides_integers(store, id); }))
    return;
  for (const Pack& pack : packs_of(store, region)) {
    for (const Var var : pack.variables) {
      if (!certify::is_integral(store.graph(), SparseVector::unit(var)) || store.budget().exhausted())
        continue;
      for (const int sign : {1, -1}) {
        if (WholeBound(store, region, SparseVector::unit(var, sign)).lower()) task.news |= RetryTemplates;
      }
    }
  }
}

}  // namespace

const Pass passes::whole_bounds{"whole-bounds", lower_whole_bounds};

}  // namespace ellcone::engine
