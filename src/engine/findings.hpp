// What the engine learns beside its proof. None of it is a result until it has been certified or replayed.
#pragma once

#include "cfg/graph.hpp"
#include "domain/cone.hpp"
#include "ellcone/report.hpp"

namespace ellcone::engine {

struct TraceEvent {
  TraceStep::Kind kind = TraceStep::Kind::Base;
  cfg::LocationId head = 0;
  std::size_t pack = 0;
  std::vector<Var> variables;
  std::optional<domain::Cone> cone;
  Limit gain;  ///< Image: the largest certified gain of the loop's transitions.
};

struct Findings {
  bool records_trace = false;
  std::vector<TraceEvent> trace;
  /// The best path of the latest backward search for a form at a location.
  std::map<std::pair<cfg::LocationId, SparseVector>, std::vector<cfg::TransitionId>> hints;
  std::size_t search_nodes = 0;
  std::vector<PassStatistics> passes;
};

}  // namespace ellcone::engine
