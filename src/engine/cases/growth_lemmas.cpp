#include "engine/cases/growth_lemmas.hpp"

#include <algorithm>

#include "engine/cases/degrees.hpp"
#include "engine/cases/monomials.hpp"
#include "engine/cases/stretches.hpp"
#include "engine/schedule.hpp"

namespace ellcone::engine {
namespace {

using refinement::RefinedGraph;

void inherit_constraints(const Store& main, const RefinedGraph& refined, Store& own) {
  for (LocationId id = cfg::entry + 1; id < refined.places.size(); ++id) {
    if (own.at(id).from.empty()) continue;
    for (const auto& [form, parent] : main.at(refined.places[id].origin).constraints) {
      if (main.in_force(parent) && !form.empty() && refined.keeps(form))
        own.improve(own.declare(id, form), main.constraint(parent).bound, proof::Inherited{parent});
    }
  }
}

/// The greatest of the form's bounds in the cells, if the lemma has proved each by its own rules.
Limit bound_in_cells(const Store& own, const std::vector<LocationId>& cells, const SparseVector& form) {
  Limit greatest;
  for (const LocationId cell : cells) {
    const auto found = own.at(cell).constraints.find(form);
    if (found == own.at(cell).constraints.end() || !own.in_force(found->second)) return std::nullopt;
    const proof::Constraint& constraint = own.constraint(found->second);
    if (std::holds_alternative<proof::Inherited>(constraint.reason)) return std::nullopt;
    if (!greatest || constraint.bound > *greatest) greatest = constraint.bound;
  }
  return greatest;
}

bool is_entered(const Store& store, LocationId location) {
  return std::ranges::any_of(store.at(location).into, [&](TransitionId id) { return store.is_live(id); });
}

void export_results(const Store& own, const RefinedGraph& refined, proof::LemmaId lemma, Store& main) {
  for (LocationId origin = cfg::entry + 1; origin < main.graph().locations.size(); ++origin) {
    std::vector<LocationId> cells = refined.cells_of(origin);
    if (cells.empty() || !is_entered(main, origin)) continue;
    std::erase_if(cells, [&](LocationId cell) { return !is_entered(own, cell); });
    if (cells.empty() && main.graph().locations[origin].kind == cfg::Location::Kind::Failed)
      main.improve(main.declare(origin, {}), -1, proof::ByCases{lemma});
    for (const auto& [form, id] : main.at(origin).constraints) {
      if (form.size() != 1 || !refined.keeps(form)) continue;
      if (const Limit bound = bound_in_cells(own, cells, form))
        main.improve(id, *bound, proof::ByCases{lemma});
    }
  }
}

/// The lemma is added only if the main proof gains by it.
void try_lemma(Workspace& main, const refinement::Recipe& recipe, const std::vector<std::string>& skipped) {
  if (main.store.budget().exhausted()) return;
  RefinedGraph refined;
  try {
    refined = refinement::refine(main.store.graph(), recipe);
  } catch (const refinement::BadMove&) {
    return;  // it passes a limit
  }
  Findings findings;
  Workspace own(refined.graph, main.store.budget(), findings);
  inherit_constraints(main.store, refined, own.store);
  Scheduler scheduler(skipped, main.findings.passes);
  for (const Region& region : own.regions) {
    if (!own.store.budget().exhausted()) analyse_region(scheduler, own, region);
  }
  const std::size_t gains = main.store.tally().gains;
  export_results(own.store, refined, static_cast<proof::LemmaId>(main.store.proof().lemmas.size()),
                 main.store);
  if (main.store.tally().gains > gains) main.store.add_lemma({recipe, own.store.release()});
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
  for (const Region& region : main.regions) {
    if (auto split = choose_stretches(main.store, region)) splits.emplace(region.locations.front(), *split);
  }
  refinement::Recipe stretches;
  for (const auto& [head, split] : splits) stretches.emplace_back(split);
  if (!stretches.empty()) try_lemma(main, stretches, skipped_passes);

  std::vector<refinement::Monomial> monomials = likely_monomials(main.store, main.regions);
  if (monomials.empty()) return;
  if (auto lift = choose_lift(main.store, std::move(monomials), refinement::unrefined(main.store.graph())))
    try_lemma(main, {std::move(*lift)}, skipped_passes);
}

}  // namespace ellcone::engine
