#include "engine/terms.hpp"

#include <algorithm>
#include <cmath>

#include "engine/linearisation.hpp"

namespace ellcone::engine {
namespace {

using LocalKind = cfg::Local::Kind;

constexpr std::size_t few_terms = 2;
constexpr int growing_rounds = 6;
constexpr int last_round = growing_rounds + 3;
constexpr int shrinking_rounds = 6;
constexpr std::size_t widest_enclosed_norm = 16;

/// Moves each end out by a share of the width, but not across zero, where quotients and roots change.
Range inflated(const Range& range, const Rational& share) {
  if (!range.bounded() || range.empty()) return range.empty() ? Range::point(*range.low) : range;
  const Rational step = 2 * range.half_width() * share;
  Range result{Rational(*range.low - step), Rational(*range.high + step)};
  if (*range.low >= 0) result.low = std::max<Rational>(*result.low, *range.low / (1 + 4 * share));
  if (*range.high <= 0) result.high = std::min<Rational>(*result.high, *range.high / (1 + 4 * share));
  return rounded_out(result, 5);
}

/// An error depends only on its arguments' magnitudes, and barely feeds back, so it can be guessed widely.
Range ball_round(const Range& range, const Rational& factor) {
  const Limit size = range.magnitude();
  if (!size) return {};
  return rounded_out({Rational(-factor * *size), Rational(factor * *size)}, 5);
}

/// Each smaller assumption proves a smaller range, by a steady ratio, so the next one can go most of the way
/// to where that series ends.
class Shrinking {
 public:
  Range next(const Range& assumed, const Range& real) {
    Range target = real;
    if (assumed.bounded() && real.bounded() && !real.empty()) {
      const Rational slack = assumed.half_width() - real.half_width();
      if (last_ && last_->first > assumed.half_width() && slack > 0) {
        const double ratio =
            to_double((last_->second - real.half_width()) / (last_->first - assumed.half_width()));
        const double steady = std::clamp(ratio, 0.0, 0.9);
        const Rational leap(0.7 * steady / (1 - steady));
        const Range ahead{Rational(*real.low + leap * (*real.low - *assumed.low)),
                          Rational(*real.high + leap * (*real.high - *assumed.high))};
        if (!ahead.empty()) target = ahead;
      }
      last_ = {assumed.half_width(), real.half_width()};
    }
    return inflated(target, Rational(1, 1024));
  }

 private:
  std::optional<std::pair<Rational, Rational>> last_;  ///< The half-widths assumed and proved.
};

/// Whether an error that was sized for one range would be seen against the other.
bool is_noticeable(const Rational& weight, const Range& assumed, const Range& real) {
  return weight * assumed.magnitude().value() > real.magnitude().value() / 100'000'000'000;
}

}  // namespace

void Terms::refine_arguments(TransitionId id, std::uint32_t index) {
  const certify::LinearTransition& transition = store_.transition(id);
  if (transition.locals[index].kind == LocalKind::Error) return;
  for (const LinearForm& argument : transition.locals[index].arguments) {
    if (const SparseVector form = state_part(argument.terms); form.size() > 1)
      refiner_.refine_both_ways(transition.from, form);
  }
}

void Terms::enclose(TransitionId id) {
  const std::vector<cfg::Local>& locals = store_.graph().transitions[id].locals;
  certify::TransitionContext context = store_.bare_context(id);
  for (std::uint32_t index = 0; index < locals.size() && !store_.budget().exhausted(); ++index) {
    const cfg::Local& term = locals[index];
    if (term.kind == LocalKind::Input ||
        (term.kind == LocalKind::Norm && term.arguments.size() > widest_enclosed_norm))
      continue;
    refine_arguments(id, index);
    Prover prover(store_, context, index);
    std::vector<Range> ranges;
    std::vector<proof::RangeProof> proofs;
    for (const LinearForm& argument : store_.transition(id).locals[index].arguments) {
      ProvedRange proved = prover.range(argument);
      ranges.push_back(proved.range.empty() ? Range::point(*proved.range.high)
                                            : rounded_out(proved.range, 9));
      proofs.push_back(std::move(proved.proof));
    }
    proof::Enclosure& enclosure = store_.transition_proof(id).enclosures[index] =
        linearised(term, std::move(ranges));
    enclosure.proofs = std::move(proofs);
    if (enclosure.slopes.empty()) {
      context.admit_enclosure(index);
    } else {
      store_.relinearise(id);
      context = store_.context(id);
    }
  }
  if (!store_.transition_proof(id).enclosures.empty()) store_.readmit(id);
}

Terms::Ranges Terms::first_guess(const Region& region) {
  Ranges guess;
  for (const TransitionId id : region.inside) {
    const std::vector<cfg::Local>& locals = store_.graph().transitions[id].locals;
    for (std::uint32_t index = 0; index < locals.size(); ++index) {
      if (locals[index].kind == LocalKind::Input || store_.is_presumed_dead(id)) continue;
      const auto& seen = trials().arguments[id];
      std::vector<Range>& ranges = guess[{id, index}];
      for (std::size_t i = 0; i < locals[index].arguments.size(); ++i) {
        const LinearForm& argument = locals[index].arguments[i];
        const auto [low, high] =
            index < seen.size() && i < seen[index].size() ? seen[index][i] : std::pair(1.0, 1.0);
        const Range range =
            std::isfinite(low) && std::isfinite(high) ? Range{Rational(low), Rational(high)} : Range{};
        if (argument.is_constant()) {
          ranges.push_back(Range::point(argument.constant));
        } else if (locals[index].kind == LocalKind::Error) {
          ranges.push_back(ball_round(hull(range, Range::point(Rational(1, 1024))), 1024));
        } else {
          ranges.push_back(inflated(range, Rational(1, 16)));
        }
      }
    }
  }
  return guess;
}

void Terms::assume(const Ranges& guess) {
  std::set<TransitionId> changed;
  for (const auto& [key, ranges] : guess) {
    store_.transition_proof(key.first).enclosures[key.second] = linearised(local(key), ranges);
    changed.insert(key.first);
  }
  for (const TransitionId id : changed) store_.relinearise(id);
}

const witness::Trials& Terms::trials() {
  if (!trials_) trials_ = witness::run_trials(store_.graph());
  return *trials_;
}

/// Fills in the enclosures' proofs, and returns the ranges that those proofs really give.
Terms::Ranges Terms::prove(const Region& region, const Ranges& guess) {
  Ranges proved = guess;
  for (const TransitionId id : region.inside) {
    if (!store_.reaches(store_.transition(id).from)) continue;
    proof::TransitionProof& own = store_.transition_proof(id);
    certify::TransitionContext context = store_.bare_context(id);
    std::optional<proof::LinearProof> refutation;
    for (auto& [index, enclosure] : own.enclosures) {
      if (!own.refutation) refine_arguments(id, index);
      Prover prover(store_, context);
      if (own.refutation && !refutation) refutation = prover.refutation();
      const std::vector<LinearForm>& arguments = store_.transition(id).locals[index].arguments;
      enclosure.proofs.resize(arguments.size());
      if (refutation) {  // the transition is dead without this term, which then needs no bound
        enclosure = {enclosure.slopes, std::vector<Range>(arguments.size()), enclosure.proofs};
        continue;
      }
      for (std::size_t i = 0; i < arguments.size(); ++i) {
        ProvedRange range = prover.range(arguments[i]);
        proved[{id, index}][i] = std::move(range.range);
        enclosure.proofs[i] = std::move(range.proof);
      }
      context.admit_enclosure(index);
    }
    if (refutation) own = {std::move(own.enclosures), {}, {}, std::move(refutation)};
  }
  return proved;
}

bool Terms::is_worth_shrinking(const Ranges& guess, const Ranges& proved) const {
  return std::ranges::any_of(guess, [&](const auto& entry) {
    const cfg::Local& term = local(entry.first);
    for (std::size_t i = 0; i < entry.second.size(); ++i) {
      const Range& assumed = entry.second[i];
      const Range& real = proved.at(entry.first)[i];
      if (assumed.low.has_value() != real.low.has_value() ||
          assumed.high.has_value() != real.high.has_value())
        return true;
      if (!assumed.bounded()) continue;
      if (term.kind != LocalKind::Error) {
        if (assumed.half_width() > Rational(257, 256) * real.half_width()) return true;
      } else if (*assumed.magnitude() > Rational(9, 8) * *real.magnitude() &&
                 (guess.size() <= few_terms || is_noticeable(term.weights[i], assumed, real))) {
        return true;
      }
    }
    return false;
  });
}

void Terms::settle(const Region& region, const std::function<void()>& solve) {
  Ranges guess = first_guess(region);
  if (guess.empty()) {
    solve();
    return;
  }
  const Store::Mark mark = store_.mark();
  const auto attempt = [&](const Ranges& ranges) {
    restart(store_, region, mark);
    assume(ranges);
    solve();
    return prove(region, ranges);
  };
  const auto for_each_range = [&](const Ranges& proved, const auto& visit) {
    for (auto& [key, ranges] : guess) {
      for (std::size_t i = 0; i < ranges.size(); ++i)
        visit(local(key).kind == LocalKind::Error, ranges[i], proved.at(key)[i]);
    }
  };
  const auto holds = [&](const Ranges& proved) {
    bool all = true;
    for_each_range(
        proved, [&](bool, const Range& assumed, const Range& real) { all = all && assumed.contains(real); });
    return all;
  };

  Ranges proved = attempt(guess);
  for (int round = 1; !holds(proved); ++round) {
    const bool gives_up = round >= last_round || store_.budget().exhausted();
    for_each_range(proved, [&](bool is_error, Range& assumed, const Range& real) {
      if (gives_up || (round >= growing_rounds && !assumed.contains(real))) {
        assumed = {};
      } else if (!assumed.contains(real)) {
        assumed = is_error ? ball_round(real, 4) : inflated(hull(assumed, real), fraction(round * round, 16));
      }
    });
    proved = attempt(guess);
  }
  std::map<const Range*, Shrinking> histories;
  bool leaps = true;
  bool is_current = true;
  Ranges accepted = guess;
  for (int round = 0;
       round < shrinking_rounds && is_worth_shrinking(accepted, proved) && !store_.budget().exhausted();
       ++round) {
    for_each_range(proved, [&](bool is_error, Range& assumed, const Range& real) {
      const Range next = is_error ? ball_round(real, Rational(129, 128))
                         : leaps  ? histories[&assumed].next(assumed, real)
                                  : inflated(real, Rational(1, 256));
      if (!meet(assumed, next).empty()) assumed = meet(assumed, next);
    });
    Ranges smaller = attempt(guess);
    is_current = holds(smaller);
    if (is_current) {
      accepted = guess;
      proved = std::move(smaller);
      continue;
    }
    guess = accepted;
    if (!std::exchange(leaps, false)) break;
  }
  if (!is_current && !holds(attempt(guess))) {  // only a spent budget can change the outcome
    for_each_range(proved, [](bool, Range& assumed, const Range&) { assumed = {}; });
    attempt(guess);
  }
}

}  // namespace ellcone::engine
