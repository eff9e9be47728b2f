#include "certify/banded.hpp"

#include <algorithm>
#include <array>
#include <cstring>

namespace ellcone::certify {
namespace {

constexpr std::size_t narrow_strip = 4;
constexpr std::size_t wide_strip = 16;

using Lanes [[gnu::vector_size(narrow_strip * sizeof(double))]] = double;

template <std::size_t Width>
[[gnu::always_inline]] inline void combine_strip(std::span<const double> weights, const double* values,
                                                 std::span<double> sums) {
  Lanes totals[Width / narrow_strip] = {};
  for (const double weight : weights) {
#pragma GCC unroll 4
    for (Lanes& total : totals) {
      Lanes entries;
      std::memcpy(&entries, values, sizeof entries);
      total += weight * entries;
      values += narrow_strip;
    }
  }
  std::array<double, Width> result;
#pragma GCC unroll 4
  for (std::size_t k = 0; k < Width / narrow_strip; ++k)
    std::memcpy(&result[k * narrow_strip], &totals[k], sizeof(Lanes));
  for (std::size_t k = 0; k < std::min(Width, sums.size()); ++k) sums[k] = result[k];
}

/// Wide registers change the speed and not the result.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
__attribute__((target_clones("avx2", "default")))
#endif
void combine_wide_strip(std::span<const double> weights, const double* values, std::span<double> sums) {
  combine_strip<wide_strip>(weights, values, sums);
}

}  // namespace

BandedMatrix::BandedMatrix(const std::vector<Row>& rows, std::size_t columns)
    : width_(columns <= narrow_strip ? narrow_strip : wide_strip), strips_((columns + width_ - 1) / width_) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const auto& [column, value] : rows[i]) {
      Strip& strip = strips_.at(column / width_);
      if (strip.rows == 0) strip.first_row = i;
      strip.rows = i + 1 - strip.first_row;
    }
  }
  for (Strip& strip : strips_) {
    strip.offset = values_.size();
    values_.resize(values_.size() + strip.rows * width_);
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const auto& [column, value] : rows[i]) {
      const Strip& strip = strips_[column / width_];
      values_[strip.offset + (i - strip.first_row) * width_ + column % width_] = value;
    }
  }
}

void BandedMatrix::combine(std::span<const double> weights, std::span<double> sums) const {
  for (std::size_t k = 0; k < strips_.size(); ++k) {
    const std::span<const double> own = weights.subspan(strips_[k].first_row, strips_[k].rows);
    const double* values = values_.data() + strips_[k].offset;
    if (width_ == narrow_strip) {
      combine_strip<narrow_strip>(own, values, sums);
    } else {
      combine_wide_strip(own, values, sums.subspan(k * width_));
    }
  }
}

}  // namespace ellcone::certify
