#include "shape/lyapunov.hpp"

#include <cmath>

namespace ellcone::shape {
namespace {

constexpr int most_squarings = 44;
/// Squaring magnifies errors by the square of this.
constexpr double most_growth = 1e4;
/// So small that the powers are still negligible when scaled to a gain near the spectral radius.
constexpr double decayed = 1e-60;
constexpr int most_whitenings = 60;
constexpr int most_fits = 12;
/// Above this dimension the first gain that works is kept.
constexpr std::size_t most_to_compare_gains = 64;

Matrix square_of(const Matrix& matrix) {
  Matrix square = matrix * matrix;
  // Subnormal numbers would slow the next product a hundredfold.
  for (double& entry : square.entries()) entry = std::abs(entry) < 1e-150 ? 0 : entry;
  return square;
}

/// The sum of (B/gain)^k weight (B/gain)'^k, under which B has at most that gain. If the terms grow too
/// large the sum is cut short, and is then only a step in the right direction.
Matrix gramian(const Powers& powers, double gain, Matrix weight) {
  double factor = 1 / gain;
  for (const Matrix& square : powers.squares) {
    const Matrix scaled = factor * square;
    const double norm = frobenius_norm(scaled);
    if (norm < 1e-10 || std::isnan(norm)) break;
    weight = sandwich(scaled, weight) + weight;
    if (norm > most_growth) break;
    factor *= factor;
  }
  return weight;
}

struct Candidate {
  Matrix lower;
  double gain = 0;
  double log_size = 0;
};

std::optional<Candidate> candidate_for(const View& view, const Powers& powers, double radius, double gain) {
  // An input is felt 1 / (1 - gain) times over. An entry set is felt once, yet the sum repeats it.
  const double start_weight = (1 - gain) * (1 - gain) * (1 - radius / gain);
  Matrix weight = outer_square(view.loads.pushes) + start_weight * outer_square(view.loads.starts);
  weight = 1 / trace(weight) * weight + scaled_identity(weight.rows(), 1e-10);
  std::optional<Matrix> lower = padded_cholesky(gramian(powers, gain, std::move(weight)));
  if (!lower) return std::nullopt;
  const Matrix inverse = inverse_of_lower(*lower);
  const double measured = spectral_norm(inverse * powers.squares.front() * *lower);
  const double size = log_size(view, *lower, inverse, measured);
  return Candidate{std::move(*lower), measured, size};
}

/// A simple pole does best with two thirds of the slack; repeated poles and delays need to give more away.
std::optional<Candidate> best_candidate(const View& view, const Powers& powers) {
  const double radius = powers.estimate();
  std::optional<Candidate> best;
  for (const double share : {0.67, 0.4, 0.2, 0.1, 0.04, 0.01}) {
    const bool works = best && best->gain < 1;
    if (works && view.axes.rows() > most_to_compare_gains) break;
    std::optional<Candidate> next = candidate_for(view, powers, radius, 1 - share * (1 - radius));
    if (works && !(next && next->log_size < best->log_size)) break;
    if (next) best = std::move(next);
  }
  return best;
}

/// Whether a step is mild enough that neither padding nor rounding has shaped it.
bool is_mild(const Matrix& lower) {
  return largest(row_norms(lower)) * largest(row_norms(inverse_of_lower(lower))) < 3e4;
}

}  // namespace

Powers::Powers(Matrix matrix) {
  squares.push_back(std::move(matrix));
  for (int count = 0; count < most_squarings && trend == Trend::Persists; ++count) {
    const Matrix& last = squares.back();
    const double norm = frobenius_norm(last);
    if (std::abs(trace(last)) > 2 * static_cast<double>(last.rows()) + 1e-6 * norm) {
      trend = Trend::Diverges;
    } else if (!(norm <= most_growth)) {
      trend = Trend::Transient;
    } else if (norm < decayed) {
      trend = Trend::Decays;
    } else {
      squares.push_back(square_of(last));
    }
  }
}

double Powers::estimate() const {
  // The k-th root of the k-th power's norm. A modulus above one is shown to the user, so it gets a larger k.
  Matrix last = squares.back();
  double iterations = std::ldexp(1.0, static_cast<int>(squares.size()) - 1);
  double log_radius = 0;
  for (int count = 0; trend == Trend::Diverges && count < 20; ++count, iterations *= 2) {
    const double norm = frobenius_norm(last);
    log_radius += std::log(norm) / iterations;
    last = square_of(1 / norm * last);
  }
  return std::exp(log_radius + std::log(frobenius_norm(last)) / iterations);
}

Powers whiten(Frame& frame) {
  for (int round = 0;; ++round) {
    Powers powers(mean(frame.view().matrices));
    if (powers.trend != Powers::Trend::Transient || round == most_whitenings) return powers;
    const auto lower = padded_cholesky(gramian(powers, 1, scaled_identity(frame.view().axes.rows())));
    if (!lower || !frame.refine(*lower)) return powers;
  }
}

std::optional<double> fit_to_mean(Frame& frame, Powers powers) {
  for (int round = 1; round <= most_fits && powers.trend == Powers::Trend::Decays; ++round) {
    const std::optional<Candidate> best = best_candidate(frame.view(), powers);
    if (!best || !frame.refine(best->lower)) break;
    if (best->gain < 1 && is_mild(best->lower)) return best->gain;
    powers = whiten(frame);
  }
  const double gain = spectral_norm(powers.squares.front());
  return gain < 1 ? std::optional(gain) : std::nullopt;
}

}  // namespace ellcone::shape
