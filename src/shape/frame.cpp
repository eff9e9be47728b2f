#include "shape/frame.hpp"

#include <algorithm>
#include <cmath>

namespace ellcone::shape {
namespace {

/// Doubles serve while rounding errors are magnified by at most this.
constexpr double most_magnification = 1e7;
constexpr int digits_in_doubles = 13;
constexpr double most_wide_operations = 2e8;

unsigned bits_for(double digits) {
  return 128 + static_cast<unsigned>(4 * digits);
}

/// The largest row sum of |left| |middle| |right|.
double magnification(const Matrix& left, const Matrix& middle, const Matrix& right) {
  const Matrix ones(right.columns(), 1, 1);
  return largest((absolute(left) * (absolute(middle) * (absolute(right) * ones))).entries());
}

bool is_within_range(const Matrix& matrix) {
  return frobenius_norm(matrix) < 1e140;
}

/// Divides by the largest diagonal entry and rounds, dropping what is negligible beside the diagonal.
template <typename Number>
SparseMatrix rounded_symmetric(const Grid<Number>& matrix, int digits) {
  const std::size_t size = matrix.rows();
  std::vector<Number> roots;
  std::size_t top = 0;
  for (std::size_t i = 0; i < size; ++i) {
    roots.emplace_back(sqrt(matrix(i, i)));
    if (roots[i] > roots[top]) top = i;
  }
  const double negligible = std::pow(10.0, -digits);
  std::vector<std::vector<Entry>> rows(size);
  for (Index i = 0; i < size; ++i) {
    for (Index j = 0; j <= i; ++j) {
      const Number correlation = matrix(i, j) / roots[i] / roots[j];
      if (correlation <= negligible && correlation >= -negligible) continue;
      const Number scaled = matrix(i, j) / matrix(top, top);
      const Rational value = round_decimal(Rational(scaled), digits, Rounding::Nearest);
      rows[i].push_back({j, value});
      if (j < i) rows[j].push_back({i, value});
    }
  }
  SparseMatrix result;
  for (std::vector<Entry>& row : rows) result.emplace_back(std::move(row));
  return result;
}

}  // namespace

Frame::Frame(const System& system)
    : system_(&system),
      vectors_(to_dense(system.vectors, system.first_noise + system.dimension)),
      axes_(diagonal_matrix(system.scales)),
      inverse_(inverse_of_lower(axes_)) {
  for (const SparseMatrix& matrix : system.matrices) matrices_.push_back(to_dense(matrix, system.dimension));
}

const View& Frame::view() {
  if (!view_) view_ = compute_view();
  return *view_;
}

View Frame::compute_view() {
  const std::size_t size = system_->dimension;
  View view{.axes = axes_};
  // Errors matter beside one, or beside the result where that is larger.
  bool accurate = !wide_axes_;
  for (std::size_t k = 0; accurate && k < matrices_.size(); ++k) {
    view.matrices.push_back(inverse_ * matrices_[k] * axes_);
    accurate = magnification(inverse_, matrices_[k], axes_) <=
               most_magnification * std::max(1.0, frobenius_norm(view.matrices[k]));
  }
  if (accurate) {
    view.loads = loads_of(*system_, view.matrices, inverse_ * vectors_);
    return view;
  }
  const unsigned bits = bits_for(lost_digits());
  const WideMatrix axes = wide_axes(bits);
  const WideMatrix inverse = inverse_of_lower(axes);
  view.matrices.clear();
  for (const SparseMatrix& matrix : system_->matrices) {
    view.matrices.push_back(to_dense(inverse * (to_wide(matrix, size, bits) * axes)));
  }
  const Matrix vectors = to_dense(inverse * to_wide(system_->vectors, vectors_.columns(), bits));
  view.loads = loads_of(*system_, view.matrices, vectors);
  wide_operations_ +=
      static_cast<double>(size * size * (size * matrices_.size() + vectors.columns()) * bits) / 128;
  return view;
}

bool Frame::refine(const Matrix& lower) {
  if (wide_operations_ > most_wide_operations) return false;
  // The scale of a frame means nothing. Keeping L's norm at one keeps it in range.
  const Matrix step = 1 / frobenius_norm(axes_ * lower) * lower;
  const Matrix step_inverse = inverse_of_lower(step);
  if (!is_within_range(step) || !is_within_range(step_inverse)) return false;
  Matrix axes = axes_ * step;
  Matrix inverse = inverse_of_lower(axes);
  std::optional<WideMatrix> wide;
  if (wide_axes_ || !(magnification(inverse, axes_, step) <= most_magnification)) {
    const double step_digits = std::log10(frobenius_norm(step)) + std::log10(frobenius_norm(step_inverse));
    const unsigned bits = bits_for(lost_digits() + 2 * step_digits);
    wide = wide_axes(bits) * to_wide(step, bits);
    axes = to_dense(*wide);
    inverse = to_dense(inverse_of_lower(*wide));
  }
  if (!is_within_range(axes) || !is_within_range(inverse)) return false;
  axes_ = std::move(axes);
  inverse_ = std::move(inverse);
  wide_axes_ = std::move(wide);
  view_.reset();
  return true;
}

WideMatrix Frame::wide_axes(unsigned bits) const {
  return wide_axes_ ? to_wide(*wide_axes_, bits) : to_wide(axes_, bits);
}

double Frame::lost_digits() const {
  // The sum of Q(i, i) * Q^-1(i, i): a condition number that ignores the variables' units.
  const Vector ranges = row_norms(axes_);
  const Vector weights = row_norms(transposed(inverse_));
  double root = 0;
  for (std::size_t i = 0; i < ranges.size(); ++i) root = std::hypot(root, ranges[i] * weights[i]);
  return 2 * std::log10(root);
}

SparseMatrix Frame::rounded_shape(double slack) const {
  const int digits = static_cast<int>(std::ceil(lost_digits() + std::log10(100 / slack)));
  if (digits <= digits_in_doubles && !wide_axes_) {
    const Matrix scaled = 1 / frobenius_norm(inverse_) * inverse_;
    return rounded_symmetric(outer_square(transposed(scaled)), digits);
  }
  const WideMatrix inverse = inverse_of_lower(wide_axes(bits_for(digits)));
  return rounded_symmetric(transposed(inverse) * inverse, digits);
}

SparseVector Frame::rounded_centre(double slack) {
  const Loads& loads = view().loads;
  if (frobenius_norm(loads.centre) == 0) return {};
  // An error in the centre acts as one more input, so it must be small beside the others.
  const double push = largest(row_norms(transposed(loads.pushes)));
  const double excess = std::clamp(std::log10(frobenius_norm(loads.centre) / push / slack), 0.0, 15.0);
  if (std::isnan(excess)) return {};
  const int digits = static_cast<int>(std::ceil(lost_digits() / 2 + excess)) + 3;
  const unsigned bits = bits_for(digits);
  const WideMatrix centre = wide_axes(bits) * to_wide(loads.centre, bits);
  std::vector<Entry> entries;
  for (Index i = 0; i < centre.rows(); ++i) {
    entries.push_back({i, round_decimal(Rational(centre(i, 0)) * system_->unit, digits, Rounding::Nearest)});
  }
  return SparseVector(std::move(entries));
}

double log_size(const View& view, const Matrix& factor, const Matrix& inverse_factor, double gain) {
  if (!(gain < 1)) return HUGE_VAL;
  const auto reach = [&](const Matrix& columns) {
    return largest(row_norms(transposed(inverse_factor * columns)));
  };
  const double radius = std::max(reach(view.loads.starts), reach(view.loads.pushes) / (1 - gain));
  double sum = 0;
  for (const double range : row_norms(view.axes * factor)) sum += std::log(range);
  return std::log(radius) + sum / static_cast<double>(factor.rows());
}

}  // namespace ellcone::shape
