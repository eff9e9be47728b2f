// The secant method for one bound of a loop, which holds once an iteration takes it no higher. It is
// safeguarded, since a curved map may hold a bound only within a window, and a long leap would pass that.
#pragma once

#include <cmath>
#include <optional>

namespace ellcone::engine {

class Secant {
 public:
  struct Point {
    double bound = 0;
    double excess = 0;  ///< Of the bound's image over the bound.
    double margin = 0;  ///< The aim is an excess this far below zero, since images are not exact.
    double width = 0;   ///< Of the range that the bound is an end of.
  };

  /// No bound below the value at the loop's start can hold.
  void start_at(double bound) { floor_ = bound; }
  /// The next bound after one with a positive excess. Infinite once it has risen too often.
  double rise(const Point& point);
  /// The next bound after one that holds, which is no higher.
  double fall(const Point& point);
  /// Whether the last rise went past the image.
  bool has_leapt() const { return has_leapt_; }

 private:
  /// How much the excess falls for each unit that the bound rises, which is one less the loop's gain.
  std::optional<double> damping_at(const Point& point) const;

  double floor_ = -HUGE_VAL;
  std::optional<Point> last_;
  std::optional<double> last_damping_;
  int rises_ = 0;
  bool has_leapt_ = false;
};

}  // namespace ellcone::engine
