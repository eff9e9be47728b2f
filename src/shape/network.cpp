// The tropical Kraus iteration of Gaubert and Stott (2017), with inputs: each location's extent becomes an
// upper bound of A P A' / rate^2 + inputs over the arcs into it. At a fixed point every gain is below the
// rate. A sweep takes one small eigenproblem for each arc, so its cost is linear in the automaton.
#include "shape/network.hpp"

#include <algorithm>
#include <cmath>

namespace ellcone::shape {
namespace {

constexpr int most_sweeps = 128;
constexpr double most_sweep_operations = 1e9;
constexpr int shape_digits = 12;

/// The ellipsoid of least volume round two with one centre: in coordinates that make both diagonal, it has
/// the longer of each pair of axes.
std::optional<Matrix> least_volume_bound(const Matrix& first, const Matrix& second) {
  const std::optional<Matrix> lower = padded_cholesky(first);
  if (!lower) return std::nullopt;
  const std::optional<Spectrum> spectrum = spectrum_of(sandwich(inverse_of_lower(*lower), second));
  if (!spectrum) return std::nullopt;
  Vector values = spectrum->values;
  for (double& value : values) value = std::max(value, 1.0);
  return sandwich(*lower, spectrum->with_values(values));
}

class KrausIteration {
 public:
  explicit KrausIteration(const Network& network) : network_(network), into_(network.locations) {
    for (const Arc& arc : network.arcs) into_[arc.to].push_back(&arc);
    std::vector<bool> seen(network.locations);
    for (std::size_t location = 0; location < network.locations; ++location) place(location, seen);
  }

  /// Extents whose gains leave at least a part of this slack.
  std::optional<Extents> run(double slack) {
    const std::size_t size = network_.dimension;
    Extents extents(network_.locations, Matrix(size, size));
    double first_total = 0;
    const double sweeps = std::min<double>(most_sweeps, 16 + 4 / slack);
    for (int sweep = 1; sweep <= sweeps && operations_ < most_sweep_operations; ++sweep) {
      operations_ += 12 * static_cast<double>(network_.arcs.size()) * std::pow(size + 4, 3);
      double total = 0;
      for (const std::size_t location : order_) {
        if (!update(extents, location, 1 - slack)) return std::nullopt;
        total += trace(extents[location]);
      }
      if (sweep <= 2) first_total = total;
      if (!(total < 1e7 * first_total)) return std::nullopt;
      if (sweep % 4 == 0 && worst_gain(network_, extents) < 1 - 0.7 * slack) return extents;
    }
    return std::nullopt;
  }

 private:
  /// Sources come first where cycles allow, so that one sweep goes all the way round a long one.
  void place(std::size_t root, std::vector<bool>& seen) {
    if (seen[root]) return;
    seen[root] = true;
    for (std::vector<std::pair<std::size_t, std::size_t>> path{{root, 0}}; !path.empty();) {
      auto& [location, next] = path.back();
      if (next == into_[location].size()) {
        order_.push_back(location);
        path.pop_back();
      } else if (const std::size_t source = into_[location][next++]->from; !seen[source]) {
        seen[source] = true;
        path.emplace_back(source, 0);
      }
    }
  }

  bool update(Extents& extents, std::size_t location, double rate) const {
    std::vector<Matrix> images;
    for (const Arc* arc : into_[location])
      images.push_back(1 / (rate * rate) * sandwich(arc->matrix, extents[arc->from]) + arc->inputs);
    if (images.empty()) images.push_back(scaled_identity(network_.dimension));
    // The largest go first, since the rest then often fit and add nothing.
    std::ranges::stable_sort(images, std::greater<>(), trace);
    std::optional<Matrix> bound = images.front();
    for (std::size_t k = 1; bound && k < images.size(); ++k) bound = least_volume_bound(*bound, images[k]);
    if (bound) extents[location] = std::move(*bound);
    return bound.has_value();
  }

  const Network& network_;
  std::vector<std::vector<const Arc*>> into_;
  std::vector<std::size_t> order_;
  double operations_ = 0;
};

}  // namespace

double worst_gain(const Network& network, const Extents& extents) {
  std::vector<Matrix> factors;
  std::vector<Matrix> inverses;
  for (const Matrix& extent : extents) {
    std::optional<Matrix> lower = cholesky(extent);
    if (!lower) return HUGE_VAL;
    inverses.push_back(inverse_of_lower(*lower));
    factors.push_back(std::move(*lower));
  }
  double worst = 0;
  for (const Arc& arc : network.arcs)
    worst = std::max(worst, spectral_norm(inverses[arc.to] * arc.matrix * factors[arc.from]));
  return worst;
}

std::optional<Extents> extents_by_iteration(const Network& network) {
  KrausIteration iteration(network);
  std::optional<Extents> best;
  double least = HUGE_VAL;
  for (const double slack : {0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3, 2e-4}) {
    std::optional<Extents> extents = iteration.run(slack);
    if (!extents && best) break;
    if (!extents) continue;
    // The invariant's squared radius is about the extents over the slack.
    double log_size = 0;
    for (const Matrix& extent : *extents) log_size += std::log(trace(extent) / slack);
    if (!(log_size < least)) break;
    least = log_size;
    best = std::move(extents);
  }
  return best;
}

std::optional<SparseMatrix> shape_of_extent(const Matrix& extent) {
  const std::optional<Matrix> lower = cholesky(extent);
  if (!lower) return std::nullopt;
  const Matrix inverse = outer_square(transposed(inverse_of_lower(*lower)));
  if (!std::isfinite(frobenius_norm(inverse))) return std::nullopt;
  SparseMatrix shape(extent.rows());
  for (Index i = 0; i < shape.size(); ++i) {
    for (Index j = 0; j < shape.size(); ++j) {
      const double entry = inverse(std::min(i, j), std::max(i, j));
      if (std::abs(entry) > 1e-14 * std::sqrt(inverse(i, i) * inverse(j, j)))
        shape[i].add(j, round_decimal(Rational(entry), shape_digits, Rounding::Nearest));
    }
  }
  return shape;
}

}  // namespace ellcone::shape
