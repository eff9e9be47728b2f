// Decides which packs of a region get cones, and adds those cones to the proof.
#pragma once

#include "engine/cones/bases.hpp"
#include "engine/cones/claims.hpp"
#include "engine/support/refiner.hpp"

namespace ellcone::engine {

class ConeFinder {
 public:
  ConeFinder(Store& store, const Region& region, Shapes& shapes, Refiner& refiner, Findings& findings);

  /// The variables that interval reasoning should leave to cones, since it would only be slow on them.
  std::set<Var> wide_packs() const;
  std::set<Var> wide_walkers() const;
  /// Cones for the packs that contract. Each returns whether it added one.
  bool find_bounded();
  /// Cones for the rest. Their slopes come from their inputs' ranges, so refine those first.
  bool find_growing();

 private:
  struct Solution {
    std::vector<Edge> edges;
    std::map<LocationId, domain::Cone> cones;
  };

  std::vector<Var> walkers() const;
  bool find(const Pack& pack, bool may_grow);
  void carry_in_if_smaller(Flow& flow, const SparseMatrix& shape, const Centres& centres);
  bool find_by_reference(const Flow& plain);
  bool find_for_walk(const std::vector<Var>& variables);
  bool find_for_assertions();
  bool find_for_norm(const cfg::Local& norm, LocationId source);
  std::optional<Flow> flow_for(const std::vector<Var>& variables, bool may_grow, bool continues);
  bool install(Flow& flow, const SparseMatrix& shape, const Centres& centres);
  bool install(Flow& flow, const Bases& bases, const Centres& centres);
  std::optional<Solution> solve(Flow& flow, const Bases& bases, const Centres& centres);
  /// Leaves nothing in the trace.
  std::optional<Solution> rehearse(Flow& flow, const SparseMatrix& shape, const Centres& centres);
  void add_claims(const Flow& flow, const std::vector<Edge>& edges,
                  const std::map<LocationId, domain::Cone>& cones);
  void give_up(const std::vector<Var>& variables);

  Store& store_;
  const Region& region_;
  Shapes& shapes_;
  Refiner& refiner_;
  Findings& findings_;
  std::set<Var> counters_;
  std::set<std::vector<Var>> finished_;  ///< Packs that have a cone, or never will.
  std::set<std::pair<std::vector<Var>, SparseMatrix>> installed_;
};

}  // namespace ellcone::engine
