// Checks a proof's lemmas, and the two rules that carry constraints between them and the main proof.
// proof/proof.hpp says why these rules hold. Each lemma's graph is made again from its recipe.
#pragma once

#include <deque>

#include "check/transition.hpp"
#include "refinement/refined_graph.hpp"

namespace ellcone::check {

/// A lemma's graph, and what its own rules show there. The constructor checks them, and throws Refusal.
struct CheckedLemma {
  CheckedLemma(const Setting& main, const proof::Lemma& lemma);
  CheckedLemma(const CheckedLemma&) = delete;  // `setting` refers to `refined`.
  CheckedLemma& operator=(const CheckedLemma&) = delete;

  refinement::RefinedGraph refined;
  Setting setting;
  std::vector<Box> boxes;
};

/// Together with check_proof() of the same setting, this checks the whole proof. Throws Refusal.
std::deque<CheckedLemma> check_lemmas(const Setting& main);

}  // namespace ellcone::check
