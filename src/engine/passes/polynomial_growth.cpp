// Bounds sums of growing terms by polynomials in the counters, on a graph that has been lifted by monomials.
// A clock is a variable that no branch or input has a say in: a counter, a parameter, or a monomial of those.
// If x' <= gain * x + d, with d affine in the clocks, then x - F stays bounded for any F that is affine in
// the clocks and has F' = gain * F + d. That is Abramov's polynomial solution of a recurrence (1989), and
// here it is one linear system. From |v| <= t and p' = p + v it gives the template p - (t*t - t)/2, which
// widening then proves. Upstream variables go first, so each integration adds one to the degree.
#include <algorithm>

#include "engine/linear/equalities.hpp"
#include "engine/passes/passes.hpp"
#include "numeric/echelon.hpp"
#include "refinement/polynomial.hpp"

namespace ellcone::engine {
namespace {

using Ends = std::pair<LocationId, LocationId>;

class Envelopes {
 public:
  explicit Envelopes(Task& task) : store_(task.store), region_(task.region) {
    for (const TransitionId id : region_.inside) {
      if (store_.is_live(id)) parallel_[{store_.transition(id).from, store_.transition(id).to}].push_back(id);
    }
    for (const Pack& pack : packs_of(store_, region_)) {
      if (pack.variables.size() == 1 && is_clock(pack.variables.front())) continue;
      signals_.insert(pack.variables.begin(), pack.variables.end());
      if (pack.variables.size() == 1) scalars_.push_back(pack.variables.front());
    }
  }

  /// Those that are no clocks, upstream ones first.
  const std::vector<Var>& scalars() const { return scalars_; }

  /// Declares sign * var - F at each location, and says whether there is such an F.
  bool propose(Var var, int sign) {
    unknowns_.clear();
    system_ = {};
    const LinearForm form = LinearForm::variable(var, sign);
    for (const auto& [ends, transitions] : parallel_) {
      if (store_.at(ends.second).has_in_scope(var) && !add_steps(transitions, form)) return false;
    }
    if (system_.rows().contains(right_side)) return false;
    // Where the choice is still free, F starts as the variable does.
    for (const TransitionId id : region_.entering) {
      if (!store_.is_live(id)) continue;
      const Echelon before = system_;
      LinearForm start = store_.transition(id).after(form);
      start.terms = only_unbounded(id, start.terms);
      add_equations(id, 0, start, false);
      if (system_.rows().contains(right_side)) system_ = before;
    }
    std::map<LocationId, SparseVector> templates;
    for (const auto& [name, column] : unknowns_) {
      const auto row = system_.rows().find(column);
      if (row != system_.rows().end() && name.second != one && row->second[right_side] != 0)
        templates.try_emplace(name.first, form.terms)
            .first->second.add(name.second, -row->second[right_side]);
    }
    for (const auto& [location, made] : templates)
      own_[{location, var, sign}] = store_.declare(location, normalised(store_.graph(), made));
    return !templates.empty();
  }

 private:
  static constexpr Var one = cfg::first_local - 1;  ///< Stands for a form's constant.
  static constexpr Index right_side = cfg::first_local;

  bool is_clock(Var var) const {
    const auto is_timed = [&](const Entry& term) {
      return !cfg::is_local(term.index) && !signals_.contains(term.index) &&
             (term.index != var || term.value == 1);
    };
    return std::ranges::all_of(parallel_, [&](const auto& group) {
      const auto after = [&](TransitionId id) {
        return store_.transition(id).after(LinearForm::variable(var));
      };
      const LinearForm first = after(group.second.front());
      return std::ranges::all_of(first.terms, is_timed) &&
             std::ranges::all_of(group.second, [&](TransitionId id) { return after(id) == first; });
    });
  }

  std::set<Var> clocks_at(LocationId location) const {
    std::set<Var> clocks(store_.at(location).scope.begin(), store_.at(location).scope.end());
    std::erase_if(clocks, [&](Var var) { return signals_.contains(var); });
    return clocks;
  }

  SparseVector only_unbounded(TransitionId id, const SparseVector& terms) const {
    SparseVector rest;
    for (const auto& [var, value] : terms) {
      if (!store_.context(id).range(var).bounded()) rest.add(var, value);
    }
    return rest;
  }

  /// What a constraint says of sign * var, if it bounds that by the clocks.
  std::optional<LinearForm> bound_from(ConstraintId id, Var var, int sign) const {
    const proof::Constraint& constraint = store_.constraint(id);
    const auto is_timed = [&](const Entry& term) {
      return term.index == var || !signals_.contains(term.index);
    };
    const Rational weight = sign * constraint.form[var];
    if (!store_.in_force(id) || weight <= 0 || !std::ranges::all_of(constraint.form, is_timed))
      return std::nullopt;
    return LinearForm::variable(var, sign) -
           Rational(1 / weight) * LinearForm{constraint.form, -constraint.bound};
  }

  /// A bound on sign * var that is affine in the clocks: this pass's own, or else the one that grows least,
  /// or else its range. Monomials are numbered by degree, so the last term of a difference decides.
  std::optional<LinearForm> envelope(TransitionId id, Var var, int sign) const {
    const LocationId source = store_.transition(id).from;
    const auto own = own_.find({source, var, sign});
    std::optional<LinearForm> best = own == own_.end() ? std::nullopt : bound_from(own->second, var, sign);
    if (best) return best;
    for (const ConstraintId each : store_.at(source).relations_of(var)) {
      std::optional<LinearForm> bound = bound_from(each, var, sign);
      if (!bound) continue;
      const SparseVector excess = bound->terms - best.value_or(*bound).terms;
      if (!best || (!excess.empty() && excess.back().value < 0)) best = std::move(bound);
    }
    if (best) return best;
    const Rational* end = store_.context(id).limit(var, sign > 0);
    return end != nullptr ? std::optional(LinearForm::number(sign * *end)) : std::nullopt;
  }

  /// Transitions with the same ends share the worst of their gains, and of each coefficient of d.
  bool add_steps(const std::vector<TransitionId>& transitions, const LinearForm& form) {
    const auto& [var, sign] = form.terms.front();
    Rational gain;
    std::optional<LinearForm> worst;
    for (const TransitionId id : transitions) {
      const LinearForm after = store_.transition(id).after(form);
      LinearForm rise = LinearForm::number(after.constant);
      for (const auto& [source, value] : after.terms) {
        if (source == var) {
          if (sign * value < 0 || sign * value > 1) return false;
          gain = std::max<Rational>(gain, sign * value);
        } else if (!cfg::is_local(source) && !signals_.contains(source)) {
          rise.terms.add(source, value);
        } else if (const auto bound = envelope(id, source, sgn(value))) {
          rise.add_scaled(*bound, abs(value));
        } else {
          return false;
        }
      }
      const LinearForm excess = rise - worst.value_or(rise);
      if (!worst) worst = rise;
      worst->constant += std::max<Rational>(excess.constant, 0);
      for (const auto& [clock, value] : excess.terms) worst->terms.add(clock, std::max<Rational>(value, 0));
    }
    for (const TransitionId id : transitions) add_equations(id, gain, worst.value(), true);
    return true;
  }

  Index unknown(LocationId location, Var var) {
    return unknowns_.try_emplace({location, var}, static_cast<Index>(unknowns_.size())).first->second;
  }

  /// F' - gain * F = rise, term by term, up to multiples of the equalities among the guards.
  void add_equations(TransitionId id, const Rational& gain, const LinearForm& rise, bool with_constant) {
    const certify::LinearTransition& transition = store_.transition(id);
    std::map<Var, SparseVector> equations;
    const auto add = [&](Index column, const LinearForm& form) {
      for (const auto& [var, value] : form.terms) equations[var].add(column, value);
      if (with_constant) equations[one].add(column, form.constant);
    };
    for (const Var var : clocks_at(transition.to))
      add(unknown(transition.to, var), transition.after(LinearForm::variable(var)));
    add(unknown(transition.to, one), LinearForm::number(1));
    if (gain != 0) {
      for (const Var var : clocks_at(transition.from))
        add(unknown(transition.from, var), LinearForm::variable(var, -gain));
      add(unknown(transition.from, one), LinearForm::number(-gain));
    }
    for (const LinearForm& equality : guard_equalities(store_, id)) add(--last_multiplier_, equality);
    add(right_side, rise);
    store_.budget().spend(2000.0 * static_cast<double>(equations.size() * unknowns_.size()));
    for (const auto& [var, equation] : equations) system_.insert(equation);
  }

  Store& store_;
  const Region& region_;
  std::map<Ends, std::vector<TransitionId>> parallel_;
  std::set<Var> signals_;  ///< What the loop changes, other than clocks.
  std::vector<Var> scalars_;
  std::map<std::tuple<LocationId, Var, int>, ConstraintId> own_;

  std::map<std::pair<LocationId, Var>, Index> unknowns_;  ///< F's coefficients, with their columns.
  Index last_multiplier_ = right_side;                    ///< The columns of the equalities count down.
  Echelon system_;
};

void find_polynomial_growth(Task& task) {
  if (!refinement::is_lifted(task.store.graph())) return;
  Envelopes envelopes(task);
  for (const Var var : envelopes.scalars()) {
    if (task.store.budget().exhausted()) return;
    const bool above = envelopes.propose(var, 1);
    if (!envelopes.propose(var, -1) && !above) continue;
    passes::widening.run(task);
    task.news |= RetryTemplates;
  }
}

}  // namespace

const Pass passes::polynomial_growth{"polynomial-growth", find_polynomial_growth};

}  // namespace ellcone::engine
