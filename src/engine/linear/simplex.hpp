// The simplex method in doubles, on the dual of a small dense linear programme, since what we want are the
// Farkas multipliers. Its answer only suggests which constraints to combine. The programmes have a handful of
// rows and come by the thousand, so setting up a general solver would cost more than solving them.
#pragma once

#include <cstddef>
#include <limits>
#include <vector>

namespace ellcone::engine {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// Maximise objective.z with low <= z <= high, either of which may be infinite, and rows.z <= limits.
struct LinearProgramme {
  std::vector<double> low;
  std::vector<double> high;
  std::vector<std::vector<double>> rows;
  std::vector<double> limits;
};

struct SimplexResult {
  enum class Kind { Optimal, Infeasible, NoBound };
  Kind kind = Kind::NoBound;
  double value = 0;
  double scale = 0;  ///< The size of the terms that make up `value`.
  /// The rows to combine, with their weights. Between them they cancel the objective on the `cancelled`
  /// variables, and the bounds see to the others. An infeasible programme's objective counts as zero.
  std::vector<std::pair<std::size_t, double>> rows;
  std::vector<std::size_t> cancelled;
  std::size_t pivots = 0;
};

SimplexResult maximise(const LinearProgramme& programme, const std::vector<double>& objective);

}  // namespace ellcone::engine
