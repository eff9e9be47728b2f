// A common quadratic Lyapunov function, by semidefinite programming (section 5.1 of the paper). A cone can be
// invariant only if no matrix A of the loop stretches its base, that is if Q - A'QA is semidefinite for each.
// Otherwise the radius would grow exponentially. The program asks for the Q that meets those conditions by
// the widest margin, since the paper's proof of convergence needs them to hold strictly.
#pragma once

#include <set>

#include "paper/allowance.hpp"

namespace ellcone::paper {

/// The matrices are square, of one size, and none is the identity. The result is only a proposal.
std::optional<SparseMatrix> lyapunov_shape(const std::set<SparseMatrix>& matrices, engine::Budget& budget);

}  // namespace ellcone::paper
