// Assembles the result of one move: first its locations, then its transitions.
#pragma once

#include "refinement/meter.hpp"

namespace ellcone::refinement {

using Path = std::vector<cfg::TransitionId>;

/// The graph that a move starts from: a refined one, or the program's own, which is read without a copy.
class Source {
 public:
  Source(const cfg::Graph& graph) : graph_(&graph) {}
  Source(const RefinedGraph& refined) : graph_(&refined.graph), refined_(&refined) {}

  const cfg::Graph& graph() const { return *graph_; }
  Place place(cfg::LocationId id) const;
  Path path(cfg::TransitionId id) const { return refined_ != nullptr ? refined_->paths[id] : Path{id}; }
  std::vector<bool> kept() const;
  std::size_t work() const { return refined_ != nullptr ? refined_->work : 0; }

 private:
  const cfg::Graph* graph_;
  const RefinedGraph* refined_ = nullptr;
};

class Builder {
 public:
  explicit Builder(const Source& source);

  Meter& meter() { return meter_; }
  RefinedGraph& result() { return result_; }

  /// Appends a copy of a location of the source. Calls go in the source's order.
  cfg::LocationId copy_location(cfg::LocationId old);
  /// Appends a location that nothing leads to, as the site of the checks that are left out.
  void add_spare_site(cfg::Location::Kind kind);
  /// Says that runs at this location of the source may have no follower, so its origin is not covered.
  void uncover(cfg::LocationId old);
  /// The first copy of a location of the source.
  cfg::LocationId number(cfg::LocationId old) const { return copies_.at(old).front(); }

  /// The transition's ends are locations of the result.
  void add_transition(cfg::Transition transition, Path path);
  /// Copies a transition of the source, between these locations of the result.
  void copy_transition(cfg::TransitionId old, cfg::LocationId from, cfg::LocationId to);

  /// Drops the transitions that no path from the entry leads to, and carries over the views and checks.
  RefinedGraph finish() &&;

 private:
  std::vector<bool> reachable() const;
  cfg::View carry_over(const cfg::View& view);
  cfg::LocationId site(cfg::LocationId old, cfg::Location::Kind kind) const;

  Source source_;
  Meter meter_;
  RefinedGraph result_;
  std::map<cfg::LocationId, std::vector<cfg::LocationId>> copies_;
  std::map<cfg::Location::Kind, cfg::LocationId> spare_sites_;
  std::vector<cfg::LocationId> uncovered_;  ///< Origins, in order.
  std::vector<std::pair<cfg::Transition, Path>> transitions_;
};

}  // namespace ellcone::refinement
