#include "engine/scheduler.hpp"

#include <algorithm>
#include <utility>

namespace ellcone::engine {
namespace {

std::size_t count_finite_ends(const Store& store, const Region& region) {
  std::size_t count = 0;
  for (const LocationId location : region.locations) {
    for (const auto& [var, range] : store.at(location).box)
      count += (range.low ? 1 : 0) + (range.high ? 1 : 0);
  }
  return count;
}

}  // namespace

void Scheduler::run(const Schedule& schedule, Task task, int sweeps) {
  std::map<std::vector<const Pass*>, unsigned> unanswered;
  for (const Stage& stage : schedule) unanswered[stage.passes] = Start;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (const Stage& stage : schedule) {
      if ((unanswered[stage.passes] & stage.wakes_on) == 0) continue;
      const std::size_t ends = count_finite_ends(task.store, task.region);
      for (const Pass* pass : stage.passes) run_pass(*pass, task);
      if (count_finite_ends(task.store, task.region) > ends) task.news |= Ranges;
      for (auto& [passes, news] : unanswered) news = passes == stage.passes ? 0 : news | task.news;
      task.news = 0;
    }
  }
}

void Scheduler::run_pass(const Pass& pass, Task& task) {
  const std::optional<std::size_t> row = row_of(pass.name);
  if (!row) return;
  const std::size_t gains = task.store.tally().gains;
  const auto outer = switch_to(row);
  pass.run(task);
  switch_to(outer);
  ++statistics_[*row].runs;
  if (task.store.tally().gains > gains) ++statistics_[*row].gains;
}

void Scheduler::run_under(std::vector<const CandidatePass*> passes, Workspace& workspace,
                          const Region& region, const std::function<void()>& solve) {
  if (passes.empty()) return solve();
  const CandidatePass& pass = *passes.front();
  passes.erase(passes.begin());
  const std::size_t events = workspace.findings.trace.size();
  const auto solve_inside = [&] {
    workspace.findings.trace.resize(events);  // an attempt that was undone is no part of the story
    run_under(passes, workspace, region, solve);
  };
  const std::optional<std::size_t> row = row_of(pass.name);
  if (!row) return solve_inside();
  const auto outer = switch_to(row);
  const std::unique_ptr<Candidate> candidate = pass.guess(workspace, region);
  const bool holds = candidate && establish(workspace.store, *candidate, solve_inside);
  switch_to(outer);
  ++statistics_[*row].runs;
  if (holds) ++statistics_[*row].gains;
  if (!holds) solve_inside();
}

std::optional<std::size_t> Scheduler::row_of(std::string_view name) {
  if (std::ranges::count(skipped_, name) > 0) return std::nullopt;
  const std::size_t row = std::ranges::find(statistics_, name, &PassStatistics::name) - statistics_.begin();
  if (row == statistics_.size()) statistics_.push_back({std::string(name)});
  return row;
}

std::optional<std::size_t> Scheduler::switch_to(std::optional<std::size_t> row) {
  const Budget::Clock::time_point now = Budget::Clock::now();
  if (current_) statistics_[*current_].seconds += std::chrono::duration<double>(now - since_).count();
  since_ = now;
  return std::exchange(current_, row);
}

}  // namespace ellcone::engine
