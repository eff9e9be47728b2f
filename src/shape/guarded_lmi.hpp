// The linear matrix inequality of one mode of guarded.hpp. It is written in coordinates in which the present
// ellipsoids are unit balls round the origin, so that its numbers are all of about one size.
#pragma once

#include "shape/guarded.hpp"
#include "shape/lmi.hpp"

namespace ellcone::shape {

class ModeInequality {
 public:
  /// The mode is about the centre, and each extent is factor * factor'.
  ModeInequality(const GuardedMode& mode, const std::vector<Matrix>& factors);

  /// Requires that the mode take the source's ellipsoid into the target's at this squared radius. Products of
  /// `source` with a multiplier are linearised about the identity and the last multipliers that were read.
  void require(sdp::Problem& problem, const sdp::Block& source, const sdp::Block& target,
               const sdp::Affine& level);
  /// In the mode's own coordinates.
  Multipliers read(const sdp::Solution& solution);
  std::size_t size() const { return map_.columns(); }

 private:
  void add_guards(sdp::Problem& problem, const sdp::Block& source, sdp::Block& block);

  std::size_t states_ = 0;
  Matrix source_inverse_;
  Matrix map_;
  Matrix guards_;
  Vector guard_lengths_;
  sdp::Affine source_weight_;
  std::vector<sdp::Affine> input_weights_;
  Grid<sdp::Affine> pair_weights_;
  Grid<sdp::Affine> sectors_;
  double last_source_weight_ = 0;
  Vector last_sector_constants_;
};

/// factor * I
sdp::Block multiple_of_identity(std::size_t size, const sdp::Affine& factor);

}  // namespace ellcone::shape
