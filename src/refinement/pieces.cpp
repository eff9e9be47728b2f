// The two moves that replace a transition by several between the same locations.
#include <algorithm>

#include "refinement/moves.hpp"
#include "refinement/simplify.hpp"

namespace ellcone::refinement {
namespace {

/// Copies the graph, with each listed transition replaced by those that `pieces_of` makes of it.
template <class Pieces>
RefinedGraph replace_transitions(const RefinedGraph& source, const std::vector<Cut>& cuts,
                                 const Pieces& pieces_of) {
  Builder builder(source);
  for (cfg::LocationId id = 0; id < source.places.size(); ++id) builder.copy_location(id);
  auto cut = cuts.begin();
  for (cfg::TransitionId id = 0; id < source.paths.size(); ++id) {
    const cfg::Transition& old = source.graph.transitions[id];
    if (cut == cuts.end() || cut->transition != id) {
      builder.copy_transition(id, old.from, old.to);
      continue;
    }
    const auto is_known = [&](const Entry& term) {
      return cfg::is_local(term.index) ? term.index - cfg::first_local < old.locals.size()
                                       : source.keeps(SparseVector::unit(term.index));
    };
    demand(!cut->form.empty() && std::ranges::all_of(cut->form, is_known),
           "a cut's form must have only kept variables and the transition's locals");
    check_thresholds(cut->thresholds, builder.meter());
    pieces_of(old, *cut++, builder.meter(), [&](cfg::Transition piece) {
      if (auto simple = simplified(std::move(piece), source.graph.variables, builder.meter()))
        builder.add_transition(std::move(*simple), source.paths[id]);
    });
  }
  demand(cut == cuts.end(), "the cuts must name transitions of the graph, in increasing order");
  return std::move(builder).finish();
}

cfg::Transition guarded(cfg::Transition transition, const std::vector<cfg::Guard>& guards) {
  transition.guards.insert(transition.guards.begin(), guards.begin(), guards.end());
  return transition;
}

/// The updates of real variables, with `value` in place of the factor where they read it or multiply by it.
/// They are affine in `value`, and the transition's own where it equals the factor. On the way to a failed
/// check there are none, and the last guard takes their place.
cfg::Transition at_corner(cfg::Transition transition, Var factor, const SparseVector& slopes,
                          const Rational& value, const std::vector<cfg::Variable>& variables, Meter& meter) {
  const auto share_of = [&](const LinearForm& form) -> Rational {
    meter.pay_for(LinearForm{slopes, 0});
    return form.terms[factor] + dot(form.terms, slopes);
  };
  Substitution values;
  const auto count = static_cast<Index>(transition.locals.size());
  for (Index k = 0; k < count; ++k) {
    if (transition.locals[k].kind != cfg::Local::Kind::Product) continue;
    LinearForm rest = transition.locals[k].arguments.front();
    LinearForm other = transition.locals[k].arguments.back();
    if (share_of(rest) == 0) std::swap(rest, other);
    const Rational share = share_of(rest);
    if (share == 0) continue;
    rest.terms.add(factor, -share);
    const Var product = cfg::first_local + static_cast<Var>(transition.locals.size());
    values[cfg::first_local + k] = Rational(share * value) * other + LinearForm::variable(product);
    transition.locals.push_back({.kind = cfg::Local::Kind::Product, .arguments = {rest, other}});
  }
  values[factor] = LinearForm::number(value);
  // A guard that is affine in the factor, and holds between two values of it, holds at one of them.
  if (transition.updates.empty() && !transition.guards.empty())
    transition.guards.back().form = substituted(transition.guards.back().form, values, meter);
  for (auto& [var, form] : transition.updates) {
    if (!variables[var].integer) form = substituted(form, values, meter);
  }
  return transition;
}

}  // namespace

RefinedGraph make_move(const RefinedGraph& source, const SplitTransitions& move) {
  return replace_transitions(source, move.cuts,
                             [](const cfg::Transition& old, const Cut& cut, Meter&, const auto& add) {
                               for (Index piece = 0; piece <= cut.thresholds.size(); ++piece)
                                 add(guarded(old, condition_of(cut.form, cut.thresholds, piece)));
                             });
}

RefinedGraph make_move(const RefinedGraph& source, const Corners& move) {
  const auto corners = [&](const cfg::Transition& old, const Cut& cut, Meter& meter, const auto& add) {
    demand(cut.form.size() == 1 && cut.form.front().value == 1 && cut.thresholds.size() == 2,
           "corners need one variable or local, and two ends for it");
    add(guarded(old, {{{cut.form, -cut.thresholds.front()}, true}}));
    const SparseVector slopes =
        move.slopes.contains(cut.transition) ? move.slopes.at(cut.transition) : SparseVector{};
    for (const Rational& end : cut.thresholds)
      add(at_corner(old, cut.form.front().index, slopes, end, source.graph.variables, meter));
    add(guarded(old, {{-LinearForm{cut.form, -cut.thresholds.back()}, true}}));
  };
  RefinedGraph refined = replace_transitions(source, move.cuts, corners);
  refined.has_corners = true;
  return refined;
}

}  // namespace ellcone::refinement
