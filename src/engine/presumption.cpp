#include "engine/presumption.hpp"

#include <algorithm>

#include "engine/checks.hpp"

namespace ellcone::engine {
namespace {

constexpr int most_attempts = 2;
constexpr std::size_t most_presumed = 64;

std::vector<TransitionId> untaken_transitions(const Store& store, Terms& terms, const Region& region) {
  std::vector<TransitionId> transitions;
  const auto is_coupled = [](const Pack& pack) { return pack.variables.size() > 1; };
  if (region.inside.size() < 2 || !has_guards(store, region.inside)) return transitions;
  // Linear constraints follow guards exactly through lone variables, unless widening jumps over a test for
  // equality.
  const auto tests_equality = [&](TransitionId id) {
    const std::vector<cfg::Guard>& guards = store.transition(id).guards;
    return std::ranges::any_of(guards, [&](const cfg::Guard& guard) {
      return std::ranges::count(guards, -guard.form, &cfg::Guard::form) > 0;
    });
  };
  if (std::ranges::none_of(packs_of(store, region), is_coupled) &&
      std::ranges::none_of(region.inside, tests_equality))
    return transitions;
  std::ranges::copy_if(region.inside, std::back_inserter(transitions), [&](TransitionId id) {
    return !store.transition(id).guards.empty() && !terms.trials().taken[id];
  });
  if (transitions.size() == region.inside.size() || transitions.size() > most_presumed) transitions.clear();
  return transitions;
}

}  // namespace

void settle_presuming(Store& store, Refiner& refiner, Terms& terms, const Region& region,
                      const std::function<void()>& solve) {
  const Store::Mark mark = store.mark();
  std::vector<TransitionId> presumed = untaken_transitions(store, terms, region);
  for (int attempt = 0; attempt < most_attempts && !presumed.empty(); ++attempt) {
    store.presume_dead({presumed.begin(), presumed.end()});
    terms.settle(region, solve);
    const std::size_t survivors = std::erase_if(presumed, [&](TransitionId id) {
      if (!store.reaches(store.transition(id).from)) return false;
      terms.enclose(id);
      refute_transition(store, refiner, id);
      return !store.proof().transitions[id].refutation;
    });
    store.presume_dead({});
    if (survivors == 0) return;
    restart(store, region, mark);
  }
  terms.settle(region, solve);
}

}  // namespace ellcone::engine
