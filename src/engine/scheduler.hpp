// Runs passes by a schedule, leaves out those that the user skips, and keeps their statistics.
#pragma once

#include <span>

#include "engine/passes/passes.hpp"

namespace ellcone::engine {

/// Passes that run one after another, if any of some kinds of news has come since they last ran. A stage that
/// stands in a schedule twice is one stage: news that it has answered in one place is gone in the other.
struct Stage {
  std::vector<const Pass*> passes;
  unsigned wakes_on = Start;
};
using Schedule = std::vector<Stage>;

class Scheduler {
 public:
  Scheduler(std::vector<std::string> skipped, std::vector<PassStatistics>& statistics)
      : skipped_(std::move(skipped)), statistics_(statistics) {}

  /// Goes through the schedule from the top, up to `sweeps` times.
  void run(const Schedule& schedule, Task task, int sweeps = 1);
  /// Calls `solve` under each pass's candidate, the first outermost, and without those that are refuted.
  void run_under(std::vector<const CandidatePass*> passes, Workspace& workspace, const Region& region,
                 const std::function<void()>& solve);

 private:
  /// Nothing if the pass is skipped.
  std::optional<std::size_t> row_of(std::string_view name);
  /// Charges the time so far to the row that was current, and returns that row.
  std::optional<std::size_t> switch_to(std::optional<std::size_t> row);
  void run_pass(const Pass& pass, Task& task);

  std::vector<std::string> skipped_;
  std::vector<PassStatistics>& statistics_;
  std::optional<std::size_t> current_;
  Budget::Clock::time_point since_;
};

}  // namespace ellcone::engine
