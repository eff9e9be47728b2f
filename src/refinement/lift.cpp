// Linearises polynomial reasoning by a change of basis (Sankaranarayanan, HSCC 2011): each monomial becomes a
// variable, so that an invariant such as s == k*k is an affine one.
#include <algorithm>
#include <set>

#include "refinement/consequences.hpp"
#include "refinement/forms.hpp"
#include "refinement/moves.hpp"

namespace ellcone::refinement {
namespace {

/// Lifts one transition, given the monomials that hold their values at its source.
class TransitionLift {
 public:
  TransitionLift(const cfg::Transition& transition, const Tracked& tracked,
                 const std::vector<cfg::Variable>& variables, Meter& meter)
      : old_(transition), result_(transition), tracked_(tracked), variables_(variables), meter_(meter) {}

  cfg::Transition run(const Tracked& at_target, bool multiplies_guards) && {
    const Expansion expansion(old_, meter_);
    const auto is_updated = [&](Var var) { return old_.updates.contains(var); };
    meter_.spend(tracked_.size() + at_target.size());
    for (const auto& [monomial, var] : at_target) {
      if (tracked_.contains(monomial) && std::ranges::none_of(monomial, is_updated)) continue;
      const std::optional<Polynomial> value = expansion.of(monomial, old_.updates);
      if (!value) throw BadMove("a monomial's update is larger than the limit allows");
      result_.updates[var] = with_new_locals(*value);
    }
    Substitution known;
    for (const auto& [local, value] : expansion.locals()) {
      if (std::optional<LinearForm> form = linear_form(value, tracked_)) known[local] = std::move(*form);
    }
    std::vector<cfg::Guard> implied = implied_equalities(old_, tracked_, meter_);
    if (multiplies_guards) {
      std::ranges::move(implied_inequalities(old_, tracked_, variables_, meter_),
                        std::back_inserter(implied));
    }
    // A check's own guards stay last.
    result_.guards.insert(result_.guards.begin(), implied.begin(), implied.end());
    for_each_form(result_, [&](LinearForm& form) { form = substituted(form, known, meter_); });
    drop_unused_locals(result_);
    return std::move(result_);
  }

 private:
  LinearForm with_new_locals(const Polynomial& polynomial) {
    LinearForm form;
    for (const auto& [monomial, value] : polynomial)
      form.add_scaled(monomial.empty() ? LinearForm::number(1) : LinearForm::variable(name_of(monomial)),
                      value);
    return form;
  }

  /// A monomial that is not tracked is computed by a chain of products.
  Var name_of(const Monomial& monomial) {
    if (monomial.size() == 1) return monomial.front();
    if (tracked_.contains(monomial)) return tracked_.at(monomial);
    if (computed_.contains(monomial)) return computed_.at(monomial);
    const Var rest = name_of({monomial.begin(), monomial.end() - 1});
    result_.locals.push_back(
        {.kind = cfg::Local::Kind::Product,
         .integer = is_whole(rest) && is_whole(monomial.back()),
         .arguments = {LinearForm::variable(rest), LinearForm::variable(monomial.back())}});
    return computed_[monomial] = cfg::first_local + static_cast<Var>(result_.locals.size() - 1);
  }

  bool is_whole(Var var) const {
    return cfg::is_local(var) ? result_.locals[var - cfg::first_local].integer : variables_[var].integer;
  }

  const cfg::Transition& old_;
  cfg::Transition result_;
  const Tracked& tracked_;
  const std::vector<cfg::Variable>& variables_;
  Meter& meter_;
  std::map<Monomial, Var> computed_;
};

Tracked add_monomials(const RefinedGraph& source, const Lift& move, std::vector<cfg::Variable>& variables) {
  demand(!move.monomials.empty() && move.monomials.size() <= limits::monomials,
         "a lift has no monomials, or more than the limit allows");
  Tracked all;
  for (const Monomial& monomial : move.monomials) {
    demand(monomial.size() >= 2 && monomial.size() <= limits::degree && std::ranges::is_sorted(monomial),
           "a monomial's factors must be in order, and its degree from two up to the limit");
    for (const Var var : monomial)
      demand(source.keeps(SparseVector::unit(var)), "a monomial has a variable that the graph does not keep");
    demand(all.emplace(monomial, static_cast<Var>(variables.size())).second, "a lift repeats a monomial");
    variables.push_back(variable_for(monomial, source.graph.variables));
  }
  return all;
}

/// Those whose factors are all in scope. They join the scope.
Tracked track_at(cfg::Location& location, const Tracked& all, Meter& meter) {
  if (location.kind != cfg::Location::Kind::Head && location.kind != cfg::Location::Kind::Join) return {};
  std::set<Var> scope(location.scope.begin(), location.scope.end());
  for (const cfg::Counter& counter : location.counters) scope.insert(counter.var);
  meter.spend(scope.size() + 4 * all.size());
  Tracked tracked;
  for (const auto& [monomial, var] : all) {
    if (!std::ranges::all_of(monomial, [&](Var factor) { return scope.contains(factor); })) continue;
    tracked.emplace(monomial, var);
    location.scope.push_back(var);
  }
  return tracked;
}

}  // namespace

RefinedGraph make_move(const RefinedGraph& source, const Lift& move) {
  demand(move.premises.empty() || move.premises.rbegin()->first < source.graph.transitions.size(),
         "a lift names a transition that the graph does not have");
  Builder builder(source);
  Meter& meter = builder.meter();
  cfg::Graph& graph = builder.result().graph;
  const Tracked all = add_monomials(source, move, graph.variables);
  std::vector<Tracked> tracked;
  for (cfg::LocationId id = 0; id < source.places.size(); ++id) {
    builder.copy_location(id);
    tracked.push_back(track_at(graph.locations.back(), all, meter));
  }
  for (cfg::TransitionId id = 0; id < source.graph.transitions.size(); ++id) {
    const cfg::Transition& old = source.graph.transitions[id];
    const auto add = [&](const std::vector<cfg::Guard>& first, bool multiplies_guards) {
      cfg::Transition guarded = old;
      guarded.guards.insert(guarded.guards.begin(), first.begin(), first.end());
      meter.pay_for(guarded);
      builder.add_transition(TransitionLift(guarded, tracked[old.from], graph.variables, meter)
                                 .run(tracked[old.to], multiplies_guards),
                             source.paths[id]);
    };
    std::vector<cfg::Guard> premises;
    const auto listed = move.premises.find(id);
    if (listed != move.premises.end()) {
      for (const LinearForm& premise : listed->second) {
        demand(!premise.is_constant() && source.keeps(premise.terms), "a premise must be on kept variables");
        cfg::Guard broken{-premise, true};
        tighten(broken, graph.variables, {}, meter);
        add({broken}, false);
        premises.push_back({premise});
      }
    }
    add(premises, listed != move.premises.end());
  }
  return std::move(builder).finish();
}

}  // namespace ellcone::refinement
