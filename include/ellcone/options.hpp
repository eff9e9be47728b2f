// What a caller can ask of an analysis.
#pragma once

#include <optional>

#include "ellcone/basics.hpp"

namespace ellcone {

struct Options {
  Arithmetic real_as = Arithmetic::Real;
  /// Scales the counts that bound the search for tight bounds and for runs. Zero turns refinement off.
  double effort = 1;
  /// Once it has passed, the analysis certifies what it has and returns that.
  std::optional<double> timeout_seconds;
  bool certificate = false;  ///< Fill FileReport::certificate.
  bool trace = false;        ///< Fill FileReport::trace.
  bool samples = false;      ///< Fill LoopReport::runs.
};

}  // namespace ellcone
