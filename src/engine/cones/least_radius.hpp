// The least radius for a loop that switches between affine maps. The triangle inequality takes each map's
// offset to point the way that its matrix stretches most, which in many variables is far from true. The
// S-procedure is exact for the image of one ellipsoid, and a smaller radius shortens every search that the
// cone closes.
#pragma once

#include "engine/store.hpp"

namespace ellcone::engine {

/// `claim` is its pack's only one in the region, and is about to get the number `id`. It is left alone unless
/// it is level, its loop has no inputs, and its radius falls by a good part.
void lower_radius(const Store& store, proof::ConeClaim& claim, ConeId id);

}  // namespace ellcone::engine
