#include "certify/certifier.hpp"

#include <algorithm>

#include "certify/enclosure.hpp"
#include "certify/norm.hpp"
#include "certify/search.hpp"

namespace ellcone::certify {
namespace {

class Pass {
 public:
  Pass(const cfg::Graph& graph, const proof::Proof& proof)
      : graph_(graph), proof_(proof), live_(graph, proof), norms_(proof), boxes_(graph.locations.size()) {}

  Refusals run() {
    check_forms();
    if (refusals_.size() > 0) return refusals_;  // the rules below assume well-formed claims
    for (const proof::Fact& fact : proof_.facts) {
      if (fact.form.size() == 1) narrow(boxes_[fact.location], fact.form.front(), fact.bound);
    }
    for (cfg::StepId id = 0; id < graph_.steps.size(); ++id) steps_.push_back(linearise(graph_, proof_, id));
    for (cfg::StepId id = 0; id < graph_.steps.size(); ++id) {
      contexts_.emplace_back(steps_[id], proof_, id, boxes_[steps_[id].from]);
      if (live_.reaches(steps_[id].from)) check_step(contexts_.back());
    }
    for (proof::ConeId id = 0; id < proof_.cones.size(); ++id) {
      if (!holds(proof_.cones[id])) refusals_.cones.insert(id);
    }
    Slices slices(graph_, proof_, contexts_);
    for (proof::FactId id = 0; id < proof_.facts.size(); ++id) {
      if (!holds(proof_.facts[id], slices)) refusals_.facts.insert(id);
    }
    return refusals_;
  }

  const LiveSteps& live() const { return live_; }
  std::vector<Box> take_boxes() { return std::move(boxes_); }

 private:
  bool is_state(const SparseVector& form) const {
    return form.empty() || (!cfg::is_local(form.back().index) &&
                            form.back().index < graph_.variables.size() + proof_.ghosts.size());
  }

  bool is_sample(cfg::LocationId location) const {
    return graph_.locations.at(location).kind == cfg::Location::Kind::Sample;
  }

  void check_forms() {
    for (proof::FactId id = 0; id < proof_.facts.size(); ++id) {
      const proof::Fact& fact = proof_.facts[id];
      if (fact.location == cfg::entry || !is_state(fact.form) ||
          (is_sample(fact.location) && fact.form.size() != 1)) {
        refusals_.facts.insert(id);
      }
    }
    for (proof::ConeId id = 0; id < proof_.cones.size(); ++id) {
      const proof::Cone& cone = proof_.cones[id];
      if (cone.location == cfg::entry || is_sample(cone.location) || cone.variables.empty() ||
          !is_state(SparseVector::unit(cone.variables.back())) || !is_state(cone.radius.terms) ||
          !std::ranges::all_of(cone.centre, [&](const LinearForm& form) { return is_state(form.terms); }) ||
          !norms_.is_well_formed(cone)) {
        refusals_.cones.insert(id);
      }
    }
  }

  void check_step(StepContext& context) {
    const cfg::StepId id = context.id();
    const proof::StepProof& own = proof_.steps[id];
    for (const auto& [local, enclosure] : own.enclosures) {
      if (!checks_enclosure(context, graph_.steps[id].locals.at(local), local, enclosure)) {
        refusals_.enclosures.insert({id, local});
      }
      context.admit_enclosure(local);
    }
    for (const proof::RangeLemma& lemma : own.ranges) {
      const LinearForm form = LinearForm::variable(lemma.var, lemma.upper ? 1 : -1);
      const auto bound = context.upper_bound(form, lemma.proof);
      if (!bound || tighten(graph_, form.terms, *bound) > lemma.bound) refusals_.lemmas.insert(id);
      context.admit_range(lemma);
    }
    for (const proof::NormBound& bound : own.norms) {
      if (!norms_.checks_bound(context, bound)) refusals_.lemmas.insert(id);
      context.admit_next_norm();
    }
    if (own.refutation && !context.is_refuted_by(*own.refutation)) refusals_.refutations.insert(id);
  }

  bool holds(const proof::Cone& cone) {
    return std::ranges::all_of(live_.into(cone.location), [&](cfg::StepId id) {
      const auto found = cone.steps.find(id);
      return found != cone.steps.end() && norms_.checks_step(contexts_[id], cone, found->second);
    });
  }

  bool holds(const proof::Fact& fact, Slices& slices) const {
    if (!live_.reaches(fact.location)) return true;
    if (const auto* cut = std::get_if<proof::ByCone>(&fact.reason)) {
      return checks_cut(proof_.cones.at(cut->cone), fact, cut->length);
    }
    if (const auto* search = std::get_if<proof::BySearch>(&fact.reason)) {
      const auto bound = evaluate_search(graph_, live_, slices, fact, *search);
      return bound && tighten(graph_, fact.form, {*bound}) <= fact.bound;
    }
    const auto& proofs = std::get<proof::ByInduction>(fact.reason).steps;
    const proof::LinearProof by_ranges;
    return std::ranges::all_of(live_.into(fact.location, fact.form), [&](cfg::StepId id) {
      const LinearStep& step = steps_[id];
      const auto is_kept = [&](const Entry& term) { return step.update(term.index) == nullptr; };
      if (step.from == step.to && std::ranges::all_of(fact.form, is_kept)) return true;
      const auto found = proofs.find(id);
      const auto bound = contexts_[id].upper_bound(step.after({fact.form, 0}),
                                                   found == proofs.end() ? by_ranges : found->second);
      return bound && tighten(graph_, fact.form, *bound) <= fact.bound;
    });
  }

  const cfg::Graph& graph_;
  const proof::Proof& proof_;
  LiveSteps live_;
  NormChecker norms_;
  std::vector<Box> boxes_;
  std::vector<LinearStep> steps_;
  std::vector<StepContext> contexts_;
  Refusals refusals_;
};

}  // namespace

std::variant<Certified, Refusals> certify(const cfg::Graph& graph, proof::Proof& proof) {
  Pass pass(graph, proof);
  Refusals refusals = pass.run();
  if (refusals.size() > 0) return refusals;
  std::vector<Certified::Place> places;
  for (Box& box : pass.take_boxes()) {
    places.push_back({pass.live().reaches(static_cast<cfg::LocationId>(places.size())), std::move(box)});
  }
  for (proof::FactId id = 0; id < proof.facts.size(); ++id)
    places[proof.facts[id].location].facts.push_back(id);
  for (const proof::Fact& fact : proof.facts) {
    const bool is_failure = graph.locations[fact.location].kind == cfg::Location::Kind::Failed;
    if (is_failure && fact.form.empty() && fact.bound < 0) places[fact.location].reached = false;
  }
  for (proof::ConeId id = 0; id < proof.cones.size(); ++id)
    places[proof.cones[id].location].cones.push_back(id);
  return Certified(std::move(proof), std::move(places));
}

}  // namespace ellcone::certify
