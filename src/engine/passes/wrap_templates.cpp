// Templates for the differences of sums that have been unwrapped, and so have no bounds of their own. What a
// wrap reads of them, such as the output of a CIC filter or the time since a stamp, is carried back through
// the transitions as a weakest precondition would be. If it depends on only so many past inputs, that comes
// to an end, and the forms on the way bound each other exactly.
#include <algorithm>

#include "engine/cases/lemma.hpp"
#include "engine/linear/templates.hpp"
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

using PlacedForms = std::set<std::pair<LocationId, SparseVector>>;

/// Nothing if the forms do not come to an end.
std::optional<PlacedForms> carried_back(const Store& store, const Region& region, LocationId location,
                                        const SparseVector& root) {
  PlacedForms forms{{location, normalised(store.graph(), root)}};
  for (std::vector pending(forms.begin(), forms.end()); !pending.empty();) {
    const auto [target, form] = std::move(pending.back());
    pending.pop_back();
    for (const TransitionId id : store.at(target).into) {
      const certify::LinearTransition& transition = store.transition(id);
      if (!region.contains(transition.from) || !store.is_live(id)) continue;
      store.budget().spend(2000 * static_cast<double>(form.size()));
      const SparseVector before = normalised(store.graph(), state_part(transition.after({form, 0}).terms));
      if (!before.empty() && forms.emplace(transition.from, before).second)
        pending.emplace_back(transition.from, before);
    }
    if (forms.size() > tuning::most_forms_carried_back + 8 * region.locations.size()) return std::nullopt;
  }
  return forms;
}

/// A loop that adds a bounded amount to the form keeps it within so much for each step of a count.
void propose_rates(Store& store, LocationId location, const SparseVector& form) {
  for (const TransitionId id : store.at(location).from) {
    const certify::LinearTransition& transition = store.transition(id);
    const LinearForm gain = transition.after({form, 0}) - LinearForm{form, 0};
    if (transition.to != location || gain == LinearForm{} || !state_part(gain.terms).empty()) continue;
    for (const auto& [count, update] : transition.updates) {
      if (update.terms != SparseVector::unit(count) || update.constant == 0) continue;
      for (const int sign : {1, -1}) {
        if (const auto most = store.context(id).upper_bound(Rational(sign) * gain))
          propose_both_ways(store, location,
                            Rational(sign) * form - SparseVector::unit(count, most->value / update.constant));
      }
    }
  }
}

void propose_wrap_templates(Task& task) {
  if (task.workspace.parent == nullptr) return;
  Store& store = task.store;
  const refinement::RefinedGraph& refined = task.workspace.parent->plan.refined();
  PlacedForms roots;
  for (const LocationId location : task.region.locations) {
    for (const TransitionId id : store.at(location).from) {
      for (const cfg::Local& local : store.graph().transitions[id].locals) {
        if (local.kind != cfg::Local::Kind::Wrap) continue;
        const SparseVector form = state_part(local.arguments.front().terms);
        if (!refined.keeps(form)) roots.emplace(location, form);
      }
    }
  }
  for (const auto& [location, root] : roots) {
    PlacedForms forms = carried_back(store, task.region, location, root).value_or(PlacedForms{});
    // Guards may bound a difference that nothing else ends, such as the time since a deadline that moves on.
    for (const LocationId each : task.region.locations) {
      if (forms.empty() || root.size() <= 2) propose_both_ways(store, each, root);
    }
    for (const auto& [place, form] : forms) {
      propose_both_ways(store, place, form);
      propose_rates(store, place, form);
    }
  }
}

}  // namespace

const Pass passes::wrap_templates{"wrap-templates", propose_wrap_templates};

}  // namespace ellcone::engine
