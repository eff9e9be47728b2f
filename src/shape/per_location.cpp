// Gives each location a copy of the variables, so that an edge becomes a matrix on all the copies. The
// diagonal blocks of a common Lyapunov shape for those matrices are shapes under which every edge contracts.
#include <algorithm>
#include <set>

#include "shape/propose.hpp"

namespace ellcone::shape {
namespace {

/// Edges that share neither a source nor a target do not interact, so one matrix can hold them all. A cycle
/// then becomes a single matrix, which needs only a Lyapunov equation.
struct Matching {
  std::set<std::size_t> sources;
  std::set<std::size_t> targets;
  SparseMatrix matrix;
};

std::vector<Matching> matchings_of(std::size_t dimension, std::size_t locations,
                                   const std::vector<Edge>& edges) {
  std::vector<Matching> matchings;
  for (const Edge& edge : edges) {
    if (std::ranges::all_of(edge.matrix, &SparseVector::empty)) continue;
    auto free = std::ranges::find_if(matchings, [&](const Matching& matching) {
      return !matching.sources.contains(edge.from) && !matching.targets.contains(edge.to);
    });
    if (free == matchings.end())
      free = matchings.insert(free, {.matrix = SparseMatrix(dimension * locations)});
    free->sources.insert(edge.from);
    free->targets.insert(edge.to);
    for (std::size_t i = 0; i < dimension; ++i) {
      for (const Entry& entry : edge.matrix[i]) {
        free->matrix[edge.to * dimension + i].add(static_cast<Index>(edge.from * dimension + entry.index),
                                                  entry.value);
      }
    }
  }
  return matchings;
}

}  // namespace

std::optional<std::vector<SparseMatrix>> propose_per_location(std::size_t dimension, std::size_t locations,
                                                              const std::vector<Edge>& edges) {
  Problem lifted{.dimension = dimension * locations};
  for (Matching& matching : matchings_of(dimension, locations, edges)) {
    lifted.modes.push_back({.matrix = std::move(matching.matrix)});
  }
  // With no inputs to fit, every variable is pushed alike.
  if (!lifted.modes.empty()) lifted.modes.front().generators = identity_matrix(lifted.dimension);
  const Proposal proposal = propose_lyapunov(lifted);
  if (proposal.kind != Proposal::Kind::Contracting) return std::nullopt;
  std::vector<SparseMatrix> shapes(locations, SparseMatrix(dimension));
  for (std::size_t i = 0; i < lifted.dimension; ++i) {
    for (const Entry& entry : proposal.matrix[i]) {
      if (entry.index / dimension != i / dimension) continue;
      shapes[i / dimension][i % dimension].add(static_cast<Index>(entry.index % dimension), entry.value);
    }
  }
  return shapes;
}

}  // namespace ellcone::shape
