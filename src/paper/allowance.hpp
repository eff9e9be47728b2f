// What a semidefinite program for a shape may cost, and how much of its answer is kept. A shape of n
// variables has about n^2 unknowns, so an interior-point solver's work grows with n^6, and it cannot be
// interrupted. The work is therefore estimated beforehand, by a count, so that results repeat. A pack that is
// too large gets the ball as its shape.
#pragma once

#include "engine/budget.hpp"
#include "numeric/sparse.hpp"

namespace ellcone::paper {

/// Whether CSDP can find a shape of `dimension` variables, under `blocks` dense matrix inequalities of
/// `block_size` rows, in about a second.
bool is_affordable(std::size_t dimension, std::size_t blocks, std::size_t block_size);
/// Charges such a program to the budget. False if it should not be solved.
bool pay_for_program(engine::Budget& budget, std::size_t dimension, std::size_t blocks,
                     std::size_t block_size);

/// The shape scaled to a largest entry of one, in decimals that move its norm by a small part of `slack`.
/// Any definite shape is sound, and rounding recovers an exact one, such as the walk's identity, from the
/// solver's approximation to it. Nothing if the shape is not definite.
std::optional<SparseMatrix> readable_shape(const SparseMatrix& shape, double slack = 1);

}  // namespace ellcone::paper
