#include "engine/support/refiner.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "engine/support/families.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {

struct SupportRefiner::Round {
  Round(const Store& store, bool guards)
      : slices(store.graph(), store.proof(), store.contexts()), uses_guards(guards) {}

  /// A slice keeps the ranges that it was compiled with.
  void recompile(const Store& store) {
    spaces.clear();
    slices = certify::Slices(store.graph(), store.proof(), store.contexts());
  }

  certify::Slices slices;
  bool uses_guards;
  double allowance = 0;  ///< The most work for one search.
  std::map<const certify::Slices::Slice*, SearchSpace> spaces;
  std::map<Family, Range> hulls;  ///< Of the ranges that have been searched for.
  std::map<Family, std::size_t> members;
};

SupportRefiner::SupportRefiner(Store& store, const std::vector<Region>& regions, Findings& findings)
    : store_(store), findings_(findings), dataflow_(store, regions) {
  std::set<Family> loops;
  for (LocationId id = 0; id < store.graph().locations.size(); ++id) {
    if (store.graph().locations[id].kind == cfg::Location::Kind::Head)
      loops.insert(family_of(store.graph(), id, 0));
  }
  crowding_ = std::clamp(static_cast<double>(loops.size()) / tuning::loops_with_own_trees, 1.0,
                         tuning::most_crowding);
  for (TransitionId id = 0; id < store.graph().transitions.size(); ++id) {
    const cfg::Transition& transition = store.graph().transitions[id];
    if (store.graph().locations[transition.to].kind != cfg::Location::Kind::Sample) continue;
    for (const auto& [var, form] : transition.updates) samples_.insert({{transition.to, var}, id});
  }
}

std::vector<TransitionId> SupportRefiner::transitions_for(LocationId location,
                                                          const SparseVector& form) const {
  std::vector<TransitionId> transitions;
  if (store_.graph().locations[location].kind == cfg::Location::Kind::Sample) {
    const auto [first, last] = samples_.equal_range({location, form.front().index});
    for (auto found = first; found != last; ++found) transitions.push_back(found->second);
  } else {
    transitions = store_.at(location).into;
  }
  std::erase_if(transitions, [&](TransitionId id) { return !store_.is_live(id); });
  return transitions;
}

std::optional<SupportRefiner::Side> SupportRefiner::start(Round& round, const Reach& reach,
                                                          LocationId location, const SparseVector& form) {
  certify::Slices::Slice& slice = round.slices.over(reach.variables);
  SearchSpace& space = round.spaces.try_emplace(&slice, store_, slice, round.uses_guards).first->second;
  SparseVector rest;
  auto direction = slice.direction(form, rest);
  const std::vector<TransitionId> transitions = transitions_for(location, form);
  if (!direction || transitions.empty()) return std::nullopt;
  const bool is_sample = store_.graph().locations[location].kind == cfg::Location::Kind::Sample;
  Side side{store_.declare(location, form),
            std::move(rest),
            {space, transitions, std::move(*direction), is_sample}};
  if (!std::isfinite(side.search.upper())) return std::nullopt;
  side.upper_at_checkpoint = side.search.upper();
  side.checkpoint = tuning::first_checkpoint;
  return side;
}

/// Expands one node; false if the side has no more to give, or no more to spend.
bool SupportRefiner::advance(Side& side, const Reach& reach, double share, double allowance) const {
  BackwardSearch& search = side.search;
  const double effort = store_.budget().effort() * share;
  if (side.stalled || search.is_finished()) return false;
  // Many loops or modes share the nodes, but a tree that is mostly one long branch keeps them.
  const double most_nodes = std::clamp(
      8.0 * search.depth(), side.share_of_nodes * tuning::nodes_for_tree / crowding_, tuning::nodes_for_tree);
  if (search.work() > allowance ||
      search.work() > effort * (search.branches() && search.met_guards() ? tuning::work_for_guarded_tree
                                                                         : tuning::work_for_chain) ||
      (search.branches() && static_cast<double>(search.nodes()) > effort * most_nodes)) {
    return false;
  }
  if (search.nodes() >= side.checkpoint) {
    const bool may_wander =
        reach.accumulates || search.met_guards() || search.nodes() >= 64 * tuning::first_checkpoint;
    const bool nears_start = search.horizon() <= tuning::longest_horizon &&
                             static_cast<double>(search.expansions()) <= 2 * search.horizon();
    side.stalled = store_.budget().exhausted() ||
                   (may_wander && !nears_start && !(search.upper() < side.upper_at_checkpoint));
    side.upper_at_checkpoint = search.upper();
    side.checkpoint *= 2;
  }
  search.expand();
  return true;
}

void SupportRefiner::conclude(Round& round, Side& side, double width) {
  const proof::Constraint& constraint = store_.constraint(side.constraint);
  const BackwardSearch& search = side.search;
  findings_.search_nodes += search.nodes();
  store_.budget().spend(2 * search.work());
  if (std::vector<TransitionId> path = search.best_path(); !path.empty() && !constraint.form.empty()) {
    findings_.hints.insert_or_assign({constraint.location, constraint.form}, std::move(path));
  }
  // The final pass may add the same terms in another order, and a checker rounds in its own way.
  const double margin = 1e-9 * (std::abs(search.upper()) + width);
  const auto exact = round.slices.exact_bound(search.upper() + margin, side.rest,
                                              transitions_for(constraint.location, constraint.form));
  if (!exact) return;
  const double finer = width > 0 ? std::log10(std::abs(search.upper()) / width + 1) : 6;
  const Rational rounded = round_decimal(*exact, 6 + static_cast<int>(std::min(finer, 9.0)), Rounding::Up);
  const Rational bound = certify::tighten(store_.graph(), constraint.form, {rounded});
  if (!store_.in_force(side.constraint) || bound < constraint.bound)
    store_.improve(side.constraint, bound, search.proof());
}

bool SupportRefiner::refine_range(Round& round, LocationId location, Var var, double share) {
  const Range before = store_.at(location).range(var);
  if (!before.bounded() || before.low == before.high) return false;
  const Reach reach = dataflow_.reach_of(location, SparseVector::unit(var));
  if (!reach.scales) return false;
  std::optional<Side> high = start(round, reach, location, SparseVector::unit(var));
  std::optional<Side> low = start(round, reach, location, SparseVector::unit(var, -1));
  if (!high || !low) return false;
  const Family family = family_of(store_.graph(), location, var);
  const Thoroughness thoroughness = thoroughness_for(round.members[family]);
  high->share_of_nodes = low->share_of_nodes = thoroughness.share_of_nodes;

  const double old_high = to_double(*before.high);
  const double old_low = -to_double(*before.low);
  const double old_width = 2 * to_double(before.half_width());
  const auto gap = [&](const Side& side) {
    return std::min(side.search.upper(), &side == &*high ? old_high : old_low) - side.search.lower();
  };
  const auto goal = [&](const Side& side) {
    const double spent = side.search.branches() ? static_cast<double>(side.search.expansions()) : 0;
    const double share_of_width =
        thoroughness.tolerance + tuning::tolerance_per_expansion * spent / store_.budget().effort();
    return std::max(share_of_width * (high->search.lower() + low->search.lower()), 1e-9 * old_width);
  };
  const auto widest = round.hulls.find(family);
  const auto is_overshadowed = [&](const Side& side) {
    if (widest == round.hulls.end()) return false;
    const double end = &side == &*high ? to_double(*widest->second.high) : -to_double(*widest->second.low);
    return gap(side) + side.search.lower() <= end &&
           (gap(side) <= thoroughness.inner_tolerance * (high->search.lower() + low->search.lower()) ||
            (side.search.branches() && side.search.nodes() > tuning::nodes_for_inner_mode));
  };
  for (bool moving = true; moving;) {
    moving = false;
    for (Side* side : {&*high, &*low})
      moving = (gap(*side) > goal(*side) && !is_overshadowed(*side) &&
                advance(*side, reach, share, round.allowance)) ||
               moving;
  }
  const double width = std::max(high->search.upper() + low->search.upper(), 0.0);
  conclude(round, *high, width);
  conclude(round, *low, width);
  const Range after = store_.at(location).range(var);
  round.hulls.insert_or_assign(family, widest == round.hulls.end() ? after : hull(widest->second, after));
  const double new_width = 2 * to_double(after.half_width());
  const bool is_open = gap(*high) + gap(*low) > 0.01 * new_width;
  if (gap(*high) + gap(*low) > 0.1 * new_width) {
    open_.insert({location, var});
  } else {
    open_.erase({location, var});
  }
  // Rounding is charged to the ranges, so a search from very loose ones is worth a second go.
  const bool was_very_loose = old_width > 1e5 * new_width;
  const bool met_guards = high->search.met_guards() || low->search.met_guards();
  return was_very_loose || (met_guards && (!round.uses_guards || (is_open && new_width < 0.99 * old_width)));
}

bool SupportRefiner::leaves_doubt(LocationId head) {
  return store_.budget().effort() > 0 &&
         std::ranges::any_of(store_.graph().locations[head].scope, [&](Var var) {
           return (open_.contains({head, var}) || !store_.at(head).bounds(var)) &&
                  dataflow_.is_scaled(head, var);
         });
}

void SupportRefiner::refine_ranges(Goals goals, double share) {
  const double start = store_.budget().spent();
  const double total = 2 * tuning::work_for_location * share * store_.budget().effort();
  for (int number = 0; number < tuning::most_search_rounds && !goals.empty(); ++number) {
    Round round(store_, number > 0);
    for (const auto& [location, var] : goals) ++round.members[family_of(store_.graph(), location, var)];
    Goals again;
    const std::size_t leaders = put_widest_first(store_, goals);
    for (std::size_t k = 0; k < goals.size() && !store_.budget().exhausted(); ++k) {
      // The modes that are done close the others' searches far better than the cones do.
      if (k >= leaders && k % leaders == 0 && std::has_single_bit(k / leaders) &&
          round.members[family_of(store_.graph(), goals[k].first, goals[k].second)] >
              members_with_own_searches)
        round.recompile(store_);
      const double left = std::max(total - (store_.budget().spent() - start), 0.0);
      // Few of those that follow the leaders need a full search.
      const std::size_t followers = (goals.size() - std::max(k, leaders) + 15) / 16;
      const std::size_t sharers = leaders - std::min(k, leaders) + followers;
      round.allowance = std::max(left / static_cast<double>(sharers), total / 500) / 4;
      if (refine_range(round, goals[k].first, goals[k].second, share)) again.push_back(goals[k]);
    }
    goals = std::move(again);
    if (store_.budget().spent() - start > total / 4) return;
  }
}

void SupportRefiner::refute_failure(LocationId failed) {
  const std::vector<TransitionId> transitions = transitions_for(failed, {});
  std::map<TransitionId, std::uint32_t> failing_guards;
  SparseVector variables;
  bool has_path = false;
  for (const TransitionId id : transitions) {
    const std::vector<cfg::Guard>& guards = store_.transition(id).guards;
    if (guards.empty()) return;
    has_path = has_path || guards.size() > 1;
    failing_guards[id] = static_cast<std::uint32_t>(guards.size() - 1);
    for (const Entry& term : state_part(guards.back().form.terms)) variables.add(term.index, 1);
  }
  if (!has_path || store_.budget().effort() <= 0) return;
  const Reach reach = dataflow_.reach_of(failed, variables);
  for (const bool uses_guards : {false, true}) {
    Round round(store_, uses_guards);
    certify::Slices::Slice& slice = round.slices.over(reach.variables);
    SearchSpace space(store_, slice, uses_guards);
    Side side{store_.declare(failed, {}),
              {},
              {space, transitions, std::vector<double>(reach.variables.size()), false, failing_guards}};
    const BackwardSearch& search = side.search;
    const double scale = side.upper_at_checkpoint = search.upper();
    side.checkpoint = tuning::first_checkpoint;
    if (!std::isfinite(scale)) return;
    while (search.upper() > -1e-7 * scale && search.lower() < 0 &&
           advance(side, reach, 4, tuning::work_for_chain * store_.budget().effort()))
      continue;
    conclude(round, side, std::abs(scale));
    if (search.upper() < 0) return;
  }
}

void SupportRefiner::refine_both_ways(LocationId location, const SparseVector& form) {
  for (const int sign : {1, -1}) {
    const SparseVector side = normalised(store_.graph(), Rational(sign) * form);
    const auto found = store_.at(location).constraints.find(side);
    const bool is_searched = found != store_.at(location).constraints.end() &&
                             std::holds_alternative<proof::BySearch>(store_.constraint(found->second).reason);
    if (!is_searched) refine_form(location, side, std::nullopt, tuning::side_search_share);
  }
}

void SupportRefiner::refine_form(LocationId location, const SparseVector& form, const Limit& goal,
                                 double share) {
  if (form.empty() || location == cfg::entry || store_.budget().effort() <= 0 || store_.budget().exhausted())
    return;
  const SparseVector normal = normalised(store_.graph(), form);
  const Reach reach = dataflow_.reach_of(location, normal);
  if (!reach.scales && !goal) return;
  const double threshold = goal ? to_double(*goal * normal.front().value / form.front().value) : 0;
  for (const bool uses_guards : {false, true}) {
    Round round(store_, uses_guards);
    round.allowance = tuning::work_for_chain * share * store_.budget().effort();
    std::optional<Side> side = start(round, reach, location, normal);
    if (!side) return;
    const BackwardSearch& search = side->search;
    const double scale = std::abs(search.upper());
    const auto is_decided = [&] {
      const double gap = search.upper() - search.lower();
      if (!goal) return gap <= 10 * tuning::search_tolerance * std::abs(search.upper());
      const double slack = 1e-5 * std::abs(threshold);
      return search.upper() < threshold - slack || gap <= 1e-9 * scale ||
             (search.lower() > threshold + slack && !search.met_guards());
    };
    while (!is_decided() && advance(*side, reach, goal ? 8 * share : share, round.allowance)) continue;
    conclude(round, *side, goal ? std::abs(threshold - search.upper()) : std::abs(search.upper()));
    if (!search.met_guards() || (goal && search.upper() < threshold)) return;
  }
}

}  // namespace ellcone::engine
