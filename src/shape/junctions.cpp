// A location with one arc into it needs no unknowns: its best extent is the image of its source's. So the
// paths between the other locations, the junctions, are multiplied out. A schedule or a count of lost packets
// leaves one junction, which needs only a common shape. CSDP finds the extents of several together.
#include <algorithm>
#include <cmath>

#include "sdp/problem.hpp"
#include "shape/lmi.hpp"
#include "shape/network.hpp"
#include "shape/propose.hpp"

namespace ellcone::shape {
namespace {

constexpr std::size_t most_unknowns = 450;
constexpr std::size_t most_solver_arcs = 200;
constexpr int most_joint_solves = 4;

struct Reduction {
  Network network;                     ///< Of the junctions.
  std::vector<std::size_t> junctions;  ///< Their numbers in the whole.
  std::vector<const Arc*> paths;       ///< The arcs into the other locations, each after its source's.
};

Reduction reduced(const Network& network) {
  std::vector<std::vector<const Arc*>> leaving(network.locations);
  std::vector<std::size_t> entering(network.locations);
  for (const Arc& arc : network.arcs) {
    leaving[arc.from].push_back(&arc);
    ++entering[arc.to];
  }
  Reduction result{{network.dimension}};
  std::vector<std::optional<std::size_t>> numbers(network.locations);
  std::vector<bool> seen(network.locations);
  const auto add_junction = [&](std::size_t location) {
    numbers[location] = result.network.locations++;
    result.junctions.push_back(location);
    seen[location] = true;
  };
  const auto follow = [&](std::size_t number) {
    const std::size_t size = network.dimension;
    std::vector<Arc> open{{number, result.junctions[number], scaled_identity(size), Matrix(size, size)}};
    while (!open.empty()) {
      const Arc path = std::move(open.back());
      open.pop_back();
      for (const Arc* arc : leaving[path.to]) {
        const std::optional<std::size_t> end = numbers[arc->to];
        if (!end) result.paths.push_back(arc);
        seen[arc->to] = true;
        (end ? result.network.arcs : open)
            .push_back({number, end.value_or(arc->to), arc->matrix * path.matrix,
                        sandwich(arc->matrix, path.inputs) + arc->inputs});
      }
    }
  };
  for (std::size_t location = 0; location < network.locations; ++location) {
    if (entering[location] != 1) add_junction(location);
  }
  for (std::size_t number = 0; number < result.junctions.size(); ++number) follow(number);
  for (std::size_t location = 0; location < network.locations; ++location) {
    if (seen[location]) continue;
    add_junction(location);  // a plain cycle is cut anywhere
    follow(result.junctions.size() - 1);
  }
  return result;
}

SparseMatrix to_rationals(const Matrix& matrix) {
  SparseMatrix result(matrix.rows());
  for (Index i = 0; i < matrix.rows(); ++i) {
    for (Index j = 0; j < matrix.columns(); ++j) result[i].add(j, Rational(matrix(i, j)));
  }
  return result;
}

std::optional<Extents> common_extent(const Network& network) {
  Problem problem{network.dimension};
  for (const Arc& arc : network.arcs) {
    const std::optional<Matrix> inputs = padded_cholesky(arc.inputs);
    if (!inputs || !std::isfinite(frobenius_norm(arc.matrix))) return std::nullopt;
    problem.modes.push_back({to_rationals(arc.matrix), {}, to_rationals(transposed(*inputs))});
  }
  const Proposal proposal = propose_lyapunov(problem);
  if (proposal.kind != Proposal::Kind::Contracting) return std::nullopt;
  return Extents{solve(to_dense(proposal.matrix, network.dimension), scaled_identity(network.dimension))};
}

/// The extents that beat `gain` by the widest margin, in coordinates that make the present ones round.
std::optional<Extents> widest_joint_margin(const Network& network, const Extents& extents, double gain) {
  const std::size_t size = network.dimension;
  const Matrix identity = scaled_identity(size);
  sdp::Problem problem;
  const sdp::Affine margin = problem.new_scalar();
  std::vector<sdp::Block> unknowns;
  std::vector<Matrix> factors;
  for (const Matrix& extent : extents) {
    std::optional<Matrix> lower = padded_cholesky(extent);
    if (!lower) return std::nullopt;
    factors.push_back(std::move(*lower));
    unknowns.push_back(problem.new_symmetric(size));
    require_between(problem, unknowns.back(), 1e-3, 1);
  }
  for (const Arc& arc : network.arcs) {
    sdp::Block block(size);
    add_congruence(block, gain * gain, unknowns[arc.to], identity);
    add_congruence(block, -1, unknowns[arc.from],
                   transposed(inverse_of_lower(factors[arc.to]) * arc.matrix * factors[arc.from]));
    add_multiple(block, -margin, identity);
    problem.require_semidefinite(std::move(block));
  }
  problem.maximize(margin);
  const std::optional<sdp::Solution> solution = problem.solve();
  if (!solution) return std::nullopt;
  Extents result;
  for (std::size_t k = 0; k < factors.size(); ++k)
    result.push_back(sandwich(factors[k], value_of(unknowns[k], *solution)));
  return result;
}

std::optional<Extents> extents_by_solver(const Network& network) {
  const std::size_t size = network.dimension;
  if (network.locations * size * (size + 1) / 2 > most_unknowns || network.arcs.size() > most_solver_arcs)
    return std::nullopt;
  Extents extents(network.locations, scaled_identity(size));
  double gain = worst_gain(network, extents);
  for (int solves = 0; solves < most_joint_solves; ++solves) {
    std::optional<Extents> next = widest_joint_margin(network, extents, std::min(gain, 1.0));
    const double next_gain = next ? worst_gain(network, *next) : HUGE_VAL;
    if (!next || !(next_gain < gain)) break;
    const bool is_slowing = gain - next_gain < 0.3 * std::abs(1 - next_gain);
    extents = std::move(*next);
    gain = next_gain;
    if (is_slowing) break;
  }
  return gain < 1 ? std::optional(extents) : std::nullopt;
}

}  // namespace

std::optional<Extents> extents_by_junctions(const Network& network) {
  const Reduction reduction = reduced(network);
  const std::optional<Extents> solved = reduction.junctions.size() == 1
                                            ? common_extent(reduction.network)
                                            : extents_by_solver(reduction.network);
  if (!solved) return std::nullopt;
  Extents extents(network.locations);
  for (std::size_t k = 0; k < solved->size(); ++k) extents[reduction.junctions[k]] = (*solved)[k];
  // Each image is padded, so that its arc contracts too. The paths' slack has to pay for that.
  std::optional<Extents> best;
  double least = 1;
  for (int halvings = 2; halvings < 40; halvings += 2) {
    const double padding = std::ldexp(1.0, -halvings);
    for (const Arc* arc : reduction.paths) {
      const Matrix image = sandwich(arc->matrix, extents[arc->from]);
      const double size = trace(image) > 0 ? trace(image) / trace(arc->inputs) : 1;
      extents[arc->to] = (1 + padding) * image + padding * padding * size * arc->inputs;
    }
    const double gain = worst_gain(network, extents);
    if (gain < least) {
      least = gain;
      best = extents;
    } else if (best) {
      break;
    }
  }
  return best;
}

}  // namespace ellcone::shape
