#include "engine/argument_ranges.hpp"

#include <algorithm>
#include <cmath>

#include "engine/cases/lemma.hpp"
#include "engine/dependence.hpp"
#include "engine/integer_terms.hpp"
#include "engine/linearisation.hpp"
#include "engine/rounding_errors.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

Range first_guess(const cfg::Local& term, const LinearForm& argument, const std::pair<double, double>& seen,
                  bool sign_matters) {
  if (argument.is_constant()) return Range::point(argument.constant);
  const auto [low, high] = seen;
  const Range range =
      std::isfinite(low) && std::isfinite(high) ? Range{Rational(low), Rational(high)} : Range{};
  // Trial runs see no rounding, so a value that never varies in them still needs some room.
  if (term.kind != cfg::Local::Kind::Error) return rounded_out(inflated(range, Rational(1, 16)), 5);
  return first_error_range(range, sign_matters);
}

/// A limit that trial runs never come to is assumed never to act. The maximum is then exactly its other
/// argument, so that may as well have all the room that there is on its side.
void guess_idle_limit(const cfg::Local& term, std::vector<Range>& ranges) {
  if (term.kind != cfg::Local::Kind::Max || ranges.size() != 2) return;
  for (const std::size_t side : {0, 1}) {
    const LinearForm& limit = term.arguments[1 - side];
    Range& range = ranges[side];
    if (limit.is_constant() && range.bounded() && *range.low > limit.constant)
      range = {limit.constant,
               Rational(*range.high + tuning::error_range_factor * (*range.high - limit.constant))};
  }
}

/// In a lemma, what the main proof knows and the guards of a piece bound many arguments at once, and the runs
/// that raised the doubt say more than trial runs do.
void narrow_guess(Workspace& workspace, const Region& region, ArgumentRanges& guess) {
  Store& store = workspace.store;
  const Parent& parent = *workspace.parent;
  const std::set<Var> changed = changed_by(store, region.inside);
  const Transaction scratch(store);
  for (const LocationId location : region.locations) {
    for (const Var var : store.at(location).scope) {
      Range range = parent.plan.range(location, var);
      const auto& reach = parent.evidence.reach(parent.origin(location), var);
      if (reach && reach->levels_off)
        range = meet(range, inflated({Rational(reach->low), Rational(reach->high)}, Rational(1, 8)));
      // A parameter's cell is known only from the way in.
      if (region.entering.size() == 1 && !changed.contains(var)) {
        const TransitionId id = region.entering.front();
        range = meet(parent.plan.range(location, var),
                     Prover(store, id).range(store.transition(id).after(LinearForm::variable(var))).range);
      }
      store.set_bound(store.declare(location, SparseVector::unit(var)), range.high);
      store.set_bound(store.declare(location, SparseVector::unit(var, -1)), (Rational(-1) * range).high);
    }
  }
  for (auto& [id, terms] : guess) {
    for (auto& [index, ranges] : terms) {
      const cfg::Local& term = store.graph().transitions[id].locals[index];
      Prover prover(store, store.context(id), index);
      for (std::size_t i = 0; i < ranges.size() && term.kind != cfg::Local::Kind::Error; ++i) {
        const Range found = prover.range(store.transition(id).locals[index].arguments[i]).range;
        if (found.bounded() && !found.empty()) ranges[i] = inflated(found, Rational(1, 1024));
      }
      store.edit(id, [&, index = index, &ranges = ranges](proof::TransitionProof& own) {
        own.enclosures[index] = linearised(term, ranges);
      });
    }
  }
}

bool is_out_of_reach(Workspace& workspace, const Region& region) {
  return std::ranges::none_of(region.inside,
                              [&](TransitionId id) { return workspace.trials(region).taken[id]; });
}

/// No trial run gets to a late stretch of a long loop, but that stays near where it starts.
void guess_errors_from_entry(const Store& store, const Region& region, ArgumentRanges& guess) {
  for (auto& [id, terms] : guess) {
    for (auto& [index, ranges] : terms) {
      const cfg::Local& term = store.graph().transitions[id].locals[index];
      for (std::size_t i = 0; i < ranges.size() && term.kind == cfg::Local::Kind::Error; ++i) {
        if (const std::optional<Range> range = error_range_on_entry(store, region, id, term.arguments[i]))
          ranges[i] = *range;
      }
    }
  }
}

/// Gives a variable that the loop does not change the range that it enters with.
void assume_entering_range(Store& store, const Region& region, Var var) {
  std::optional<Range> range;
  for (const TransitionId id : region.entering) {
    if (!store.is_live(id)) continue;
    const Range own = Prover(store, id).range(store.transition(id).after(LinearForm::variable(var))).range;
    range = range ? hull(*range, own) : own;
  }
  for (const LocationId location : region.locations) {
    const Range known = meet(range.value_or(Range{}), store.at(location).range(var));
    store.set_bound(store.declare(location, SparseVector::unit(var)), known.high);
    store.set_bound(store.declare(location, SparseVector::unit(var, -1)), (Rational(-1) * known).high);
  }
}

/// An argument that reads nothing that the loop changes needs no guess, and no room to grow. So a coefficient
/// keeps all its digits, and a gain does not pass the ends of its range.
void settle_guess(Store& store, const Region& region, ArgumentRanges& guess) {
  const std::set<Var> changed = changed_by(store, region.inside);
  const Transaction scratch(store);
  std::set<Var> parameters;
  for (auto& [id, terms] : guess) {
    const std::vector<cfg::Local>& locals = store.graph().transitions[id].locals;
    if (std::ranges::none_of(locals, is_curved)) continue;
    std::set<Var> settled;
    const auto is_settled = [&](const Entry& term) {
      if (!cfg::is_local(term.index)) return !changed.contains(term.index);
      return settled.contains(term.index) ||
             locals[term.index - cfg::first_local].kind == cfg::Local::Kind::Input;
    };
    for (auto& [index, ranges] : terms) {
      std::size_t count = 0;
      for (std::size_t i = 0; i < ranges.size(); ++i) {
        const LinearForm& argument = locals[index].arguments[i];
        if (!std::ranges::all_of(argument.terms, is_settled)) continue;
        for (const Entry& term : state_part(argument.terms)) {
          if (parameters.insert(term.index).second) assume_entering_range(store, region, term.index);
        }
        const Range found =
            Prover(store, store.context(id), 0).range(store.transition(id).rewritten(argument)).range;
        if (!found.bounded() || found.empty()) continue;
        if (!argument.is_constant()) ranges[i] = shortened(found, tuning::enclosure_digits);
        ++count;
      }
      if (count < ranges.size()) continue;
      settled.insert(cfg::first_local + index);
      store.edit(id, [&, index = index, &ranges = ranges](proof::TransitionProof& own) {
        own.enclosures[index] = linearised(locals[index], ranges);
      });
    }
  }
}

}  // namespace

Range inflated(const Range& range, const Rational& share) {
  if (!range.bounded() || range.empty()) return range.empty() ? Range::point(*range.low) : range;
  const Rational step = 2 * range.half_width() * share;
  Range result{Rational(*range.low - step), Rational(*range.high + step)};
  if (*range.low >= 0) result.low = std::max<Rational>(*result.low, *range.low / (1 + 4 * share));
  if (*range.high <= 0) result.high = std::min<Rational>(*result.high, *range.high / (1 + 4 * share));
  return shortened(result, 5);
}

ArgumentRanges guess_argument_ranges(Workspace& workspace, const Region& region) {
  ArgumentRanges guess;
  for (const TransitionId id : region.inside) {
    const std::vector<cfg::Local>& locals = workspace.store.graph().transitions[id].locals;
    const auto signs = arguments_whose_signs_matter(locals);
    for (std::uint32_t index = 0; index < locals.size() && workspace.store.is_live(id); ++index) {
      const cfg::Local& term = locals[index];
      // An outer candidate may have enclosed it, and then answers for that.
      if (term.kind == cfg::Local::Kind::Input || is_stepwise(term) ||
          workspace.store.proof().transitions[id].enclosures.contains(index))
        continue;
      const auto& seen = workspace.trials(region).arguments[id];
      std::vector<Range>& ranges = guess[id][index];
      for (std::size_t i = 0; i < term.arguments.size(); ++i) {
        const bool was_seen = index < seen.size() && i < seen[index].size();
        ranges.push_back(first_guess(term, term.arguments[i], was_seen ? seen[index][i] : std::pair(1.0, 1.0),
                                     was_seen && signs.contains({index, i})));
      }
      guess_idle_limit(term, ranges);
    }
  }
  if (guess.empty()) return guess;
  if (workspace.parent != nullptr) {
    narrow_guess(workspace, region, guess);
  } else if (is_out_of_reach(workspace, region)) {
    guess_errors_from_entry(workspace.store, region, guess);
  }
  settle_guess(workspace.store, region, guess);
  return guess;
}

}  // namespace ellcone::engine
