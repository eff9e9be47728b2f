// Steps and cones restricted to some variables, in doubles, with every rounding error paid for.
#pragma once

#include <span>

#include "certify/banded.hpp"
#include "certify/window.hpp"

namespace ellcone::certify {

/// An upper bound on a + b. Whatever is not finite becomes +infinity.
double add_up(double a, double b);

/// One step, read backwards: it turns a direction after the step into one before it.
class SlicedStep {
 public:
  /// `cones` are those at the step's source, in order. The ranges are read once, here.
  SlicedStep(const cfg::Graph& graph, const StepContext& context, const std::vector<Var>& variables,
             const std::vector<const proof::Cone*>& cones);

  bool is_idle() const { return is_idle_; }
  const WindowStep& window() const { return window_; }
  /// Writes `before`, and returns an offset with direction.x' <= before.x + offset on the step.
  double pull_back(std::span<const double> direction,
                   const std::vector<proof::Multiplier<double>>& multipliers, std::span<double> before);

  struct Support {
    double upper = 0;
    double width = 0;  ///< About how far below `upper` the least value is. Only searches use it.
  };
  /// Bounds direction.x by the step's ranges and the closing cones.
  Support close(std::span<const double> direction);
  /// Bounds (a - b).x by the step's ranges.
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
  struct Ellipsoid {
    std::vector<std::size_t> places;
    std::vector<double> centre;
    BandedMatrix axes;
    std::vector<double> magnitudes;  ///< |centre| + radius * the sum of the row's |axes|
    double radius = 0;
  };

  void add_column(Var var);
  Row compile(const LinearForm& form);
  const Row& hypothesis_row(proof::Hypothesis name);
  void add_closing_cone(const proof::Cone& cone);
  Support close_by_ranges(std::span<const double> direction, const std::vector<std::size_t>& places) const;
  Support close_by_cone(std::span<const double> direction, const Ellipsoid& cone);
  double error(double magnitude, double weight, std::size_t terms) const;

  const StepContext* context_;
  WindowStep window_;
  bool is_idle_;
  std::size_t size_;
  std::size_t entries_ = 0;
  std::map<Var, std::size_t> places_;
  std::vector<Column> columns_;  ///< The slice's variables, then whatever else the rows mention.
  double finite_magnitudes_ = 1;
  std::vector<Row> rows_;
  BandedMatrix matrix_;  ///< The rows' inside parts.
  std::map<proof::Hypothesis, Row> hypotheses_;
  std::vector<Ellipsoid> cones_;
  std::vector<std::size_t> uncovered_;
  std::vector<double> scratch_;
  std::vector<double> image_;
};

}  // namespace ellcone::certify
