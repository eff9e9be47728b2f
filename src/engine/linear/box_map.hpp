// What a loop does to a box, in doubles: each end after an iteration is at most the greatest of some affine
// functions of the ends before it, with weights that are not negative. Such a map is monotone and convex, so
// it grows in the direction of its Perron vector, which the power method finds. Nothing here is a result.
#pragma once

#include <optional>
#include <vector>

namespace ellcone::engine {

class BoxMap {
 public:
  using Ends = std::vector<double>;
  /// What one transition makes of one end.
  struct Row {
    std::size_t end = 0;
    std::vector<double> weights;
    double constant = 0;
    bool operator==(const Row&) const = default;
  };
  /// After k iterations the box is within start + slopes * k.
  struct Lines {
    Ends start;
    Ends slopes;
  };

  explicit BoxMap(std::size_t ends) : size_(ends) {}
  void add(Row row);

  /// The factor by which a vast box grows in each iteration, or 1 if it does not.
  double gain() const;
  /// Lines that hold `first` and that every one of `length` iterations keeps, with some room to spare. There
  /// are some if the gain's excess over one, times the length, is below one.
  std::optional<Lines> lines(const Ends& first, double length) const;

 private:
  /// Half an iteration, which has no period, and in which no end falls.
  Ends half_step(const Ends& box, bool with_constants) const;
  Ends growth_direction(const Ends& first) const;
  std::optional<Ends> least_start(Ends start, const Ends& slopes, double length) const;

  std::size_t size_;
  std::vector<Row> rows_;
};

}  // namespace ellcone::engine
