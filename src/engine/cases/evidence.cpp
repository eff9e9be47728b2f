#include "engine/cases/evidence.hpp"

#include <cmath>

#include "engine/tuning.hpp"

namespace ellcone::engine {

Evidence::Evidence(const Plan& plan) : plan_(plan), model_(plan.graph_for_runs()), search_(model_) {}

const std::optional<Evidence::Reach>& Evidence::reach(LocationId origin, Var var) {
  const auto [found, is_new] = reaches_.try_emplace({origin, var});
  if (is_new && var < model_.variables) {
    const std::uint64_t start = search_.work();
    found->second = explore(origin, var);
    plan_.store().budget().spend(static_cast<double>(search_.work() - start));
  }
  return found->second;
}

std::optional<Evidence::Reach> Evidence::explore(LocationId origin, Var var) {
  const std::vector<LocationId> cells = plan_.refined().cells_of(origin);
  if (cells.empty() || !model_.is_head(cells.front())) return std::nullopt;
  const Range proved = plan_.store().at(origin).range(var);
  const double slack = proved.bounded() ? tuning::loose_share * to_double(proved.half_width()) / 2 : 0;
  const std::array enough{proved.high ? to_double(*proved.high) - slack : witness::infinity,
                          proved.low ? -to_double(*proved.low) - slack : witness::infinity};
  std::array best{-witness::infinity, -witness::infinity};
  Reach reach;
  for (std::size_t iterations = 32; iterations <= tuning::longest_evidence && !reach.levels_off;
       iterations *= 4) {
    const double before = best[0] + best[1];
    for (const std::size_t side : {0, 1}) {
      if (best.at(side) >= enough.at(side)) continue;
      search_.allow(tuning::work_for_evidence);
      const witness::Goal goal = witness::Goal::extreme(model_, cells, var, side == 0 ? 1 : -1);
      witness::ScoredRun run = search_.explore(goal, iterations, iterations == 32 ? 6 : 2, enough.at(side));
      if (model_.has_guards_or_functions && std::isfinite(enough.at(side))) {
        search_.polish(goal, run, enough.at(side) + slack, enough.at(side));
        search_.add_an_iteration(goal, run, enough.at(side) + slack, enough.at(side));
      }
      best.at(side) = std::max(best.at(side), run.score);
    }
    // A run that has overflowed, or has stopped short of it, shows only that the variable grows.
    if (!(std::abs(best[0] + best[1]) < 1e100)) return std::nullopt;
    reach = {-best[1], best[0],
             best[0] + best[1] <= 1.05 * before || (best[0] >= enough[0] && best[1] >= enough[1])};
  }
  return reach;
}

double Evidence::excess(LocationId origin, Var var, const Range& range) {
  const std::optional<Reach>& seen = reach(origin, var);
  if (!seen || !seen->levels_off) return 0;
  if (!range.bounded()) return witness::infinity;
  const double over =
      std::max(to_double(*range.high) - seen->high, 0.0) + std::max(seen->low - to_double(*range.low), 0.0);
  return over / std::max(seen->high - seen->low, 1e-4 * std::abs(seen->high) + 1e-300);
}

void Evidence::expect(LocationId origin, Var var, double low, double high) {
  if (std::optional<Reach>& seen = reaches_[{origin, var}]; seen && std::isfinite(high - low))
    seen = {std::min(seen->low, low), std::max(seen->high, high), seen->levels_off};
}

bool Evidence::fails(LocationId origin) {
  const std::vector<LocationId> cells = plan_.refined().cells_of(origin);
  if (cells.empty()) return false;
  const witness::Goal goal = witness::Goal::failure(model_, model_.locations[cells.front()].incoming);
  const std::uint64_t start = search_.work();
  bool found = false;
  for (std::size_t iterations = 8; iterations <= tuning::longest_evidence && !found; iterations *= 16) {
    search_.allow(tuning::work_for_evidence);
    found = search_.explore(goal, iterations, iterations < 1000 ? 5 : 2, witness::infinity).score ==
            witness::infinity;
  }
  plan_.store().budget().spend(static_cast<double>(search_.work() - start));
  return found;
}

}  // namespace ellcone::engine
