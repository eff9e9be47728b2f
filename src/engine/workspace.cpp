#include "engine/workspace.hpp"

#include "engine/cases/lemma.hpp"

namespace ellcone::engine {

const witness::Trials& Workspace::trials(const Region& region) {
  if (!model_)
    model_ =
        parent != nullptr ? witness::Model(parent->plan.graph_for_runs()) : witness::Model(store.graph());
  // A lemma may have many copies of a loop, and a run from the entry passes through only one.
  const std::optional<LocationId> through =
      parent != nullptr ? std::optional(region.locations.front()) : std::nullopt;
  if (!trials_ || through != trials_through_) trials_ = witness::run_trials(*model_, through);
  trials_through_ = through;
  return *trials_;
}

}  // namespace ellcone::engine
