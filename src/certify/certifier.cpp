#include "certify/certifier.hpp"

#include <algorithm>

#include "certify/enclosure.hpp"
#include "certify/lemmas.hpp"
#include "certify/norm.hpp"
#include "certify/search.hpp"
#include "certify/subdivision.hpp"

namespace ellcone::certify {
namespace {

std::vector<Box> boxes_of(const cfg::Graph& graph, const proof::Proof& proof) {
  std::vector<Box> boxes(graph.locations.size());
  for (const proof::Constraint& constraint : proof.constraints) {
    if (constraint.form.size() == 1)
      narrow(boxes[constraint.location], constraint.form.front(), constraint.bound);
  }
  return boxes;
}

/// Checks the claims about one graph that are proved from earlier states. It assumes those that are Inherited
/// or ByCases, which are for check_links().
class GraphChecker {
 public:
  GraphChecker(const cfg::Graph& graph, const proof::Proof& proof)
      : graph_(graph), proof_(proof), live_(graph, proof), norms_(proof) {}

  RefusedParts run() {
    check_forms();
    if (refusals_.count() > 0) return refusals_;  // the rules below assume well-formed claims
    boxes_ = boxes_of(graph_, proof_);
    for (cfg::TransitionId id = 0; id < graph_.transitions.size(); ++id)
      transitions_.push_back(linearise(graph_, proof_, id));
    for (cfg::TransitionId id = 0; id < graph_.transitions.size(); ++id) {
      contexts_.emplace_back(transitions_[id], proof_, id, boxes_[transitions_[id].from]);
      if (live_.reaches(transitions_[id].from)) check_transition(contexts_.back());
    }
    for (proof::ConeId id = 0; id < proof_.cones.size(); ++id) {
      if (!holds(proof_.cones[id])) refusals_.cones.insert(id);
    }
    Slices slices(graph_, proof_, contexts_);
    for (proof::ConstraintId id = 0; id < proof_.constraints.size(); ++id) {
      if (!holds(proof_.constraints[id], slices)) refusals_.constraints.insert(id);
    }
    return refusals_;
  }

 private:
  bool is_state(const SparseVector& form) const {
    return form.empty() || (!cfg::is_local(form.back().index) &&
                            form.back().index < graph_.variables.size() + proof_.ghosts.size());
  }

  bool can_hold_claims(cfg::LocationId location) const {
    return location != cfg::entry && location < graph_.locations.size();
  }

  bool is_sample(cfg::LocationId location) const {
    return graph_.locations.at(location).kind == cfg::Location::Kind::Sample;
  }

  void check_forms() {
    for (proof::ConstraintId id = 0; id < proof_.constraints.size(); ++id) {
      const proof::Constraint& constraint = proof_.constraints[id];
      if (!can_hold_claims(constraint.location) || !is_state(constraint.form) ||
          (is_sample(constraint.location) && constraint.form.size() != 1)) {
        refusals_.constraints.insert(id);
      }
    }
    for (proof::ConeId id = 0; id < proof_.cones.size(); ++id) {
      const proof::ConeClaim& cone = proof_.cones[id];
      if (!can_hold_claims(cone.location) || is_sample(cone.location) || cone.variables.empty() ||
          !is_state(SparseVector::unit(cone.variables.back())) || !is_state(cone.radius.terms) ||
          !std::ranges::all_of(cone.centre, [&](const LinearForm& form) { return is_state(form.terms); }) ||
          !norms_.is_well_formed(cone)) {
        refusals_.cones.insert(id);
      }
    }
  }

  void check_transition(TransitionContext& context) {
    const cfg::TransitionId id = context.id();
    const proof::TransitionProof& own = proof_.transitions[id];
    for (const auto& [local, enclosure] : own.enclosures) {
      if (!checks_enclosure(context, graph_.transitions[id].locals.at(local), local, enclosure)) {
        refusals_.enclosures.insert({id, local});
      }
      context.admit_enclosure(local);
    }
    for (const proof::RangeLemma& lemma : own.ranges) {
      const LinearForm form = LinearForm::variable(lemma.var, lemma.upper ? 1 : -1);
      const auto bound = context.upper_bound(form, lemma.proof);
      if (!bound || tighten(graph_, form.terms, *bound) > lemma.bound) refusals_.ranges.insert(id);
      context.admit_range(lemma);
    }
    for (const proof::NormBound& bound : own.norms) {
      if (!norms_.checks_bound(context, bound)) refusals_.ranges.insert(id);
      context.admit_next_norm();
    }
    if (own.refutation && !context.is_refuted_by(*own.refutation)) refusals_.refutations.insert(id);
  }

  bool holds(const proof::ConeClaim& cone) {
    return std::ranges::all_of(live_.into(cone.location), [&](cfg::TransitionId id) {
      const auto found = cone.transitions.find(id);
      return found != cone.transitions.end() && norms_.checks_transition(contexts_[id], cone, found->second);
    });
  }

  bool holds(const proof::Constraint& constraint, Slices& slices) const {
    if (!live_.reaches(constraint.location) || is_link(constraint)) return true;
    if (const auto* tangent = std::get_if<proof::ByCone>(&constraint.reason)) {
      return checks_tangent(proof_.cones.at(tangent->cone), constraint, tangent->length);
    }
    if (const auto* search = std::get_if<proof::BySearch>(&constraint.reason)) {
      const auto bound = evaluate_search(graph_, live_, slices, constraint, *search);
      return bound && tighten(graph_, constraint.form, {*bound}) <= constraint.bound;
    }
    const auto& proofs = std::get<proof::ByInduction>(constraint.reason).transitions;
    const auto& subdivisions = std::get<proof::ByInduction>(constraint.reason).subdivisions;
    const proof::LinearProof by_ranges;
    return std::ranges::all_of(live_.into(constraint.location, constraint.form), [&](cfg::TransitionId id) {
      const LinearTransition& transition = transitions_[id];
      const auto is_kept = [&](const Entry& term) { return transition.update(term.index) == nullptr; };
      if (transition.from == transition.to && std::ranges::all_of(constraint.form, is_kept)) return true;
      if (const auto pieces = subdivisions.find(id); pieces != subdivisions.end())
        return checks_subdivision(graph_, proof_, contexts_[id], constraint, pieces->second);
      const auto found = proofs.find(id);
      const auto bound = contexts_[id].upper_bound(transition.after({constraint.form, 0}),
                                                   found == proofs.end() ? by_ranges : found->second);
      return bound && tighten(graph_, constraint.form, *bound) <= constraint.bound;
    });
  }

  const cfg::Graph& graph_;
  const proof::Proof& proof_;
  LiveTransitions live_;
  NormChecker norms_;
  std::vector<Box> boxes_;
  std::vector<LinearTransition> transitions_;
  std::vector<TransitionContext> contexts_;
  RefusedParts refusals_;
};

}  // namespace

std::size_t Refusals::size() const {
  std::size_t total = count() + lemmas.size();
  for (const auto& [id, parts] : in_lemmas) total += parts.count();
  return total;
}

Certified::Certified(const cfg::Graph& graph, std::shared_ptr<const proof::Proof> proof)
    : proof_(std::move(proof)) {
  const LiveTransitions live(graph, *proof_);
  for (Box& box : boxes_of(graph, *proof_))
    places_.push_back({live.reaches(static_cast<cfg::LocationId>(places_.size())), std::move(box)});
  for (proof::ConstraintId id = 0; id < proof_->constraints.size(); ++id) {
    const proof::Constraint& constraint = proof_->constraints[id];
    Place& place = places_[constraint.location];
    place.constraints.push_back(id);
    const bool is_failure = graph.locations[constraint.location].kind == cfg::Location::Kind::Failed;
    if (is_failure && constraint.form.empty() && constraint.bound < 0) place.reached = false;
  }
  for (proof::ConeId id = 0; id < proof_->cones.size(); ++id)
    places_[proof_->cones[id].location].cones.push_back(id);
}

std::variant<Certified, Refusals> certify(const cfg::Graph& graph, proof::Proof& proof) {
  Refusals refusals;
  std::vector<refinement::RefinedGraph> graphs;
  for (proof::LemmaId id = 0; id < proof.lemmas.size(); ++id) {
    if (auto refined = graph_of(graph, proof.lemmas[id])) {
      graphs.push_back(std::move(*refined));
    } else {
      refusals.lemmas.insert(id);
    }
  }
  if (refusals.size() > 0) return refusals;

  static_cast<RefusedParts&>(refusals) = GraphChecker(graph, proof).run();
  for (proof::LemmaId id = 0; id < graphs.size(); ++id)
    refusals.in_lemmas[id] = GraphChecker(graphs[id].graph, proof.lemmas[id].proof).run();
  check_links(proof, graphs, refusals);
  if (refusals.size() > 0) return refusals;

  const auto whole = std::make_shared<const proof::Proof>(std::move(proof));
  Certified certified(graph, whole);
  for (proof::LemmaId id = 0; id < graphs.size(); ++id) {
    Certified own(graphs[id].graph, {whole, &whole->lemmas[id].proof});
    certified.lemmas_.push_back({std::move(graphs[id]), std::move(own)});
  }
  return certified;
}

}  // namespace ellcone::certify
