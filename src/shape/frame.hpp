// A preconditioner for the search: coordinates z, with x = L z, in which the shape found so far is the unit
// ball. A shape may be far too thin for doubles, while each step towards it is not. So all searching is done
// in doubles inside the frame, and only L and the change of coordinates take more precision when they need
// it.
#pragma once

#include "shape/system.hpp"
#include "shape/wide.hpp"

namespace ellcone::shape {

/// The system in a frame's coordinates.
struct View {
  std::vector<Matrix> matrices;
  Loads loads;
  Matrix axes;  ///< L: the norm of a row is that variable's range over the unit ball.
};

class Frame {
 public:
  /// Starts from the system's scales. The system must outlive the frame.
  explicit Frame(const System& system);

  const View& view();
  /// Makes `lower` times the unit ball the new unit ball. False, with nothing changed, if that would
  /// overflow or pass the limit on work.
  bool refine(const Matrix& lower);

  /// (L L')^-1 with a largest diagonal entry of one, in decimals just long enough that norms move by a
  /// small part of `slack`.
  SparseMatrix rounded_shape(double slack) const;
  /// The loads' centre in the program's coordinates.
  SparseVector rounded_centre(double slack);

 private:
  View compute_view();
  /// About how many digits a computation that passes through L and its inverse loses.
  double lost_digits() const;
  WideMatrix wide_axes(unsigned bits) const;

  const System* system_;
  std::vector<Matrix> matrices_;
  Matrix vectors_;
  Matrix axes_;
  Matrix inverse_;
  std::optional<WideMatrix> wide_axes_;  ///< If present, this is L and `axes_` its rounding.
  std::optional<View> view_;
  double wide_operations_ = 0;
};

/// The logarithm of the geometric mean of the variables' ranges over the least invariant ellipsoid with
/// the shape `factor` times the unit ball, under which the worst gain is `gain`. Infinite for gain >= 1.
double log_size(const View& view, const Matrix& factor, const Matrix& inverse_factor, double gain);

}  // namespace ellcone::shape
