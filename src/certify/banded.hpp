// A matrix of doubles, laid out for multiplying a row vector by it.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "certify/lanes.hpp"

namespace ellcone::certify {

/// Each strip of columns keeps only the run of rows that touch it, so dense, triangular and banded matrices
/// all cost about their entries.
class BandedMatrix {
 public:
  using Row = std::vector<std::pair<std::size_t, double>>;
  BandedMatrix() = default;
  BandedMatrix(const std::vector<Row>& rows, std::size_t columns);

  /// sums = weights' * matrix. Each sum takes its terms in the order of the rows, each rounded on its own.
  void combine(std::span<const double> weights, std::span<double> sums) const;
  std::size_t entries() const { return lane_count * values_.size(); }

  struct Strip {
    std::size_t quads = 0;  ///< Its width.
    std::size_t first_row = 0;
    std::size_t rows = 0;
    std::size_t offset = 0;
  };

 private:
  std::vector<Strip> strips_;
  std::vector<Quad> values_;
};

}  // namespace ellcone::certify
