// The steps that every cone pass takes: read a pack's flow (flow.hpp), fix its shapes (bases.hpp), certify
// the gains (edge.hpp), iterate to a fixpoint (fixpoint.hpp), and add the cones to the store with their
// proofs.
#pragma once

#include "engine/cones/bases.hpp"
#include "engine/task.hpp"

namespace ellcone::engine {

class ConeBuilder {
 public:
  explicit ConeBuilder(Task& task) : task_(task) {}

  /// With `may_grow`, the forms that the pack takes as inputs are tightened first, since they become slopes.
  /// With `continues`, a cone that the same variables had before the region is carried in.
  std::optional<Flow> flow_for(const std::vector<Var>& variables, bool may_grow, bool continues) const;

  /// Gives the flow's claims their shapes, and changes nothing in the store.
  std::optional<ConeFixpoint> solve(Flow& flow, const Bases& bases, const Centres& centres) const;
  std::optional<ConeFixpoint> solve(Flow& flow, const SparseMatrix& shape, const Centres& centres) const;

  /// Adds the cones to the store, with their tangents along each variable. False if there is no fixpoint.
  bool install(Flow& flow, const Bases& bases, const Centres& centres);
  bool install(Flow& flow, const SparseMatrix& shape, const Centres& centres);

 private:
  Task& task_;
};

/// Finds a Lyapunov shape for a pack, and a cone of that shape. Unless `may_grow`, only one that contracts.
bool find_pack_cone(Task& task, const Pack& pack, bool may_grow);
/// One cone for several accumulators, in a shape that fits their increments.
bool find_walk_cone(Task& task, const std::vector<Var>& variables);

}  // namespace ellcone::engine
