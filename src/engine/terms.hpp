// Linearisation of non-affine terms (after Miné, "Symbolic methods to enhance the precision of numerical
// abstract domains", 2006): on given ranges of its arguments, a term is an affine part plus a bounded
// remainder.
#pragma once

#include "engine/workspace.hpp"

namespace ellcone::engine {

/// For a transition whose source has been analysed.
void enclose_terms(Workspace& workspace, TransitionId id);

/// Searches for the ranges of those arguments of a term that mix several variables. For a rounding error
/// that is seldom worth it, and only where a cone can close the searches.
void refine_arguments(Workspace& workspace, TransitionId id, std::uint32_t local, bool even_errors = false);

}  // namespace ellcone::engine
