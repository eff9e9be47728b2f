// The ranges of non-affine terms.
#pragma once

#include "cfg/graph.hpp"
#include "check/work.hpp"

namespace ellcone::check {

/// Contains local - sum slopes[i] * arguments[i] whenever the arguments lie in their ranges. There is a range
/// that is not empty for each argument, and either a slope for each or none, which stands for all zero.
Range enclose(const cfg::Local& local, const std::vector<Rational>& slopes,
              const std::vector<Range>& arguments, Work& work);

}  // namespace ellcone::check
