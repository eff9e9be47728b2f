#include "engine/cones/least_radius.hpp"

#include <algorithm>
#include <cmath>

#include "certify/norm.hpp"
#include "engine/cones/claims.hpp"
#include "engine/tuning.hpp"
#include "shape/dense.hpp"

namespace ellcone::engine {
namespace {

/// Up to this condition number of the shape's factor, the margin outweighs the rounding of doubles.
constexpr double worst_condition = 1e4;
constexpr double radius_margin = 1e-3;
constexpr int weights_tried = 64;

struct Slack {
  double weight = 0;
  double squared_radius = HUGE_VAL;
};

/// For z -> matrix z + offset in the Euclidean norm. With the singular values s and the offset's coordinates
/// y along them, a weight t between s^2 and 1 shows the squared radius sum y^2 / (1 - s^2 / t) / (1 - t).
Slack best_slack(const shape::Matrix& matrix, const shape::Matrix& offset) {
  Slack best;
  const std::optional<shape::Spectrum> spectrum = spectrum_of(outer_square(matrix));
  if (!spectrum || !(spectrum->values.back() < 1 - radius_margin)) return best;
  const shape::Matrix along = transposed(spectrum->vectors) * offset;
  for (int k = 1; k < weights_tried; ++k) {
    const double weight = std::lerp(spectrum->values.back(), 1.0, static_cast<double>(k) / weights_tried);
    double sum = 0;
    for (std::size_t i = 0; i < along.rows(); ++i)
      sum += std::pow(along(i, 0), 2) / (1 - spectrum->values[i] / weight) / (1 - weight);
    if (sum < best.squared_radius) best = {weight, sum};
  }
  return best;
}

}  // namespace

void lower_radius(const Store& store, proof::ConeClaim& claim, ConeId id) {
  const std::size_t size = claim.variables.size();
  const auto is_inside = [&](const auto& entry) {
    return store.transition(entry.first).from == claim.location;
  };
  if (size < tuning::narrowest_exact_radius || size > tuning::widest_exact_radius ||
      !axes_of(claim).empty() || std::ranges::count_if(claim.transitions, is_inside) < 2)
    return;
  const std::optional<shape::Matrix> lower = cholesky(shape::to_dense(claim.shape->matrix, size));
  if (!lower) return;
  const shape::Matrix whiten = transposed(*lower);
  const shape::Matrix restore = transposed(inverse_of_lower(*lower));
  if (!(frobenius_norm(whiten) * frobenius_norm(restore) < worst_condition)) return;

  double squared_radius = 0;
  std::map<TransitionId, double> weights;
  for (const auto& [transition, proof] : claim.transitions) {
    certify::FormVector vector(claim, store.transition(transition));
    if (store.transition(transition).from != claim.location) {
      const auto spread = vector.squared_spread(claim.shape->matrix, store.context(transition));
      if (!spread || !proof.bands.empty() || !proof.cones.empty()) return;
      squared_radius = std::max(squared_radius, to_double(*spread));
      continue;
    }
    const std::optional<SparseMatrix> matrix = vector.take(claim);
    if (!vector.columns().empty()) return;
    if (!matrix) continue;  // it changes nothing, since the cone is level
    const Slack slack = best_slack(whiten * shape::to_dense(*matrix, size) * restore,
                                   whiten * transposed(shape::to_dense({vector.constants()}, size)));
    squared_radius = std::max(squared_radius, slack.squared_radius);
    weights[transition] = slack.weight;
  }
  const double radius = (1 + radius_margin) * std::sqrt(squared_radius);
  if (!(radius < 0.9 * to_double(claim.radius.constant))) return;
  claim.radius.constant = round_decimal(Rational(radius), 5, Rounding::Up);
  for (const auto& [transition, weight] : weights) {
    const Rational rounded = round_decimal(Rational(weight), 9, Rounding::Up);
    claim.transitions[transition] = {.quadratic = proof::QuadraticProof{{{id, rounded}}}};
  }
}

}  // namespace ellcone::engine
