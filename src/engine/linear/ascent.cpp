#include "engine/linear/ascent.hpp"

#include <algorithm>
#include <array>

#include "engine/linear/obligations.hpp"

namespace ellcone::engine {
namespace {

/// How far past its new value a bound jumps, in units of its rise so far, each time that an iteration raises
/// it. Small jumps let coupled variables settle; huge ones get past any guard. The descent takes back the
/// excess.
constexpr std::array overshoots{0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1e3, 1e18};

class Ascent {
 public:
  Ascent(Store& store, const Region& region, const std::vector<ConstraintId>& goals)
      : store_(store),
        region_(region),
        goals_(goals),
        states_(goals.size()),
        obligations_(obligations_of(store, region, goals)) {}

  void run() {
    for (const LocationId id : region_.locations) store_.set_reached(id, false);
    for (const TransitionId id : region_.entering) {
      if (obligations_.contains(id)) visit(id);
    }
    while (!worklist_.empty()) {
      // The latest location first, so that an inner loop settles before the outer one moves on.
      const LocationId source = worklist_.extract(std::prev(worklist_.end())).value();
      ++sweep_;
      for (const TransitionId id : store_.transitions_from(source)) {
        if (obligations_.contains(id)) visit(id);
      }
    }
    std::vector<proof::ByInduction> reasons = reasons_of(store_, obligations_, goals_.size());
    for (std::size_t goal = 0; goal < goals_.size(); ++goal) {
      store_.set_reason(goals_[goal], std::move(reasons[goal]));
    }
  }

 private:
  struct State {
    Limit first;
    bool lost = false;
    std::size_t raises = 0;
    std::size_t last_sweep = 0;
  };

  void visit(TransitionId id) {
    const certify::LinearTransition& transition = store_.transition(id);
    const bool gives_up = store_.budget().exhausted();
    Prover prover(store_, id);
    store_.transition_proof(id).refutation = gives_up ? std::nullopt : prover.refutation();
    if (!store_.is_live(id)) return;

    std::vector<std::pair<std::size_t, Limit>> raised;
    for (Obligation& obligation : obligations_[id]) {
      if (states_[obligation.goal].lost) continue;
      const ConstraintId goal = goals_[obligation.goal];
      auto proved = gives_up ? std::nullopt : prover.upper_bound(obligation.after);
      if (!proved) {
        raised.emplace_back(obligation.goal, std::nullopt);
        continue;
      }
      obligation.proof = std::move(proved->proof);
      const proof::Constraint& constraint = store_.constraint(goal);
      Rational value = certify::tighten(store_.graph(), constraint.form, proved->bound);
      if (!store_.in_force(goal) || value > constraint.bound)
        raised.emplace_back(obligation.goal, shortened(value));
    }
    for (const auto& [goal, value] : raised)
      raise(goal, value, transition.from >= transition.to && region_.contains(transition.from));
    if (!raised.empty() || !store_.reaches(transition.to)) worklist_.insert(transition.to);
    store_.set_reached(transition.to, true);
  }

  void raise(std::size_t goal, Limit value, bool ends_iteration) {
    State& state = states_[goal];
    if (!state.first) state.first = value;
    if (value && ends_iteration && state.last_sweep != sweep_) {
      state.last_sweep = sweep_;
      if (state.raises == overshoots.size()) {
        value.reset();
      } else if (const double overshoot = overshoots.at(state.raises++); overshoot > 0) {
        value = shortened(*value + Rational(overshoot) * (*value - state.first.value()));
      }
    }
    state.lost = !value;
    store_.set_bound(goals_[goal], value);
  }

  Store& store_;
  const Region& region_;
  const std::vector<ConstraintId>& goals_;
  std::vector<State> states_;
  Obligations obligations_;
  std::set<LocationId> worklist_;
  std::size_t sweep_ = 0;
};

/// The variables that guards tie to others, and the integers that constraints tie to guarded variables.
std::set<Var> worth_narrowing(const Store& store, const certify::LinearTransition& transition) {
  constexpr std::size_t most = 24;
  std::set<Var> variables;
  for (const cfg::Guard& guard : transition.guards) {
    for (const Entry& term : guard.form.terms) {
      if (guard.form.terms.size() > 1 && variables.size() < most) variables.insert(term.index);
      const std::vector<ConstraintId>& relations = store.relations(transition.from, term.index);
      for (std::size_t k = 0; k < std::min(relations.size(), most); ++k) {
        const SparseVector& form = store.constraint(relations[k]).form;
        if (!store.in_force(relations[k]) || !certify::is_integral(store.graph(), form)) continue;
        for (const Entry& other : form) {
          if (other.index != term.index && variables.size() < most) variables.insert(other.index);
        }
      }
    }
  }
  return variables;
}

}  // namespace

void narrow_transition(Store& store, TransitionId id) {
  std::optional<Prover> prover(std::in_place, store, id);
  proof::TransitionProof& own = store.transition_proof(id);
  own.refutation = prover->refutation();
  for (const Var var : own.refutation ? std::set<Var>() : worth_narrowing(store, store.transition(id))) {
    for (const bool upper : {true, false}) {
      const LinearForm form = LinearForm::variable(var, upper ? 1 : -1);
      auto proved = prover->upper_bound(form);
      if (!proved || proved->proof.empty()) continue;
      const Rational bound = certify::tighten(store.graph(), form.terms, proved->bound);
      own.ranges.push_back({var, upper, shortened(bound), std::move(proved->proof)});
      if (bound == proved->bound.value) continue;
      // Rounding to an integer is news to the linear programme.
      store.readmit(id);
      own.refutation = prover.emplace(store, id).refutation();
      if (own.refutation) return;
    }
  }
  if (!own.ranges.empty()) store.readmit(id);
}

void ascend(Store& store, const Region& region, const std::vector<ConstraintId>& goals) {
  Ascent(store, region, goals).run();
}

void narrow_transitions(Store& store, const Region& region) {
  for (const TransitionId id : region.transitions()) {
    if (store.budget().exhausted()) return;
    if (store.is_live(id) && !store.transition(id).guards.empty()) narrow_transition(store, id);
  }
}

}  // namespace ellcone::engine
