#include "certify/sums.hpp"

#include <cstring>

namespace ellcone::certify {
namespace {

/// Calls `visit` with each four values and their number among the fours. Zeros fill up the last.
template <class Visit>
[[gnu::always_inline]] inline void for_each_quad(std::span<const double> values, const Visit& visit) {
  const std::size_t whole = values.size() / lane_count;
  Lanes lanes;
  for (std::size_t k = 0; k < whole; ++k) {
    std::memcpy(&lanes, &values[lane_count * k], sizeof lanes);
    visit(lanes, k);
  }
  const std::span<const double> rest = values.subspan(lane_count * whole);
  if (rest.empty()) return;
  lanes = Lanes{rest[0], rest.size() > 1 ? rest[1] : 0, rest.size() > 2 ? rest[2] : 0, 0};
  visit(lanes, whole);
}

[[gnu::always_inline]] inline double total_of(const Lanes& lanes) {
  return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);
}

ELLCONE_WIDE_REGISTERS Pairs::Weighed weigh_quads(std::span<const double> direction, const Quad* quads) {
  const Lanes zero = {};
  Lanes sum = {};
  Lanes magnitude = {};
  Lanes weight = {};
  for_each_quad(
      direction, [&](const Lanes& factor, std::size_t k) __attribute__((always_inline)) {
        const Lanes size = factor < 0 ? -factor : factor;
        sum += factor == 0 ? zero : factor * quads[2 * k].lanes;
        magnitude += factor == 0 ? zero : size * quads[2 * k + 1].lanes;
        weight += size;
      });
  return {total_of(sum), total_of(magnitude), total_of(weight)};
}

ELLCONE_WIDE_REGISTERS Pairs::Reach reach_of_quads(std::span<const double> direction, const Quad* quads) {
  const Lanes zero = {};
  Lanes upper = {};
  Lanes magnitude = {};
  Lanes width = {};
  for_each_quad(
      direction, [&](const Lanes& factor, std::size_t k) __attribute__((always_inline)) {
        const Lanes& low = quads[2 * k].lanes;
        const Lanes& high = quads[2 * k + 1].lanes;
        const Lanes at_low = factor * low;
        const Lanes at_high = factor * high;
        const Lanes term = factor == 0 ? zero : at_low < at_high ? at_high : at_low;
        upper += term;
        magnitude += term < 0 ? -term : term;
        width += factor == 0 ? zero : (factor < 0 ? -factor : factor) * (high - low);
      });
  return {total_of(upper), total_of(magnitude), total_of(width)};
}

ELLCONE_WIDE_REGISTERS double square_quads(std::span<const double> values) {
  Lanes sum = {};
  for_each_quad(
      values, [&](const Lanes& value, std::size_t) __attribute__((always_inline)) { sum += value * value; });
  return total_of(sum);
}

}  // namespace

void Pairs::push_back(double first, double second) {
  if (size_ % lane_count == 0) quads_.resize(quads_.size() + 2);
  quads_[quads_.size() - 2].lanes[size_ % lane_count] = first;
  quads_.back().lanes[size_ % lane_count] = second;
  ++size_;
}

Pairs::Weighed Pairs::weigh(std::span<const double> direction) const {
  return weigh_quads(direction.first(size_), quads_.data());
}

Pairs::Reach Pairs::reach(std::span<const double> direction) const {
  return reach_of_quads(direction.first(size_), quads_.data());
}

double sum_of_squares(std::span<const double> values) {
  return square_quads(values);
}

}  // namespace ellcone::certify
