// Takes the rounding errors off a bound that is a number of the format, such as the 0 and the 1 between which
// an average of zeros and ones stays. Other passes charge each error its full size, and end just beyond such
// a number. The candidate is the number itself: under it the errors' arguments have exact ends, which
// rounding does not cross. Those that fail are dropped and the rest tried again, as in Flanagan and Leino's
// Houdini.
//
// A sum with no bound gets a candidate too: the power of two at which its increments are lost in the
// rounding.
#include <algorithm>
#include <cmath>

#include "cfg/float_formats.hpp"
#include "engine/linear/prover.hpp"
#include "engine/passes/passes.hpp"
#include "engine/rounding_errors.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// A short number just below an upper bound, whose other end is at `other`.
Limit short_number_below(const Rational& bound, const Limit& other) {
  const Rational share(tuning::rounding_excess);
  if (bound > 0 && bound <= share * abs(other.value_or(1))) return 0;
  for (int digits = 1; digits <= tuning::exact_end_digits; ++digits) {
    const Rational number = round_decimal(bound, digits, Rounding::Down);
    if (number == bound) break;
    if (bound - number <= share * abs(bound) && number == round_decimal(bound, digits + 1, Rounding::Down))
      return cfg::is_number_of(syntax::Type::Double, number) ? Limit(number) : std::nullopt;
  }
  return std::nullopt;
}

LinearForm without_errors(LinearForm form, const certify::LinearTransition& transition) {
  for (std::uint32_t k = 0; k < transition.locals.size(); ++k) {
    const Var var = cfg::first_local + k;
    if (transition.locals[k].kind == cfg::Local::Kind::Error) form.terms.add(var, -form.terms[var]);
  }
  return form;
}

class ExactEnds : public Candidate {
 public:
  ExactEnds(Store& store, const Region& region, std::map<ConstraintId, Rational> ends, bool needs_rounding)
      : store_(store), region_(region), ends_(std::move(ends)), needs_rounding_(needs_rounding) {}

  void assume() override {
    for (const auto& [id, bound] : ends_) store_.set_bound(id, bound);
  }

  Verdict validate() override {
    // Most guesses fail in exact arithmetic too, which is quick to see.
    if (!needs_rounding_ &&
        std::erase_if(ends_, [&](const auto& end) { return !reason_for(end.first, false); }) > 0)
      return revised();
    for (const TransitionId id : region_.inside) {
      if (store_.is_live(id)) narrow_errors(id);
    }
    std::map<ConstraintId, proof::ByInduction> reasons;
    for (const auto& [id, bound] : ends_) {
      if (auto reason = reason_for(id, true)) reasons[id] = std::move(*reason);
    }
    if (std::erase_if(ends_, [&](const auto& end) { return !reasons.contains(end.first); }) > 0)
      return revised();
    for (const auto& [id, bound] : ends_) {
      store_.set_bound(id, std::nullopt);
      store_.improve(id, bound, std::move(reasons[id]));
    }
    return Verdict::Holds;
  }

 private:
  Verdict revised() {
    const bool goes_on = !ends_.empty() && ++attempts_ < tuning::most_exact_end_attempts;
    return goes_on && !store_.budget().exhausted() ? Verdict::Revised : Verdict::Refuted;
  }

  std::optional<proof::ByInduction> reason_for(ConstraintId end, bool with_errors) const {
    const proof::Constraint& constraint = store_.constraint(end);
    proof::ByInduction reason;
    for (const TransitionId id : store_.at(constraint.location).into) {
      if (!store_.is_live(id)) continue;
      const LinearForm after = store_.transition(id).after({constraint.form, 0});
      auto proved =
          Prover(store_, id).upper_bound(with_errors ? after : without_errors(after, store_.transition(id)));
      if (!proved || proved->bound.value > constraint.bound) return std::nullopt;
      reason.transitions[id] = std::move(proved->proof);
    }
    return reason;
  }

  /// Only the arguments narrow, so every proof that used the enclosures still stands.
  void narrow_errors(TransitionId id) {
    const certify::LinearTransition& transition = store_.transition(id);
    // The proof for each term may use only the enclosures before it.
    certify::TransitionContext context(transition, store_.proof(), id, store_.at(transition.from).box);
    for (auto [index, enclosure] : std::map(store_.proof().transitions[id].enclosures)) {
      const cfg::Local& local = transition.locals[index];
      if (!local.summands.empty()) {
        Prover prover(store_, context);
        for (const auto* terms : {&local.summands, &local.increments}) {
          for (const cfg::Summand& term : *terms)
            narrow(enclosure, term.argument, prover.range(local.arguments[term.argument]));
        }
        add_order(local, enclosure, KeptEnds::Exact);
        store_.edit(id, [&, index = index, &enclosure = enclosure](proof::TransitionProof& own) {
          own.enclosures[index] = std::move(enclosure);
        });
      }
      context.admit_enclosure(index);
    }
  }

  static void narrow(proof::Enclosure& enclosure, std::size_t argument, const ProvedRange& proved) {
    const Range both = meet(enclosure.arguments[argument], proved.range);
    if (both.empty()) return;
    if (both.low != enclosure.arguments[argument].low) enclosure.proofs[argument].low = proved.proof.low;
    if (both.high != enclosure.arguments[argument].high) enclosure.proofs[argument].high = proved.proof.high;
    enclosure.arguments[argument] = both;
  }

  Store& store_;
  const Region& region_;
  std::map<ConstraintId, Rational> ends_;
  bool needs_rounding_;
  int attempts_ = 0;
};

/// Where the form stalls, if the loop stores it and raises it by a bounded step.
Limit stalling_point(const Store& store, const Region& region, const SparseVector& form) {
  Rational step;
  std::optional<syntax::Type> format;
  for (const TransitionId id : region.transitions()) {
    if (!store.is_live(id)) continue;
    const certify::LinearTransition& transition = store.transition(id);
    const LinearForm after = transition.after({form, 0});
    const bool adds = region.contains(transition.from) && after.terms[form.front().index] != 0;
    const auto rise = Prover(store, id).upper_bound(adds ? after - LinearForm{form, 0} : after);
    if (!rise) return std::nullopt;
    if (adds) step = std::max(step, rise->bound.value);
    if (!adds || !cfg::is_local(after.terms.back().index)) continue;
    const cfg::Local& last = transition.locals[after.terms.back().index - cfg::first_local];
    if (last.is_stored) format = last.format;
  }
  if (!format || step <= 0) return std::nullopt;
  // Half the gap above 2^n is 2^(n - precision).
  const double exponent =
      std::floor(std::log2(to_double(step))) + 2 + static_cast<double>(cfg::format_of(*format).precision);
  const double point = std::exp2(exponent);
  return std::isnormal(point) ? Limit(Rational(point)) : std::nullopt;
}

void find_stalling_sums(Store& store, const Region& region) {
  std::map<ConstraintId, Rational> ends;
  // An integrator that winds up behind a saturation shares its pack with the plant.
  for (const Var var : changed_by(store, region.inside)) {
    if (var >= store.graph().variables.size() ||
        store.graph().variables[var].integer != store.graph().variables[var].whole_float ||
        is_counter(store.graph(), region, var) || is_bounded_in(store, region, var))
      continue;
    for (const int sign : {1, -1}) {
      const SparseVector form = SparseVector::unit(var, sign);
      const Limit point = stalling_point(store, region, form);
      for (const LocationId location : region.locations) {
        if (!point || !store.at(location).reached || !store.at(location).has_in_scope(var)) continue;
        if (const ConstraintId id = store.declare(location, form); !store.in_force(id)) ends[id] = *point;
      }
    }
  }
  if (ends.empty()) return;
  ExactEnds candidate(store, region, std::move(ends), true);
  establish(store, candidate);
}

void find_exact_ends(Task& task) {
  const Store& store = task.store;
  const auto rounds = [&](TransitionId id) {
    return std::ranges::any_of(store.transition(id).locals,
                               [](const cfg::Local& local) { return !local.summands.empty(); });
  };
  if (std::ranges::none_of(task.region.inside, rounds) || store.budget().exhausted()) return;
  find_stalling_sums(task.store, task.region);
  const std::set<Var> changed = changed_by(store, task.region.inside);
  std::map<ConstraintId, Rational> ends;
  for (const LocationId location : task.region.locations) {
    for (const auto& [form, id] : store.at(location).constraints) {
      if (!store.at(location).reached || form.size() != 1 || !store.in_force(id)) continue;
      const auto& [var, sign] = form.front();
      const Range range = store.at(location).range(var);
      const Limit number = short_number_below(store.constraint(id).bound, sign > 0 ? range.low : range.high);
      if (number && changed.contains(var)) ends[id] = *number;
    }
  }
  if (ends.empty()) return;
  ExactEnds candidate(task.store, task.region, std::move(ends), false);
  establish(task.store, candidate);
}

}  // namespace

const Pass passes::exact_ends{"exact-ends", find_exact_ends};

}  // namespace ellcone::engine
