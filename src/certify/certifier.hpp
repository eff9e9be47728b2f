// The certifier, which is the final pass of an analysis: it checks that the proposed invariant is inductive,
// transition by transition. It trusts the graph, and nothing that the engine did.
#pragma once

#include <set>
#include <variant>

#include "certify/transition_context.hpp"
#include "refinement/refined_graph.hpp"

namespace ellcone::certify {

/// The parts of the main proof, or of one lemma's, that do not follow.
struct RefusedParts {
  std::set<proof::ConstraintId> constraints;
  std::set<proof::ConeId> cones;
  std::set<std::pair<cfg::TransitionId, std::uint32_t>> enclosures;
  std::set<cfg::TransitionId> ranges;  ///< Transitions with a range or a norm bound that does not follow.
  std::set<cfg::TransitionId> refutations;

  std::size_t count() const {
    return constraints.size() + cones.size() + enclosures.size() + ranges.size() + refutations.size();
  }
};

/// Its own parts are those of the main proof.
struct Refusals : RefusedParts {
  std::map<proof::LemmaId, RefusedParts> in_lemmas;
  /// Lemmas with a bad recipe, with lemmas of their own, or with a proof for another graph.
  std::set<proof::LemmaId> lemmas;

  std::size_t size() const;
};

class Certified;
struct CertifiedLemma;

/// Takes the proof over if all of it holds, and leaves it alone otherwise.
std::variant<Certified, Refusals> certify(const cfg::Graph& graph, proof::Proof& proof);

/// A proof that holds. Only certify() can make one, and reports are built from nothing else.
class Certified {
 public:
  const proof::Proof& proof() const { return *proof_; }
  bool reaches(cfg::LocationId location) const { return places_[location].reached; }
  const Box& box(cfg::LocationId location) const { return places_[location].box; }
  const std::vector<proof::ConstraintId>& constraints_at(cfg::LocationId location) const {
    return places_[location].constraints;
  }
  const std::vector<proof::ConeId>& cones_at(cfg::LocationId location) const {
    return places_[location].cones;
  }
  /// By proof::LemmaId.
  const std::vector<CertifiedLemma>& lemmas() const { return lemmas_; }

 private:
  friend std::variant<Certified, Refusals> certify(const cfg::Graph& graph, proof::Proof& proof);
  struct Place {
    bool reached = false;
    Box box;
    std::vector<proof::ConstraintId> constraints;
    std::vector<proof::ConeId> cones;
  };
  Certified(const cfg::Graph& graph, std::shared_ptr<const proof::Proof> proof);

  std::shared_ptr<const proof::Proof> proof_;  ///< A lemma's points into the main proof.
  std::vector<Place> places_;
  std::vector<CertifiedLemma> lemmas_;
};

/// It tells something about the program only through RefinedGraph::cells_of() and the kept variables.
struct CertifiedLemma {
  refinement::RefinedGraph refined;
  Certified certified;
};

}  // namespace ellcone::certify
