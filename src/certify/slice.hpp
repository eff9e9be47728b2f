// Transitions and cones restricted to some variables, in doubles, with every rounding error paid for.
#pragma once

#include <cmath>
#include <limits>
#include <span>

#include "certify/banded.hpp"
#include "certify/sums.hpp"
#include "certify/window.hpp"

namespace ellcone::certify {

/// Far above what one product or conversion can lose to underflow.
constexpr double underflow = 0x1p-1000;

/// An upper bound on a + b. Whatever is not finite becomes +infinity.
inline double add_up(double a, double b) {
  const double sum = a + b;
  return std::isfinite(sum) ? sum + (std::abs(sum) * 0x1p-51 + underflow)
                            : std::numeric_limits<double>::infinity();
}

/// One transition, read backwards: it turns a direction after the transition into one before it.
class SlicedTransition {
 public:
  /// `cones` are those at the transition's source, in order. The ranges are read once, here.
  SlicedTransition(const cfg::Graph& graph, const TransitionContext& context,
                   const std::vector<Var>& variables, const std::vector<const proof::ConeClaim*>& cones);

  bool is_idle() const { return is_idle_; }
  const WindowTransition& window() const { return window_; }
  /// Writes `before`, and returns an offset with direction.x' <= before.x + offset on the transition.
  double pull_back(std::span<const double> direction,
                   const std::vector<proof::Multiplier<double>>& multipliers, std::span<double> before);

  struct Support {
    double upper = 0;
    double width = 0;  ///< About how far below `upper` the least value is. Only searches use it.
  };
  /// Bounds direction.x by the transition's ranges and the closing cones.
  Support close(std::span<const double> direction);
  /// Bounds (a - b).x by the transition's ranges.
  double difference(std::span<const double> a, std::span<const double> b) const;
  /// How many numbers one pull_back and one close read.
  std::size_t entries() const { return entries_; }

 private:
  struct Column {
    double low = 0;
    double high = 0;
    double magnitude = 0;
  };
  struct Row {
    BandedMatrix::Row inside;
    BandedMatrix::Row outside;
    double constant = 0;
    double magnitude = 0;  ///< sum |coefficient| * |column| + |constant|
  };
  /// Some of the slice's variables, with their ranges.
  struct Part {
    std::vector<std::size_t> places;
    Pairs ranges;
  };
  struct Ellipsoid {
    Part part;
    Pairs centre;  ///< Each with |centre| + radius * the sum of its row's |axes|.
    BandedMatrix axes;
    double radius = 0;
  };

  void add_column(Var var);
  Row compile(const LinearForm& form);
  const Row& hypothesis_row(proof::Hypothesis name);
  void add_closing_cone(const proof::ConeClaim& cone);
  Part part_at(std::vector<std::size_t> places) const;
  std::span<const double> entries_in(const Part& part, std::span<const double> direction);
  /// These two take the entries of a direction that lie in the part.
  Support close_by_ranges(std::span<const double> direction, const Part& part) const;
  Support close_by_cone(std::span<const double> direction, const Ellipsoid& cone);
  double error(double magnitude, double weight, std::size_t terms) const;

  const TransitionContext* context_;
  WindowTransition window_;
  bool is_idle_;
  std::size_t size_;
  std::size_t entries_ = 0;
  std::map<Var, std::size_t> places_;
  std::vector<Column> columns_;  ///< The slice's variables, then whatever else the rows mention.
  double finite_magnitudes_ = 1;
  // The updates of the slice's variables.
  BandedMatrix inside_;
  std::vector<std::pair<std::size_t, BandedMatrix::Row>> outside_;  ///< Those that have such a part.
  Pairs constants_;                                                 ///< Each with its row's magnitude.
  std::map<proof::Hypothesis, Row> hypotheses_;
  std::vector<Ellipsoid> cones_;
  Part uncovered_;
  std::vector<double> scratch_;
  std::vector<double> image_;
};

}  // namespace ellcone::certify
