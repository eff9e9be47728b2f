// Whitening is the change of coordinates that makes an ellipsoid the unit ball: the inverse of its shape's
// Cholesky factor. A filter's shape can be too thin for doubles, so this is done in long floats, and the
// problem that is left is well enough conditioned for Eigen or CSDP. It only proposes: the callers certify.
#pragma once

#include <optional>
#include <vector>

#include "numeric/sparse.hpp"

namespace ellcone::domain {

/// Lower triangular: row i has i + 1 entries.
using Triangle = std::vector<std::vector<mpf_class>>;

/// The inverse of the L with L L' = matrix. Nothing if the matrix does not seem definite in that many bits.
std::optional<Triangle> inverse_cholesky(const SparseMatrix& matrix, mp_bitcnt_t precision);

/// A lower triangular W with W shape W' within about 1e-16 of the identity, however ill-conditioned the
/// shape. Nothing if the shape does not seem definite.
std::optional<SparseMatrix> whitening(const SparseMatrix& shape);

}  // namespace ellcone::domain
