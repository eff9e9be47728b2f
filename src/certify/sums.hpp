// Sums over a direction, in doubles. A zero in the direction adds nothing, even against an infinity. The
// terms come in no particular order, but in the same one on every machine.
#pragma once

#include <span>
#include <vector>

#include "certify/lanes.hpp"

namespace ellcone::certify {

/// Two numbers for each entry of a direction.
class Pairs {
 public:
  void push_back(double first, double second);

  struct Weighed {
    double sum = 0;        ///< sum factor * first
    double magnitude = 0;  ///< sum |factor| * second
    double weight = 0;     ///< sum |factor|
  };
  Weighed weigh(std::span<const double> direction) const;

  /// For pairs that are the ends of ranges.
  struct Reach {
    double upper = 0;      ///< sum max(factor * first, factor * second)
    double magnitude = 0;  ///< The sum of those terms' absolute values.
    double width = 0;      ///< sum |factor| * (second - first)
  };
  Reach reach(std::span<const double> direction) const;

 private:
  std::size_t size_ = 0;
  std::vector<Quad> quads_;  ///< Four firsts, then their four seconds, and so on.
};

double sum_of_squares(std::span<const double> values);

}  // namespace ellcone::certify
