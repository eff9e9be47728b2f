// A region as one pack of variables sees it (variable packing is Astrée's: Blanchet and others, PLDI 2003).
// Each transition becomes an affine map of the pack, in which all else that it reads is a bounded input, a
// counter, or the cone of another pack. A flow does not depend on shapes, so several can be tried on it.
#pragma once

#include <functional>

#include "domain/cone.hpp"
#include "engine/linear/prover.hpp"
#include "engine/region.hpp"

namespace ellcone::engine {

/// A counter that a transition leaves behind, and how far it can have run.
struct Removal {
  Var counter = 0;
  domain::CounterBounds bounds;
  proof::RangeProof proof;  ///< low - counter <= 0 and counter - high <= 0
};

/// One transition's effect on the pack, whatever the shapes are.
struct Transfer {
  TransitionId transition = 0;
  LocationId from = 0;
  LocationId to = 0;
  /// The source has no cone for the pack, so the transition starts from the origin.
  bool enters = false;
  std::optional<SparseMatrix> matrix;  ///< None for the identity, and if the transition enters.
  domain::Shift shift;
  /// The cones of other packs that the transition reads, with the matrices that it applies to them.
  std::vector<std::pair<ConeId, SparseMatrix>> upstream;
  /// Inputs that are bounded as a whole form. They have no lengths yet.
  std::vector<proof::Band> bands;
  /// The columns of the counters that are taken as bounded inputs.
  std::map<Var, SparseVector> boxed_counters;
  std::vector<cfg::Counter> start_axes;  ///< If the transition enters: those of the cone that it starts from.
  std::vector<Removal> removals;
  std::vector<std::pair<Var, Rational>> increments;
  std::vector<cfg::Counter> additions;
};

struct Flow {
  std::vector<Var> variables;
  /// A cone round the origin, with no shape yet, for the pack's variables in scope at each location.
  std::map<LocationId, proof::ConeClaim> claims;
  std::vector<Transfer> transfers;
  bool translates = true;  ///< Every matrix keeps each variable or drops it.
};

struct FlowOptions {
  /// Carry in a cone that the same variables had before the region, even where their ranges are bounded.
  bool continues = false;
  /// If set, a transition from a location to itself is given this matrix where its guards bound the
  /// difference.
  const SparseMatrix* reference = nullptr;
  /// If set, it is asked to tighten each form that the pack takes as an input, at that form's location.
  std::function<void(LocationId, const SparseVector&)> refine_input;
};

/// Nothing while some transition reads a value that has no bound.
std::optional<Flow> flow_of(const Store& store, const Region& region, const std::vector<Var>& variables,
                            const FlowOptions& options);

}  // namespace ellcone::engine
