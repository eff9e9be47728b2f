#include "engine/candidate.hpp"

namespace ellcone::engine {

bool establish(Store& store, Candidate& candidate, const std::function<void()>& solve) {
  for (;;) {
    Transaction attempt(store);
    candidate.assume();
    solve();
    const Candidate::Verdict verdict = candidate.validate();
    if (verdict == Candidate::Verdict::Holds) attempt.commit();
    if (verdict != Candidate::Verdict::Revised) return verdict == Candidate::Verdict::Holds;
  }
}

}  // namespace ellcone::engine
