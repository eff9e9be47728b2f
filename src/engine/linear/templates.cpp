#include "engine/linear/templates.hpp"

#include <algorithm>
#include <cmath>

#include "engine/linear/equalities.hpp"
#include "engine/tuning.hpp"
#include "refinement/polynomial.hpp"

namespace ellcone::engine {
namespace {

/// The s for which x + s y is a left eigenvector of the transition, unless it sets a variable to a constant.
std::vector<double> eigen_slopes(const certify::LinearTransition& transition, const std::vector<Var>& pair) {
  const auto entry = [&](std::size_t row, std::size_t column) {
    return to_double(transition.after(LinearForm::variable(pair[row])).terms[pair[column]]);
  };
  const double half_gap = (entry(1, 1) - entry(0, 0)) / 2;
  const double discriminant = half_gap * half_gap + entry(0, 1) * entry(1, 0);
  if (entry(1, 0) == 0 || entry(0, 1) == 0 || discriminant < 0) return {};
  return {(half_gap + std::sqrt(discriminant)) / entry(1, 0),
          (half_gap - std::sqrt(discriminant)) / entry(1, 0)};
}

class Forms {
 public:
  Forms(const Store& store, const Region& region) : store_(store), region_(region) {}

  void add_guards() {
    room_ = 2 * tuning::most_templates_of_a_kind;
    for (const LocationId location : region_.locations) {
      for (const TransitionId id : store_.at(location).from) {
        if (!region_.contains(store_.transition(id).to)) continue;
        for (const cfg::Guard& guard : store_.transition(id).guards) {
          if (guard.form.terms.empty() || cfg::is_local(guard.form.terms.back().index)) continue;
          // A lift derives dozens of guards on its monomials, which would crowd out the program's own.
          if (refinement::is_monomial(store_.graph().variables[guard.form.terms.back().index])) continue;
          add(guard.form.terms);
          add(Rational(-1) * guard.form.terms);
        }
      }
    }
  }

  void add_assertions() {
    room_ = tuning::most_templates_of_a_kind;
    for (const TransitionId id : checks_ahead(store_, region_)) {
      const std::vector<cfg::Guard>& guards = store_.transition(id).guards;
      // The last guards are the check's own; the others led to it.
      for (std::size_t k = guards.size() > 2 ? guards.size() - 2 : 0; k < guards.size(); ++k) {
        const SparseVector form = Rational(-1) * state_part(guards[k].form.terms);
        if (std::ranges::all_of(form, [&](const Entry& term) { return is_in_scope(term); })) add(form);
      }
    }
  }

  /// Ranges say enough about variables that are bounded, except where they are tied by an equality.
  void add_inherited() {
    room_ = 2 * tuning::most_templates_of_a_kind;
    std::set<LocationId> sources;
    for (const TransitionId id : region_.entering) {
      if (store_.is_live(id)) sources.insert(store_.transition(id).from);
    }
    for (const LocationId source : sources) {
      for (const auto& [form, id] : store_.at(source).constraints) {
        if (form.size() < 2 || !store_.in_force(id)) continue;
        const auto matters = [&](const Entry& term) {
          return term.index < store_.graph().variables.size() && is_in_scope(term) &&
                 !store_.at(source).bounds(term.index);
        };
        if (std::ranges::any_of(form, matters)) add(form);
      }
    }
  }

  /// Guards can keep a pair of variables in a polygon where no ellipse fits. Its likely sides are the
  /// diagonals, and lines just either side of each mode's real eigenvectors. Where these do, their bounds are
  /// exact, which a polytope's padded ones are not.
  void add_planar() {
    room_ = tuning::most_templates_of_a_kind;
    const auto has_choice = [&](TransitionId id) {
      return store_.is_live(id) && !store_.transition(id).guards.empty();
    };
    if (std::ranges::count_if(region_.inside, has_choice) < 2) return;
    for (const Pack& pack : packs_of(store_, region_)) {
      if (pack.variables.size() != 2) continue;
      const auto add_line = [&](double slope) {
        if (!std::isfinite(slope) || std::abs(slope) < 1e-9) return;
        const SparseVector form({{pack.variables[0], 1},
                                 {pack.variables[1], round_decimal(Rational(slope), 3, Rounding::Nearest)}});
        add(form);
        add(Rational(-1) * form);
      };
      add_line(1);
      add_line(-1);
      for (const TransitionId id : region_.inside) {
        for (const double slope : eigen_slopes(store_.transition(id), pack.variables)) {
          add_line(slope * 1.01);
          add_line(slope * 0.99);
        }
      }
    }
  }

  /// A sum that is reset together with a count is bounded by that count, and not by the loop's iterations.
  void add_resets() {
    room_ = tuning::most_templates_of_a_kind;
    for (const TransitionId reset : region_.inside) {
      std::vector<Var> cleared;
      for (const auto& [var, form] : store_.transition(reset).updates) {
        if (form.is_constant() && cleared.size() < tuning::most_template_terms) cleared.push_back(var);
      }
      if (cleared.size() < 2 || store_.transition(reset).from != store_.transition(reset).to) continue;
      for (const Var count : cleared) {
        for (const Var sum : cleared) add_rates(sum, count, region_.inside);
      }
    }
  }

  /// Two timers that run together in an inner loop keep their difference there, whatever they start from.
  void add_strides() {
    room_ = region_.locations.size() > 1 ? tuning::most_templates_of_a_kind : 0;
    const std::set<Var> reset = timers();
    for (const TransitionId id : region_.inside) {
      if (store_.transition(id).from != store_.transition(id).to) continue;
      std::optional<Entry> first;
      for (const Var var : reset) {
        const std::optional<Rational> stride = room_ > 0 ? stride_of(id, var) : std::nullopt;
        if (!stride) continue;
        if (!first) first = {var, *stride};
        const SparseVector difference({{var, first->value}, {first->index, -*stride}});
        add(difference);
        add(Rational(-1) * difference);
      }
    }
  }

  /// A timer that ends a mode limits how far the other variables drift in that mode.
  void add_timeouts() {
    room_ = region_.locations.size() > 1 ? tuning::most_templates_of_a_kind : 0;
    const std::set<Var> reset = timers();
    for (const LocationId location : region_.locations) {
      std::vector<TransitionId> stays;
      std::ranges::copy_if(store_.at(location).from, std::back_inserter(stays),
                           [&](TransitionId id) { return store_.transition(id).to == location; });
      std::set<Var> drifting;
      for (const TransitionId id : stays) {
        for (const auto& [var, form] : store_.transition(id).updates) {
          if (state_part(form.terms) == SparseVector::unit(var) && !is_counter(store_.graph(), region_, var))
            drifting.insert(var);
        }
      }
      for (const Var timer : drifting) {
        for (const Var var : drifting) {
          if (room_ > 0 && reset.contains(timer)) add_rates(var, timer, stays);
        }
      }
    }
  }

  const std::set<SparseVector>& all() const { return forms_; }

 private:
  /// The variables that some transition sets to a constant, other than the counters of loops.
  std::set<Var> timers() const {
    std::set<Var> reset;
    for (const TransitionId id : region_.inside) {
      for (const auto& [var, form] : store_.transition(id).updates) {
        if (form.is_constant() && !is_counter(store_.graph(), region_, var)) reset.insert(var);
      }
    }
    return reset;
  }

  /// What the transition adds to the variable, if that does not depend on the state. The remainder of a wrap
  /// that never happens is a local with one value.
  std::optional<Rational> stride_of(TransitionId id, Var var) const {
    const LinearForm* const update = store_.transition(id).update(var);
    if (update == nullptr || state_part(update->terms) != SparseVector::unit(var)) return std::nullopt;
    const Range change = change_of(id, var);
    return change.low == change.high ? change.low : std::nullopt;
  }

  Range change_of(TransitionId id, Var var) const {
    const certify::TransitionContext& context = store_.context(id);
    const LinearForm change =
        context.transition().after(LinearForm::variable(var)) - LinearForm::variable(var);
    Range range;
    if (const auto high = context.upper_bound(change)) range.high = high->value;
    if (const auto low = context.upper_bound(-change)) range.low = -low->value;
    return range;
  }

  void add_rates(Var sum, Var count, const std::vector<TransitionId>& transitions) {
    std::optional<Range> rates;
    for (const TransitionId id : transitions) {
      const Rational stride = sum != count && store_.is_live(id) ? stride_of(id, count).value_or(0) : 0;
      if (stride == 0) continue;
      const Range moves = Rational(1 / stride) * change_of(id, sum);
      rates = rates ? hull(*rates, moves) : moves;
    }
    if (!rates) return;
    for (const Limit& rate : {rates->low, rates->high}) {
      if (!rate) continue;
      const SparseVector form({{sum, 1}, {count, -*rate}});
      add(form);
      add(Rational(-1) * form);
    }
  }

  bool is_in_scope(const Entry& term) const {
    return std::ranges::any_of(region_.locations,
                               [&](LocationId id) { return store_.at(id).has_in_scope(term.index); });
  }

  void add(const SparseVector& form) {
    if (room_ > 0 && form.size() > 1 && form.size() <= tuning::most_template_terms &&
        forms_.insert(normalised(store_.graph(), form)).second) {
      --room_;
    }
  }

  const Store& store_;
  const Region& region_;
  std::set<SparseVector> forms_;
  std::size_t room_ = 0;
};

std::set<Var> variables_at(const Store& store, LocationId id) {
  const cfg::Location& location = store.graph().locations[id];
  std::set<Var> variables(location.scope.begin(), location.scope.end());
  for (const cfg::Counter& counter : location.counters) variables.insert(counter.var);
  return variables;
}

/// The variables whose equalities are sought: counters first, then integers, then what the region changes.
std::set<Var> related_variables(const Store& store, const Region& region, const std::set<Var>& candidates) {
  std::set<Var> related = counters_of(store.graph(), region);
  std::set<Var> mentioned;
  for (const TransitionId id : region.transitions()) {
    for (const auto& [var, form] : store.transition(id).updates) {
      mentioned.insert(var);
      for (const Entry& term : form.terms) mentioned.insert(term.index);
    }
  }
  for (const TransitionId id : region.entering) {
    for (const LinearForm& equality : equalities_at(store, store.transition(id).from)) {
      for (const Entry& term : equality.terms) mentioned.insert(term.index);
    }
  }
  const std::size_t room =
      tuning::most_related_variables + (refinement::is_lifted(store.graph()) ? tuning::most_monomials : 0);
  for (const TransitionId id : region.inside) {
    for (const LinearForm& equality : guard_equalities(store, id)) {
      for (const Entry& term : equality.terms) mentioned.insert(term.index);
    }
  }
  for (const bool integers : {true, false}) {
    for (const Var var : candidates) {
      if (related.size() < room && mentioned.contains(var) &&
          certify::is_integral(store.graph(), SparseVector::unit(var)) == integers) {
        related.insert(var);
      }
    }
  }
  return related;
}

void propose_relations(Store& store, const Region& region, const std::set<Var>& left_out) {
  Forms forms(store, region);
  forms.add_guards();
  forms.add_assertions();
  forms.add_inherited();
  forms.add_planar();
  forms.add_resets();
  forms.add_strides();
  forms.add_timeouts();
  std::set<Var> candidates;
  for (const LocationId location : region.locations) {
    candidates.merge(variables_at(store, location));
    for (const SparseVector& form : forms.all()) {
      store.declare(location, form);
      for (const Entry& term : form) {
        propose_both_ways(store, location, SparseVector::unit(term.index));
        candidates.insert(term.index);
      }
    }
  }
  std::erase_if(candidates, [&](Var var) { return left_out.contains(var) || store.is_delay_element(var); });
  for (const auto& [location, list] :
       constant_forms(store, region, related_variables(store, region, candidates))) {
    for (const SparseVector& form : list) propose_both_ways(store, location, form);
  }
}

}  // namespace

std::vector<ConstraintId> propose_constraints(Store& store, const Region& region,
                                              const std::set<Var>& left_out) {
  for (const LocationId location : region.locations) {
    for (const Var var : variables_at(store, location))
      propose_both_ways(store, location, SparseVector::unit(var));
  }
  if (!store.at(region.locations.front()).from.empty()) propose_relations(store, region, left_out);
  std::vector<ConstraintId> goals;
  for (const LocationId location : region.locations) {
    for (const auto& [form, id] : store.at(location).constraints) {
      const auto is_left_out = [&](const Entry& term) { return left_out.contains(term.index); };
      if (!store.in_force(id) && std::ranges::none_of(form, is_left_out)) goals.push_back(id);
    }
  }
  return goals;
}

void propose_both_ways(Store& store, LocationId location, const SparseVector& form) {
  const SparseVector normal = normalised(store.graph(), form);
  store.declare(location, normal);
  store.declare(location, Rational(-1) * normal);
}

std::vector<TransitionId> checks_ahead(const Store& store, const Region& region) {
  std::vector<LocationId> queue = region.locations;
  std::set<LocationId> seen(queue.begin(), queue.end());
  std::vector<TransitionId> checks;
  for (std::size_t next = 0;
       next < queue.size() && next < region.locations.size() + tuning::most_locations_ahead; ++next) {
    for (const TransitionId id : store.at(queue[next]).from) {
      const LocationId target = store.transition(id).to;
      if (store.graph().locations[target].kind == cfg::Location::Kind::Failed) checks.push_back(id);
      if (!store.at(target).from.empty() && seen.insert(target).second) queue.push_back(target);
    }
  }
  return checks;
}

}  // namespace ellcone::engine
