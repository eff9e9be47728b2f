// The two things that runs are looked for: to fail checks, and to attain bounds.
#pragma once

#include "witness/replayer.hpp"
#include "witness/search.hpp"

namespace ellcone::witness {

/// What both hunts work with.
struct Hunt {
  const cfg::Graph& graph;
  const Model& model;
  const std::vector<Hint>& hints;
  const FileReport& report;
  const Ledger& ledger;
  const std::function<bool()>& out_of_time;
  Search& search;
  Replayer& replayer;
  double effort = 1;

  /// A count of work, scaled by the effort.
  std::uint64_t scaled(double work) const {
    return static_cast<std::uint64_t>(std::min(work * effort, 1e15));
  }
};

/// Looks for a short run that fails each unknown check.
void break_checks(const Hunt& hunt);

/// Looks for a run that attains each finite bound, those of the first variables first.
void attain_bounds(const Hunt& hunt);

/// Drives the first `variables` of each loop for a while towards their missing bounds, along the cone's edge.
void push_unbounded(const Hunt& hunt, std::size_t variables);

}  // namespace ellcone::witness
