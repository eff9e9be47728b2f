// What a caller can ask of an analysis.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ellcone/basics.hpp"

namespace ellcone {

enum class Method {
  Refined,  ///< Every pass of the engine.
  Paper,    ///< The algorithm of Oulamara and Venet alone: cones, and no refinement.
};

struct Options {
  Arithmetic real_as = Arithmetic::Real;
  /// Scales the counts that bound the search for tight bounds and for runs. Zero turns refinement off.
  double effort = 1;
  /// Once it has passed, the analysis certifies what it has and returns that.
  std::optional<double> timeout_seconds;
  bool certificate = false;  ///< Fill FileReport::certificate.
  bool trace = false;        ///< Fill FileReport::trace.
  bool samples = false;      ///< Fill LoopReport::runs.
  Method method = Method::Refined;
  /// Passes of the engine to leave out, by the names that pass_names() gives.
  std::vector<std::string> skipped_passes;
  /// In reasons, hints and the trace's sentences, put names between backquotes. A caller that renames the
  /// variables can then tell `gain` from the word.
  bool quote_names = false;
};

}  // namespace ellcone
