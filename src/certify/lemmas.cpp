#include "certify/lemmas.hpp"

#include <algorithm>

#include "certify/search.hpp"

namespace ellcone::certify {
namespace {

/// What one lemma shows by its own rules, for the main proof to use.
class Cases {
 public:
  Cases(const refinement::RefinedGraph& refined, const proof::Proof& proof)
      : refined_(&refined), live_(refined.graph, proof) {
    for (const proof::Constraint& constraint : proof.constraints) {
      if (is_link(constraint)) continue;
      const auto [found, is_new] =
          least_.try_emplace({constraint.location, constraint.form}, constraint.bound);
      if (constraint.bound < found->second) found->second = constraint.bound;
    }
  }

  bool show(const proof::Constraint& constraint) const {
    const std::vector<cfg::LocationId> cells = refined_->cells_of(constraint.location);
    return !cells.empty() && refined_->keeps(constraint.form) &&
           std::ranges::all_of(cells, [&](cfg::LocationId cell) {
             const auto same = least_.find({cell, constraint.form});
             const auto zero = least_.find({cell, {}});
             return !live_.reaches(cell) || (same != least_.end() && same->second <= constraint.bound) ||
                    (zero != least_.end() && zero->second < 0);
           });
  }

 private:
  const refinement::RefinedGraph* refined_;
  LiveTransitions live_;
  std::map<std::pair<cfg::LocationId, SparseVector>, Rational> least_;
};

bool is_inherited(const proof::Constraint& constraint, const refinement::RefinedGraph& refined,
                  const proof::Proof& main) {
  const auto* reason = std::get_if<proof::Inherited>(&constraint.reason);
  if (reason == nullptr || reason->constraint >= main.constraints.size() ||
      constraint.location >= refined.places.size()) {
    return false;
  }
  const proof::Constraint& parent = main.constraints[reason->constraint];
  return refined.graph.locations[constraint.location].kind != cfg::Location::Kind::Sample &&
         parent.location == refined.places[constraint.location].origin && parent.form == constraint.form &&
         parent.bound <= constraint.bound && refined.keeps(constraint.form);
}

}  // namespace

std::optional<refinement::RefinedGraph> graph_of(const cfg::Graph& graph, const proof::Lemma& lemma) {
  if (!lemma.proof.lemmas.empty()) return std::nullopt;
  try {
    refinement::RefinedGraph refined = refinement::refine(graph, lemma.recipe);
    if (refined.graph.transitions.size() != lemma.proof.transitions.size()) return std::nullopt;
    return refined;
  } catch (const refinement::BadMove&) {
    return std::nullopt;
  }
}

bool is_link(const proof::Constraint& constraint) {
  return std::holds_alternative<proof::Inherited>(constraint.reason) ||
         std::holds_alternative<proof::ByCases>(constraint.reason);
}

void check_links(const proof::Proof& proof, const std::vector<refinement::RefinedGraph>& graphs,
                 Refusals& refusals) {
  std::vector<Cases> cases;
  for (proof::LemmaId lemma = 0; lemma < graphs.size(); ++lemma) {
    const proof::Proof& own = proof.lemmas[lemma].proof;
    cases.emplace_back(graphs[lemma], own);
    for (proof::ConstraintId id = 0; id < own.constraints.size(); ++id) {
      if (is_link(own.constraints[id]) && !is_inherited(own.constraints[id], graphs[lemma], proof))
        refusals.in_lemmas[lemma].constraints.insert(id);
    }
  }
  for (proof::ConstraintId id = 0; id < proof.constraints.size(); ++id) {
    const proof::Constraint& constraint = proof.constraints[id];
    if (!is_link(constraint)) continue;
    const auto* reason = std::get_if<proof::ByCases>(&constraint.reason);
    if (reason == nullptr || reason->lemma >= cases.size() || !cases[reason->lemma].show(constraint))
      refusals.constraints.insert(id);
  }
}

}  // namespace ellcone::certify
