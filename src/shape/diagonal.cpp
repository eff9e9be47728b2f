// Schur's test: if |A| u <= a u and |A|' v <= b v for positive u and v, then A has a gain of at most
// sqrt(a b) under the shape diag(v / u).
#include "shape/diagonal.hpp"

#include <algorithm>
#include <cmath>

#include "shape/dense.hpp"

namespace ellcone::shape {
namespace {

constexpr int sweeps = 300;

struct Link {
  Index row = 0;
  Index column = 0;
  double size = 0;
};
using Links = std::vector<Link>;

Links links_of(const SparseMatrix& matrix) {
  Links links;
  for (Index i = 0; i < matrix.size(); ++i) {
    for (const Entry& entry : matrix[i]) links.push_back({i, entry.index, std::abs(to_double(entry.value))});
  }
  return links;
}

/// The largest of |A| weights over the matrices, entry by entry.
Vector worst_image(const std::vector<Links>& matrices, const Vector& weights) {
  Vector worst(weights.size());
  for (const Links& links : matrices) {
    Vector image(weights.size());
    for (const Link& link : links) {
      worst[link.row] = std::max(worst[link.row], image[link.row] += link.size * weights[link.column]);
    }
  }
  return worst;
}

double stretch(const std::vector<Links>& matrices, const Vector& weights) {
  Vector ratios = worst_image(matrices, weights);
  std::ranges::transform(ratios, weights, ratios.begin(), std::divides<>());
  return largest(ratios);
}

/// Approaches the solution of u = 1 + |A| u, which |A| shrinks if anything does.
Vector shrinking_weights(const std::vector<Links>& matrices, Vector weights) {
  for (int sweep = 0; sweep < sweeps && largest(weights) < 1e100; ++sweep) {
    weights = worst_image(matrices, weights);
    for (double& weight : weights) weight = std::min(weight + 1, 1e100);
  }
  return weights;
}

}  // namespace

DiagonalShape diagonal_shape(const std::vector<SparseMatrix>& matrices) {
  const std::size_t size = matrices.front().size();
  std::vector<Links> forward(matrices.size());
  std::ranges::transform(matrices, forward.begin(), links_of);
  std::vector<Links> backward = forward;
  for (Links& links : backward) {
    for (Link& link : links) std::swap(link.row, link.column);
  }
  const Vector ones(size, 1);
  DiagonalShape shape{identity_matrix(size), std::sqrt(stretch(forward, ones) * stretch(backward, ones))};
  const Vector u = shrinking_weights(forward, ones);
  const Vector v = shrinking_weights(backward, ones);
  const double gain = std::sqrt(stretch(forward, u) * stretch(backward, v));
  if (!(gain < 1 && 1 - gain > 2 * (1 - shape.gain))) return shape;
  const int digits = static_cast<int>(std::ceil(std::log10(100 / (1 - gain))));
  for (Index i = 0; i < size; ++i) {
    shape.matrix[i] = SparseVector::unit(i, round_decimal(v[i] / u[i], digits, Rounding::Nearest));
  }
  shape.gain = gain + 0.1 * (1 - gain);
  return shape;
}

}  // namespace ellcone::shape
