// Bounds a norm that a check asks about.
#pragma once

#include "engine/store.hpp"

namespace ellcone::engine {

/// By the chosen cones, then by whatever bounds the variables that are left. With `prefers_rays`, a bounded
/// counter still goes into the radius, where the check may cancel it.
std::optional<proof::NormBound> bound_norm(const Store& store, TransitionId id, std::uint32_t local,
                                           const std::vector<ConeId>& cones, bool prefers_rays);

}  // namespace ellcone::engine
