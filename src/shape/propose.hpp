// Proposes the shapes of cones for the default method. A shape Q is to a cone what a template is to a
// template polyhedron: it is fixed before the fixpoint iteration, which finds only centres and radii. A loop
// x <- A x + input has a bounded invariant of that shape if A shrinks the norm sqrt(x' Q x), that is if Q is
// a quadratic Lyapunov function. The gain of A is the most that it can stretch that norm.
//
// This is the layer's entry. Nothing here is trusted: the engine certifies each gain.
#pragma once

#include <optional>
#include <vector>

#include "numeric/sparse.hpp"

namespace ellcone::shape {

/// One way round a loop: x <- matrix x + offset + sum w_k generators[k], with |w_k| <= 1.
struct Mode {
  SparseMatrix matrix;
  SparseVector offset;
  std::vector<SparseVector> generators;
};

struct Problem {
  std::size_t dimension = 0;
  std::vector<Mode> modes;    ///< A matrix may be zero (a reset). Identity matrices have been left out.
  std::vector<Mode> entries;  ///< The sets that the loop starts from; their matrices are empty.
};

struct Proposal {
  enum class Kind {
    Contracting,  ///< Every mode shrinks the norm.
    Preserving,   ///< No mode stretches it, exactly, and some mode does not shrink it.
    None,
  };
  Kind kind = Kind::None;
  SparseMatrix matrix;  ///< Q, symmetric and definite, in short decimals where its conditioning allows.
  /// The fixed point of the modes' mean, round which the shape was fitted: exact if Preserving, else rounded.
  /// Zero if there is none, or if the shape is a large diagonal one.
  SparseVector centre;
};

/// A common Lyapunov shape, chosen to make the invariant ellipsoid small.
Proposal propose_lyapunov(const Problem& problem);

/// For a loop that only translates: a shape that fits `points`, the moves of its first iterations. It is the
/// identity when the points give no reason for another.
SparseMatrix propose_from_iterates(std::size_t dimension, const std::vector<SparseVector>& points);

/// A square L with L' Q L - I semidefinite and close to zero; exact for a diagonal Q of perfect squares.
std::optional<SparseMatrix> propose_axes(const SparseMatrix& matrix);

/// One of the steps between several locations that each get a shape of their own.
struct Edge {
  std::size_t from = 0;
  std::size_t to = 0;
  SparseMatrix matrix;
  std::vector<SparseVector> generators;  ///< What it adds, as in a Mode.
};

/// For a graph whose cycles contract although some of its edges stretch every common norm: a Q for each
/// location under which every edge has a gain below one. A self-loop with the identity matrix is not among
/// the edges.
std::optional<std::vector<SparseMatrix>> propose_per_location(std::size_t dimension, std::size_t locations,
                                                              const std::vector<Edge>& edges);

}  // namespace ellcone::shape
