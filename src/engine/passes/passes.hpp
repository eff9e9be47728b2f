// The engine's passes. Each has a file here, alone or with its kin, which says how it works, a test in
// tests/engine, and a place in schedule.cpp. A pass may only add to the store what it has a reason for;
// skipping one costs tightness, never soundness.
#pragma once

#include <memory>
#include <string_view>

#include "engine/candidate.hpp"
#include "engine/task.hpp"

namespace ellcone::engine {

struct Pass {
  std::string_view name;  ///< As --skip and --stats have it.
  void (*run)(Task& task);
};

/// A pass that guesses a candidate invariant, under which the other passes then analyse a whole loop.
struct CandidatePass {
  std::string_view name;
  /// Null if it has nothing to guess.
  std::unique_ptr<Candidate> (*guess)(Workspace& workspace, const Region& region);
};

namespace passes {

// Template constraints.
extern const Pass widening;
extern const Pass policy_iteration;
extern const Pass guard_ranges;
extern const Pass mutual_bounds;
extern const Pass slow_growth;
extern const Pass polynomial_growth;

// Cones.
extern const Pass bounded_cones;
extern const Pass reference_cones;
extern const Pass guarded_cones;
extern const Pass growing_cones;
extern const Pass assertion_cones;
extern const Pass joint_cones;
extern const Pass rotating_cones;
extern const Pass ghosts;

// Support-function refinement.
extern const Pass support;
extern const Pass horizon;
extern const Pass ghost_ranges;

// Case splits, and the passes that run only within their lemmas.
extern const Pass normal_basis;
extern const Pass range_cases;
extern const Pass check_cases;
extern const Pass inherited_bounds;
extern const Pass guarded_polytopes;
extern const Pass switched_polytopes;
extern const Pass check_polytopes;

// Terms that are not affine, and branches that are never taken.
extern const Pass entering_terms;
extern const Pass exact_ends;
extern const Pass term_bounds;
extern const Pass parameter_bounds;
extern const Pass term_refutation;
extern const Pass quick_term_refutation;  ///< The same with few pieces, and under the same name.
extern const CandidatePass term_ranges;
extern const CandidatePass dead_branches;

// Machine integers.
extern const CandidatePass integer_ranges;
extern const Pass whole_bounds;
extern const Pass wrap_templates;

// Long delays.
extern const CandidatePass delay_lines;

// Checks.
extern const Pass magnitudes;
extern const Pass refutation;
extern const Pass path_refutation;

}  // namespace passes
}  // namespace ellcone::engine
