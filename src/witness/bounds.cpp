// The hunt for runs that attain the proved bounds.
#include <algorithm>
#include <cmath>

#include "witness/hunt.hpp"

namespace ellcone::witness {
namespace {

/// A bound counts as attained within this share of the range's half-width.
constexpr double close_enough = 2e-4;
constexpr double search_work = 100e6;
constexpr double shaking_work = 6e6;
constexpr double replay_work = 12e6;

/// What hints are looked up by.
SparseVector direction_of(const SparseVector& form, const Rational& sign) {
  SparseVector part = cfg::state_part(form);
  if (!part.empty()) part *= sign / abs(part.front().value);
  return part;
}

class BoundHunt {
 public:
  explicit BoundHunt(const Hunt& hunt) : hunt_(hunt) {
    for (const Hint& hint : hunt.hints) {
      if (!hint.transitions.empty())
        hints_[{hunt.model.transitions[hint.transitions.back()].to, direction_of(hint.form, 1)}].push_back(
            &hint);
    }
    const auto size = static_cast<double>(hunt.model.transitions.size());
    end_ = hunt.search.work() + hunt.scaled(search_work + 1e4 * size);
    hunt.replayer.allow(hunt.scaled(replay_work + 1e3 * size));
  }

  void run() {
    // Runs for the heads of the graph pass the heads of unrolled loops too, so those come last.
    for (const bool unrolled : {false, true}) {
      std::vector<std::pair<std::size_t, std::size_t>> order;
      for (std::size_t view = 0; view < hunt_.ledger.views().size(); ++view) {
        if (is_unrolled(view) != unrolled) continue;
        for (std::size_t place = 0; place < hunt_.ledger.views()[view].size(); ++place)
          order.emplace_back(place, view);
      }
      // A run for a later view passes the earlier ones, and often attains their bounds on its way.
      std::ranges::reverse(order);
      std::ranges::stable_sort(order, {}, [](const auto& entry) { return entry.first; });
      waiting_ = order.size();
      for (const auto& [place, view] : order) {
        --waiting_;
        if (hunt_.search.work() >= end_ || hunt_.replayer.affordable_iterations() < 2 || hunt_.out_of_time())
          return;
        for (const int sign : {1, -1}) attain(view, hunt_.ledger.views()[view][place], sign);
      }
    }
  }

 private:
  const cfg::View& view_of(std::size_t view) const {
    return view < hunt_.graph.loops.size() ? hunt_.graph.loops[view] : hunt_.graph.exit;
  }

  bool is_unrolled(std::size_t view) const {
    return std::ranges::any_of(view_of(view).locations, [&](cfg::LocationId id) {
      return hunt_.model.locations[id].kind == cfg::Location::Kind::Sample;
    });
  }

  std::vector<const Hint*> hints_for(const cfg::View& view, const Goal& goal) const {
    std::vector<const Hint*> found;
    const auto look_up = [&](cfg::LocationId location, const SparseVector& form) {
      const auto entry = hints_.find({location, direction_of(form, goal.sign)});
      if (entry == hints_.end()) return;
      for (const Hint* hint : entry->second) {
        if (std::ranges::find(found, hint) == found.end()) found.push_back(hint);
      }
    };
    const SparseVector unit = SparseVector::unit(goal.variable);
    for (const cfg::LocationId location : view.locations) look_up(location, unit);
    for (const auto& [source, transitions] : goal.probes) {
      for (const cfg::TransitionId id : transitions) {
        const auto& updates = hunt_.graph.transitions[id].updates;
        const auto update = updates.find(goal.variable);
        look_up(source, update == updates.end() ? unit : update->second.terms);
      }
    }
    return found;
  }

  void allow_a_share() { hunt_.search.allow((end_ - std::min(end_, hunt_.search.work())) / 4 + 1000); }

  /// Longer and longer runs, while they gain.
  void explore(const Goal& goal, ScoredRun& best, double bound, double enough) {
    ScoredRun found;
    for (std::size_t iterations = 8; iterations <= 8192 && best.score < enough && found.score < enough;
         iterations *= 4) {
      if (iterations > 8 && iterations > hunt_.replayer.affordable_iterations()) break;
      ScoredRun longer = hunt_.search.explore(goal, iterations, iterations <= 32 ? 3 : 1, enough);
      const bool gains = longer.score > found.score + (bound - enough);
      if (longer.score > found.score) found = std::move(longer);
      if (!gains && iterations > 8) break;
    }
    if (hunt_.model.has_guards_or_functions) {
      hunt_.search.polish(goal, found, bound, enough);
      hunt_.search.add_an_iteration(goal, found, bound, enough);
    }
    if (beats(found.score, best.score)) best = std::move(found);
  }

  void attain(std::size_t view_index, const Cell& cell, int sign) {
    const VariableBound& proved = *cell.bound;
    const std::optional<double>& end = sign > 0 ? proved.high : proved.low;
    if (!end || hunt_.search.work() >= end_) return;
    const double bound = sign * *end;
    const double half_width =
        proved.low && proved.high ? *proved.high / 2 - *proved.low / 2 : std::abs(bound);
    const double tolerance = std::max(close_enough * half_width, 1e-9 * std::abs(bound));
    const double reached = (sign > 0 ? cell.highest : cell.lowest).score;
    const double enough = bound - tolerance;
    if (reached >= enough) return;
    const cfg::View& view = view_of(view_index);
    const std::optional<Var> variable = variable_of(hunt_.graph, view, cell);
    if (!variable) return;

    const Goal goal = Goal::extreme(hunt_.model, view.locations, *variable, sign);
    allow_a_share();
    ScoredRun best;
    for (const Hint* hint : hints_for(view, goal)) {
      if (best.score >= enough) break;
      // The last transitions count most. Half of what can be replayed is kept for the other end of the range.
      const std::size_t kept =
          std::min(hint->transitions.size(), hunt_.replayer.affordable_iterations() / 2 + 1);
      const Hint ending{hint->form, {hint->transitions.end() - kept, hint->transitions.end()}};
      ScoredRun candidate = hunt_.search.follow_hint(goal, ending, enough);
      if (candidate.score > best.score) best = std::move(candidate);
    }
    // Other starts do no better than a hint that nothing stood in the way of.
    if (!best.exists() || hunt_.model.has_guards_or_functions) explore(goal, best, bound, enough);
    if (hunt_.model.has_free_branches && hunt_.search.work() < end_) {
      // Enough has to be left to follow the hints for the variables that are still waiting.
      hunt_.search.allow(
          std::min(hunt_.scaled(shaking_work), (end_ - hunt_.search.work()) / (2 * waiting_ + 1)));
      hunt_.search.shake(goal, best, enough);
    }
    // A few more iterations carry the extreme down a delay line, and save a replay for each of its places.
    if (best.score > reached + std::min(tolerance, 1e-3 * std::abs(best.score)) / 2) {
      hunt_.replayer.replay(best.path,
                            1 + std::min({view.variables.size(), best.path.size() / 8 + 1, std::size_t{16}}));
    }
  }

  const Hunt& hunt_;
  std::map<std::pair<cfg::LocationId, SparseVector>, std::vector<const Hint*>> hints_;
  std::uint64_t end_ = 0;
  std::size_t waiting_ = 0;
};

}  // namespace

std::optional<Var> variable_of(const cfg::Graph& graph, const cfg::View& view, const Cell& cell) {
  for (const Var var : view.variables) {
    if (graph.variables[var].name == cell.bound->name) return var;
  }
  return std::nullopt;
}

void attain_bounds(const Hunt& hunt) {
  BoundHunt(hunt).run();
}

void push_unbounded(const Hunt& hunt, std::size_t variables) {
  constexpr std::size_t iterations = 30;
  hunt.search.allow(hunt.scaled(search_work));
  hunt.replayer.allow(hunt.scaled(replay_work));
  for (std::size_t loop = 0; loop < hunt.graph.loops.size(); ++loop) {
    const cfg::View& view = hunt.graph.loops[loop];
    const std::span<const Cell> cells = hunt.ledger.views()[loop];
    for (const Cell& cell : cells.first(std::min(variables, cells.size()))) {
      const std::optional<Var> variable = variable_of(hunt.graph, view, cell);
      for (const int sign : {1, -1}) {
        if (!variable || (sign > 0 ? cell.bound->high : cell.bound->low) || hunt.search.exhausted()) continue;
        const Goal goal = Goal::extreme(hunt.model, view.locations, *variable, sign);
        hunt.replayer.replay(hunt.search.explore(goal, iterations, 1, infinity).path, 0);
      }
    }
  }
}

}  // namespace ellcone::witness
