#include "engine/presumption.hpp"

#include <algorithm>

#include "engine/checks.hpp"

namespace ellcone::engine {
namespace {

constexpr int most_attempts = 2;
constexpr std::size_t most_presumed = 64;

std::vector<StepId> untaken_steps(const Knowledge& knowledge, Terms& terms, const Region& region) {
  std::vector<StepId> steps;
  const auto is_coupled = [](const Pack& pack) { return pack.variables.size() > 1; };
  if (region.inside.size() < 2 || !has_guards(knowledge, region.inside)) return steps;
  // Linear facts follow guards exactly through lone variables, unless widening jumps over a test for
  // equality.
  const auto tests_equality = [&](StepId id) {
    const std::vector<cfg::Guard>& guards = knowledge.step(id).guards;
    return std::ranges::any_of(guards, [&](const cfg::Guard& guard) {
      return std::ranges::count(guards, -guard.form, &cfg::Guard::form) > 0;
    });
  };
  if (std::ranges::none_of(packs_of(knowledge, region), is_coupled) &&
      std::ranges::none_of(region.inside, tests_equality))
    return steps;
  std::ranges::copy_if(region.inside, std::back_inserter(steps), [&](StepId id) {
    return !knowledge.step(id).guards.empty() && !terms.trials().taken[id];
  });
  if (steps.size() == region.inside.size() || steps.size() > most_presumed) steps.clear();
  return steps;
}

}  // namespace

void settle_presuming(Knowledge& knowledge, Refiner& refiner, Terms& terms, const Region& region,
                      const std::function<void()>& solve) {
  const Knowledge::Mark mark = knowledge.mark();
  std::vector<StepId> presumed = untaken_steps(knowledge, terms, region);
  for (int attempt = 0; attempt < most_attempts && !presumed.empty(); ++attempt) {
    knowledge.presume_dead({presumed.begin(), presumed.end()});
    terms.settle(region, solve);
    const std::size_t survivors = std::erase_if(presumed, [&](StepId id) {
      if (!knowledge.reaches(knowledge.step(id).from)) return false;
      terms.enclose(id);
      refute_step(knowledge, refiner, id);
      return !knowledge.proof().steps[id].refutation;
    });
    knowledge.presume_dead({});
    if (survivors == 0) return;
    restart(knowledge, region, mark);
  }
  terms.settle(region, solve);
}

}  // namespace ellcone::engine
