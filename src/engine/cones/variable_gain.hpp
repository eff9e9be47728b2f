// Finds a proof::VariableGain: the part of a vector that a rotation, or any matrix of polynomials, makes of a
// cone's variables, and the least gain that the certifier accepts for it.
#pragma once

#include "certify/norm.hpp"
#include "engine/store.hpp"

namespace ellcone::engine {

/// `rows` are those of `vector` in the graph's own locals, and `shape` is its norm. Takes the part out of
/// `vector`, and leaves the cone's number for the caller to set. Nothing if the gain is well above one.
std::optional<proof::VariableGain> take_variable_gain(const Store& store, TransitionId id,
                                                      const std::vector<LinearForm>& rows,
                                                      const SparseMatrix& shape, const proof::ConeClaim& cone,
                                                      certify::FormVector& vector);

bool has_variable_gain(const proof::ConeClaim& cone);

/// A bound on a Norm local whose arguments are a cone's variables after a rotation.
std::optional<proof::NormBound> bound_rotated_norm(const Store& store, TransitionId id, std::uint32_t local,
                                                   ConeId cone);

}  // namespace ellcone::engine
