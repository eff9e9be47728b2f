#include "domain/ball.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "certify/definite.hpp"
#include "domain/norm.hpp"

namespace ellcone::domain {
namespace {

constexpr int descent_steps = 1000;
/// The exact products that one descent may take.
constexpr std::size_t descent_budget = 100'000;

struct Farthest {
  const Ball* ball = nullptr;
  Rational reach;
};

Farthest farthest_from(const SparseMatrix& shape, const SparseVector& point, std::span<const Ball> balls) {
  const SparseVector pulled = combine_rows(shape, point);
  const Rational point_square = dot(pulled, point);
  Farthest farthest;
  for (const Ball& ball : balls) {
    // Expanding the square spares a sparse ball the cost of a dense point.
    const Rational square = ball.centre.size() < point.size()
                                ? Rational(certify::squared_norm(shape, ball.centre) -
                                           2 * dot(pulled, ball.centre) + point_square)
                                : certify::squared_norm(shape, ball.centre - point);
    if (farthest.ball != nullptr && root_is_within(square, farthest.reach - ball.radius)) continue;
    farthest = {&ball, ball.radius + sqrt_up(square, root_digits)};
  }
  return farthest;
}

/// The least ball round two.
Ball enclose_pair(const SparseMatrix& shape, const Ball& first, const Ball& second) {
  const SparseVector gap = second.centre - first.centre;
  const Rational square = certify::squared_norm(shape, gap);
  if (root_is_within(square, first.radius - second.radius)) return first;
  if (root_is_within(square, second.radius - first.radius)) return second;
  const Rational distance = sqrt_up(square, root_digits);
  const Rational travel = (distance + second.radius - first.radius) / 2;
  const SparseVector centre = first.centre + Rational(travel / distance) * gap;
  const bool exact = first.radius == second.radius || distance * distance == square;
  const Rational scale = std::min<Rational>(travel, distance - travel);
  return {exact ? shortened(shape, centre, scale) : rounded(shape, centre, scale), first.radius + travel};
}

SparseVector mean_centre(std::span<const Ball> balls) {
  std::map<Index, Rational> sums;
  for (const Ball& ball : balls) {
    for (const auto& [index, value] : ball.centre) sums[index] += value;
  }
  SparseVector mean;
  for (const auto& [index, sum] : sums) mean.add(index, sum / balls.size());
  return mean;
}

/// Steps towards the farthest point with shrinking steps (Badoiu and Clarkson, "Smaller core-sets for balls",
/// 2003). It sees only inner products, taken exactly, so an ill-conditioned shape does it no harm.
class CentreSearch {
 public:
  /// `scale` is about the distance between the centres.
  CentreSearch(const SparseMatrix& shape, std::span<const Ball> balls, const Ball& origin,
               const Rational& scale)
      : shape_(shape), origin_(origin.centre), unit_(scale * scale) {
    for (const Ball& ball : balls) {
      points_.push_back(ball.centre - origin_);
      radii_.push_back(to_double((ball.radius - origin.radius) / scale));
      squares_.push_back(to_double(certify::squared_norm(shape, points_.back()) / unit_));
      entries_ += points_.back().size() + 1;
    }
  }

  SparseVector from_mean(const SparseVector& mean) {
    const SparseVector start = mean - origin_;
    std::vector<double> products = products_with(start);
    double square = to_double(certify::squared_norm(shape_, start) / unit_);
    std::vector<double> weights(points_.size(), 1 / static_cast<double>(points_.size()));
    std::vector<double> best = weights;
    double best_reach = INFINITY;
    for (int step = 0; step < descent_steps && columns_.size() * entries_ <= descent_budget; ++step) {
      const auto [far, distance] = farthest(products, square);
      if (radii_[far] + distance < best_reach) {
        best_reach = radii_[far] + distance;
        best = weights;
      }
      if (!(distance > 0)) break;
      const double share = std::min(1.0, 1 / (distance * (step + 3)));
      if (!columns_.contains(far)) columns_[far] = products_with(points_[far]);
      const std::vector<double>& column = columns_[far];
      square =
          (1 - share) * ((1 - share) * square + 2 * share * products[far]) + share * share * squares_[far];
      for (std::size_t i = 0; i < points_.size(); ++i) {
        products[i] += share * (column[i] - products[i]);
        weights[i] += share * ((i == far ? 1 : 0) - weights[i]);
      }
    }
    SparseVector centre = origin_;
    for (std::size_t i = 0; i < points_.size(); ++i) {
      for (const auto& [index, value] : points_[i]) centre.add(index, Rational(best[i]) * value);
    }
    return centre;
  }

 private:
  std::vector<double> products_with(const SparseVector& vector) const {
    const SparseVector pulled = combine_rows(shape_, vector);
    std::vector<double> products;
    products.reserve(points_.size());
    for (const SparseVector& point : points_) products.push_back(to_double(dot(pulled, point) / unit_));
    return products;
  }

  /// The ball that reaches farthest, and the distance to its centre.
  std::pair<std::size_t, double> farthest(const std::vector<double>& products, double square) const {
    std::pair<std::size_t, double> result{0, -INFINITY};
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const double distance = std::sqrt(std::max(0.0, squares_[i] - 2 * products[i] + square));
      if (radii_[i] + distance > radii_[result.first] + result.second) result = {i, distance};
    }
    return result;
  }

  const SparseMatrix& shape_;
  SparseVector origin_;
  Rational unit_;
  std::vector<SparseVector> points_;
  std::vector<double> radii_;
  std::vector<double> squares_;
  std::map<std::size_t, std::vector<double>> columns_;
  std::size_t entries_ = 0;
};

}  // namespace

Rational reach_from(const SparseMatrix& shape, const SparseVector& point, std::span<const Ball> balls) {
  return farthest_from(shape, point, balls).reach;
}

SparseVector enclosing_centre(const SparseMatrix& shape, std::span<const Ball> balls) {
  if (balls.size() <= 2) return enclose_pair(shape, balls.front(), balls.back()).centre;
  const SparseVector mean = mean_centre(balls);
  const auto [first, mean_reach] = farthest_from(shape, mean, balls);
  const auto [second, first_reach] = farthest_from(shape, first->centre, balls);
  const Rational scale = (first_reach - first->radius) / 2;
  if (scale <= 0) return first->centre;

  // No ball round all is smaller than the least one round two, so a pair that holds the rest is the answer.
  const Ball pair = enclose_pair(shape, *first, *second);
  const Rational slack = scale / 10'000;
  Ball best{pair.centre, reach_from(shape, pair.centre, balls)};
  if (best.radius <= pair.radius + slack) return best.centre;

  const auto consider = [&](const SparseVector& centre) {
    const Rational reach = reach_from(shape, centre, balls);
    if (reach + slack < best.radius) best = {centre, reach};
  };
  consider(shortened(shape, mean, scale));
  consider(rounded(shape, CentreSearch(shape, balls, *first, scale).from_mean(mean), 100 * scale));
  return best.centre;
}

}  // namespace ellcone::domain
