// Reads a quadratic inequality as a bound on a norm, which is what a cone can refute.
#pragma once

#include "cfg/locals.hpp"

namespace ellcone::cfg {

/// Guards that `guard` implies. If it says that a sum of squares exceeds other squares, they compare a Norm
/// local with the roots of those; otherwise they are `guard` itself.
std::vector<Guard> as_norm_guards(const Guard& guard, Locals& locals, Budget& budget);

}  // namespace ellcone::cfg
