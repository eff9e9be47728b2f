#include "engine/linear/ascent.hpp"

#include <algorithm>
#include <array>

#include "engine/linear/obligations.hpp"

namespace ellcone::engine {
namespace {

/// How far past its new value a bound jumps, in units of its rise so far, each time that a turn raises it.
/// Small jumps let coupled variables settle; huge ones get past any guard. The descent takes back the excess.
constexpr std::array overshoots{0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1e3, 1e18};

class Ascent {
 public:
  Ascent(Knowledge& knowledge, const Region& region, const std::vector<FactId>& goals)
      : knowledge_(knowledge),
        region_(region),
        goals_(goals),
        states_(goals.size()),
        obligations_(obligations_of(knowledge, region, goals)) {}

  void run() {
    for (const LocationId id : region_.locations) knowledge_.set_reached(id, false);
    for (const StepId id : region_.entering) {
      if (obligations_.contains(id)) visit(id);
    }
    while (!worklist_.empty()) {
      // The latest location first, so that an inner loop settles before the outer one moves on.
      const LocationId source = worklist_.extract(std::prev(worklist_.end())).value();
      ++sweep_;
      for (const StepId id : knowledge_.steps_from(source)) {
        if (obligations_.contains(id)) visit(id);
      }
    }
    std::vector<proof::ByInduction> reasons = reasons_of(knowledge_, obligations_, goals_.size());
    for (std::size_t goal = 0; goal < goals_.size(); ++goal) {
      knowledge_.set_reason(goals_[goal], std::move(reasons[goal]));
    }
  }

 private:
  struct State {
    Limit first;
    bool lost = false;
    std::size_t raises = 0;
    std::size_t last_sweep = 0;
  };

  void visit(StepId id) {
    const certify::LinearStep& step = knowledge_.step(id);
    const bool gives_up = knowledge_.budget().exhausted();
    Prover prover(knowledge_, id);
    knowledge_.step_proof(id).refutation = gives_up ? std::nullopt : prover.refutation();
    if (!knowledge_.is_live(id)) return;

    std::vector<std::pair<std::size_t, Limit>> raised;
    for (Obligation& obligation : obligations_[id]) {
      if (states_[obligation.goal].lost) continue;
      const FactId goal = goals_[obligation.goal];
      auto proved = gives_up ? std::nullopt : prover.upper_bound(obligation.after);
      if (!proved) {
        raised.emplace_back(obligation.goal, std::nullopt);
        continue;
      }
      obligation.proof = std::move(proved->proof);
      const proof::Fact& fact = knowledge_.fact(goal);
      Rational value = certify::tighten(knowledge_.graph(), fact.form, proved->bound);
      if (!knowledge_.in_force(goal) || value > fact.bound)
        raised.emplace_back(obligation.goal, shortened(value));
    }
    for (const auto& [goal, value] : raised)
      raise(goal, value, step.from >= step.to && region_.contains(step.from));
    if (!raised.empty() || !knowledge_.reaches(step.to)) worklist_.insert(step.to);
    knowledge_.set_reached(step.to, true);
  }

  void raise(std::size_t goal, Limit value, bool ends_turn) {
    State& state = states_[goal];
    if (!state.first) state.first = value;
    if (value && ends_turn && state.last_sweep != sweep_) {
      state.last_sweep = sweep_;
      if (state.raises == overshoots.size()) {
        value.reset();
      } else if (const double overshoot = overshoots.at(state.raises++); overshoot > 0) {
        value = shortened(*value + Rational(overshoot) * (*value - state.first.value()));
      }
    }
    state.lost = !value;
    knowledge_.set_bound(goals_[goal], value);
  }

  Knowledge& knowledge_;
  const Region& region_;
  const std::vector<FactId>& goals_;
  std::vector<State> states_;
  Obligations obligations_;
  std::set<LocationId> worklist_;
  std::size_t sweep_ = 0;
};

/// The variables that guards tie to others, and the integers that facts tie to guarded variables.
std::set<Var> worth_narrowing(const Knowledge& knowledge, const certify::LinearStep& step) {
  constexpr std::size_t most = 24;
  std::set<Var> variables;
  for (const cfg::Guard& guard : step.guards) {
    for (const Entry& term : guard.form.terms) {
      if (guard.form.terms.size() > 1 && variables.size() < most) variables.insert(term.index);
      const std::vector<FactId>& relations = knowledge.relations(step.from, term.index);
      for (std::size_t k = 0; k < std::min(relations.size(), most); ++k) {
        const SparseVector& form = knowledge.fact(relations[k]).form;
        if (!knowledge.in_force(relations[k]) || !certify::is_integral(knowledge.graph(), form)) continue;
        for (const Entry& other : form) {
          if (other.index != term.index && variables.size() < most) variables.insert(other.index);
        }
      }
    }
  }
  return variables;
}

}  // namespace

void narrow_step(Knowledge& knowledge, StepId id) {
  std::optional<Prover> prover(std::in_place, knowledge, id);
  proof::StepProof& own = knowledge.step_proof(id);
  own.refutation = prover->refutation();
  for (const Var var : own.refutation ? std::set<Var>() : worth_narrowing(knowledge, knowledge.step(id))) {
    for (const bool upper : {true, false}) {
      const LinearForm form = LinearForm::variable(var, upper ? 1 : -1);
      auto proved = prover->upper_bound(form);
      if (!proved || proved->proof.empty()) continue;
      const Rational bound = certify::tighten(knowledge.graph(), form.terms, proved->bound);
      own.ranges.push_back({var, upper, shortened(bound), std::move(proved->proof)});
      if (bound == proved->bound.value) continue;
      // Rounding to an integer is news to the linear programme.
      knowledge.readmit(id);
      own.refutation = prover.emplace(knowledge, id).refutation();
      if (own.refutation) return;
    }
  }
  if (!own.ranges.empty()) knowledge.readmit(id);
}

void ascend(Knowledge& knowledge, const Region& region, const std::vector<FactId>& goals) {
  Ascent(knowledge, region, goals).run();
}

void narrow_steps(Knowledge& knowledge, const Region& region) {
  for (const StepId id : region.steps()) {
    if (knowledge.budget().exhausted()) return;
    if (knowledge.is_live(id) && !knowledge.step(id).guards.empty()) narrow_step(knowledge, id);
  }
}

}  // namespace ellcone::engine
