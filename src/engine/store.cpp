#include "engine/store.hpp"

#include <algorithm>

#include "engine/support/trim.hpp"

namespace ellcone::engine {

Store::Store(const cfg::Graph& graph, Budget& budget)
    : graph_(graph), budget_(budget), places_(graph.locations.size()) {
  for (LocationId id = 0; id < places_.size(); ++id) {
    std::vector<Var>& scope = places_[id].scope;
    scope = graph.locations[id].scope;
    for (const cfg::Counter& counter : graph.locations[id].counters) scope.push_back(counter.var);
    std::ranges::sort(scope);
  }
  proof_.transitions.resize(graph.transitions.size());
  transitions_.reserve(graph.transitions.size());  // contexts point into it
  contexts_.reserve(graph.transitions.size());
  for (TransitionId id = 0; id < graph.transitions.size(); ++id) {
    places_[graph.transitions[id].to].into.push_back(id);
    places_[graph.transitions[id].from].from.push_back(id);
    transitions_.push_back(certify::linearise(graph, proof_, id));
    contexts_.push_back(bare_context(id));
  }
}

proof::Proof Store::release() {
  for (ConstraintId id = 0; id < proof_.constraints.size(); ++id) {
    if (!in_force_[id]) proof_.constraints[id] = {};
  }
  trim_searches(graph_, contexts_, proof_);
  return std::move(proof_);
}

certify::TransitionContext Store::bare_context(TransitionId id) const {
  return {transitions_[id], proof_, id, places_[transitions_[id].from].box};
}

void Store::readmit(TransitionId id) {
  certify::TransitionContext& context = contexts_[id] = bare_context(id);
  const proof::TransitionProof& own = proof_.transitions[id];
  for (const auto& [local, enclosure] : own.enclosures) context.admit_enclosure(local);
  for (const proof::RangeLemma& lemma : own.ranges) context.admit_range(lemma);
  for (std::size_t k = 0; k < own.norms.size(); ++k) context.admit_next_norm();
}

void Store::relinearise(TransitionId id) {
  transitions_[id] = certify::linearise(graph_, proof_, id);
  readmit(id);
}

bool Store::in_scope(LocationId location, Var var) const {
  return var >= graph_.variables.size() || std::ranges::binary_search(places_[location].scope, var);
}

Range Store::range(LocationId location, Var var) const {
  const auto found = places_[location].box.find(var);
  return found == places_[location].box.end() ? Range{} : found->second;
}

bool Store::is_bounded(LocationId location, Var var) const {
  const auto found = places_[location].box.find(var);
  return found != places_[location].box.end() && found->second.bounded();
}

SparseVector Store::normalised(SparseVector form) const {
  if (form.empty()) return form;
  form *= 1 / abs(form.front().value);
  const Integer denominator = common_denominator(form);
  if (denominator == 1) return form;
  SparseVector whole = Rational(denominator) * form;
  return certify::is_integral(graph_, whole) ? whole : form;
}

ConstraintId Store::constraint_for(LocationId location, const SparseVector& form) {
  Place& place = places_[location];
  const auto [found, is_new] =
      place.constraints.try_emplace(form, static_cast<ConstraintId>(proof_.constraints.size()));
  if (!is_new) return found->second;
  if (std::vector<proof::Constraint>& constraints = proof_.constraints;
      constraints.size() == constraints.capacity()) {
    // GMP's moves may throw, so a vector left to grow by itself would copy every finished search.
    std::vector<proof::Constraint> larger;
    larger.reserve(2 * constraints.size() + 64);
    std::ranges::move(constraints, std::back_inserter(larger));
    constraints = std::move(larger);
  }
  proof_.constraints.push_back({location, form});
  in_force_.push_back(false);
  if (form.size() > 1) {
    for (const Entry& term : form) place.relations[term.index].push_back(found->second);
  }
  return found->second;
}

const std::vector<ConstraintId>& Store::relations(LocationId location, Var var) const {
  static const std::vector<ConstraintId> none;
  const auto found = places_[location].relations.find(var);
  return found == places_[location].relations.end() ? none : found->second;
}

void Store::set_bound(ConstraintId id, const Limit& bound) {
  proof::Constraint& constraint = proof_.constraints[id];
  in_force_[id] = bound.has_value();
  if (bound) constraint.bound = *bound;
  if (constraint.form.size() != 1) return;
  Range& range = places_[constraint.location].box[constraint.form.front().index];
  if (constraint.form.front().value > 0) {
    range.high = bound;
  } else {
    range.low = bound ? Limit(-*bound) : std::nullopt;
  }
}

bool Store::improve(ConstraintId id, const Rational& bound, Reason reason) {
  if (in_force_[id] && proof_.constraints[id].bound <= bound) return false;
  set_bound(id, bound);
  set_reason(id, std::move(reason));
  return true;
}

ConeId Store::add_cone(proof::ConeClaim cone) {
  const auto id = static_cast<ConeId>(proof_.cones.size());
  places_[cone.location].cones.push_back(id);
  proof_.cones.push_back(std::move(cone));
  return id;
}

Var Store::add_ghost(proof::Ghost ghost) {
  proof_.ghosts.push_back(std::move(ghost));
  return static_cast<Var>(graph_.variables.size() + proof_.ghosts.size() - 1);
}

void Store::roll_back(const Mark& mark) {
  for (; proof_.constraints.size() > mark.constraints; proof_.constraints.pop_back()) {
    set_bound(static_cast<ConstraintId>(proof_.constraints.size() - 1), std::nullopt);
    const proof::Constraint& constraint = proof_.constraints.back();
    Place& place = places_[constraint.location];
    place.constraints.erase(constraint.form);
    if (constraint.form.size() == 1) continue;
    for (const Entry& term : constraint.form) place.relations[term.index].pop_back();
  }
  in_force_.resize(mark.constraints);
  for (; proof_.cones.size() > mark.cones; proof_.cones.pop_back()) {
    places_[proof_.cones.back().location].cones.pop_back();
  }
  proof_.ghosts.resize(mark.ghosts);
}

Rational shortened(const Rational& bound) {
  if (bit_size(bound) <= 112 || (is_integer(bound) && bit_size(bound) <= 1024)) return bound;
  return round_decimal(bound, 15, Rounding::Up);
}

}  // namespace ellcone::engine
