// Candidate invariants: guess, solve under the guess, validate.
//
// Some claims can be found only by assuming them, such as the range of a product that feeds back into its own
// factors. The proof is one induction on the length of a run, so a claim may lean on itself at earlier
// states, provided that it comes out proved. Each attempt is a transaction, so one that fails leaves nothing.
#pragma once

#include "engine/store.hpp"

namespace ellcone::engine {

class Candidate {
 public:
  enum class Verdict {
    Holds,
    Revised,  ///< It has changed its guess, and wants another attempt. It may say so only finitely often.
    Refuted,
  };

  virtual ~Candidate() = default;
  /// Writes the guess into the store.
  virtual void assume() = 0;
  /// Holds only if the store now has a proof of all that was assumed.
  virtual Verdict validate() = 0;
};

/// `solve` runs between the two. False, with the store as it was, if the candidate is refuted.
bool establish(
    Store& store, Candidate& candidate, const std::function<void()>& solve = [] {});

}  // namespace ellcone::engine
