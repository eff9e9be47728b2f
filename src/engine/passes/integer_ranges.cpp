// The candidate that a loop's conversions never wrap, and that what it divides keeps its sign. C narrows
// nearly every result, and nearly none of them wraps; under this candidate they are all affine. Trial runs
// say which to assume, and one that cannot be proved is given up. What has been proved in the end is assumed
// for one more attempt, if a term gains by that.
#include <algorithm>
#include <cmath>

#include "cfg/integer_terms.hpp"
#include "engine/integer_terms.hpp"
#include "engine/passes/passes.hpp"
#include "engine/terms.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// By transition and local, a range for each argument.
using StepRanges = std::map<std::pair<TransitionId, std::uint32_t>, std::vector<Range>>;

/// Linear proofs do not round, so a claim on an integer may as well reach almost to the next ones.
Range with_fractions(const Range& integers) {
  static const Rational almost_one = 1 - 1 / power(10, 20);
  return integers + Range{Rational(-almost_one), almost_one};
}

/// What is true of any argument, which is nothing unless it is a constant.
Range certain_range(const LinearForm& argument) {
  return argument.is_constant() ? Range::point(argument.constant) : Range{};
}

Range sign_of(const Range& seen) {
  if (seen.low && *seen.low >= 0) return {Rational(0), {}};
  return seen.high && *seen.high <= 0 ? Range{{}, Rational(0)} : Range{};
}

/// The widest range on which the term is enclosed as well as on the one that was seen.
Range guess_for(const cfg::Local& term, const Range& seen) {
  using Kind = cfg::Local::Kind;
  if (is_periodic(term)) {
    const Range counts = periods_of(term, seen);
    const bool is_one = counts.bounded() && counts.low == counts.high;
    return meet(is_one ? with_fractions(period(term, *counts.low)) : Range{},
                term.kind == Kind::Modulo ? sign_of(seen) : Range{});
  }
  if (term.kind == Kind::Trunc) {
    const Rational slack = cfg::step_of(term) * with_fractions(Range::point(0)).high.value();
    return sign_of(seen) + Range{Rational(-slack), slack};
  }
  if ((term.kind != Kind::And && term.kind != Kind::Xor) || !seen.bounded()) return {};
  // Bit operations keep to the bits that their operands have.
  const Range bits = cfg::integer_range({.kind = Kind::Xor}, {seen, {Rational(0), Rational(1)}});
  return bits.contains(term.range) ? Range{} : with_fractions(bits);
}

bool is_noticeably_better(const cfg::Local& term, const proof::Enclosure& next, const proof::Enclosure& now) {
  if (next.slopes != now.slopes) return true;
  if (next.slopes.empty()) {
    return next.value.bounded() && now.value.bounded()
               ? 4 * next.value.half_width() < 3 * now.value.half_width()
               : next.value != now.value;
  }
  if (!cfg::rounds_to_integer(term.kind)) return false;
  return 2 * next.remainder.half_width() <= now.remainder.half_width() ||
         (next.value != now.value && next.value.bounded() &&
          2 * next.value.half_width() < tuning::few_integer_values);
}

class IntegerRanges : public Candidate {
 public:
  IntegerRanges(Workspace& workspace, StepRanges guess)
      : workspace_(workspace), store_(workspace.store), guess_(std::move(guess)) {}

  void assume() override {
    for (auto term = guess_.begin(); term != guess_.end();) {
      const TransitionId id = term->first.first;
      store_.edit(id, [&](proof::TransitionProof& own) {
        for (; term != guess_.end() && term->first.first == id; ++term)
          own.enclosures[term->first.second] = enclosure_of(term->first, term->second);
      });
    }
  }

  Verdict validate() override {
    StepRanges proved = guess_;
    std::set<TransitionId> transitions;
    for (const auto& [term, ranges] : guess_) transitions.insert(term.first);
    for (const TransitionId id : transitions) prove(id, proved);
    if (std::ranges::all_of(proved, [&](const auto& entry) { return holds(entry.first, entry.second); }))
      return !held_ && narrow(proved) ? Verdict::Revised : Verdict::Holds;
    if (held_ && guess_ != *held_) {
      guess_ = *held_;
    } else {
      weaken(proved);
    }
    return Verdict::Revised;
  }

 private:
  using Term = StepRanges::key_type;

  const cfg::Local& local_of(const Term& term) const {
    return store_.graph().transitions[term.first].locals[term.second];
  }

  proof::Enclosure enclosure_of(const Term& term, const std::vector<Range>& ranges) const {
    return stepwise_enclosure(store_.graph().transitions[term.first], term.second, ranges);
  }

  bool holds(const Term& term, const std::vector<Range>& proved) const {
    return std::ranges::equal(guess_.at(term), proved,
                              [](const Range& assumed, const Range& real) { return assumed.contains(real); });
  }

  /// Fills in the proofs of a transition's stepwise terms, and notes the ranges that those really give.
  void prove(TransitionId id, StepRanges& proved) {
    const certify::LinearTransition& transition = store_.transition(id);
    if (!store_.at(transition.from).reached) return;
    proof::TransitionProof own = store_.proof().transitions[id];
    certify::TransitionContext context(transition, store_.proof(), id, store_.at(transition.from).box);
    for (auto& [index, enclosure] : own.enclosures) {
      const Term term{id, index};
      const auto attempt = [&, &enclosure = enclosure] {
        std::vector<ProvedRange> ranges = prove_arguments(store_, context, term.second);
        for (std::size_t i = 0; i < ranges.size(); ++i) {
          proved[term][i] = std::move(ranges[i].range);
          enclosure.proofs[i] = std::move(ranges[i].proof);
        }
        return holds(term, proved[term]);
      };
      if (guess_.contains(term) && !attempt() && !own.refutation && !enclosure.slopes.empty()) {
        refine_arguments(workspace_, id, index);
        attempt();
      }
      if (guess_.contains(term) && own.refutation && refute_before(index, context, own)) {
        for (auto later = guess_.find(term); later != guess_.end() && later->first.first == id; ++later)
          proved[later->first] = later->second;
        break;
      }
      context.admit_enclosure(index);
    }
    store_.edit(id, [&](proof::TransitionProof& stored) { stored = std::move(own); });
  }

  /// A transition that is dead without its terms from this one on needs no bounds for them.
  bool refute_before(std::uint32_t local, const certify::TransitionContext& context,
                     proof::TransitionProof& own) const {
    std::optional<proof::LinearProof> refutation = Prover(store_, context).refutation();
    if (!refutation) return false;
    for (auto later = own.enclosures.find(local); later != own.enclosures.end(); ++later) {
      proof::Enclosure& enclosure = later->second;
      enclosure = {enclosure.slopes, std::vector<Range>(enclosure.arguments.size()), enclosure.proofs};
    }
    own = {std::move(own.enclosures), {}, {}, std::move(refutation)};
    return true;
  }

  /// In the end it assumes nothing, which always holds.
  void weaken(const StepRanges& proved) {
    const bool gives_up =
        held_ || ++attempts_ >= tuning::most_integer_attempts || store_.budget().exhausted();
    for (auto& [term, ranges] : guess_) {
      for (std::size_t i = 0; i < ranges.size(); ++i) {
        if (gives_up || !ranges[i].contains(proved.at(term)[i]))
          ranges[i] = certain_range(local_of(term).arguments[i]);
      }
    }
    if (held_) held_ = guess_;
  }

  /// False, with the guess unchanged, if no term would gain.
  bool narrow(const StepRanges& proved) {
    if (store_.budget().exhausted()) return false;
    held_ = guess_;
    for (auto& [term, ranges] : guess_) {
      if (!store_.is_live(term.first)) continue;
      const cfg::Local& local = local_of(term);
      const proof::Enclosure next = enclosure_of(term, proved.at(term));
      if (!is_noticeably_better(local, next, enclosure_of(term, ranges))) continue;
      ranges = proved.at(term);
    }
    return guess_ != *held_;
  }

  Workspace& workspace_;
  Store& store_;
  StepRanges guess_;
  std::optional<StepRanges> held_;  ///< The guess that held before it was narrowed.
  int attempts_ = 0;
};

/// A term that no trial run met is taken to be tame.
Range seen_range(const witness::ArgumentRanges::value_type& seen, std::uint32_t local, std::size_t argument) {
  if (local >= seen.size() || argument >= seen[local].size()) return {Rational(-1, 2), Rational(1, 2)};
  const auto [low, high] = seen[local][argument];
  return std::isfinite(low) && std::isfinite(high) ? Range{Rational(low), Rational(high)} : Range{};
}

std::unique_ptr<Candidate> guess_integer_ranges(Workspace& workspace, const Region& region) {
  const Store& store = workspace.store;
  StepRanges guess;
  for (const TransitionId id : region.inside) {
    const std::vector<cfg::Local>& locals = store.graph().transitions[id].locals;
    for (std::uint32_t index = 0; index < locals.size() && store.is_live(id); ++index) {
      const cfg::Local& term = locals[index];
      for (std::size_t i = 0; is_stepwise(term) && i < term.arguments.size(); ++i) {
        const LinearForm& argument = term.arguments[i];
        guess[{id, index}].push_back(
            argument.is_constant()
                ? certain_range(argument)
                : guess_for(term, seen_range(workspace.trials(region).arguments[id], index, i)));
      }
    }
  }
  return guess.empty() ? nullptr : std::make_unique<IntegerRanges>(workspace, std::move(guess));
}

}  // namespace

const CandidatePass passes::integer_ranges{"integer-ranges", guess_integer_ranges};

}  // namespace ellcone::engine
