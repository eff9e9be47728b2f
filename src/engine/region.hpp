// The engine analyses a graph one strongly connected component at a time, in topological order, so that each
// loop starts from the final ranges of those before it. Such a component is a region. Its variables fall into
// packs, which are the strongly connected components of their dependencies.
#pragma once

#include <set>

#include "engine/store.hpp"

namespace ellcone::engine {

/// An outermost loop with all that it holds, or one location that is in no loop.
struct Region {
  std::vector<LocationId> locations;  ///< Increasing.
  std::vector<TransitionId> entering;
  std::vector<TransitionId> inside;

  bool contains(LocationId location) const;
  bool is_loop() const { return !inside.empty(); }
  std::vector<TransitionId> transitions() const;
};

/// In the order in which they are analysed: each comes after those that lead to it. The entry is left out.
std::vector<Region> regions_of(const cfg::Graph& graph);
/// That of its first location.
cfg::Location::Kind kind_of(const cfg::Graph& graph, const Region& region);

/// Variables of a region that depend on each other, and so need one cone.
struct Pack {
  std::vector<Var> variables;
  std::set<Var> upstream;  ///< The other variables that its updates read.
  /// One variable, that each transition keeps, shifts or sets without reading it.
  bool translates = false;
  /// One variable, that some transition shifts.
  bool accumulates = false;
};

/// The packs of the variables that the region's unrefuted transitions change, upstream ones first.
std::vector<Pack> packs_of(const Store& store, const Region& region);
bool has_guards(const Store& store, const std::vector<TransitionId>& transitions);
std::set<Var> changed_by(const Store& store, const std::vector<TransitionId>& transitions);
std::set<Var> counters_of(const cfg::Graph& graph, const Region& region);
bool is_counter(const cfg::Graph& graph, const Region& region, Var var);
bool is_bounded_in(const Store& store, const Region& region, Var var);

}  // namespace ellcone::engine
