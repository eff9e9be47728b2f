// A loop as a switched linear system, reduced to what a shape depends on: its distinct matrices, and the
// vectors that its inputs and its entry add. The matrices decide which shapes give an invariant at all, and
// the vectors decide which of those give a small one.
#pragma once

#include "shape/dense.hpp"
#include "shape/propose.hpp"

namespace ellcone::shape {

/// The matrices that are not zero, each once; or just the zero matrix.
std::vector<SparseMatrix> distinct_matrices(const Problem& problem);

/// Whether every coefficient is small enough that products of a few stay finite.
bool fits_doubles(const std::vector<SparseMatrix>& matrices);

struct System {
  System(const Problem& problem, std::vector<SparseMatrix> distinct);

  std::size_t dimension = 0;
  std::vector<SparseMatrix> matrices;
  /// For each mode, the position of its matrix; past the end for a reset.
  std::vector<std::size_t> matrix_of_mode;
  /// Its columns: the modes' offsets, their generators, the entries' offsets, their generators, and last
  /// a little noise on each variable, which keeps shapes from going flat. All are divided by `unit`.
  SparseMatrix vectors;
  std::size_t first_entry_offset = 0;
  std::size_t first_entry_generator = 0;
  std::size_t first_noise = 0;
  Rational unit;
  /// A power of two for each variable: roughly its size, in units, when the inputs first reach it.
  Vector scales;
};

/// What an invariant must absorb, as columns, measured from `centre`.
struct Loads {
  Matrix centre;  ///< The fixed point of the modes' mean.
  Matrix pushes;  ///< Added at each iteration.
  Matrix starts;
};

/// `matrices` and `vectors` are the system's own, in any coordinates.
Loads loads_of(const System& system, const std::vector<Matrix>& matrices, const Matrix& vectors);

}  // namespace ellcone::shape
