// A weak topological order (Bourdoncle, "Efficient chaotic iteration strategies with widenings", 1993) lists
// the locations of a graph so that each loop is a bracketed stretch that begins with its head. Every edge
// goes forward in the list, except those that go back to the head of a loop that holds them. Widening at the
// heads then cuts every cycle, and an inner loop can be stabilised before anything after it is looked at.
//
// The order is found by splitting the graph into strongly connected components, taking each one's lowest
// location as its head, and splitting the rest again. By the graph's numbering, that is a loop's own head.
#pragma once

#include <map>
#include <span>

#include "cfg/graph.hpp"

namespace ellcone::engine {

class WeakTopologicalOrder {
 public:
  /// A place in the order: a location, or the closing bracket of the loop that it heads.
  struct Stop {
    cfg::LocationId location = 0;
    bool closes_loop = false;
    bool operator==(const Stop&) const = default;
  };
  /// A transition, with the number of the stop at which it is taken into account.
  struct Arc {
    cfg::TransitionId transition = 0;
    std::size_t stop = 0;
  };

  /// Each transition ends at one of `locations`. Those that start elsewhere are the initial ones.
  WeakTopologicalOrder(const cfg::Graph& graph, const std::vector<cfg::LocationId>& locations,
                       std::span<const cfg::TransitionId> transitions);

  const std::vector<Stop>& stops() const { return stops_; }
  const std::vector<Arc>& initial_arcs() const { return initial_; }
  const std::vector<Arc>& arcs_from(cfg::LocationId location) const { return places_.at(location).leaving; }
  bool is_head(cfg::LocationId location) const { return places_.at(location).closing != 0; }
  /// Whether a head's loop holds no other location.
  bool is_alone(cfg::LocationId head) const {
    return places_.at(head).closing == places_.at(head).opening + 1;
  }

 private:
  struct Place {
    std::vector<cfg::LocationId> sources;
    std::vector<Arc> leaving;
    std::size_t opening = 0;
    std::size_t closing = 0;  ///< Zero unless it is a head.
  };
  void append(std::span<const cfg::LocationId> locations);

  std::map<cfg::LocationId, Place> places_;
  std::vector<Stop> stops_;
  std::vector<Arc> initial_;
};

}  // namespace ellcone::engine
