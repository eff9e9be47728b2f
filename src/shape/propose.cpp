// Chooses among the ways to find a Lyapunov shape, cheapest first.
#include "shape/propose.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "shape/common.hpp"
#include "shape/diagonal.hpp"
#include "shape/elimination.hpp"
#include "shape/lyapunov.hpp"
#include "shape/preserving.hpp"

namespace ellcone::shape {
namespace {

using ProposalKind = Proposal::Kind;
using Trend = Powers::Trend;

/// From here on, a sparse shape saves more than a fitted one gains.
constexpr std::size_t large_dimension = 32;
constexpr std::size_t most_dense_dimension = 512;
constexpr std::size_t most_dense_entries = 8'000'000;
constexpr double largest_coefficient = 1e60;
/// Within this of one, a spectral radius from doubles may really be one.
constexpr double doubt = 1e-7;
constexpr double least_slack = 1e-12;

Proposal contracting(Frame& frame, double gain) {
  return {ProposalKind::Contracting, frame.rounded_shape(1 - gain), frame.rounded_centre(1 - gain)};
}

bool diverges(const Powers& powers) {
  return powers.trend == Trend::Diverges && powers.estimate() > 1 + doubt;
}

Proposal unstable(const Powers& powers) {
  const double modulus = powers.estimate();
  const int digits = std::max(3, 2 - static_cast<int>(std::floor(std::log10(modulus - 1))));
  return {.reason = fmt::format("the update has an eigenvalue of modulus {:.{}g}", modulus, digits)};
}

bool is_marginal(const Powers& powers, const SparseMatrix& matrix) {
  if (powers.trend != Trend::Decays) return powers.trend != Trend::Transient;
  if (powers.estimate() < 1 - doubt) return false;
  const std::optional<UnitPart> part = unit_part(matrix);
  return part && !part->basis.empty();
}

Proposal propose_for_one(const Problem& problem, const System& system) {
  Frame frame(system);
  Powers powers = whiten(frame);
  if (diverges(powers)) return unstable(powers);
  if (is_marginal(powers, system.matrices[0])) return propose_preserving(problem, system, {0});
  if (system.dimension >= large_dimension && powers.trend == Trend::Decays) {
    const double plain_gain = spectral_norm(to_dense(system.matrices[0], system.dimension));
    if (1 - plain_gain > (1 - powers.estimate()) / 3) {
      return {ProposalKind::Contracting, identity_matrix(system.dimension),
              frame.rounded_centre(1 - plain_gain)};
    }
  }
  const std::optional<double> gain = fit_to_mean(frame, std::move(powers));
  if (gain && *gain < 1 - least_slack) return contracting(frame, *gain);
  return {.reason = "the update is too badly conditioned to find a Lyapunov shape"};
}

Proposal propose_for_several(const Problem& problem, const System& system) {
  Frame frame = starting_frame(system);
  std::vector<std::size_t> marginal;
  for (std::size_t k = 0; k < system.matrices.size(); ++k) {
    const Powers powers(frame.view().matrices[k]);
    if (diverges(powers)) return unstable(powers);
    if (is_marginal(powers, system.matrices[k])) marginal.push_back(k);
  }
  if (marginal.empty()) {
    const double gain = fit_common(frame);
    if (gain < 1 - doubt / 100) return contracting(frame, gain);
  }
  return propose_preserving(problem, system, marginal);
}

/// Without dense matrices, all that is left to try is the identity.
Proposal propose_for_huge(const Problem& problem, const std::vector<SparseMatrix>& matrices) {
  SparseMatrix identity = identity_matrix(problem.dimension);
  if (!all_within_gain(matrices, identity, 1)) {
    return {.reason = fmt::format("{} coupled variables are too many to search for a Lyapunov shape",
                                  problem.dimension)};
  }
  if (all_within_gain(matrices, identity, fraction(999'999'999, 1'000'000'000))) {
    return {ProposalKind::Contracting, std::move(identity)};
  }
  return {ProposalKind::Preserving, std::move(identity), exact_centre(problem)};
}

bool all_entries(const std::vector<SparseMatrix>& matrices, auto predicate) {
  return std::ranges::all_of(matrices, [&](const SparseMatrix& matrix) {
    return std::ranges::all_of(matrix,
                               [&](const SparseVector& row) { return std::ranges::all_of(row, predicate); });
  });
}

}  // namespace

Proposal propose_lyapunov(const Problem& problem) {
  const std::size_t size = problem.dimension;
  if (size == 0) return {ProposalKind::Contracting};
  std::vector<SparseMatrix> matrices = distinct_matrices(problem);
  const Rational limit(largest_coefficient);
  if (!all_entries(matrices, [&](const Entry& entry) { return abs(entry.value) <= limit; })) {
    return {.reason = "the update has a coefficient too large to search for a Lyapunov shape"};
  }
  const bool is_huge = size > most_dense_dimension || size * size * matrices.size() > most_dense_entries;
  if (size >= large_dimension || is_huge) {
    DiagonalShape diagonal = diagonal_shape(matrices);
    if (diagonal.gain < (is_huge ? 1 - doubt : 0.97))
      return {ProposalKind::Contracting, std::move(diagonal.matrix)};
  }
  if (is_huge) return propose_for_huge(problem, matrices);
  const System system(problem, std::move(matrices));
  return system.matrices.size() == 1 ? propose_for_one(problem, system)
                                     : propose_for_several(problem, system);
}

}  // namespace ellcone::shape
