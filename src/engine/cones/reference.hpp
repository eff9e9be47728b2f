// Reads saturations and dead bands as bounded inputs to one linear loop.
#pragma once

#include "certify/norm.hpp"
#include "engine/cones/flow.hpp"

namespace ellcone::engine {

/// Where a guarded transition's matrix differs from `reference` only by forms that its guards bound, the
/// bands that take those forms out of it. None otherwise. `claim` is the pack's at both ends of the
/// transition.
std::vector<proof::Band> bands_to_reference(const Store& store, TransitionId id,
                                            const proof::ConeClaim& claim, const SparseMatrix& reference);

/// A band for a form whose range has been proved.
proof::Band band_of(const SparseVector& along, const LinearForm& form, ProvedRange proved);

}  // namespace ellcone::engine
