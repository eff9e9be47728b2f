// The candidate ranges for the arguments of a loop's non-affine terms and rounding errors. Those ranges
// depend on the remainders that they bound, so they are guessed from trial runs, grown until the loop keeps
// them, and then shrunk for as long as it still does.
#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/argument_ranges.hpp"
#include "engine/cases/lemma.hpp"
#include "engine/dependence.hpp"
#include "engine/linearisation.hpp"
#include "engine/passes/passes.hpp"
#include "engine/rounding_errors.hpp"
#include "engine/terms.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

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

/// Whether a maximum is always the same one of its arguments.
bool is_idle(const cfg::Local& term, const std::vector<Range>& arguments) {
  const auto is_above = [](const Range& a, const Range& b) { return a.low && b.high && *a.low >= *b.high; };
  return term.kind == cfg::Local::Kind::Max && arguments.size() == 2 &&
         std::ranges::all_of(arguments, &Range::bounded) &&
         (is_above(arguments[0], arguments[1]) || is_above(arguments[1], arguments[0]));
}

class TermRanges : public Candidate {
 public:
  TermRanges(Workspace& workspace, const Region& region, ArgumentRanges guess)
      : workspace_(workspace), store_(workspace.store), region_(region), guess_(std::move(guess)) {
    if (workspace.parent == nullptr) return;
    growths_ = tuning::term_growths - tuning::term_growths_in_lemma;
    shrinkings_ =
        tuning::term_shrinkings - (workspace.depth == Depth::Full ? tuning::term_shrinkings_in_lemma : 0);
  }

  void assume() override {
    for (const auto& [id, terms] : guess_) {
      store_.edit(id, [&, id = id, &terms = terms](proof::TransitionProof& own) {
        for (const auto& [index, ranges] : terms) {
          const cfg::Local& term = store_.graph().transitions[id].locals[index];
          add_order(term, own.enclosures[index] = linearised(term, ranges), KeptEnds::Zero);
        }
      });
    }
  }

  Verdict validate() override {
    ArgumentRanges proved = guess_;
    for (auto& [id, terms] : proved) prove(id, terms);
    if (!std::exchange(has_weighed_errors_, true) && errors_dominate(proved)) {
      searches_errors_ = true;
      for (auto& [id, terms] : proved) prove(id, terms);
    }
    bool holds = true;
    for_each(proved,
             [&](const Argument& argument) { holds = holds && argument.assumed.contains(argument.proved); });
    if (holds) {
      best_ = {guess_, std::move(proved)};
      return shrink() ? Verdict::Revised : Verdict::Holds;
    }
    if (best_ && guess_ != best_->assumed) {  // a step too far: go back, and take smaller ones or stop
      guess_ = best_->assumed;
      if (!std::exchange(leaps_, false)) shrinkings_ = tuning::term_shrinkings;
      shrink();
    } else {
      grow(proved);
    }
    return Verdict::Revised;
  }

 private:
  struct Argument {
    const Rational* error_weight;  ///< Null unless the term is a rounding error.
    Range& assumed;
    const Range& proved;
    bool is_exact;  ///< The term is affine on the assumed ranges, so narrower ones would gain nothing.
  };
  struct Attempt {
    ArgumentRanges assumed;
    ArgumentRanges proved;
  };

  template <class Visit>
  void for_each(const ArgumentRanges& proved, const Visit& visit) {
    for (auto& [id, terms] : guess_) {
      for (auto& [index, ranges] : terms) {
        const cfg::Local& term = store_.graph().transitions[id].locals[index];
        const std::vector<Range>& found = proved.at(id).at(index);
        const bool is_exact = is_idle(term, ranges);
        for (std::size_t i = 0; i < ranges.size(); ++i)
          visit(Argument{term.kind == cfg::Local::Kind::Error ? &term.weights[i] : nullptr, ranges[i],
                         found[i], is_exact});
      }
    }
  }

  bool errors_dominate(const ArgumentRanges& proved) {
    bool dominate = false;
    for_each(proved, [&](const Argument& argument) {
      dominate = dominate || (argument.error_weight != nullptr &&
                              feeds_back(*argument.error_weight, argument.assumed, argument.proved));
    });
    return dominate;
  }

  /// Fills in the proofs of a transition's enclosures, and sets `terms` to the ranges that those really give.
  void prove(TransitionId id, std::map<std::uint32_t, std::vector<Range>>& terms) {
    const certify::LinearTransition& transition = store_.transition(id);
    if (!store_.at(transition.from).reached) return;
    proof::TransitionProof own = store_.proof().transitions[id];
    // The proof for each term may use only the enclosures before it.
    certify::TransitionContext context(transition, store_.proof(), id, store_.at(transition.from).box);
    std::optional<proof::LinearProof> refutation;
    for (auto& [index, enclosure] : own.enclosures) {
      if (!refutation && !terms.contains(index)) {  // another candidate proves it
        context.admit_enclosure(index);
        continue;
      }
      if (!own.refutation && !has_failed_for(tuning::work_for_term_growths) &&
          !plainly_stays_idle(context, index))
        refine_arguments(workspace_, id, index, searches_errors_);
      Prover prover(store_, context);
      if (own.refutation && !refutation) refutation = prover.refutation();
      const std::vector<LinearForm>& arguments = transition.locals[index].arguments;
      if (refutation) {  // the transition is dead without this term, which then needs no bound
        enclosure = {enclosure.slopes, std::vector<Range>(arguments.size()), enclosure.proofs};
        continue;
      }
      for (std::size_t i = 0; i < arguments.size(); ++i) {
        ProvedRange range = prover.range(arguments[i]);
        terms[index][i] = std::move(range.range);
        enclosure.proofs[i] = std::move(range.proof);
      }
      context.admit_enclosure(index);
    }
    if (refutation) own = {std::move(own.enclosures), {}, {}, std::move(refutation)};
    store_.edit(id, [&](proof::TransitionProof& stored) { stored = std::move(own); });
  }

  /// Whether a limit that is assumed never to act is shown not to without a search.
  bool plainly_stays_idle(const certify::TransitionContext& context, std::uint32_t index) const {
    const cfg::Local& term = context.transition().locals[index];
    const std::vector<Range>& assumed = guess_.at(context.id()).at(index);
    const auto holds = [&](const Range& range, const LinearForm& argument) {
      return range.contains(Prover(store_, context).range(argument).range);
    };
    return is_idle(term, assumed) && std::ranges::equal(assumed, term.arguments, holds);
  }

  /// Curved terms that have not held after much work seldom will, and each attempt analyses the whole loop.
  bool has_failed_for(double work) const {
    const Budget& budget = store_.budget();
    const double spent = budget.spent() - start_;
    return workspace_.parent == nullptr && !best_ && growths_ > 0 &&
           spent > work * std::max(budget.effort(), 1.0) && !bent_by(store_, region_.inside).empty();
  }

  /// In the end it assumes nothing, which always holds.
  void grow(const ArgumentRanges& proved) {
    ++growths_;
    if (growths_ > 1 && has_failed_for(tuning::work_for_term_growths)) {
      growths_ =
          std::max(growths_, has_failed_for(2 * tuning::work_for_term_growths) ? tuning::most_term_growths
                                                                               : tuning::term_growths);
    }
    // Ranges that held before can fail only because the budget is spent.
    const bool gives_up = best_ || growths_ >= tuning::most_term_growths || store_.budget().exhausted();
    if (best_) shrinkings_ = tuning::term_shrinkings;
    best_.reset();
    for_each(proved, [&](const Argument& argument) {
      const auto& [error_weight, assumed, real, is_exact] = argument;
      // One sign that is lost takes the next with it, and a long chain would use up the attempts.
      if (error_weight != nullptr && growths_ == tuning::term_growths - 1)
        assumed = hull(assumed, Rational(-1) * assumed);
      if (gives_up || (growths_ >= tuning::term_growths && !assumed.contains(real))) {
        assumed = {};
      } else if (!assumed.contains(real)) {
        assumed = error_weight != nullptr ? grown_error_range(assumed, real)
                                          : inflated(hull(assumed, real), fraction(growths_ * growths_, 16));
      }
    });
  }

  /// Among many pieces, the widest has the greatest remainder, and shrinking the others gains little.
  bool shrinks_widest(const ArgumentRanges& proved) {
    double widest_assumed = 0;
    double widest_proved = 0;
    const auto width = [](const Range& range) {
      return range.bounded() ? to_double(range.half_width()) : HUGE_VAL;
    };
    for_each(proved, [&](const Argument& argument) {
      widest_assumed = std::max(widest_assumed, width(argument.assumed));
      widest_proved = std::max(widest_proved, width(argument.proved));
    });
    return widest_assumed > (1 + tuning::least_shrinking_in_lemma) * widest_proved;
  }

  bool is_worth_shrinking(const ArgumentRanges& proved) {
    const Parent* parent = workspace_.parent;
    const auto is_loose = [&](LocationId id) {
      return store_.at(id).reached && parent->is_loose(id, store_.at(id).box);
    };
    if (parent != nullptr && parent->scope.failures.empty() &&
        std::ranges::none_of(region_.locations, is_loose))
      return false;
    if (parent != nullptr && !shrinks_widest(proved)) return false;
    std::size_t count = 0;
    for (const auto& [id, terms] : guess_) count += terms.size();
    bool is_worth = false;
    std::size_t number = 0;
    for_each(proved, [&](const Argument& argument) {
      const auto& [error_weight, assumed, real, is_exact] = argument;
      const std::size_t own = number++;
      if (is_exact) return;
      if (assumed.low.has_value() != real.low.has_value() ||
          assumed.high.has_value() != real.high.has_value()) {
        is_worth = true;
      } else if (assumed.bounded() && error_weight == nullptr) {
        is_worth = is_worth || assumed.half_width() > Rational(257, 256) * real.half_width();
      } else if (assumed.bounded() && *assumed.magnitude() > Rational(9, 8) * *real.magnitude()) {
        is_worth = is_worth || count <= tuning::few_terms || is_noticeable(*error_weight, assumed, real);
      } else if (error_weight != nullptr) {
        is_worth = is_worth || feedbacks_[own].is_worth_another(assumed, real);
      }
    });
    return is_worth;
  }

  /// From the best ranges so far. False, with the guess unchanged, if there is no more to gain.
  bool shrink() {
    const ArgumentRanges& proved = best_.value().proved;
    if (shrinkings_ >= tuning::term_shrinkings || store_.budget().exhausted() || !is_worth_shrinking(proved))
      return false;
    ++shrinkings_;
    std::size_t number = 0;
    for_each(proved, [&](const Argument& argument) {
      const auto& [error_weight, assumed, real, is_exact] = argument;
      const Range next = error_weight != nullptr ? feedbacks_[number].next(assumed, real, leaps_)
                         : leaps_                ? histories_[number].next(assumed, real)
                                                 : inflated(real, Rational(1, 256));
      if (!meet(assumed, next).empty()) assumed = meet(assumed, next);
      ++number;
    });
    return true;
  }

  Workspace& workspace_;
  Store& store_;
  const Region& region_;
  ArgumentRanges guess_;
  std::optional<Attempt> best_;  ///< The smallest ranges that have held.
  double start_ = store_.budget().spent();
  int growths_ = 0;
  int shrinkings_ = 0;
  bool leaps_ = true;
  bool has_weighed_errors_ = false;
  bool searches_errors_ = false;
  std::map<std::size_t, Shrinking> histories_;
  std::map<std::size_t, ErrorFeedback> feedbacks_;
};

std::unique_ptr<Candidate> guess_term_ranges(Workspace& workspace, const Region& region) {
  ArgumentRanges guess = guess_argument_ranges(workspace, region);
  return guess.empty() ? nullptr : std::make_unique<TermRanges>(workspace, region, std::move(guess));
}

}  // namespace

const CandidatePass passes::term_ranges{"term-ranges", guess_term_ranges};

}  // namespace ellcone::engine
