// The runs that a sample is tested with.
#pragma once

#include "run/interpreter.hpp"
#include "soundness/generator.hpp"

namespace ellcone::soundness {

constexpr unsigned runs_per_sample = 9;

/// Run `number` of the sample's runs. Together they have extreme and random inputs, and each way of
/// rounding that the language allows.
void run_sample(const Sample& sample, const syntax::Program& program, unsigned number,
                run::Observer& observer);

}  // namespace ellcone::soundness
