#include "engine/store.hpp"

#include <algorithm>
#include <utility>

#include "engine/support/trim.hpp"
#include "engine/tuning.hpp"
#include "witness/pinned_inputs.hpp"

namespace ellcone::engine {
namespace {

std::map<std::uint32_t, std::vector<Rational>> slopes_of(const proof::TransitionProof& proof) {
  std::map<std::uint32_t, std::vector<Rational>> slopes;
  for (const auto& [local, enclosure] : proof.enclosures) {
    if (!enclosure.slopes.empty()) slopes[local] = enclosure.slopes;
  }
  return slopes;
}

}  // namespace

Range Place::range(Var var) const {
  const auto found = box.find(var);
  return found == box.end() ? Range{} : found->second;
}

bool Place::bounds(Var var) const {
  const auto found = box.find(var);
  return found != box.end() && found->second.bounded();
}

bool Place::has_in_scope(Var var) const {
  return var >= first_ghost || std::ranges::binary_search(scope, var);
}

const std::vector<ConstraintId>& Place::relations_of(Var var) const {
  static const std::vector<ConstraintId> none;
  const auto found = relations.find(var);
  return found == relations.end() ? none : found->second;
}

Store::Store(const cfg::Graph& graph, Budget& budget)
    : graph_(graph),
      budget_(budget),
      assumed_dead_(graph.transitions.size()),
      places_(graph.locations.size()) {
  for (LocationId id = 0; id < places_.size(); ++id) {
    Place& place = places_[id];
    place.first_ghost = static_cast<Var>(graph.variables.size());
    place.scope = graph.locations[id].scope;
    for (const cfg::Counter& counter : graph.locations[id].counters) place.scope.push_back(counter.var);
    std::ranges::sort(place.scope);
  }
  proof_.transitions.resize(graph.transitions.size());
  transitions_.reserve(graph.transitions.size());  // contexts point into it
  contexts_.reserve(graph.transitions.size());
  for (TransitionId id = 0; id < graph.transitions.size(); ++id) {
    Place& source = places_[graph.transitions[id].from];
    source.from.push_back(id);
    places_[graph.transitions[id].to].into.push_back(id);
    for (auto& [local, pin] : witness::pinned_inputs(graph.transitions[id]))
      proof_.offsets[id][local] = std::move(pin.ceiling);
    transitions_.push_back(certify::linearise(graph, proof_, id));
    contexts_.emplace_back(transitions_.back(), proof_, id, source.box);
  }
}

ConstraintId Store::declare(LocationId location, const SparseVector& form) {
  Place& place = places_[location];
  const auto [found, is_new] = place.constraints.try_emplace(form);
  if (!is_new) return found->second;
  found->second = declare_unlisted(location, found->first);
  if (found->first.size() > 1) {
    for (const Entry& term : found->first) place.relations[term.index].push_back(found->second);
  }
  return found->second;
}

ConstraintId Store::declare_unlisted(LocationId location, SparseVector form) {
  std::vector<proof::Constraint>& all = proof_.constraints;
  if (all.size() == all.capacity()) {
    // GMP's moves may throw, so a vector left to grow by itself would copy every finished search.
    std::vector<proof::Constraint> larger;
    larger.reserve(2 * all.size() + 64);
    std::ranges::move(all, std::back_inserter(larger));
    all = std::move(larger);
  }
  all.push_back({location, std::move(form)});
  in_force_.push_back(false);
  return static_cast<ConstraintId>(all.size() - 1);
}

bool Store::improve(ConstraintId id, const Rational& bound, Reason reason) {
  proof::Constraint& constraint = proof_.constraints[id];
  if (in_force_[id] && constraint.bound <= bound) return false;
  set_bound(id, bound);
  if (!journals_.empty() && id < journals_.back().constraints)
    journals_.back().reasons.try_emplace(id, std::move(constraint.reason));
  constraint.reason = std::move(reason);
  ++tally_.gains;
  return true;
}

void Store::set_bound(ConstraintId id, const Limit& bound) {
  if (!journals_.empty() && id < journals_.back().constraints)
    journals_.back().bounds.try_emplace(id, in_force_[id] ? Limit(constraint(id).bound) : std::nullopt);
  write_bound(id, bound);
}

void Store::write_bound(ConstraintId id, const Limit& bound) {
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

void Store::set_reached(LocationId location, bool reached) {
  if (!journals_.empty()) journals_.back().reached.try_emplace(location, places_[location].reached);
  places_[location].reached = reached;
}

void Store::set_assumed_dead(TransitionId id, bool is_dead) {
  if (!journals_.empty()) journals_.back().assumed_dead.try_emplace(id, assumed_dead_[id]);
  assumed_dead_[id] = is_dead;
}

void Store::set_refutation(TransitionId id, std::optional<proof::LinearProof> refutation) {
  proof::TransitionProof& own = proof_.transitions[id];
  if (!own.refutation && !refutation) return;
  if (!journals_.empty()) journals_.back().transitions.try_emplace(id, own);
  if (!own.refutation) ++tally_.gains;
  own.refutation = std::move(refutation);
}

void Store::set_delay_elements(std::set<Var> elements) {
  if (elements != delay_elements_) ++tally_.linearisations;
  delay_elements_ = std::move(elements);
}

void Store::edit(TransitionId id, const std::function<void(proof::TransitionProof&)>& change) {
  proof::TransitionProof& own = proof_.transitions[id];
  if (!journals_.empty()) journals_.back().transitions.try_emplace(id, own);
  const auto slopes = slopes_of(own);
  change(own);
  ++tally_.gains;
  if (slopes == slopes_of(own)) {
    rebuild_context(id);
  } else {
    relinearise(id);
  }
}

void Store::rebuild_context(TransitionId id) {
  certify::TransitionContext& context = contexts_[id];
  context = {transitions_[id], proof_, id, places_[transitions_[id].from].box};
  const proof::TransitionProof& own = proof_.transitions[id];
  for (const auto& [local, enclosure] : own.enclosures) context.admit_enclosure(local);
  for (const proof::RangeLemma& lemma : own.ranges) context.admit_range(lemma);
  for (std::size_t k = 0; k < own.norms.size(); ++k) context.admit_next_norm();
}

void Store::relinearise(TransitionId id) {
  ++tally_.linearisations;
  transitions_[id] = certify::linearise(graph_, proof_, id);
  rebuild_context(id);
}

ConeId Store::add_cone(proof::ConeClaim cone) {
  const auto id = static_cast<ConeId>(proof_.cones.size());
  places_[cone.location].cones.push_back(id);
  proof_.cones.push_back(std::move(cone));
  ++tally_.gains;
  return id;
}

Var Store::add_ghost(proof::Ghost ghost) {
  proof_.ghosts.push_back(std::move(ghost));
  for (const auto& [id, update] : proof_.ghosts.back().updates) relinearise(id);
  ++tally_.gains;
  return static_cast<Var>(graph_.variables.size() + proof_.ghosts.size() - 1);
}

proof::Proof Store::release() {
  for (ConstraintId id = 0; id < proof_.constraints.size(); ++id) {
    if (!in_force_[id]) proof_.constraints[id] = {};
  }
  trim_searches(graph_, contexts_, proof_);
  return std::move(proof_);
}

/// The enclosing transaction takes over the old values, unless it has older ones or added the thing itself.
void Store::commit() {
  Journal inner = std::move(journals_.back());
  journals_.pop_back();
  if (journals_.empty()) return;
  Journal& outer = journals_.back();
  const auto is_new = [&](const auto& entry) { return entry.first >= outer.constraints; };
  std::erase_if(inner.bounds, is_new);
  std::erase_if(inner.reasons, is_new);
  outer.bounds.merge(inner.bounds);
  outer.reasons.merge(inner.reasons);
  outer.transitions.merge(inner.transitions);
  outer.assumed_dead.merge(inner.assumed_dead);
  outer.reached.merge(inner.reached);
}

void Store::roll_back() {
  Journal journal = std::move(journals_.back());
  journals_.pop_back();
  for (; proof_.constraints.size() > journal.constraints; proof_.constraints.pop_back()) {
    write_bound(static_cast<ConstraintId>(proof_.constraints.size() - 1), std::nullopt);
    const proof::Constraint& last = proof_.constraints.back();
    Place& place = places_[last.location];
    const auto listed = place.constraints.find(last.form);
    if (listed == place.constraints.end() || listed->second + 1 != proof_.constraints.size()) continue;
    place.constraints.erase(listed);
    if (last.form.size() == 1) continue;
    for (const Entry& term : last.form) place.relations[term.index].pop_back();
  }
  in_force_.resize(journal.constraints);
  for (; proof_.cones.size() > journal.cones; proof_.cones.pop_back())
    places_[proof_.cones.back().location].cones.pop_back();
  std::set<TransitionId> stale;
  for (; proof_.ghosts.size() > journal.ghosts; proof_.ghosts.pop_back()) {
    for (const auto& [id, update] : proof_.ghosts.back().updates) stale.insert(id);
  }
  for (const auto& [id, bound] : journal.bounds) write_bound(id, bound);
  for (auto& [id, reason] : journal.reasons) proof_.constraints[id].reason = std::move(reason);
  for (const auto& [id, is_dead] : journal.assumed_dead) assumed_dead_[id] = is_dead;
  for (const auto& [location, reached] : journal.reached) places_[location].reached = reached;
  for (auto& [id, own] : journal.transitions) {
    if (slopes_of(own) != slopes_of(proof_.transitions[id])) stale.insert(id);
    proof_.transitions[id] = std::move(own);
    if (!stale.contains(id)) rebuild_context(id);
  }
  for (const TransitionId id : stale) relinearise(id);
}

Transaction::Transaction(Store& store) : store_(&store) {
  const proof::Proof& proof = store.proof();
  store.journals_.push_back({proof.constraints.size(), proof.cones.size(), proof.ghosts.size()});
}

Transaction::~Transaction() {
  if (store_ != nullptr) store_->roll_back();
}

void Transaction::commit() {
  std::exchange(store_, nullptr)->commit();
}

SparseVector normalised(const cfg::Graph& graph, SparseVector form) {
  if (form.empty()) return form;
  form *= 1 / abs(form.front().value);
  const Integer denominator = common_denominator(form);
  if (denominator == 1) return form;
  SparseVector whole = Rational(denominator) * form;
  return certify::is_integral(graph, whole) ? whole : form;
}

Rational shortened(const Rational& bound) {
  if (bit_size(bound) <= (is_integer(bound) ? tuning::exact_integer_bits : tuning::exact_bound_bits))
    return bound;
  return round_decimal(bound, 15, Rounding::Up);
}

}  // namespace ellcone::engine
