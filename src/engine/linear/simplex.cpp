#include "engine/linear/simplex.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace ellcone::engine {
namespace {

constexpr double noise = 1e-12;

/// The dual programme: write the objective as the cheapest sum of constraints. It has a line for each
/// variable, and a column for each row, each upper bound and each lower bound, then the objective. A missing
/// bound costs more than any number, so the bounds alone always give a first basis.
class Dual {
 public:
  Dual(const LinearProgramme& programme, const std::vector<double>& objective)
      : lines_(objective.size()),
        rows_(programme.rows.size()),
        columns_(rows_ + 2 * lines_),
        table_(lines_ * (columns_ + 1)),
        cost_(programme.limits),
        missing_(columns_),
        basis_(lines_) {
    cost_.resize(columns_);
    for (std::size_t i = 0; i < lines_; ++i) {
      const std::size_t upper = rows_ + 2 * i;
      set_cost(upper, programme.high[i]);
      set_cost(upper + 1, -programme.low[i]);
      const bool uses_upper = objective[i] > 0 || (objective[i] == 0 && missing_[upper] == 0);
      const double sign = uses_upper ? 1 : -1;
      basis_[i] = uses_upper ? upper : upper + 1;
      for (std::size_t j = 0; j < rows_; ++j) at(i, j) = sign * programme.rows[j][i];
      at(i, upper) = sign;
      at(i, upper + 1) = -sign;
      at(i, columns_) = sign * objective[i];
    }
  }

  SimplexResult solve() {
    SimplexResult result;
    const std::size_t patience = 4 * lines_ + 8;
    for (; result.pivots < 8 * patience; ++result.pivots) {
      const auto column = entering(result.pivots > patience);
      if (!column) return optimum(std::move(result));
      const auto line = leaving(*column);
      if (!line) return ray(*column, std::move(result));
      pivot(*line, *column);
    }
    return optimum(std::move(result));  // any basis gives a bound
  }

 private:
  double& at(std::size_t line, std::size_t column) { return table_[line * (columns_ + 1) + column]; }

  void set_cost(std::size_t column, double cost) {
    (std::isfinite(cost) ? cost_[column] : missing_[column]) = std::isfinite(cost) ? cost : 1;
  }

  /// Each column's cost, less that of the basic columns which make it up; zero where that is within noise.
  void reduce(const std::vector<double>& costs, std::vector<double>& reduced) {
    reduced = costs;
    sizes_.assign(columns_, 0);
    for (std::size_t i = 0; i < lines_; ++i) {
      const double cost = costs[basis_[i]];
      if (cost == 0) continue;
      const double* line = &at(i, 0);
      for (std::size_t j = 0; j < columns_; ++j) {
        reduced[j] -= cost * line[j];
        sizes_[j] += std::abs(cost * line[j]);
      }
    }
    for (std::size_t j = 0; j < columns_; ++j) {
      if (std::abs(reduced[j]) <= 1e-13 * (sizes_[j] + std::abs(costs[j]))) reduced[j] = 0;
    }
  }

  /// The steepest column, or by Bland's rule the first, which cannot cycle.
  std::optional<std::size_t> entering(bool takes_first) {
    std::optional<std::size_t> best;
    std::pair<double, double> steepest{0, 0};
    reduce(missing_, reduced_missing_);
    reduce(cost_, reduced_cost_);
    for (std::size_t j = 0; j < columns_; ++j) {
      const std::pair gain{reduced_missing_[j], reduced_cost_[j]};
      if (!(gain < steepest)) continue;
      if (takes_first) return j;
      best = j;
      steepest = gain;
    }
    return best;
  }

  std::optional<std::size_t> leaving(std::size_t column) {
    std::optional<std::size_t> best;
    std::pair<double, std::size_t> least;
    for (std::size_t i = 0; i < lines_; ++i) {
      if (!(at(i, column) > 0)) continue;
      const std::pair ratio{std::max(at(i, columns_), 0.0) / at(i, column), basis_[i]};
      if (best && !(ratio < least)) continue;
      best = i;
      least = ratio;
    }
    return best;
  }

  void pivot(std::size_t line, std::size_t column) {
    const double divisor = at(line, column);
    for (std::size_t j = 0; j <= columns_; ++j) at(line, j) /= divisor;
    for (std::size_t i = 0; i < lines_; ++i) {
      const double factor = at(i, column);
      if (i == line || factor == 0) continue;
      for (std::size_t j = 0; j <= columns_; ++j) {
        const double change = factor * at(line, j);
        const double entry = at(i, j) - change;
        at(i, j) = std::abs(entry) <= noise * std::abs(change) ? 0 : entry;
      }
    }
    basis_[line] = column;
  }

  /// Reads the combination whose basic weights are `sign` times a column.
  void read(std::size_t column, double sign, SimplexResult& result) {
    std::vector<bool> by_bound(lines_);
    for (std::size_t i = 0; i < lines_; ++i) {
      const double weight = sign * at(i, column);
      if (basis_[i] < rows_) {
        result.rows.emplace_back(basis_[i], weight);
      } else {
        by_bound[(basis_[i] - rows_) / 2] = true;
      }
      if (weight > 0 && missing_[basis_[i]] != 0) result.kind = SimplexResult::Kind::NoBound;
      result.value += weight * cost_[basis_[i]];
      result.scale += std::abs(weight * cost_[basis_[i]]);
    }
    for (std::size_t i = 0; i < lines_; ++i) {
      if (!by_bound[i] && column != rows_ + 2 * i && column != rows_ + 2 * i + 1)
        result.cancelled.push_back(i);
    }
  }

  SimplexResult optimum(SimplexResult result) {
    result.kind = SimplexResult::Kind::Optimal;
    read(columns_, 1, result);
    if (!std::isfinite(result.value)) result.kind = SimplexResult::Kind::NoBound;
    return result;
  }

  SimplexResult ray(std::size_t column, SimplexResult result) {
    result.kind = SimplexResult::Kind::Infeasible;
    read(column, -1, result);
    if (column < rows_) result.rows.emplace_back(column, 1);
    return result;
  }

  std::size_t lines_;
  std::size_t rows_;
  std::size_t columns_;
  std::vector<double> table_;
  std::vector<double> cost_;
  std::vector<double> missing_;  ///< The infinite part of each cost.
  std::vector<std::size_t> basis_;
  std::vector<double> reduced_cost_;
  std::vector<double> reduced_missing_;
  std::vector<double> sizes_;
};

}  // namespace

SimplexResult maximise(const LinearProgramme& programme, const std::vector<double>& objective) {
  return Dual(programme, objective).solve();
}

}  // namespace ellcone::engine
