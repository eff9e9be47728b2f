// A shape F (the ellipsoid F times the unit ball) moves along geodesics, F <- F exp(H) with H symmetric.
// The logarithms of the gains, of the inputs' norms and of the ranges are all convex along them, and
// directions carry over unchanged from one F to the next, so L-BFGS applies as it does in flat space.
#include "shape/descent.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

namespace ellcone::shape {
namespace {

constexpr int most_stages = 14;
constexpr int stage_evaluations = 24;
constexpr double most_operations = 2e10;
constexpr std::size_t most_moves_kept = 8;
constexpr double longest_step = 2;
/// More than one, because a smaller gain also shortens the searches that use the shape.
constexpr double gain_bias = 1.5;

struct Point {
  Matrix factor;
  Matrix inverse;
  double gain = HUGE_VAL;
  double log_size = HUGE_VAL;
  double cost = HUGE_VAL;
  Matrix gradient;
};

/// Replaces squared norms by weights that sum to one, and returns a smooth upper bound on the logarithm of
/// the largest norm. Norms that are within about `softness` of the largest share the weight.
double soften(Vector& squares, double softness) {
  const double top = std::max(largest(squares), 1e-300);
  double sum = 0;
  for (double& square : squares) {
    square = std::pow(std::max(square, 1e-300) / top, 0.5 / softness);
    if (square < 1e-30) square = 0;
    sum += square;
  }
  for (double& square : squares) square /= sum;
  return std::log(top) / 2 + softness * std::log(sum);
}

/// The sum of weight * u u' over the rows, each scaled to a unit vector u.
Matrix weighted_directions(Matrix rows, const Vector& weights) {
  const Vector norms = row_norms(rows);
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    const double factor = norms[i] > 0 ? std::sqrt(weights[i]) / norms[i] : 0;
    for (std::size_t j = 0; j < rows.columns(); ++j) rows(i, j) *= factor;
  }
  return outer_square(transposed(rows));
}

/// Minimises log_size with 1 / (1 - gain) linearised at a guessed slack, which makes it convex.
class GradientDescent {
 public:
  explicit GradientDescent(const View& view)
      : view_(view),
        current_{scaled_identity(view.axes.rows()), scaled_identity(view.axes.rows())},
        best_(current_) {}

  const Point& best() const { return best_; }
  bool has_budget() const { return operations_ < most_operations; }
  /// Whether the last stage was cut short while the size was still falling by several percent.
  bool is_still_falling() const { return is_still_falling_; }

  /// Returns the gain that it ends with.
  double run_stage(double slack) {
    if (slack != slack_) history_.clear();
    slack_ = slack;
    loads_ = side_by_side(view_.loads.pushes, slack * view_.loads.starts);
    evaluate(current_);
    int evaluations = 0;
    double halfway_cost = current_.cost;
    while (std::isfinite(current_.cost) && evaluations < stage_evaluations && has_budget()) {
      const double before = current_.cost;
      if (!search_along(direction(), evaluations)) break;
      if (evaluations <= stage_evaluations / 2) halfway_cost = current_.cost;
      if (before - current_.cost < 1e-4) break;
    }
    is_still_falling_ = halfway_cost - current_.cost > 0.05;
    return current_.gain;
  }

 private:
  struct Move {
    Matrix step;
    Matrix gradient_change;
    double curvature = 0;
  };

  bool add_gain_term(Point& point) const {
    const std::size_t size = point.factor.rows();
    std::vector<Matrix> matrices;
    std::vector<Spectrum> spectra;
    Vector weights;
    for (const Matrix& matrix : view_.matrices) {
      matrices.push_back(point.inverse * matrix * point.factor);
      std::optional<Spectrum> spectrum = spectrum_of(outer_square(transposed(matrices.back())));
      if (!spectrum) return false;
      weights.insert(weights.end(), spectrum->values.begin(), spectrum->values.end());
      spectra.push_back(std::move(*spectrum));
    }
    point.gain = std::sqrt(largest(weights));
    const double importance = gain_bias * (1 - slack_) / slack_;
    point.cost = importance * soften(weights, slack_ / 16);
    point.gradient = Matrix(size, size);
    for (std::size_t k = 0; k < matrices.size(); ++k) {
      // With B = U S V', the gradient is V W V' - U W U'.
      const Vector own(&weights[k * size], &weights[k * size] + size);
      if (own.back() == 0) continue;
      const Matrix left = weighted_directions(transposed(matrices[k] * spectra[k].vectors), own);
      point.gradient = std::move(point.gradient) + importance * (spectra[k].with_values(own) - left);
    }
    return true;
  }

  void add_fit_terms(Point& point) const {
    const Matrix loads = transposed(point.inverse * loads_);
    Vector weights = row_norms(loads);
    for (double& weight : weights) weight *= weight;
    point.cost += soften(weights, 0.1);
    const Matrix axes = view_.axes * point.factor;
    const double share = 1 / static_cast<double>(axes.rows());
    for (const double range : row_norms(axes)) point.cost += share * std::log(range);
    point.gradient = std::move(point.gradient) - weighted_directions(loads, weights) +
                     weighted_directions(axes, Vector(axes.rows(), share));
  }

  void evaluate(Point& point) {
    const auto size = static_cast<double>(point.factor.rows());
    const auto matrices = static_cast<double>(view_.matrices.size());
    operations_ +=
        25 * (matrices + 1) * std::pow(size + 8, 3) + 6 * size * size * static_cast<double>(loads_.columns());
    point.cost = HUGE_VAL;
    if (!add_gain_term(point)) return;
    add_fit_terms(point);
    point.log_size = log_size(view_, point.factor, point.inverse, point.gain);
    if (best_.gain < 1 ? merit(point) < merit(best_) : point.gain < best_.gain) best_ = point;
  }

  static double merit(const Point& point) {
    return point.gain < 1 ? point.log_size - (gain_bias - 1) * std::log1p(-point.gain) : HUGE_VAL;
  }

  /// The two-loop recursion of L-BFGS.
  Matrix direction() const {
    Matrix result = -1 * current_.gradient;
    if (history_.empty()) return slack_ / frobenius_norm(result) * result;
    Vector shares(history_.size());
    for (std::size_t k = history_.size(); k-- > 0;) {
      shares[k] = inner_product(history_[k].step, result) / history_[k].curvature;
      result = std::move(result) - shares[k] * history_[k].gradient_change;
    }
    const Move& last = history_.back();
    result = last.curvature / inner_product(last.gradient_change, last.gradient_change) * std::move(result);
    for (std::size_t k = 0; k < history_.size(); ++k) {
      const double back = inner_product(history_[k].gradient_change, result) / history_[k].curvature;
      result = std::move(result) + (shares[k] - back) * history_[k].step;
    }
    return result;
  }

  bool search_along(const Matrix& direction, int& evaluations) {
    const std::optional<Spectrum> spectrum = spectrum_of(direction);
    if (!spectrum) return false;
    const auto exponential = [&](double length) {
      Vector values = spectrum->values;
      for (double& value : values) value = std::exp(length * value);
      return spectrum->with_values(values);
    };
    const double slope = inner_product(direction, current_.gradient);
    double length =
        std::min(1.0, longest_step / std::max(-spectrum->values.front(), spectrum->values.back()));
    for (; evaluations++ < stage_evaluations; length /= 3) {
      Point next{current_.factor * exponential(length), exponential(-length) * current_.inverse};
      evaluate(next);
      if (!(next.cost <= current_.cost + 1e-4 * length * slope)) continue;
      Move move{length * direction, next.gradient - current_.gradient};
      move.curvature = inner_product(move.step, move.gradient_change);
      if (move.curvature > 0) history_.push_back(std::move(move));
      if (history_.size() > most_moves_kept) history_.pop_front();
      current_ = std::move(next);
      return true;
    }
    return false;
  }

  const View& view_;
  Point current_;
  Point best_;
  Matrix loads_;
  std::deque<Move> history_;
  double slack_ = 0;
  double operations_ = 0;
  bool is_still_falling_ = false;
};

}  // namespace

double worst_gain(const std::vector<Matrix>& matrices) {
  double worst = 0;
  for (const Matrix& matrix : matrices) worst = std::max(worst, spectral_norm(matrix));
  return worst;
}

void descend(Frame& frame) {
  GradientDescent descent(frame.view());
  double previous = worst_gain(frame.view().matrices);
  double slack = previous < 1 ? std::min(0.5, 2 * (1 - previous)) : 0.25;
  for (int stage = 0; stage < most_stages && descent.has_budget(); ++stage) {
    const double gain = descent.run_stage(slack);
    if (descent.is_still_falling()) {
      previous = gain;
      continue;
    }
    if (gain < 1) {
      const double ratio = (1 - gain) / slack;
      if (stage > 0 && ratio > 0.6 && ratio < 1.7) break;
      slack = std::clamp(std::sqrt(slack * (1 - gain)), slack / 4, 0.7);
    } else {
      const bool is_hopeless = stage > 1 && !(gain - 1 < 8 * (previous - gain));
      if (is_hopeless) break;
      slack /= 3;
    }
    previous = gain;
  }
  if (const auto lower = padded_cholesky(outer_square(descent.best().factor))) frame.refine(*lower);
}

}  // namespace ellcone::shape
