// A common quadratic Lyapunov function: one shape that every matrix of a switched loop shrinks, so that the
// loop is bounded whichever branches it takes. Descent comes first, as it is cheap. Where it leaves little
// slack in a small system, Dinkelbach's method lowers the worst gain by a sequence of semidefinite programs.
#pragma once

#include "shape/frame.hpp"

namespace ellcone::shape {

/// The best of several cheap guesses.
Frame starting_frame(const System& system);

/// Refines the frame, and returns the worst gain in it. That is below one if a common shape was found.
double fit_common(Frame& frame);

}  // namespace ellcone::shape
