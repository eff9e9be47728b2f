// Chooses among the ways to find a Lyapunov shape, cheapest first.
#include "shape/propose.hpp"

#include "shape/common.hpp"
#include "shape/diagonal.hpp"
#include "shape/preserving.hpp"
#include "shape/stability.hpp"

namespace ellcone::shape {
namespace {

using ProposalKind = Proposal::Kind;
using Trend = Powers::Trend;

/// From here on, a sparse shape saves more than a fitted one gains.
constexpr std::size_t large_dimension = 32;
constexpr std::size_t most_dense_dimension = 512;
constexpr std::size_t most_dense_entries = 8'000'000;
constexpr double least_slack = 1e-12;

Proposal contracting(Frame& frame, double gain) {
  return {ProposalKind::Contracting, frame.rounded_shape(1 - gain), frame.rounded_centre(1 - gain)};
}

Proposal propose_for_one(const Problem& problem, const System& system) {
  Frame frame(system);
  Powers powers = whiten(frame);
  if (diverges(powers)) return {};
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
  return {};
}

Proposal propose_for_several(const Problem& problem, const System& system) {
  Frame frame = starting_frame(system);
  std::vector<std::size_t> marginal;
  for (std::size_t k = 0; k < system.matrices.size(); ++k) {
    const Powers powers(frame.view().matrices[k]);
    if (diverges(powers)) return {};
    if (is_marginal(powers, system.matrices[k])) marginal.push_back(k);
  }
  if (marginal.empty()) {
    const double gain = fit_common(frame);
    if (gain < 1 - radius_doubt / 100) return contracting(frame, gain);
  }
  return propose_preserving(problem, system, marginal);
}

/// Without dense matrices, all that is left to try is the identity.
Proposal propose_for_huge(const Problem& problem, const std::vector<SparseMatrix>& matrices) {
  SparseMatrix identity = identity_matrix(problem.dimension);
  if (!all_within_gain(matrices, identity, 1)) return {};
  if (all_within_gain(matrices, identity, fraction(999'999'999, 1'000'000'000))) {
    return {ProposalKind::Contracting, std::move(identity)};
  }
  return {ProposalKind::Preserving, std::move(identity), exact_centre(problem)};
}

}  // namespace

Proposal propose_lyapunov(const Problem& problem) {
  const std::size_t size = problem.dimension;
  if (size == 0) return {ProposalKind::Contracting};
  std::vector<SparseMatrix> matrices = distinct_matrices(problem);
  if (!fits_doubles(matrices)) return {};
  const bool is_huge = size > most_dense_dimension || size * size * matrices.size() > most_dense_entries;
  if (size >= large_dimension || is_huge) {
    DiagonalShape diagonal = diagonal_shape(matrices);
    if (diagonal.gain < (is_huge ? 1 - radius_doubt : 0.97))
      return {ProposalKind::Contracting, std::move(diagonal.matrix)};
  }
  if (is_huge) return propose_for_huge(problem, matrices);
  const System system(problem, std::move(matrices));
  return system.matrices.size() == 1 ? propose_for_one(problem, system)
                                     : propose_for_several(problem, system);
}

}  // namespace ellcone::shape
