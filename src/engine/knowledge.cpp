#include "engine/knowledge.hpp"

#include <algorithm>

#include "engine/refine/trim.hpp"

namespace ellcone::engine {

Knowledge::Knowledge(const cfg::Graph& graph, Budget& budget)
    : graph_(graph), budget_(budget), places_(graph.locations.size()) {
  for (LocationId id = 0; id < places_.size(); ++id) {
    std::vector<Var>& scope = places_[id].scope;
    scope = graph.locations[id].scope;
    for (const cfg::Counter& counter : graph.locations[id].counters) scope.push_back(counter.var);
    std::ranges::sort(scope);
  }
  proof_.steps.resize(graph.steps.size());
  steps_.reserve(graph.steps.size());  // contexts point into it
  contexts_.reserve(graph.steps.size());
  for (StepId id = 0; id < graph.steps.size(); ++id) {
    places_[graph.steps[id].to].into.push_back(id);
    places_[graph.steps[id].from].from.push_back(id);
    steps_.push_back(certify::linearise(graph, proof_, id));
    contexts_.push_back(bare_context(id));
  }
}

proof::Proof Knowledge::release() {
  for (FactId id = 0; id < proof_.facts.size(); ++id) {
    if (!in_force_[id]) proof_.facts[id] = {};
  }
  trim_searches(graph_, contexts_, proof_);
  return std::move(proof_);
}

certify::StepContext Knowledge::bare_context(StepId id) const {
  return {steps_[id], proof_, id, places_[steps_[id].from].box};
}

void Knowledge::readmit(StepId id) {
  certify::StepContext& context = contexts_[id] = bare_context(id);
  const proof::StepProof& own = proof_.steps[id];
  for (const auto& [local, enclosure] : own.enclosures) context.admit_enclosure(local);
  for (const proof::RangeLemma& lemma : own.ranges) context.admit_range(lemma);
  for (std::size_t k = 0; k < own.norms.size(); ++k) context.admit_next_norm();
}

void Knowledge::relinearise(StepId id) {
  steps_[id] = certify::linearise(graph_, proof_, id);
  readmit(id);
}

bool Knowledge::in_scope(LocationId location, Var var) const {
  return var >= graph_.variables.size() || std::ranges::binary_search(places_[location].scope, var);
}

Range Knowledge::range(LocationId location, Var var) const {
  const auto found = places_[location].box.find(var);
  return found == places_[location].box.end() ? Range{} : found->second;
}

bool Knowledge::is_bounded(LocationId location, Var var) const {
  const auto found = places_[location].box.find(var);
  return found != places_[location].box.end() && found->second.bounded();
}

SparseVector Knowledge::normalised(SparseVector form) const {
  if (form.empty()) return form;
  form *= 1 / abs(form.front().value);
  const Integer denominator = common_denominator(form);
  if (denominator == 1) return form;
  SparseVector whole = Rational(denominator) * form;
  return certify::is_integral(graph_, whole) ? whole : form;
}

FactId Knowledge::fact_for(LocationId location, const SparseVector& form) {
  Place& place = places_[location];
  const auto [found, is_new] = place.facts.try_emplace(form, static_cast<FactId>(proof_.facts.size()));
  if (!is_new) return found->second;
  if (std::vector<proof::Fact>& facts = proof_.facts; facts.size() == facts.capacity()) {
    // GMP's moves may throw, so a vector left to grow by itself would copy every finished search.
    std::vector<proof::Fact> larger;
    larger.reserve(2 * facts.size() + 64);
    std::ranges::move(facts, std::back_inserter(larger));
    facts = std::move(larger);
  }
  proof_.facts.push_back({location, form});
  in_force_.push_back(false);
  if (form.size() > 1) {
    for (const Entry& term : form) place.relations[term.index].push_back(found->second);
  }
  return found->second;
}

const std::vector<FactId>& Knowledge::relations(LocationId location, Var var) const {
  static const std::vector<FactId> none;
  const auto found = places_[location].relations.find(var);
  return found == places_[location].relations.end() ? none : found->second;
}

void Knowledge::set_bound(FactId id, const Limit& bound) {
  proof::Fact& fact = proof_.facts[id];
  in_force_[id] = bound.has_value();
  if (bound) fact.bound = *bound;
  if (fact.form.size() != 1) return;
  Range& range = places_[fact.location].box[fact.form.front().index];
  if (fact.form.front().value > 0) {
    range.high = bound;
  } else {
    range.low = bound ? Limit(-*bound) : std::nullopt;
  }
}

bool Knowledge::improve(FactId id, const Rational& bound, Reason reason) {
  if (in_force_[id] && proof_.facts[id].bound <= bound) return false;
  set_bound(id, bound);
  set_reason(id, std::move(reason));
  return true;
}

ConeId Knowledge::add_cone(proof::Cone cone) {
  const auto id = static_cast<ConeId>(proof_.cones.size());
  places_[cone.location].cones.push_back(id);
  proof_.cones.push_back(std::move(cone));
  return id;
}

Var Knowledge::add_ghost(proof::Ghost ghost) {
  proof_.ghosts.push_back(std::move(ghost));
  return static_cast<Var>(graph_.variables.size() + proof_.ghosts.size() - 1);
}

void Knowledge::roll_back(const Mark& mark) {
  for (; proof_.facts.size() > mark.facts; proof_.facts.pop_back()) {
    set_bound(static_cast<FactId>(proof_.facts.size() - 1), std::nullopt);
    const proof::Fact& fact = proof_.facts.back();
    Place& place = places_[fact.location];
    place.facts.erase(fact.form);
    if (fact.form.size() == 1) continue;
    for (const Entry& term : fact.form) place.relations[term.index].pop_back();
  }
  in_force_.resize(mark.facts);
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
