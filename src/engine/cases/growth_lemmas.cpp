#include "engine/cases/growth_lemmas.hpp"

#include <algorithm>

#include "engine/cases/degrees.hpp"
#include "engine/cases/lemma.hpp"
#include "engine/cases/monomials.hpp"
#include "engine/cases/stretches.hpp"
#include "engine/schedule.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

using refinement::RefinedGraph;

/// The variables whose bounds a lemma must find anew, by the head that it splits.
using Growing = std::map<LocationId, std::set<Var>>;

/// The lemma is added only if the main proof gains by it.
void try_lemma(Workspace& main, const refinement::Recipe& recipe, const std::vector<std::string>& skipped,
               const Growing& growing = {}) {
  if (main.store.budget().exhausted()) return;
  RefinedGraph refined;
  try {
    refined = refinement::refine(main.store.graph(), recipe);
  } catch (const refinement::BadMove&) {
    return;  // it passes a limit
  }
  Findings findings;
  Workspace own(refined.graph, main.store.budget(), findings);
  for (LocationId id = cfg::entry + 1; id < refined.places.size(); ++id) {
    const auto anew = growing.find(refined.places[id].origin);
    if (!own.store.at(id).from.empty())
      inherit(own.store, main.store, refined, id, anew == growing.end() ? std::set<Var>{} : anew->second);
  }
  Scheduler scheduler(skipped, main.findings.passes);
  for (const Region& region : own.regions) {
    if (!own.store.budget().exhausted()) analyse_region(scheduler, own, region);
  }
  conclude_lemma(main, own, recipe, refined);
}

}  // namespace

void prove_growth_lemmas(Workspace& main, std::vector<std::string> skipped_passes) {
  if (std::ranges::count(skipped_passes, growth_lemmas_name) > 0) return;
  // What these can find is inherited, and they would be dear on hundreds of stretches.
  skipped_passes.insert(skipped_passes.end(), {"support", "horizon", "mutual-bounds", "ghosts",
                                               "growing-cones", "assertion-cones", "joint-cones"});
  // A lemma cannot have lemmas.
  skipped_passes.insert(skipped_passes.end(), {"range-cases", "check-cases"});
  // A split renumbers the locations after its own, so the last loop goes first.
  std::map<LocationId, refinement::SplitByCondition, std::greater<>> splits;
  Growing growing;
  for (const Region& region : main.regions) {
    if (std::optional<Stretches> stretches = choose_stretches(main.store, region)) {
      splits.emplace(region.locations.front(), std::move(stretches->split));
      growing.emplace(region.locations.front(), std::move(stretches->variables));
    }
  }
  refinement::Recipe recipe;
  for (const auto& [head, split] : splits) recipe.emplace_back(split);
  // A stretch needs only its lines, and no trial run gets to it.
  std::vector<std::string> skipped_in_stretches = skipped_passes;
  skipped_in_stretches.insert(
      skipped_in_stretches.end(),
      {"bounded-cones", "reference-cones", "guarded-cones", "switched-polytopes", "dead-branches"});
  if (!recipe.empty()) try_lemma(main, recipe, skipped_in_stretches, growing);

  if (main.store.graph().transitions.size() > tuning::most_lifted_transitions) return;
  std::vector<refinement::Monomial> monomials = likely_monomials(main.store, main.regions);
  if (monomials.empty()) return;
  if (auto lift = choose_lift(main.store, std::move(monomials), refinement::unrefined(main.store.graph())))
    try_lemma(main, {std::move(*lift)}, skipped_passes);
}

}  // namespace ellcone::engine
