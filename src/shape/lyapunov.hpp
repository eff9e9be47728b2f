// The shape for one matrix B, from the discrete Lyapunov equation P = B P B' + W, where W stands for the
// inputs. Its solution, the Gramian, is the sum of B^k W B'^k, and Smith's iteration adds that up by repeated
// squaring. So a plain linear filter needs no semidefinite program.
#pragma once

#include "shape/frame.hpp"

namespace ellcone::shape {

/// B, B^2, B^4, ... for as long as doubles can follow them.
struct Powers {
  enum class Trend {
    Decays,
    Diverges,   ///< A trace shows an eigenvalue outside the unit circle.
    Persists,   ///< Neither, after some 10^13 iterations.
    Transient,  ///< They grew too large to tell: the frame does not fit the matrix.
  };
  explicit Powers(Matrix matrix);
  /// Of the spectral radius.
  double estimate() const;

  std::vector<Matrix> squares;
  Trend trend = Trend::Persists;
};

/// Refines the frame until the powers of its matrices' mean show their trend, or work runs out.
Powers whiten(Frame& frame);

/// Refines the frame so that the matrices' mean, whose powers decay, has a gain between its spectral radius
/// and one, with a small invariant. Returns that gain.
std::optional<double> fit_to_mean(Frame& frame, Powers powers);

}  // namespace ellcone::shape
