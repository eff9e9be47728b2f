#include "certify/banded.hpp"

#include <algorithm>
#include <cstring>

namespace ellcone::certify {
namespace {

/// In quads: enough sums at once to hide the latency of an addition, and few enough to stay in registers.
constexpr std::size_t widest_strip = 5;

/// `sums` starts at the strip, and may end within its last quad.
template <std::size_t Quads>
[[gnu::always_inline]] inline void combine_strip(std::span<const double> weights, const Quad* values,
                                                 std::span<double> sums) {
  Lanes totals[Quads] = {};
  for (const double weight : weights) {
#pragma GCC unroll 8
    for (Lanes& total : totals) total += weight * (values++)->lanes;
  }
#pragma GCC unroll 8
  for (std::size_t k = 0; k < Quads; ++k) {
    const Lanes total = totals[k];
    if (lane_count * (k + 1) <= sums.size()) {
      std::memcpy(&sums[lane_count * k], &total, sizeof total);
      continue;
    }
#pragma GCC unroll 4
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      if (lane_count * k + lane < sums.size()) sums[lane_count * k + lane] = total[lane];
    }
  }
}

ELLCONE_WIDE_REGISTERS void combine_strips(std::span<const BandedMatrix::Strip> strips, const Quad* values,
                                           std::span<const double> weights, std::span<double> sums) {
  for (std::size_t k = 0; k < strips.size(); ++k) {
    const std::span<const double> own = weights.subspan(strips[k].first_row, strips[k].rows);
    const std::span<double> part = sums.subspan(k * widest_strip * lane_count);
    const Quad* const first = values + strips[k].offset;
    switch (strips[k].quads) {
      case 1:
        combine_strip<1>(own, first, part);
        break;
      case 2:
        combine_strip<2>(own, first, part);
        break;
      case 3:
        combine_strip<3>(own, first, part);
        break;
      case 4:
        combine_strip<4>(own, first, part);
        break;
      default:
        combine_strip<widest_strip>(own, first, part);
    }
  }
}

}  // namespace

BandedMatrix::BandedMatrix(const std::vector<Row>& rows, std::size_t columns) {
  constexpr std::size_t width = widest_strip * lane_count;
  for (std::size_t first = 0; first < columns; first += width)
    strips_.push_back({std::min(widest_strip, (columns - first + lane_count - 1) / lane_count)});
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const auto& [column, value] : rows[i]) {
      Strip& strip = strips_.at(column / width);
      if (strip.rows == 0) strip.first_row = i;
      strip.rows = i + 1 - strip.first_row;
    }
  }
  std::size_t size = 0;
  for (Strip& strip : strips_) strip.offset = std::exchange(size, size + strip.rows * strip.quads);
  values_.resize(size);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const auto& [column, value] : rows[i]) {
      const Strip& strip = strips_[column / width];
      Quad& quad = values_[strip.offset + (i - strip.first_row) * strip.quads + column % width / lane_count];
      quad.lanes[column % lane_count] = value;
    }
  }
}

void BandedMatrix::combine(std::span<const double> weights, std::span<double> sums) const {
  combine_strips(strips_, values_.data(), weights, sums);
}

}  // namespace ellcone::certify
