// Fixed-point code saturates every sample of a block. A case for each way through each limit would multiply
// into joins, though as a rule no limit ever acts. So where they are many, each stays a pair of maxima.
#pragma once

#include <set>

#include "syntax/ast.hpp"

namespace ellcone::cfg {

/// The assignments that limit a sized integer by constants, in those loop bodies that have too many.
std::set<const syntax::Stmt*> crowded_saturations(const syntax::Program& program);

}  // namespace ellcone::cfg
