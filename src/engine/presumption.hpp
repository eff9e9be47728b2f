// Settles a loop on the presumption that the branches which no trial run takes are never taken.
#pragma once

#include "engine/terms.hpp"

namespace ellcone::engine {

/// A safety clamp that never acts would otherwise add a mode, often an unstable one. The presumption stands
/// only if the constraints found under it refute those branches; otherwise the loop is settled without it.
void settle_presuming(Store& store, Refiner& refiner, Terms& terms, const Region& region,
                      const std::function<void()>& solve);

}  // namespace ellcone::engine
