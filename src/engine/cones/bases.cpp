#include "engine/cones/bases.hpp"

#include <algorithm>
#include <cmath>

#include "engine/tuning.hpp"
#include "shape/dense.hpp"

namespace ellcone::engine {
namespace {

Index place_in(const std::vector<Var>& variables, Var var) {
  return static_cast<Index>(std::ranges::lower_bound(variables, var) - variables.begin());
}

/// From a claim's places to the flow's. A variable that is out of scope counts as zero.
SparseVector widened(const SparseVector& vector, const Flow& flow, LocationId location) {
  const std::vector<Var>& own = flow.claims.at(location).variables;
  if (own.size() == flow.variables.size()) return vector;
  SparseVector result;
  for (const auto& [place, value] : vector) result.add(place_in(flow.variables, own[place]), value);
  return result;
}

SparseVector narrowed(const SparseVector& vector, const Flow& flow, const proof::ConeClaim& claim) {
  SparseVector result;
  for (const auto& [place, value] : vector) {
    const Var var = flow.variables[place];
    if (std::ranges::binary_search(claim.variables, var)) result.add(place_in(claim.variables, var), value);
  }
  return result;
}

shape::Mode mode_of(const Flow& flow, const Transfer& transfer) {
  shape::Mode mode{{}, widened(transfer.shift.offset, flow, transfer.to)};
  for (const SparseVector& generator : transfer.shift.generators) {
    mode.generators.push_back(widened(generator, flow, transfer.to));
  }
  if (transfer.enters) return mode;
  const std::vector<Var>& rows = flow.claims.at(transfer.to).variables;
  mode.matrix.resize(flow.variables.size());
  for (Index i = 0; i < rows.size(); ++i) {
    mode.matrix[place_in(flow.variables, rows[i])] =
        widened(transfer.matrix ? (*transfer.matrix)[i] : SparseVector::unit(i), flow, transfer.from);
  }
  return mode;
}

SparseVector rounded_point(const shape::Vector& solution) {
  if (!std::ranges::all_of(solution, [](double value) { return std::isfinite(value); })) return {};
  SparseVector point;
  for (Index i = 0; i < solution.size(); ++i) {
    if (std::abs(solution[i]) > 1e-30)
      point.add(i, round_decimal(Rational(solution[i]), 6, Rounding::Nearest));
  }
  return point;
}

SparseVector rest_point(const Flow& flow, const std::vector<const Transfer*>& transfers) {
  const std::size_t size = flow.variables.size();
  const auto is_pushed = [](const Transfer* transfer) { return !transfer->shift.offset.empty(); };
  if (size > tuning::widest_centred_pack || std::ranges::none_of(transfers, is_pushed)) return {};
  shape::Matrix system(size, size);
  shape::Matrix pushes(size, 1);
  for (const Transfer* transfer : transfers) {
    const shape::Mode mode = mode_of(flow, *transfer);
    for (Index i = 0; i < size; ++i) {
      system(i, i) += 1;
      for (const auto& [j, value] : mode.matrix[i]) system(i, j) -= to_double(value);
      pushes(i, 0) += to_double(mode.offset[i]);
    }
  }
  return rounded_point(shape::solve(system, pushes).entries());
}

}  // namespace

shape::Proposal propose_common(const Flow& flow) {
  shape::Problem problem{flow.variables.size()};
  const SparseMatrix identity = identity_matrix(problem.dimension);
  for (const Transfer& transfer : flow.transfers) {
    if (!transfer.enters && !transfer.matrix) continue;
    shape::Mode mode = mode_of(flow, transfer);
    if (mode.matrix != identity)
      (transfer.enters ? problem.entries : problem.modes).push_back(std::move(mode));
  }
  return shape::propose_lyapunov(problem);
}

std::optional<Bases> propose_each(const Flow& flow, const Centres& centres) {
  std::map<LocationId, std::size_t> numbers;
  for (const auto& [location, claim] : flow.claims) numbers.emplace(location, numbers.size());
  std::vector<shape::Edge> edges;
  std::map<std::tuple<LocationId, LocationId, std::optional<SparseMatrix>>, std::size_t> places;
  const auto centre_at = [&](LocationId location) {
    return centres.contains(location) ? widened(centres.at(location), flow, location) : SparseVector();
  };
  for (const Transfer& transfer : flow.transfers) {
    if (transfer.enters || (transfer.from == transfer.to && !transfer.matrix)) continue;
    shape::Mode mode = mode_of(flow, transfer);
    const auto [place, is_new] =
        places.try_emplace({transfer.from, transfer.to, transfer.matrix}, edges.size());
    if (is_new) edges.push_back({numbers[transfer.from], numbers[transfer.to], mode.matrix, mode.generators});
    edges[place->second].generators.push_back(multiply(mode.matrix, centre_at(transfer.from)) + mode.offset -
                                              centre_at(transfer.to));
  }
  auto shapes = shape::propose_per_location(flow.variables.size(), numbers.size(), edges);
  if (!shapes) return std::nullopt;
  Bases bases;
  for (const auto& [location, number] : numbers) bases[location] = std::move(shapes->at(number));
  return bases;
}

SparseMatrix propose_from_moves(const Flow& flow) {
  std::vector<SparseVector> points;
  for (const Transfer& transfer : flow.transfers) {
    if (transfer.enters || transfer.matrix) continue;
    const SparseVector offset = widened(transfer.shift.offset, flow, transfer.to);
    if (transfer.shift.generators.empty()) points.push_back(offset);
    for (const SparseVector& generator : transfer.shift.generators) {
      for (const int sign : {1, -1})
        points.push_back(offset + Rational(sign) * widened(generator, flow, transfer.to));
    }
    if (points.size() > tuning::most_increments) return identity_matrix(flow.variables.size());
  }
  return shape::propose_from_iterates(flow.variables.size(), points);
}

SparseMatrix restricted(const SparseMatrix& shape, const Flow& flow, const proof::ConeClaim& claim) {
  if (claim.variables.size() == flow.variables.size()) return shape;
  SparseMatrix block;
  for (const Var var : claim.variables)
    block.push_back(narrowed(shape.at(place_in(flow.variables, var)), flow, claim));
  return block;
}

Centres centres_of(const Flow& flow, const std::optional<SparseVector>& exact) {
  Centres centres;
  if (flow.translates) return centres;
  std::vector<const Transfer*> all;
  std::map<LocationId, std::vector<const Transfer*>> own;
  for (const Transfer& transfer : flow.transfers) {
    if (!transfer.matrix) continue;
    all.push_back(&transfer);
    if (transfer.from == transfer.to) own[transfer.to].push_back(&transfer);
  }
  const auto is_short = [](const Entry& entry) {
    return is_integer(entry.value) || bit_size(entry.value) <= 64;
  };
  const SparseVector overall =
      exact && std::ranges::all_of(*exact, is_short) ? *exact : rest_point(flow, all);
  for (const auto& [location, claim] : flow.claims) {
    const bool has_own = !exact && own.contains(location) && own[location].size() < all.size();
    centres[location] = narrowed(has_own ? rest_point(flow, own[location]) : overall, flow, claim);
  }
  return centres;
}

Centres centres_by_location(const Flow& flow) {
  Centres centres;
  for (const auto& [location, claim] : flow.claims) centres[location] = {};
  const std::size_t size = flow.variables.size();
  const auto is_pushed = [](const Transfer& transfer) {
    return !transfer.enters && !transfer.shift.offset.empty();
  };
  if (size > tuning::widest_centred_pack || std::ranges::none_of(flow.transfers, is_pushed)) return centres;
  struct Map {
    LocationId from;
    shape::Matrix matrix;
    shape::Matrix offset;
  };
  std::map<LocationId, std::vector<Map>> into;
  std::map<LocationId, shape::Matrix> points;
  for (const auto& [location, claim] : flow.claims) points[location] = shape::Matrix(size, 1);
  for (const Transfer& transfer : flow.transfers) {
    if (transfer.enters) continue;
    const shape::Mode mode = mode_of(flow, transfer);
    into[transfer.to].push_back({transfer.from, shape::to_dense(mode.matrix, size),
                                 shape::transposed(shape::to_dense({mode.offset}, size))});
  }
  for (int sweep = 0; sweep < tuning::most_centre_sweeps; ++sweep) {
    bool has_moved = false;
    for (const auto& [location, maps] : into) {
      std::vector<shape::Matrix> images;
      for (const Map& map : maps) images.push_back(map.matrix * points[map.from] + map.offset);
      const shape::Matrix next = shape::mean(images);
      if (!(frobenius_norm(next) < 1e100)) return centres;
      has_moved = has_moved || frobenius_norm(next - points[location]) > 1e-7 * frobenius_norm(next);
      points[location] = next;
    }
    if (!has_moved) break;
  }
  for (const auto& [location, point] : points)
    centres[location] = narrowed(rounded_point(point.entries()), flow, flow.claims.at(location));
  return centres;
}

}  // namespace ellcone::engine
