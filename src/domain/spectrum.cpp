#include "domain/spectrum.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "certify/definite_blocks.hpp"

namespace ellcone::domain {
namespace {

/// An eigenvalue, and the component of some vector along its eigenvector.
struct Component {
  double eigenvalue = 0;
  double weight = 0;
};

/// The spectrum of matrix / unit.
std::optional<std::vector<Component>> spectrum(const SparseMatrix& matrix, const Rational& unit,
                                               const SparseVector& vector) {
  std::vector<Component> components;
  for (const std::vector<Index>& block : certify::connected_blocks(matrix)) {
    const auto size = static_cast<Eigen::Index>(block.size());
    Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(size, size);
    for (Eigen::Index row = 0; row < size; ++row) {
      for (const auto& [column, value] : certify::restricted(matrix[block[row]], block)) {
        if (column <= row) dense(row, column) = to_double(value / unit, Rounding::Down);
      }
    }
    const SparseVector part = certify::restricted(vector, block);
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
        dense, part.empty() ? Eigen::EigenvaluesOnly : Eigen::ComputeEigenvectors);
    if (solver.info() != Eigen::Success) return std::nullopt;
    for (Eigen::Index k = 0; k < size; ++k) {
      Component& component = components.emplace_back(Component{solver.eigenvalues()(k), 0});
      for (const auto& [row, value] : part)
        component.weight += to_double(value) * solver.eigenvectors()(row, k);
      if (!std::isfinite(component.eigenvalue) || !std::isfinite(component.weight)) return std::nullopt;
    }
  }
  return components;
}

double top_of(const std::vector<Component>& components) {
  double top = 0;
  for (const Component& component : components) top = std::max(top, component.eigenvalue);
  return top;
}

/// sum weight^2 / (multiplier - eigenvalue)^order
double secular_sum(const std::vector<Component>& components, double multiplier, int order) {
  double sum = 0;
  for (const auto& [eigenvalue, weight] : components) {
    if (weight != 0) sum += weight * weight / std::pow(multiplier - eigenvalue, order);
  }
  return sum;
}

}  // namespace

std::optional<Rational> largest_eigenvalue(const SparseMatrix& matrix) {
  Rational unit;
  for (Index row = 0; row < matrix.size(); ++row) unit = std::max(unit, matrix[row][row]);
  if (unit == 0) return unit;
  unit = round_decimal(unit, 1, Rounding::Up);
  const auto components = spectrum(matrix, unit, {});
  if (!components) return std::nullopt;
  return Rational(unit * Rational(top_of(*components)));
}

std::optional<Rational> ball_multiplier(const SparseMatrix& matrix, const SparseVector& linear,
                                        const Rational& limit) {
  const auto components = spectrum(matrix, 1, linear);
  if (!components) return std::nullopt;
  // The bound is convex in the multiplier, so bisect on the sign of its derivative.
  double low = top_of(*components);
  double high = 1;
  if (low >= high) return std::nullopt;
  for (int step = 0; step < 200; ++step) {
    const double middle = (low + high) / 2;
    if (middle <= low) break;
    (secular_sum(*components, middle, 2) > 1 ? low : high) = middle;
  }
  const double slack = to_double(limit) - high - secular_sum(*components, high, 1);
  if (!(slack > 0)) return std::nullopt;
  // The derivative is below one, so this keeps half of the slack and moves clear of the top eigenvalue.
  return Rational(high + slack / 2);
}

}  // namespace ellcone::domain
