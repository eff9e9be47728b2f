#include "certify/subdivision.hpp"

#include <algorithm>
#include <cmath>

#include "certify/slopes.hpp"

namespace ellcone::certify {
namespace {

using proof::Subdivision;

bool checks_root(const TransitionContext& context, const Subdivision::Root& root) {
  const std::vector<cfg::Local>& locals = context.transition().original->locals;
  const std::size_t local = root.var - cfg::first_local;
  if (cfg::is_local(root.var) && (local >= locals.size() || locals[local].kind != cfg::Local::Kind::Input))
    return false;
  const LinearForm value = context.transition().rewritten(LinearForm::variable(root.var));
  const auto& [low, high] = root.range;
  return (!low || context.proves_at_most(-value, -*low, root.proof.low)) &&
         (!high || context.proves_at_most(value, *high, root.proof.high));
}

/// In the graph's own locals. Nothing if it does not hold during the transition.
std::optional<cfg::Guard> plain_hypothesis(const proof::Proof& whole, const cfg::Transition& transition,
                                           proof::Hypothesis name) {
  if (name.kind == proof::Hypothesis::Kind::Guard && name.index < transition.guards.size())
    return transition.guards[name.index];
  if (name.kind != proof::Hypothesis::Kind::Constraint || name.index >= whole.constraints.size())
    return std::nullopt;
  const proof::Constraint& constraint = whole.constraints[name.index];
  if (constraint.location != transition.from) return std::nullopt;
  return cfg::Guard{{constraint.form, -constraint.bound}};
}

/// Takes the next piece off a stack of boxes, and puts back the upper part of each split.
std::optional<std::vector<Interval>> next_box(std::vector<std::vector<Interval>>& open,
                                              const Subdivision::Piece& piece) {
  if (open.empty()) return std::nullopt;
  std::vector<Interval> box = std::move(open.back());
  open.pop_back();
  for (const auto& [axis, at] : piece.splits) {
    if (axis >= box.size() || !std::isfinite(at) || at < box[axis].low || at > box[axis].high)
      return std::nullopt;
    open.emplace_back(box)[axis].low = at;
    box[axis].high = at;
  }
  return box;
}

}  // namespace

bool checks_subdivision(const cfg::Graph& graph, const proof::Proof& whole, const TransitionContext& context,
                        const proof::Constraint& constraint, const Subdivision& proof) {
  const cfg::Transition& transition = *context.transition().original;
  const bool has_ghost = !constraint.form.empty() && constraint.form.back().index >= graph.variables.size();
  if (has_ghost || proof.axes > std::min(proof.roots.size(), Subdivision::most_axes)) return false;
  for (const Subdivision::Root& root : proof.roots) {
    if (!checks_root(context, root)) return false;
  }
  if (std::ranges::any_of(proof.roots, &Range::empty, &Subdivision::Root::range)) return true;

  std::vector<LinearForm> forms{after(transition, {constraint.form, 0})};
  std::map<proof::Hypothesis, std::pair<std::size_t, bool>> places;  // in `forms`, and whether it is strict
  for (const Subdivision::Piece& piece : proof.pieces) {
    for (const auto& [name, weight] : piece.multipliers) {
      if (!(weight > 0) || std::isinf(weight)) return false;
      if (places.contains(name)) continue;
      const std::optional<cfg::Guard> known = plain_hypothesis(whole, transition, name);
      if (!known) return false;
      places[name] = {forms.size(), known->strict};
      forms.push_back(known->form);
    }
  }
  SlopeEvaluator evaluator(transition, forms, proof.roots, proof.axes);
  std::vector<std::vector<Interval>> open(1);
  for (std::size_t axis = 0; axis < proof.axes; ++axis)
    open[0].push_back(Interval::around(proof.roots[axis].range));
  for (const Subdivision::Piece& piece : proof.pieces) {
    const std::optional<std::vector<Interval>> box = next_box(open, piece);
    if (!box || piece.centre.size() != proof.axes ||
        !std::ranges::all_of(piece.centre, [](double x) { return std::isfinite(x); }))
      return false;
    evaluator.evaluate(*box, piece.centre);
    Sloped rest = piece.is_empty ? Sloped{} : evaluator.value(0);
    bool strict = false;
    for (const auto& [name, weight] : piece.multipliers) {
      evaluator.add(rest, -weight, places.at(name).first);
      strict = strict || places.at(name).second;
    }
    const double most = evaluator.range_of(rest).high;
    const bool holds = piece.is_empty ? most < 0 || (most == 0 && strict)
                                      : std::isfinite(most) && tighten(graph, constraint.form,
                                                                       {Rational(most)}) <= constraint.bound;
    if (!holds) return false;
  }
  return open.empty();
}

}  // namespace ellcone::certify
