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

struct LemmaCone {
  LemmaId lemma = 0;
  ConeId cone = 0;
};

/// What holds at the one live head of a loop whenever each variable of `condition` is in its range. A run
/// that is there is in some cell of each lemma, so it is in one of those that the condition allows.
struct ModeClaim {
  std::vector<BoundClaim> condition;
  /// Each end of a bound holds in the main proof, or in all the allowed cells of one of these.
  std::vector<LemmaId> lemmas;
  std::vector<BoundClaim> bounds;
  std::vector<LemmaCone> cones;  ///< Each is at the only allowed cell of its lemma.
};

struct ViewClaim {
  bool reachable = true;
  std::vector<BoundClaim> bounds;
  std::vector<InvariantClaim> invariants;
  std::vector<ModeClaim> modes;
};

struct Claims {
  Arithmetic real_as = Arithmetic::Real;
  std::vector<ViewClaim> loops;  ///< By syntax::LoopId.
  ViewClaim exit;
  std::vector<Verdict> checks;  ///< By syntax::CheckId.
};

}  // namespace ellcone::proof
