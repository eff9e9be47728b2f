#include "engine/support/dataflow.hpp"

#include <algorithm>
#include <utility>

namespace ellcone::engine {

Dataflow::Dataflow(const Store& store, const std::vector<Region>& regions)
    : store_(store), regions_(regions), region_numbers_(store.graph().locations.size()) {
  for (std::size_t number = 0; number < regions.size(); ++number) {
    for (const LocationId location : regions[number].locations) region_numbers_[location] = number;
  }
}

/// Only the region under analysis changes, so of those that have been read, only the last can be out of date.
void Dataflow::read_up_to(LocationId location) {
  const std::size_t linearisations = store_.tally().linearisations;
  if (std::exchange(linearisations_seen_, linearisations) != linearisations && regions_read_ > 0)
    read(regions_[regions_read_ - 1]);
  while (regions_read_ <= region_numbers_[location]) read(regions_[regions_read_++]);
}

void Dataflow::read(const Region& region) {
  for (const TransitionId id : region.transitions()) {
    const certify::LinearTransition& transition = store_.transition(id);
    for (const auto& [var, form] : transition.updates) {
      if (store_.is_delay_element(var)) continue;
      std::size_t sources = 0;
      for (const auto& [source, coefficient] : form.terms) {
        if (cfg::is_local(source)) continue;
        reads_[var].insert(source);
        if (++sources > 1 || coefficient != 1) scaled_.insert(var);
      }
    }
  }
  for (const Pack& pack : packs_of(store_, region)) {
    if (pack.accumulates) accumulated_.insert(pack.variables.front());
  }
}

bool Dataflow::is_scaled(LocationId location, Var var) {
  read_up_to(location);
  return scaled_.contains(var);
}

Dataflow::Reach Dataflow::reach_of(LocationId location, const SparseVector& form) {
  read_up_to(location);
  std::set<Var> seen;
  std::vector<Var> pending;
  for (const Entry& term : form) pending.push_back(term.index);
  while (!pending.empty()) {
    const Var var = pending.back();
    pending.pop_back();
    if (!seen.insert(var).second) continue;
    if (const auto found = reads_.find(var); found != reads_.end()) {
      std::ranges::copy_if(found->second, std::back_inserter(pending),
                           [&](Var next) { return !seen.contains(next); });
    }
  }
  store_.budget().spend(200 * static_cast<double>(seen.size()));
  return {{seen.begin(), seen.end()},
          std::ranges::any_of(seen, [&](Var var) { return scaled_.contains(var); }),
          std::ranges::any_of(seen, [&](Var var) { return accumulated_.contains(var); })};
}

}  // namespace ellcone::engine
