// A common Lyapunov shape for several matrices.
#pragma once

#include "shape/frame.hpp"

namespace ellcone::shape {

/// The best of several cheap guesses.
Frame starting_frame(const System& system);

/// Refines the frame, and returns the worst gain in it. That is below one if a common shape was found.
double fit_common(Frame& frame);

}  // namespace ellcone::shape
