#include "paper/intervals.hpp"

#include "engine/fixpoint/worklist.hpp"
#include "engine/linear/obligations.hpp"

namespace ellcone::paper {
namespace {

/// A flag or a saturated value stops rising after an iteration or two, so widening waits that long.
constexpr int widening_delay = 2;
/// Each descending iteration carries a guard's bound across one more location.
constexpr int descending_iterations = 4;

/// The abstract values are the bounds of `ends` in the store. Each is one end of a variable at a location.
class IntervalDomain : public engine::Domain {
 public:
  IntervalDomain(engine::Store& store, const engine::Region& region, std::vector<proof::ConstraintId> ends)
      : store_(store),
        ends_(std::move(ends)),
        obligations_(engine::obligations_of(store, region, ends_)),
        rises_(ends_.size()) {
    for (const auto& [id, owed] : obligations_) transitions_.push_back(id);
  }

  void ascend(const engine::Region& region) {
    for (const cfg::LocationId location : region.locations) store_.set_reached(location, false);
    engine::iterate({store_.graph(), region.locations, transitions_}, *this);
    Bounds stable;
    for (std::size_t end = 0; end < ends_.size(); ++end) {
      if (store_.in_force(ends_[end])) stable[end] = store_.constraint(ends_[end]).bound;
      store_.set_bound(ends_[end], std::nullopt);
    }
    establish(stable);
  }

  /// False if no bound falls.
  bool descend() { return establish(bounds_after(transitions_)); }

  Outcome join(cfg::LocationId location, Transitions changed) override {
    return raise(location, changed, false);
  }
  Outcome widen(cfg::LocationId head, Transitions changed) override { return raise(head, changed, true); }

 private:
  /// By place in `ends_`. No value stands for infinity.
  using Bounds = std::map<std::size_t, Limit>;

  /// The join of the transitions' images. The obligations keep the proofs.
  Bounds bounds_after(Transitions transitions) {
    Bounds joined;
    for (const cfg::TransitionId id : transitions) {
      if (!store_.is_live(id)) continue;
      engine::Prover prover(store_, id);
      for (engine::Obligation& owed : obligations_[id]) {
        auto proved = store_.budget().exhausted() ? std::nullopt : prover.upper_bound(owed.after);
        Limit bound;
        if (proved) {
          const SparseVector& form = store_.constraint(ends_[owed.goal]).form;
          bound = engine::shortened(certify::tighten(store_.graph(), form, proved->bound));
          owed.proof = std::move(proved->proof);
        }
        Limit& highest = joined.try_emplace(owed.goal, bound).first->second;
        if (highest && (!bound || *bound > *highest)) highest = bound;
      }
    }
    return joined;
  }

  Outcome raise(cfg::LocationId location, Transitions changed, bool widens) {
    bool has_changed = false;
    for (const cfg::TransitionId id : changed) {
      store_.set_refutation(id, engine::Prover(store_, id).refutation());
      if (!store_.is_live(id) || store_.at(location).reached) continue;
      store_.set_reached(location, true);
      has_changed = true;
    }
    for (auto& [end, bound] : bounds_after(changed)) {
      const proof::ConstraintId id = ends_[end];
      if (infinite_.contains(end) || (bound && store_.in_force(id) && *bound <= store_.constraint(id).bound))
        continue;
      if (widens && ++rises_[end] > widening_delay) bound.reset();
      if (!bound) infinite_.insert(end);
      store_.set_bound(id, bound);
      has_changed = true;
    }
    return has_changed ? Outcome::Changed : Outcome::Stable;
  }

  /// Puts bounds in force, with the obligations' proofs as their reasons. False if none is an improvement.
  bool establish(const Bounds& bounds) {
    std::vector<proof::ByInduction> reasons = engine::reasons_of(store_, obligations_, ends_.size());
    bool improves = false;
    for (const auto& [end, bound] : bounds) {
      if (bound && store_.improve(ends_[end], *bound, std::move(reasons[end]))) improves = true;
    }
    return improves;
  }

  engine::Store& store_;
  std::vector<proof::ConstraintId> ends_;
  engine::Obligations obligations_;
  std::vector<cfg::TransitionId> transitions_;
  std::vector<int> rises_;
  std::set<std::size_t> infinite_;
};

std::set<Var> left_to_cones(const engine::Store& store, const engine::Region& region) {
  std::set<Var> state;
  for (const engine::Pack& pack : engine::packs_of(store, region)) {
    if (feeds_back(pack)) state.insert(pack.variables.begin(), pack.variables.end());
  }
  for (const Var counter : engine::counters_of(store.graph(), region)) state.erase(counter);
  for (const cfg::TransitionId id : region.inside) {
    for (const cfg::Guard& guard : store.transition(id).guards) {
      for (const Entry& term : guard.form.terms) state.erase(term.index);
    }
  }
  return state;
}

/// The counter of an earlier loop of unknown length is out of scope, but the cones that it left still name
/// it.
std::set<Var> inherited_counters(const engine::Store& store, const engine::Region& region) {
  std::set<Var> counters;
  if (store.at(region.locations.front()).from.empty()) return counters;
  for (const cfg::TransitionId id : region.entering) {
    const engine::Place& source = store.at(store.transition(id).from);
    for (const proof::ConeId cone : source.cones) {
      for (const Var counter : engine::axes_of(store.proof().cones[cone])) {
        if (!source.bounds(counter)) counters.insert(counter);
      }
    }
  }
  return counters;
}

}  // namespace

bool feeds_back(const engine::Pack& pack) {
  return !pack.translates || pack.accumulates;
}

void find_intervals(engine::Task& task) {
  engine::Store& store = task.store;
  const std::set<Var> state = left_to_cones(store, task.region);
  const std::set<Var> inherited = inherited_counters(store, task.region);
  std::vector<proof::ConstraintId> ends;
  for (const cfg::LocationId location : task.region.locations) {
    std::set<Var> variables = inherited;
    variables.insert(store.at(location).scope.begin(), store.at(location).scope.end());
    for (const Var var : variables) {
      if (state.contains(var)) continue;
      for (const int sign : {1, -1}) ends.push_back(store.declare(location, SparseVector::unit(var, sign)));
    }
  }
  IntervalDomain domain(store, task.region, std::move(ends));
  domain.ascend(task.region);
  for (int k = 0; task.region.is_loop() && k < descending_iterations; ++k) {
    if (!domain.descend()) break;
  }
}

}  // namespace ellcone::paper
