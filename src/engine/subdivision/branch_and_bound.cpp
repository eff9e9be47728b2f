#include "engine/subdivision/branch_and_bound.hpp"

#include <algorithm>
#include <queue>

#include "engine/dependence.hpp"
#include "engine/linear/prover.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {

using certify::Interval;
using certify::Sloped;

BranchAndBound::BranchAndBound(const Store& store, TransitionId id, const std::optional<LinearForm>& form)
    : store_(store), refutes_(!form), names_(1), strict_(1) {
  std::vector<LinearForm> forms{form.value_or(LinearForm{})};
  const std::set<Var> roots = gather_hypotheses(id, forms);
  if (!choose_roots(id, forms, roots)) return;
  evaluator_.emplace(store.graph().transitions[id], forms, roots_, axes_);
  store.budget().spend(20 * evaluator_->cost());
}

/// Adds the guards and constraints that bear on the first form, and returns the roots of them all.
std::set<Var> BranchAndBound::gather_hypotheses(TransitionId id, std::vector<LinearForm>& forms) {
  const cfg::Transition& transition = store_.graph().transitions[id];
  std::set<Var> roots = roots_of(transition, forms.front(), true);
  const auto add = [&](proof::Hypothesis name, const cfg::Guard& known) {
    if (forms.size() > tuning::most_piece_hypotheses) return;
    names_.push_back(name);
    strict_.push_back(known.strict);
    forms.push_back(known.form);
  };
  const auto is_known = [&](Var var) { return roots.contains(var); };
  // A check's own guards come last. A guard on one root is in that root's range, unless it is the check.
  for (auto k = static_cast<std::uint32_t>(transition.guards.size()); k-- > 0;) {
    const LinearForm& guard = transition.guards[k].form;
    std::set<Var> own = roots_of(transition, guard, true);
    const bool is_range = guard.terms.size() == 1 && own.contains(guard.terms.front().index);
    const bool is_check = refutes_ && (forms.size() == 1 || !curved_roots_of(transition, guard).empty());
    if (!is_check && (is_range || std::ranges::none_of(own, is_known))) continue;
    add({proof::Hypothesis::Kind::Guard, k}, transition.guards[k]);
    roots.merge(own);
  }
  for (const Var var : roots) {
    for (const ConstraintId relation : store_.at(transition.from).relations_of(var)) {
      const proof::Constraint& constraint = store_.constraint(relation);
      if (store_.in_force(relation) && constraint.form.front().index == var &&
          std::ranges::all_of(constraint.form, is_known, &Entry::index))
        add({proof::Hypothesis::Kind::Constraint, relation}, {{constraint.form, -constraint.bound}});
    }
  }
  return roots;
}

/// The roots that some form is curved in get axes first. False if there is nothing to evaluate.
bool BranchAndBound::choose_roots(TransitionId id, const std::vector<LinearForm>& forms,
                                  const std::set<Var>& roots) {
  const cfg::Transition& transition = store_.graph().transitions[id];
  std::set<Var> curved;
  for (const LinearForm& form : forms) curved.merge(curved_roots_of(transition, form));
  Prover prover = Prover::lasting(store_, id);
  std::array<std::vector<proof::Subdivision::Root>, 3> ranks;
  for (const Var var : roots) {
    ProvedRange proved = prover.range(store_.transition(id).rewritten(LinearForm::variable(var)));
    if (proved.range.empty()) {
      roots_ = {{var, std::move(proved.range), std::move(proved.proof)}};
      return false;
    }
    const bool is_wide = relative_width(proved.range) > tuning::narrowest_axis &&
                         std::isfinite(Interval::around(proved.range).width());
    ranks.at(!is_wide               ? 2
             : curved.contains(var) ? 0
                                    : 1)
        .push_back({var, std::move(proved.range), std::move(proved.proof)});
  }
  if (ranks[0].size() > tuning::most_curved_axes) return false;
  axes_ = std::min(ranks[0].size() + ranks[1].size(), proof::Subdivision::most_axes);
  for (auto& rank : ranks) std::ranges::move(rank, std::back_inserter(roots_));
  return true;
}

void BranchAndBound::evaluate(const Box& box, const std::vector<double>& centre) {
  certify::SlopeEvaluator& evaluator = evaluator_.value();
  evaluator.evaluate(box, centre);
  store_.budget().spend(1000 + evaluator.cost());
  for (std::size_t k = 1; k < names_.size(); ++k) {
    if (evaluator.value(k).at_centre.low > 0 || (strict_[k] && evaluator.value(k).at_centre.low == 0)) return;
    // What rounding errors and coarse terms leave open on a large piece may yet be decided on a small one.
    if (refutes_ && evaluator.value(k).at_centre.high > 0) return;
  }
  if (std::isinf(evaluator.value(0).at_centre.high)) return;  // as on a piece that is near a pole
  attained_ = std::max(attained_, evaluator.value(0).at_centre.high);
  least_ = std::min(least_, evaluator.value(0).at_centre.high);
}

Sloped BranchAndBound::lagrangian(const Weights& weights) const {
  Sloped sum = refutes_ ? Sloped{} : evaluator_.value().value(0);
  for (std::size_t k = 1; k < weights.size(); ++k) {
    if (weights[k] > 0) evaluator_.value().add(sum, -weights[k], k);
  }
  return sum;
}

/// Coordinate descent. The bound is convex in each weight, with a kink where that cancels a slope.
void BranchAndBound::tune(Weights& weights, std::size_t fixed, const Box& box) const {
  const certify::SlopeEvaluator& evaluator = evaluator_.value();
  std::vector<std::size_t> open;
  for (std::size_t k = 1; k < weights.size(); ++k) {
    if (k != fixed && evaluator.range_of(evaluator.value(k)).high > 0) open.push_back(k);
  }
  for (std::size_t turn = 0; turn < (open.size() > 1 ? 2 * open.size() : open.size()); ++turn) {
    const std::size_t k = open[turn % open.size()];
    weights[k] = 0;
    const Sloped rest = lagrangian(weights);
    double least = evaluator.range_of(rest).high;
    for (std::size_t axis = 0; axis < box.size(); ++axis) {
      const double weight = rest.slopes[axis].middle() / evaluator.value(k).slopes[axis].middle();
      if (!std::isnormal(weight) || weight < 0) continue;
      Sloped tried = rest;
      evaluator.add(tried, -weight, k);
      if (const double bound = evaluator.range_of(tried).high; bound < least) {
        least = bound;
        weights[k] = weight;
      }
    }
    store_.budget().spend(150.0 * static_cast<double>((box.size() + 2) * (box.size() + 2)));
  }
}

/// Takes the last evaluation as the node's proof, if that is better than the one it has.
void BranchAndBound::record(Node& node, const Weights& weights, const std::vector<double>& centre) const {
  const Sloped value = lagrangian(weights);
  const double bound = evaluator_.value().range_of(value).high;
  const bool is_first = node.piece.centre.empty();
  bool is_honest = true;
  bool strict = false;
  std::vector<proof::Multiplier<double>> multipliers;
  for (std::size_t k = 1; k < weights.size(); ++k) {
    if (weights[k] > 0) multipliers.push_back({names_[k], weights[k]});
    strict = strict || (weights[k] > 0 && strict_[k]);
    is_honest = is_honest && (weights[k] > 0 || evaluator_.value().value(k).at_centre.low <= 0);
  }
  if (is_first || value.at_centre.high > node.central) {
    node.central = value.at_centre.high;
    node.is_honest = is_honest;
  }
  if (!is_first && bound >= node.bound) return;
  node.piece = {{}, centre, std::move(multipliers), refutes_ && (bound < 0 || (bound == 0 && strict))};
  node.bound = bound;
}

void BranchAndBound::assess(Node& node) {
  std::vector<double> centre;
  for (const Interval side : node.box) centre.push_back(side.middle());
  evaluate(node.box, centre);
  // To refute a piece, the hypothesis that is nearest to failing on all of it takes the place of the form.
  std::size_t nearest = 0;
  double least_share = HUGE_VAL;
  for (std::size_t k = 1; k < names_.size(); ++k) {
    const Interval range = evaluator_.value().range_of(evaluator_.value().value(k));
    if (range.low > 0 || (range.low == 0 && strict_[k])) {
      node.piece = {{}, centre, {{names_[k], 1}}, true};
      return;
    }
    const double share = std::isfinite(range.width()) && range.high > 0 ? -range.low / range.width()
                         : range.high > 0                               ? 1
                                                                        : 2;
    if (refutes_ && share < least_share) std::tie(nearest, least_share) = std::pair(k, share);
  }
  Weights weights(names_.size());
  weights[nearest] = 1;
  tune(weights, nearest, node.box);
  record(node, weights, centre);
  const Sloped value = lagrangian(weights);
  node.split = choose_split(node.box, value);
  std::vector<double> corner = centre;
  for (std::size_t axis = 0; axis < axes_; ++axis) {
    const Interval slope = value.slopes[axis];
    if (4 * std::abs(slope.middle()) > slope.width())
      corner[axis] = slope.middle() > 0 ? node.box[axis].high : node.box[axis].low;
  }
  if (node.piece.is_empty || corner == centre) return;
  evaluate(node.box, corner);
  record(node, weights, corner);
}

/// Along the axis whose slope is most uncertain. A side that spans many octaves is halved in those.
proof::Subdivision::Split BranchAndBound::choose_split(const Box& box, const Sloped& value) const {
  std::vector<double> doubts;
  for (std::size_t axis = 0; axis < axes_; ++axis) {
    const Interval slope = value.slopes[axis];
    // Where the form is monotone, one half of a split is soon done with. Elsewhere both may go on.
    const double yield = slope.contains_zero() ? 1 : 8;
    doubts.push_back(box[axis].width() * (yield * slope.width() + slope.magnitude() / 1000));
  }
  if (axes_ == 0) return {};
  const auto is_vague = [](double doubt) { return !std::isfinite(doubt); };
  const bool has_vague = std::ranges::any_of(doubts, is_vague);
  if (has_vague || std::ranges::max(doubts) == 0 || !std::isfinite(value.at_centre.width())) {
    for (std::size_t axis = 0; axis < axes_; ++axis)
      doubts[axis] =
          has_vague && !is_vague(doubts[axis]) ? 0 : box[axis].width() / nodes_.front().box[axis].width();
  }
  const auto axis = static_cast<std::uint32_t>(std::ranges::max_element(doubts) - doubts.begin());
  const auto [low, high] = box[axis];
  const bool spans_octaves = (low > 0 && high > 16 * low) || (high < 0 && low < 16 * high);
  const double at = spans_octaves ? std::copysign(std::sqrt(std::abs(low)) * std::sqrt(std::abs(high)), low)
                                  : box[axis].middle();
  return {axis, std::clamp(at, low, high)};
}

BranchAndBound::Result BranchAndBound::run(const Limits& limits) {
  if (!evaluator_) return {roots_.empty() ? HUGE_VAL : -HUGE_VAL};
  std::priority_queue<std::pair<double, std::size_t>> open;
  const auto add = [&](Box box, std::size_t depth) {
    Node& node = nodes_.emplace_back(Node{std::move(box), depth});
    assess(node);
    // A refutation needs every piece, so it goes first to the likeliest counterexample.
    if (!node.piece.is_empty) open.emplace(refutes_ ? node.central : node.bound, nodes_.size() - 1);
  };
  Box whole;
  for (std::size_t axis = 0; axis < axes_; ++axis) whole.push_back(Interval::around(roots_[axis].range));
  add(std::move(whole), 0);
  while (!open.empty()) {
    const std::size_t index = open.top().second;
    const Node& top = nodes_[index];
    const double reached =
        std::max(attained_, top.is_honest && top.central < HUGE_VAL ? top.central : -HUGE_VAL);
    const double width = std::max(attained_ - least_, std::abs(reached) / 1000);
    const bool is_near =
        reached > -HUGE_VAL && (top.bound <= reached || top.bound - reached <= limits.tolerance * width);
    const std::size_t deepest =
        top.central == HUGE_VAL ? tuning::deepest_unbounded_piece : tuning::deepest_piece;
    const bool is_spent = axes_ == 0 || top.depth >= deepest || nodes_.size() >= 2 * limits.pieces ||
                          store_.budget().spent() > limits.work;
    if (refutes_ && (is_spent || attained_ > -HUGE_VAL)) return {};
    if (!refutes_ && (is_spent || top.bound <= limits.enough || (is_near && limits.tolerance > 0)))
      return {top.bound, std::isfinite(top.bound - reached) ? std::max(top.bound - reached, 0.0) : 0};
    open.pop();
    Box low = top.box;
    Box high = top.box;
    low[top.split.axis].high = high[top.split.axis].low = top.split.at;
    const std::size_t depth = top.depth + 1;
    nodes_[index].low_child = nodes_.size();
    add(std::move(low), depth);
    add(std::move(high), depth);
  }
  return {-HUGE_VAL};
}

proof::Subdivision BranchAndBound::proof() const {
  proof::Subdivision result{roots_, static_cast<std::uint32_t>(axes_)};
  for (std::vector<std::size_t> waiting(nodes_.empty() ? 0 : 1); !waiting.empty();) {
    const Node* node = &nodes_[waiting.back()];
    waiting.pop_back();
    std::vector<proof::Subdivision::Split> splits;
    for (; node->low_child != 0; node = &nodes_[node->low_child]) {
      splits.push_back(node->split);
      waiting.push_back(node->low_child + 1);
    }
    result.pieces.emplace_back(node->piece).splits = std::move(splits);
  }
  return result;
}

}  // namespace ellcone::engine
