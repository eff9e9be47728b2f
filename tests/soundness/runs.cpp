#include "soundness/runs.hpp"

namespace ellcone::soundness {

void run_sample(const Sample& sample, const syntax::Program& program, unsigned number,
                run::Observer& observer) {
  const run::Settings settings{.steps = number == 0 ? 1200U : 150U,
                               .work = 5'000'000,
                               .intermediates = static_cast<run::Intermediates>(number % 4),
                               .max_precision = 1024};
  const std::uint64_t seed = sample.seed * runs_per_sample + number;
  run::ExtremeChoices extreme(seed);
  run::RandomChoices random(seed);
  run::execute(program, number < 7 ? static_cast<run::Choices&>(extreme) : random, observer, settings);
}

}  // namespace ellcone::soundness
