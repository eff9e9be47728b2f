// What a report says about a program, exactly and as plain data. A certificate carries it beside the proof,
// and ellcone-check confirms it and prints it in words of its own.
#pragma once

#include "ellcone/report.hpp"
#include "proof/proof.hpp"

namespace ellcone::proof {

struct BoundClaim {
  std::string name;
  Limit low;
  Limit high;
};

/// low <= value <= high. A growth formula has one variable as its value, and ends that count iterations.
struct RelationClaim {
  std::optional<LinearForm> low;
  LinearForm value;
  std::optional<LinearForm> high;
};

/// What holds at one location, in the numbering of the proof about it. Today that is always the main proof,
/// and the one live head of a loop.
struct InvariantClaim {
  /// Counters and ghosts that are printed as a form which they equal there. Each form has only variables in
  /// scope, counters, and earlier ghosts of this list.
  std::map<Var, LinearForm> aliases;
  std::vector<RelationClaim> relations;
  std::vector<ConeId> cones;
};

struct ViewClaim {
  bool reachable = true;
  std::vector<BoundClaim> bounds;
  std::vector<InvariantClaim> invariants;
};

struct Claims {
  Arithmetic real_as = Arithmetic::Real;
  std::vector<ViewClaim> loops;  ///< By syntax::LoopId.
  ViewClaim exit;
  std::vector<Verdict> checks;  ///< By syntax::CheckId.
};

}  // namespace ellcone::proof
