// Each statement of a long floating-point path has an overflow check, which repeats the path up to there.
// Enclosing all those rounding errors by linear programmes costs the square of the path's length, though the
// checks hold by many orders of magnitude. This pass bounds the errors by interval arithmetic in doubles.
#include <algorithm>
#include <cmath>

#include "certify/enclosure.hpp"
#include "engine/linearisation.hpp"
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

bool is_long_way_to_overflow(const cfg::Transition& transition) {
  const auto count = [&](cfg::Local::Kind kind) {
    return std::ranges::count(transition.locals, kind, &cfg::Local::kind);
  };
  const std::ptrdiff_t errors = count(cfg::Local::Kind::Error);
  return !transition.guards.empty() && transition.guards.back().form.constant > tuning::least_overflow &&
         errors >= tuning::fewest_rough_errors &&
         errors + count(cfg::Local::Kind::Input) == std::ssize(transition.locals);
}

class Magnitudes {
 public:
  explicit Magnitudes(const certify::TransitionContext& context) : context_(context) {}

  /// A power of two well above the form's magnitude, which is short and leaves room for doubles' rounding.
  std::optional<Range> ball_of(const LinearForm& form) {
    double sum = 1 + std::abs(form.constant.get_d());
    for (const auto& [var, coefficient] : form.terms) sum += std::abs(coefficient.get_d()) * of(var);
    if (!(sum < tuning::least_overflow)) return std::nullopt;
    const Rational radius(std::ldexp(1.0, std::ilogb(sum) + 2));
    return Range{Rational(-radius), radius};
  }

  void set(Var var, const Range& range) {
    const Limit size = range.magnitude();
    known_[var] = size ? to_double(*size, Rounding::Up) : HUGE_VAL;
  }

 private:
  double of(Var var) {
    if (!known_.contains(var)) set(var, context_.range(var));
    return known_[var];
  }

  const certify::TransitionContext& context_;
  std::unordered_map<Var, double> known_;
};

void refute_roughly(Store& store, TransitionId id) {
  const cfg::Transition& transition = store.graph().transitions[id];
  Magnitudes magnitudes(store.context(id));
  std::map<std::uint32_t, proof::Enclosure> enclosures;
  for (std::uint32_t index = 0; index < transition.locals.size(); ++index) {
    const cfg::Local& error = transition.locals[index];
    if (error.kind == cfg::Local::Kind::Input) continue;
    proof::Enclosure& enclosure = enclosures[index];
    for (const LinearForm& argument : error.arguments) {
      store.budget().spend(500 + 30 * static_cast<double>(argument.terms.size()));
      std::optional<Range> ball = magnitudes.ball_of(argument);
      if (!ball) return;
      enclosure.arguments.push_back(std::move(*ball));
    }
    enclosure.proofs.resize(enclosure.arguments.size());
    enclosure.remainder = enclosure.value = rounded_out(certify::enclose(error, {}, enclosure.arguments), 2);
    magnitudes.set(cfg::first_local + index, enclosure.value);
  }
  Transaction attempt(store);
  store.edit(id, [&](proof::TransitionProof& own) { own.enclosures = std::move(enclosures); });
  const auto last = static_cast<std::uint32_t>(transition.guards.size() - 1);
  proof::LinearProof overflow{{{proof::Hypothesis::Kind::Guard, last}, 1}};
  if (!store.context(id).is_refuted_by(overflow)) return;
  store.set_refutation(id, std::move(overflow));
  attempt.commit();
}

void refute_by_magnitudes(Task& task) {
  Store& store = task.store;
  for (const TransitionId id : task.region.entering) {
    if (store.is_live(id) && store.proof().transitions[id].enclosures.empty() &&
        is_long_way_to_overflow(store.graph().transitions[id]))
      refute_roughly(store, id);
  }
}

}  // namespace

const Pass passes::magnitudes{"magnitudes", refute_by_magnitudes};

}  // namespace ellcone::engine
