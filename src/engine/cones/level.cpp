#include "engine/cones/level.hpp"

#include <algorithm>
#include <cmath>

#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

using Cones = std::map<LocationId, domain::Cone>;

/// Each inequality is solved with this much to spare, which covers all rounding.
constexpr double spare = 2e-6;

struct Inequality {
  LocationId from = 0;
  LocationId to = 0;
  double gain = 0;
  double added = 0;
};

/// A cone of radius zero round `centre` for every value of the counters that `image` has.
domain::Cone line_through(domain::Cone image, const SparseVector& centre, const cfg::Location& location) {
  image.centre = centre;
  image.radius = 0;
  for (domain::Axis& axis : image.axes) {
    const auto own = std::ranges::find(location.counters, axis.counter, &cfg::Counter::var);
    axis = {axis.counter, own != location.counters.end() ? own->base_level : axis.base_level, true, 0, {}};
  }
  return image;
}

/// Puts such a line at each location that the edges reach. The inequalities come in breadth-first order.
std::optional<std::vector<Inequality>> inequalities_of(const Store& store, const std::vector<Edge>& edges,
                                                       const Centres& centres, Cones& lines) {
  std::vector<const Edge*> queue;
  std::map<LocationId, std::vector<const Edge*>> leaving;
  for (const Edge& edge : edges)
    (edge.transfer().enters ? queue : leaving[edge.transfer().from]).push_back(&edge);
  std::vector<Inequality> inequalities;
  for (std::size_t k = 0; k < queue.size(); ++k) {
    const Edge& edge = *queue[k];
    const Transfer& transfer = edge.transfer();
    const std::optional<Edge::Image> image = edge.apply(transfer.enters ? nullptr : &lines.at(transfer.from));
    store.budget().spend(60'000);
    if (!image || store.budget().exhausted()) return std::nullopt;
    if (!lines.contains(transfer.to)) {
      lines.emplace(transfer.to,
                    line_through(image->cone, centres.at(transfer.to), store.graph().locations[transfer.to]));
      std::ranges::copy(leaving[transfer.to], std::back_inserter(queue));
    }
    const domain::Cone& line = lines.at(transfer.to);
    if (!std::ranges::equal(line.axes, image->cone.axes, {}, &domain::Axis::counter, &domain::Axis::counter))
      return std::nullopt;
    const std::optional<domain::Cone> needed = domain::cover(line, {&image->cone, 1});
    if (!needed ||
        std::ranges::any_of(needed->axes, [](const domain::Axis& axis) { return axis.slope != 0; }))
      return std::nullopt;
    // An edge that changes nothing may lie on a cycle of such edges, which has nothing to spare.
    const double factor = edge.gain() == 1 && needed->radius == 0 ? 1 : 1 + spare;
    inequalities.push_back(
        {transfer.from, transfer.to, factor * to_double(edge.gain()), factor * to_double(needed->radius)});
  }
  return inequalities;
}

/// By Gauss-Seidel iteration from below.
std::optional<std::vector<double>> least_radii(const std::vector<Inequality>& inequalities,
                                               std::size_t locations) {
  std::vector<double> radii(locations);
  for (std::size_t work = 0; work < tuning::work_for_radii; work += inequalities.size()) {
    bool has_risen = false;
    for (const auto& [from, to, gain, added] : inequalities) {
      const double needed = gain * radii[from] + added;
      if (!std::isfinite(needed)) return std::nullopt;
      has_risen = has_risen || needed > radii[to] * (gain == 1 ? 1 : 1 + spare / 100);
      radii[to] = std::max(radii[to], needed);
    }
    if (!has_risen) return radii;
  }
  return std::nullopt;
}

}  // namespace

bool has_split_loop(const cfg::Graph& graph, const Flow& flow) {
  std::set<Var> counters;
  return std::ranges::any_of(flow.claims, [&](const auto& claim) {
    const cfg::Location& location = graph.locations[claim.first];
    return location.kind == cfg::Location::Kind::Head &&
           !counters.insert(location.counters.back().var).second;
  });
}

std::optional<ConeFixpoint> find_level_fixpoint(const Store& store, const Flow& flow, std::vector<Edge> edges,
                                                const Centres& centres) {
  if (centres.size() != flow.claims.size()) return std::nullopt;
  ConeFixpoint result{std::move(edges)};
  const auto inequalities = inequalities_of(store, result.edges, centres, result.cones);
  if (!inequalities || inequalities->empty()) return std::nullopt;
  const auto radii = least_radii(*inequalities, store.graph().locations.size());
  if (!radii) return std::nullopt;
  for (auto& [location, cone] : result.cones)
    cone.radius = round_decimal(Rational((*radii)[location]), 8, Rounding::Up);
  for (const Edge& edge : result.edges) {
    const Transfer& transfer = edge.transfer();
    if (!transfer.enters && !result.cones.contains(transfer.from)) continue;
    std::optional<Edge::Image> image =
        edge.apply(transfer.enters ? nullptr : &result.cones.at(transfer.from));
    if (!image || !domain::includes(result.cones.at(transfer.to), image->cone)) return std::nullopt;
    result.images.emplace(transfer.transition, std::move(*image));
  }
  return result;
}

}  // namespace ellcone::engine
