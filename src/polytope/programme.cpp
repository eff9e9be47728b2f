#include "polytope/programme.hpp"

#include <algorithm>
#include <cmath>

namespace ellcone::polytope {
namespace {

using Row = std::array<double, most_columns>;

constexpr double least_violation = 1e-9;
constexpr double least_pivot = 1e-9;
/// A contradiction must outlast the padding that makes bounds exact.
constexpr double least_contradiction = 1e-5;

class Programme {
 public:
  Programme(const Transfer& transfer, const Polytope& source, std::span<const double> direction, Basis& basis)
      : transfer_(transfer),
        source_(source),
        basis_(basis),
        size_(transfer.columns),
        state_(transfer.from ? direction.size() : 0),
        own_(static_cast<std::uint32_t>(transfer.limits.size())) {
    for (std::size_t i = 0; i < direction.size(); ++i) {
      constant_ += direction[i] * transfer.offset[i];
      for (std::size_t j = 0; j < size_; ++j) objective_[j] += direction[i] * transfer.matrix[i][j];
    }
    for (const Vector& generator : transfer.generators) {
      double along = 0;
      for (std::size_t i = 0; i < direction.size(); ++i) along += direction[i] * generator[i];
      constant_ += std::abs(along);
    }
  }

  std::optional<Basis> solve(double& work) {
    if (basis_.size == 0 || !invert()) {
      start_from_box();
      invert();
    }
    for (std::size_t i = 0; i < size_; ++i)
      basis_.weights[i] = std::max(dot(objective_.data(), inverse_[i].data()), 0.0);
    std::optional<Basis> contradiction;
    for (std::size_t pivots = 0; pivots < 20 + 8 * size_; ++pivots) {
      const std::optional<std::uint32_t> entering = most_violated(work);
      if (!entering || !pivot(*entering, contradiction)) break;
    }
    settle(basis_, objective_, constant_);
    return contradiction;
  }

 private:
  double dot(const double* a, const double* b) const {
    double sum = 0;
    for (std::size_t j = 0; j < size_; ++j) sum += a[j] * b[j];
    return sum;
  }

  Row row(std::uint32_t id) const {
    Row result{};
    if (id < own_) {
      std::copy_n(transfer_.rows.data() + id * size_, size_, result.begin());
    } else {
      std::copy_n(source_.normals.data() + (id - own_) * state_, state_, result.begin());
    }
    return result;
  }
  double limit(std::uint32_t id) const {
    return id < own_ ? transfer_.limits[id] : source_.bounds[id - own_];
  }

  void start_from_box() {
    basis_.size = static_cast<std::uint32_t>(size_);
    basis_.first_facet = own_;
    for (std::size_t j = 0; j < size_; ++j) {
      const std::size_t upper = j < state_ ? own_ + 2 * j : 2 * (j - state_);
      basis_.rows[j] = static_cast<std::uint32_t>(upper + (objective_[j] < 0 ? 1 : 0));
    }
  }

  /// Makes inverse_[i] the move that changes basic row i by one, and keeps the other basic rows.
  void exchange(std::size_t place, const Row& shares) {
    const double factor = 1 / shares[place];
    for (std::size_t j = 0; j < size_; ++j) inverse_[place][j] *= factor;
    for (std::size_t i = 0; i < size_; ++i) {
      if (i == place || shares[i] == 0) continue;
      for (std::size_t j = 0; j < size_; ++j) inverse_[i][j] -= shares[i] * inverse_[place][j];
    }
  }

  /// The row as a combination of the basic ones.
  Row shares_of(std::uint32_t id) const {
    const Row entries = row(id);
    Row shares{};
    for (std::size_t i = 0; i < size_; ++i) shares[i] = dot(entries.data(), inverse_[i].data());
    return shares;
  }

  /// Gauss-Jordan elimination: the basic rows replace those of the identity, one by one.
  bool invert() {
    for (std::size_t i = 0; i < size_; ++i) {
      inverse_[i] = {};
      inverse_[i][i] = 1;
    }
    for (std::size_t i = 0; i < size_; ++i) {
      Row shares = shares_of(basis_.rows[i]);
      std::size_t best = i;
      for (std::size_t k = i + 1; k < size_; ++k)
        best = std::abs(shares[k]) > std::abs(shares[best]) ? k : best;
      if (!(std::abs(shares[best]) > least_pivot)) return false;
      std::swap(shares[i], shares[best]);
      std::swap(inverse_[i], inverse_[best]);
      exchange(i, shares);
    }
    return true;
  }

  /// At the vertex where the basic rows meet.
  std::optional<std::uint32_t> most_violated(double& work) {
    Row& vertex = basis_.vertex = {};
    for (std::size_t i = 0; i < size_; ++i) {
      const double side = limit(basis_.rows[i]);
      for (std::size_t j = 0; j < size_; ++j) vertex[j] += side * inverse_[i][j];
    }
    std::optional<std::uint32_t> worst;
    double most = least_violation * transfer_.magnitude;
    const auto look_at = [&](const Vector& rows, const Vector& limits, std::size_t width, std::uint32_t id,
                             std::uint32_t first) {
      const double* entries = rows.data() + id * width;
      double excess = -limits[id];
      for (std::size_t j = 0; j < width; ++j) excess += entries[j] * vertex[j];
      if (excess <= most) return;
      most = excess;
      worst = first + id;
    };
    for (std::uint32_t id = 0; id < own_; ++id) look_at(transfer_.rows, transfer_.limits, size_, id, 0);
    work += 100 + static_cast<double>((own_ + source_.recent.size() + 4 * size_) * (size_ + 1));
    if (!transfer_.from) return worst;
    for (const std::uint32_t id : source_.recent) look_at(source_.normals, source_.bounds, state_, id, own_);
    if (worst) return worst;
    for (std::uint32_t id = 0; id < source_.bounds.size(); ++id)
      look_at(source_.normals, source_.bounds, state_, id, own_);
    work += static_cast<double>(source_.bounds.size() * (size_ + 1));
    if (worst) source_.recent.at(source_.entries++ % source_.recent.size()) = *worst - own_;
    return worst;
  }

  /// False if no basic row can make way, since the rows have no point in common.
  bool pivot(std::uint32_t entering, std::optional<Basis>& contradiction) {
    const Row shares = shares_of(entering);
    std::optional<std::size_t> leaving;
    double step = 0;
    for (std::size_t i = 0; i < size_; ++i) {
      if (!(shares[i] > least_pivot)) continue;
      const double ratio = basis_.weights[i] / shares[i];
      if (leaving && (ratio > step || (ratio == step && shares[i] <= shares[*leaving]))) continue;
      leaving = i;
      step = ratio;
    }
    if (!leaving) {
      contradiction = contradiction_by(entering, shares);
      return false;
    }
    for (std::size_t i = 0; i < size_; ++i)
      basis_.weights[i] = std::max(basis_.weights[i] - step * shares[i], 0.0);
    basis_.weights[*leaving] = step;
    basis_.rows[*leaving] = entering;
    exchange(*leaving, shares);
    return true;
  }

  std::optional<Basis> contradiction_by(std::uint32_t entering, const Row& shares) const {
    Basis ray = basis_;
    double total = 1;
    for (std::size_t i = 0; i < size_; ++i) total += ray.weights[i] = std::max(-shares[i], 0.0);
    ray.rows[ray.size] = entering;
    ray.weights[ray.size++] = 1;
    settle(ray, {}, 0);
    if (!(ray.value(source_.bounds) < -least_contradiction * total * transfer_.magnitude))
      return std::nullopt;
    return ray;
  }

  /// Whatever the weights leave of the objective is paid for, so that a poor basis is still a true one.
  void settle(Basis& basis, Row rest, double constant) const {
    for (std::size_t i = 0; i < basis.size; ++i) {
      if (basis.weights[i] < 1e-13) basis.weights[i] = 0;
      const Row entries = row(basis.rows[i]);
      for (std::size_t j = 0; j < size_; ++j) rest[j] -= basis.weights[i] * entries[j];
      if (basis.rows[i] < own_) constant += basis.weights[i] * limit(basis.rows[i]);
    }
    for (std::size_t j = 0; j < size_; ++j) {
      if (std::abs(rest[j]) > 1e-12) constant += std::abs(rest[j]) * transfer_.magnitude;
    }
    basis.constant = constant;
  }

  const Transfer& transfer_;
  const Polytope& source_;
  Basis& basis_;
  std::size_t size_;
  std::size_t state_;
  std::uint32_t own_;
  Row objective_{};
  double constant_ = 0;
  std::array<Row, most_columns> inverse_;
};

}  // namespace

std::optional<Basis> maximise(const Transfer& transfer, const Polytope& source,
                              std::span<const double> direction, Basis& basis, double& work) {
  const Basis before = basis;
  std::optional<Basis> contradiction = Programme(transfer, source, direction, basis).solve(work);
  // Nearly parallel facets can force a fresh start, and a bound may rest on the old multipliers.
  if (before.size > 0 && !(basis.value(source.bounds) <= before.value(source.bounds) + 1e-12)) basis = before;
  return contradiction;
}

}  // namespace ellcone::polytope
