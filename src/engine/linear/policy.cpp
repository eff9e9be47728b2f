#include "engine/linear/policy.hpp"

#include <algorithm>
#include <cmath>

#include "engine/linear/obligations.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// The simplest fraction within rounding of `value`, if there is a simple one: exact bounds such as 25/3 or
/// 0.3 must be found exactly, since padding cannot close a cycle of gain one.
Rational snapped(double value) {
  const double tolerance = 1e-12 * std::abs(value);
  if (std::optional<Rational> simple = simple_fraction(value, tolerance)) return std::move(*simple);
  return round_decimal(Rational(value + tolerance), 12, Rounding::Up);
}

class PolicyIteration {
 public:
  PolicyIteration(Store& store, const Region& region, std::vector<ConstraintId> goals)
      : store_(store),
        region_(region),
        goals_(std::move(goals)),
        obligations_(obligations_of(store, region, goals_)) {
    for (std::size_t goal = 0; goal < goals_.size(); ++goal) places_[goals_[goal]] = goal;
  }

  void run_once() {
    choose_policy(false);
    solve_policy();
  }

  void run() {
    for (int round = 0; round < tuning::most_policies && !store_.budget().exhausted(); ++round) {
      progressed_ = false;
      choose_policy(true);
      if (!region_.is_loop()) return;
      solve_policy();
      if (!progressed_) return;
    }
  }

 private:
  /// With fixed multipliers, a transition's bound on a goal is an affine function of the other goals' bounds.
  struct Equation {
    std::size_t goal = 0;
    double constant = 0;
    std::vector<std::pair<std::size_t, double>> weights;
  };

  void adopt(std::size_t goal, const Rational& bound, const proof::ByInduction& reason) {
    const ConstraintId id = goals_[goal];
    const bool matters = !store_.in_force(id) || 1000 * (store_.constraint(id).bound - bound) > abs(bound);
    if (store_.improve(id, bound, reason) && matters) progressed_ = true;
  }

  void choose_policy(bool adopts_values) {
    std::vector<Limit> values(goals_.size());
    usable_.assign(goals_.size(), true);
    for (auto& [id, list] : obligations_) {
      if (!store_.is_live(id)) continue;
      Prover prover(store_, id);
      for (Obligation& obligation : list) {
        if (!usable_[obligation.goal]) continue;
        auto proved = prover.upper_bound(obligation.after);
        usable_[obligation.goal] = proved.has_value();
        if (!proved) continue;
        obligation.proof = std::move(proved->proof);
        Rational value = tightened(obligation.goal, proved->bound);
        Limit& greatest = values[obligation.goal];
        if (!greatest || value > *greatest) greatest = std::move(value);
      }
    }
    reasons_ = reasons_of(store_, obligations_, goals_.size());
    for (std::size_t goal = 0; goal < goals_.size(); ++goal) {
      const Limit& value = values[goal];
      usable_[goal] = usable_[goal] && value;
      if (usable_[goal] && adopts_values) adopt(goal, shortened(value.value()), reasons_[goal]);
    }
  }

  Rational tightened(std::size_t goal, const certify::UpperBound& bound) const {
    return certify::tighten(store_.graph(), store_.constraint(goals_[goal]).form, bound);
  }

  Equation equation_of(const certify::TransitionContext& context, const Obligation& obligation) const {
    Equation equation{obligation.goal};
    const auto lean_on = [&](ConstraintId id, const Rational& weight) {
      const auto found = places_.find(id);
      if (found == places_.end() || !usable_[found->second]) return false;
      equation.weights.emplace_back(found->second, to_double(weight));
      return true;
    };
    LinearForm rest = obligation.after;
    for (const auto& [name, weight] : obligation.proof) {
      LinearForm known = context.hypothesis(name).value().form;
      if (name.kind == proof::Hypothesis::Kind::Constraint && lean_on(name.index, weight)) known.constant = 0;
      rest.add_scaled(known, -weight);
    }
    for (const auto& [var, coefficient] : rest.terms) {
      const bool upper = coefficient > 0;
      const Rational& end = *context.limit(var, upper);
      const auto side = sides_.find({context.transition().from, var, upper});
      const bool is_from_constraint =
          side != sides_.end() && store_.in_force(side->second) &&
          store_.constraint(side->second).bound == (upper ? end : Rational(-end)) &&
          !is_guarded(context, var, upper, end);
      if (!is_from_constraint || !lean_on(side->second, abs(coefficient))) rest.constant += coefficient * end;
    }
    equation.constant = to_double(rest.constant);
    return equation;
  }

  /// Where a guard and a constraint give the same end, the guard is the better choice: it cannot feed a
  /// cycle.
  static bool is_guarded(const certify::TransitionContext& context, Var var, bool upper,
                         const Rational& end) {
    return std::ranges::any_of(context.transition().guards, [&](const cfg::Guard& guard) {
      const SparseVector& terms = guard.form.terms;
      return terms.size() == 1 && terms.front().index == var && (terms.front().value > 0) == upper &&
             terms.front().value * end + guard.form.constant == 0;
    });
  }

  /// Iterates from below, in doubles, never past the bounds that hold already.
  std::vector<double> least_solution(const std::vector<Equation>& equations,
                                     const std::vector<double>& caps) const {
    std::vector<double> values(goals_.size(), -infinity);
    std::vector<bool> integral;
    for (const ConstraintId id : goals_)
      integral.push_back(certify::is_integral(store_.graph(), store_.constraint(id).form));
    std::size_t work = 0;
    for (bool moving = true; moving && work < tuning::work_for_policy;) {
      moving = false;
      for (const Equation& equation : equations) {
        double& current = values[equation.goal];
        work += 1;
        if (current == caps[equation.goal]) continue;
        double value = equation.constant;
        for (const auto& [other, weight] : equation.weights) value += weight * values[other];
        if (integral[equation.goal]) value = std::floor(value + 1e-9);
        if (value > current) {
          moving = moving || !(value - current <= 1e-15 * std::abs(value));
          current = std::min(value, caps[equation.goal]);
        }
        work += equation.weights.size();
      }
    }
    store_.budget().spend(static_cast<double>(work));
    return values;
  }

  void solve_policy() {
    std::vector<double> caps;
    for (const ConstraintId id : goals_) {
      const proof::Constraint& constraint = store_.constraint(id);
      caps.push_back(to_double(constraint.bound));
      if (constraint.form.size() == 1)
        sides_[{constraint.location, constraint.form.front().index, constraint.form.front().value > 0}] = id;
    }
    std::vector<Equation> equations;
    for (const auto& [id, list] : obligations_) {
      if (!store_.is_live(id)) continue;
      for (const Obligation& obligation : list) {
        if (usable_[obligation.goal]) equations.push_back(equation_of(store_.context(id), obligation));
      }
    }
    const std::vector<double> values = least_solution(equations, caps);
    std::map<std::size_t, Rational> previous;
    for (std::size_t goal = 0; goal < goals_.size(); ++goal) {
      const double value = values[goal];
      if (!usable_[goal] || !std::isfinite(value) || !(caps[goal] - value > 1e-9 * std::abs(value))) continue;
      previous[goal] = store_.constraint(goals_[goal]).bound;
      store_.set_bound(goals_[goal], std::min(snapped(value), previous[goal]));
    }
    for (int round = 0; repair(previous, round);) ++round;
    for (const auto& [goal, before] : previous) {
      const Rational bound = store_.constraint(goals_[goal]).bound;
      store_.set_bound(goals_[goal], before);
      adopt(goal, bound, reasons_[goal]);
    }
  }

  /// Raises each guess that a transition breaks, in exact arithmetic: at first just enough, later with
  /// growing padding, and at last back to the bound that held before. False once nothing is broken.
  bool repair(const std::map<std::size_t, Rational>& previous, int round) {
    bool raised = false;
    for (const auto& [id, list] : obligations_) {
      if (!store_.is_live(id)) continue;
      for (const Obligation& obligation : list) {
        const auto before = previous.find(obligation.goal);
        const Rational& bound = store_.constraint(goals_[obligation.goal]).bound;
        if (before == previous.end() || bound == before->second) continue;
        store_.budget().spend(1000 + 300 * static_cast<double>(obligation.after.terms.size()));
        Rational value = tightened(
            obligation.goal, store_.context(id).upper_bound(obligation.after, obligation.proof).value());
        if (value <= bound) continue;
        if (round % 2 == 1) value += (value - bound) * Rational(std::pow(4.0, round + 1));
        store_.set_bound(goals_[obligation.goal],
                         round > 16 ? before->second : std::min(shortened(value), before->second));
        raised = true;
      }
    }
    return raised;
  }

  Store& store_;
  const Region& region_;
  std::vector<ConstraintId> goals_;
  std::unordered_map<ConstraintId, std::size_t> places_;
  std::map<std::tuple<LocationId, Var, bool>, ConstraintId> sides_;
  Obligations obligations_;
  std::vector<bool> usable_;  ///< Whether the policy bounds a goal on every transition.
  std::vector<proof::ByInduction> reasons_;
  bool progressed_ = false;
};

}  // namespace

void lower_bounds(Store& store, const Region& region, std::vector<ConstraintId> goals) {
  PolicyIteration(store, region, std::move(goals)).run();
}

void solve_one_policy(Store& store, const Region& region, std::vector<ConstraintId> goals) {
  PolicyIteration(store, region, std::move(goals)).run_once();
}

}  // namespace ellcone::engine
