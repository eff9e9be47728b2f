// Checks a proof's lemmas, and the two rules that carry constraints between them and the main proof.
// proof/proof.hpp says why these rules hold. Each lemma's graph is made again from its recipe.
#pragma once

#include "check/setting.hpp"

namespace ellcone::check {

/// Together with check_proof() of the same setting, this checks the whole proof. Throws Refusal.
void check_lemmas(const Setting& main);

}  // namespace ellcone::check
