#include "polytope/generation.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace ellcone::polytope {
namespace {

/// How many steps back a direction is followed while it gains nothing: at first, and once gains have stalled.
constexpr std::array<int, 3> patiences{24, 96};
/// A pole at 0.98 dies away within this many steps.
constexpr std::size_t longest_chain = 400;
/// In radians: two for a coarse polytope, and two for a fine one.
constexpr std::array tilts{0.3, -0.3, 0.04, -0.04};
/// A transfer that comes this close to deciding a bound is likely to decide it next.
constexpr double near_tie = 3e-3;
/// The weights only rank the facets, and round a cycle of gain one they would grow for ever.
constexpr int adjoint_sweeps = 12;
constexpr double greatest_weight = 100;
/// A slow loop shows no gain until some hundreds of facets work together.
constexpr double least_work_to_judge = 1.5e7;
constexpr int most_idle_rounds = 6;
/// About as often as the work can still double.
constexpr double doublings_ahead = 4;

double length_of(std::span<const double> vector) {
  double sum = 0;
  for (const double entry : vector) sum += entry * entry;
  return std::sqrt(sum);
}

/// Of unit length, but for rounding.
Vector on_grid(Vector vector) {
  const double length = length_of(vector);
  for (double& entry : vector) entry = std::round(entry / length / normal_step) * normal_step;
  return vector;
}

bool leans_on_invariant(const Transfer& transfer, const Basis& basis) {
  for (std::uint32_t i = 0; i < basis.size; ++i) {
    if (basis.rows[i] >= transfer.first_invariant && basis.weights[i] > 0) return true;
  }
  return false;
}

class Generator {
 public:
  Generator(Invariant& invariant, const Effort& effort)
      : invariant_(invariant), system_(invariant.system()), parts_(invariant.parts()), effort_(effort) {}

  void run() {
    double score_before = std::numeric_limits<double>::infinity();
    double violation_before = score_before;
    double work_before = 0;
    for (std::size_t round = 0, stage = 0; invariant_.work() < effort_.work; ++round) {
      invariant_.improve_policy();
      if (round % 4 == 1) invariant_.solve_policy();
      invariant_.prune(2);
      const double score = weigh();
      if (!has_goals_) return;
      idle_rounds_ = std::exchange(last_score_, score) - score > 1e-7 ? 0 : idle_rounds_ + 1;
      // Progress is judged each time that the work has doubled.
      if (invariant_.work() > 2 * work_before + least_work_to_judge || idle_rounds_ >= most_idle_rounds) {
        idle_rounds_ = 0;
        if (!(score_before - score > effort_.tolerance) && ++stage == patiences.size()) return;
        // A guess that is still far from holding is better widened than worked on.
        const bool is_hopeless = violation_ > doublings_ahead * (violation_before - violation_);
        if (is_hopeless && invariant_.work() > 8 * least_work_to_judge) return;
        violation_before = violation_;
        score_before = score;
        work_before = invariant_.work();
      }
      extend(patiences.at(stage));
    }
  }

 private:
  struct Link {
    std::size_t cell = 0;
    Vector normal;
    double bound = 0;  ///< What the cell's polytope gives for it so far.
    Facet facet;
    /// The point of the polytope that gives that bound, and the guards that it lies on.
    Vector vertex;
    std::vector<Vector> guards;
  };

  /// Gives the goals their weights, and returns how far they are from zero in all.
  double weigh_goals(std::vector<Vector>& weights) {
    const std::size_t sides = 2 * system_.dimension;
    Vector hull(sides, std::numeric_limits<double>::lowest());
    for (const Invariant::Part& part : parts_) {
      for (std::size_t side = 0; part.is_reached && part.fixed == sides && side < sides; ++side)
        hull[side] = std::max(hull[side], part.polytope.bounds[side]);
    }
    violation_ = 0;
    has_goals_ = false;
    for (std::size_t cell = 0; cell < parts_.size(); ++cell) {
      const Invariant::Part& part = parts_[cell];
      const Cell& start = system_.cells[cell];
      for (std::size_t side = 0; part.is_reached && side < part.fixed; ++side) {
        const double image = part.facets[side].image;
        const bool must_fall = start.is_failure()
                                   ? image > -1e-6
                                   : !start.sides[side].is_proved && image >= start.sides[side].bound;
        if (must_fall) {
          weights[cell][side] = 1;
          violation_ += image - (start.is_failure() ? 0 : start.sides[side].bound);
        } else if (effort_.tightens && !start.is_failure()) {
          // The range of all the cells together matters most.
          weights[cell][side] = image > hull[side] - 0.02 ? 1 : 0.05;
        }
        has_goals_ = has_goals_ || weights[cell][side] > 0;
      }
    }
    double score = violation_;
    for (const double bound : hull)
      score += effort_.tightens ? bound / static_cast<double>(system_.dimension) : 0;
    return score;
  }

  /// Visits the bases that decide a facet's bound, or would after a small gain.
  template <class Visit>
  void for_each_binding(std::size_t cell, const Facet& facet, const Visit& visit) const {
    const std::vector<std::size_t>& into = parts_[cell].into;
    for (std::size_t k = 0; k < into.size(); ++k) {
      if (!invariant_.is_live(into[k]) || !system_.transfers[into[k]].from) continue;
      const double slack = facet.image - facet.bases[k].value(invariant_.source(into[k]).bounds);
      if (slack < near_tie) visit(k, system_.transfers[into[k]].from.value(), slack < 1e-9 ? 1 : 0.3);
    }
  }

  /// A facet's weight is the derivative of the goals by its bound, found by a few steps of the adjoint.
  double weigh() {
    std::vector<Vector> pending;
    std::size_t most = 0;
    for (Invariant::Part& part : parts_) {
      pending.emplace_back(part.facets.size());
      most = std::max(most, part.facets.size());
      for (Facet& facet : part.facets) facet.weight = 0;
    }
    const double score = weigh_goals(pending);
    for (int count = 0; count < adjoint_sweeps; ++count) {
      for (std::size_t k = 0; k < most; ++k) {
        const std::size_t index = count % 2 == 0 ? k : most - 1 - k;
        for (std::size_t cell = 0; cell < parts_.size(); ++cell) {
          if (index < pending[cell].size() && pending[cell][index] > 1e-5) hand_on(cell, index, pending);
        }
      }
    }
    return score;
  }

  void hand_on(std::size_t cell, std::size_t index, std::vector<Vector>& pending) {
    Facet& facet = parts_[cell].facets[index];
    const double weight = std::min(std::exchange(pending[cell][index], 0), greatest_weight - facet.weight);
    facet.weight += weight;
    // Transfers that tie share the weight, or it would double at each step.
    double shares = 0;
    for_each_binding(cell, facet,
                     [&](std::size_t /*k*/, std::size_t /*source*/, double share) { shares += share; });
    for_each_binding(cell, facet, [&](std::size_t k, std::size_t source, double share) {
      facet.bases[k].for_each_facet([&](std::uint32_t other, double multiplier) {
        pending[source][other] += share / std::max(shares, 1.0) * weight * multiplier;
      });
    });
  }

  /// The direction in which a basis asks about its source. `spread` is about what it would gain on a ball.
  std::optional<Link> link_for(std::size_t transfer, const Basis& basis, double weight,
                               double& spread) const {
    const Transfer& step = system_.transfers[transfer];
    if (!step.from) return std::nullopt;
    const std::size_t source = *step.from;
    Link link{source, Vector(system_.dimension)};
    link.vertex.assign(basis.vertex.begin(), basis.vertex.begin() + system_.dimension);
    spread = 0;
    const auto add = [&](std::span<const double> normal, double multiplier) {
      for (std::size_t i = 0; i < normal.size(); ++i) link.normal[i] += multiplier * normal[i];
      spread += multiplier * length_of(normal);
    };
    basis.for_each_facet(
        [&](std::uint32_t facet, double multiplier) { add(invariant_.normal(source, facet), multiplier); });
    // A vertex that guards alone make may lie outside the cell's states too.
    const bool has_only_guards = !leans_on_invariant(step, basis);
    for (std::uint32_t i = 0; i < basis.size; ++i) {
      if (basis.rows[i] >= basis.first_facet || basis.weights[i] == 0) continue;
      const auto row = std::span(step.rows).subspan(basis.rows[i] * step.columns, system_.dimension);
      if (basis.rows[i] < step.first_invariant && length_of(row) > 1e-6)
        link.guards.push_back(on_grid({row.begin(), row.end()}));
      if (basis.rows[i] >= step.first_invariant || has_only_guards) add(row, basis.weights[i]);
    }
    const double length = length_of(link.normal);
    if (!(length > 1e-9)) return std::nullopt;
    link.facet.weight = weight * length;
    spread = weight * (spread - length) + (link.guards.empty() ? 0 : 0.01 * link.facet.weight);
    link.normal = on_grid(std::move(link.normal));
    link.bound = std::inner_product(link.normal.begin(), link.normal.end(), link.vertex.begin(), 0.0);
    return link;
  }

  /// A guard's multiplier fits the polytope as it is, and where the guard crosses a flat facet, that facet is
  /// all that it asks about. A direction that is tilted along the guard may then cut the vertex off.
  std::optional<std::size_t> tilt(Link& link, std::optional<std::size_t> greatest) {
    for (Link& tilted : tilts_of(link)) {
      const std::optional<std::size_t> k = invariant_.evaluate(link.cell, tilted.normal, tilted.facet);
      if (!gains(tilted)) continue;
      link = std::move(tilted);
      return k;
    }
    return greatest;
  }

  static std::vector<Link> tilts_of(const Link& link) {
    std::vector<Link> links;
    for (const double slope : tilts) {
      for (const Vector& guard : link.guards) {
        Link& tilted = links.emplace_back(Link{link.cell, link.normal, 0, {.weight = link.facet.weight}});
        for (std::size_t i = 0; i < guard.size(); ++i) tilted.normal[i] += slope * guard[i];
        tilted.normal = on_grid(std::move(tilted.normal));
        tilted.bound =
            std::inner_product(tilted.normal.begin(), tilted.normal.end(), link.vertex.begin(), 0.0);
      }
    }
    return links;
  }

  bool gains(const Link& link) const {
    const double cut = link.bound - link.facet.image;
    return link.facet.weight * cut > least_gain_ && cut > 2e-5 && std::isfinite(cut) &&
           std::ranges::count(link.normal, 0.0) + 1 < std::ssize(link.normal);
  }

  /// Follows a direction back, and then adds its facets from the far end, since each builds on the next.
  void follow(Link first, int patience) {
    std::vector<Link> chain;
    std::optional<Link> next = std::move(first);
    for (int misses = 0;
         next && misses < patience && chain.size() < longest_chain && next->facet.weight > least_gain_;) {
      Link& link = chain.emplace_back(std::move(*next));
      std::optional<std::size_t> k = invariant_.evaluate(link.cell, link.normal, link.facet);
      if (!gains(link) && misses == 0) k = tilt(link, k);
      misses = gains(link) ? 0 : misses + 1;
      double spread = 0;
      next = k ? link_for(parts_[link.cell].into[*k], link.facet.bases[*k], link.facet.weight, spread)
               : std::nullopt;
      // A direction that is a facet already has a chain of its own.
      if (spread < 1e-6 * link.facet.weight) break;
    }
    for (bool has_added = false; !chain.empty(); chain.pop_back()) {
      Link& link = chain.back();
      if (has_added) invariant_.evaluate(link.cell, link.normal, link.facet);
      if (!gains(link)) continue;
      invariant_.add(link.cell, link.normal, std::move(link.facet));
      has_added = true;
    }
  }

  static std::size_t mark_of(const Link& link, int patience) {
    std::size_t mark = std::hash<double>{}(std::round(link.bound * 1e3)) + patience;
    for (const double entry : link.normal) mark = mark * 31 + std::hash<double>{}(entry);
    return mark;
  }

  void extend(int patience) {
    struct Start {
      double spread;
      std::size_t cell;
      std::size_t index;
      std::size_t place;
    };
    std::vector<Start> starts;
    for (std::size_t cell = 0; cell < parts_.size(); ++cell) {
      for (std::size_t index = 0; index < parts_[cell].facets.size(); ++index) {
        const Facet& facet = parts_[cell].facets[index];
        if (facet.weight < least_gain_) continue;
        for_each_binding(cell, facet, [&](std::size_t k, std::size_t /*source*/, double share) {
          double spread = 0;
          const std::optional<Link> link =
              link_for(parts_[cell].into[k], facet.bases[k], share * facet.weight, spread);
          if (link && spread > least_gain_ / 30 && mark_of(*link, patience) != facet.tried)
            starts.push_back({spread, cell, index, k});
        });
      }
    }
    std::ranges::stable_sort(starts, std::greater{}, &Start::spread);
    const std::size_t limit = std::min(effort_.facets, invariant_.size() * 3 / 2 + 40);
    const double enough = invariant_.work() * 1.3 + 1e6;
    for (const Start& start : starts) {
      if (invariant_.size() >= limit || invariant_.work() > enough) return;
      Facet& facet = parts_[start.cell].facets[start.index];
      // The facets that this round has added may have answered it.
      invariant_.evaluate(start.cell, invariant_.normal(start.cell, start.index), facet);
      double spread = 0;
      std::optional<Link> link =
          link_for(parts_[start.cell].into[start.place], facet.bases[start.place], facet.weight, spread);
      if (!link || spread <= least_gain_ / 30) continue;
      facet.tried = mark_of(*link, patience);
      // The vertex may lie between two images, neither of which is cut until its own sources have been.
      for (Link& tilted : patience > patiences.front() ? tilts_of(*link) : std::vector<Link>{})
        follow(std::move(tilted), patience);
      follow(std::move(*link), patience);
    }
  }

  Invariant& invariant_;
  const System& system_;
  std::vector<Invariant::Part>& parts_;
  const Effort& effort_;
  double least_gain_ = effort_.tolerance / 20;  ///< What one new facet must gain for the goals.
  double violation_ = 0;  ///< How far the guessed sides and the failures are from holding, in all.
  double last_score_ = 0;
  int idle_rounds_ = 0;
  bool has_goals_ = true;
};

}  // namespace

bool generate_facets(Invariant& invariant, const Effort& effort) {
  Generator(invariant, effort).run();
  invariant.improve_policy();
  invariant.solve_policy();
  if (!invariant.holds()) return false;
  invariant.prune(0);
  return invariant.pad() && invariant.holds();
}

}  // namespace ellcone::polytope
