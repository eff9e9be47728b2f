// Cuts a failing program down.
#pragma once

#include <functional>

#include "soundness/generator.hpp"

namespace ellcone::soundness {

/// Removes statements, blocks and pairs of braces for as long as `still_fails` holds.
Sample shrink(Sample sample, const std::function<bool(const Sample&)>& still_fails);

}  // namespace ellcone::soundness
