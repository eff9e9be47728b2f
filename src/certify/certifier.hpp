// The final pass: checks every transition against the final constraints and cones. Soundness rests on it
// alone.
#pragma once

#include <set>
#include <variant>

#include "certify/transition_context.hpp"

namespace ellcone::certify {

/// The parts of a proof that do not follow.
struct Refusals {
  std::set<proof::ConstraintId> constraints;
  std::set<proof::ConeId> cones;
  std::set<std::pair<cfg::TransitionId, std::uint32_t>> enclosures;
  std::set<cfg::TransitionId> lemmas;  ///< Transitions with a range or a norm bound that does not follow.
  std::set<cfg::TransitionId> refutations;

  std::size_t size() const {
    return constraints.size() + cones.size() + enclosures.size() + lemmas.size() + refutations.size();
  }
};

class Certified;

/// Takes the proof over if all of it holds, and leaves it alone otherwise.
std::variant<Certified, Refusals> certify(const cfg::Graph& graph, proof::Proof& proof);

/// A proof that holds. Only certify() can make one, and reports are built from nothing else.
class Certified {
 public:
  const proof::Proof& proof() const { return proof_; }
  bool reaches(cfg::LocationId location) const { return places_[location].reached; }
  const Box& box(cfg::LocationId location) const { return places_[location].box; }
  const std::vector<proof::ConstraintId>& constraints_at(cfg::LocationId location) const {
    return places_[location].constraints;
  }
  const std::vector<proof::ConeId>& cones_at(cfg::LocationId location) const {
    return places_[location].cones;
  }

 private:
  friend std::variant<Certified, Refusals> certify(const cfg::Graph& graph, proof::Proof& proof);
  struct Place {
    bool reached = false;
    Box box;
    std::vector<proof::ConstraintId> constraints;
    std::vector<proof::ConeId> cones;
  };
  Certified(proof::Proof proof, std::vector<Place> places)
      : proof_(std::move(proof)), places_(std::move(places)) {}

  proof::Proof proof_;
  std::vector<Place> places_;
};

}  // namespace ellcone::certify
