// The small-gain argument for a long delay. All elements of a delay line are assumed to lie in one range,
// which makes what is read from the line a bounded input and cuts the feedback loop open. The candidate holds
// if what is written lies in that range too. Each attempt maps the assumed ends to needed ones, nearly
// affinely, so the secant method finds the least range in a few attempts, however long the line is.
#include <algorithm>
#include <cmath>

#include "engine/cases/lemma.hpp"
#include "engine/linear/prover.hpp"
#include "engine/lines.hpp"
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// The search for the least upper bound that a line keeps. A lower bound is that of the negated values.
class LineEnd {
 public:
  explicit LineEnd(Rational first) : assumed_(std::move(first)) {}

  const Rational& assumed() const { return assumed_; }
  /// The last few attempts all needed more, by a gain of one or above.
  bool diverges() const { return steps_away_ >= tuning::most_line_growths; }

  /// Returns whether it has moved. `width` is that of the whole range.
  bool move(const Rational& needed, double width, bool is_integer, bool may_shrink) {
    // A short step says more of the searches' gaps, and of rounding to integers, than of the gain.
    if (last_ && std::abs(to_double(assumed_ - last_->first)) > tuning::least_line_step * width) {
      const double gain = std::max(to_double((needed - last_->second) / (assumed_ - last_->first)), 0.0);
      const bool contracts = gain < tuning::highest_line_gain;
      steps_away_ = needed > assumed_ && !contracts ? steps_away_ + 1 : 0;
      gain_ = contracts ? gain : 0.5;
      last_.reset();
    }
    if (!last_) last_ = {assumed_, needed};

    const bool is_fixed = gain_ == 0;
    const double gap = to_double(needed - assumed_) / (1 - gain_);
    const double margin = is_fixed ? 0 : tuning::line_margin * std::max(width, std::abs(gap));
    if (needed <= assumed_ && (!may_shrink || -gap <= 3 * margin)) return false;
    assumed_ = is_fixed ? needed : round_decimal(assumed_ + Rational(gap + margin), 7, Rounding::Up);
    if (is_integer) assumed_ = floor_of(assumed_);
    return true;
  }

 private:
  Rational assumed_;
  std::optional<std::pair<Rational, Rational>>
      last_;  ///< What was assumed and needed before the last long step.
  double gain_ = 0;
  int steps_away_ = 0;
};

struct AssumedLine {
  DelayLine line;
  LineEnd low;
  LineEnd high;

  Range range() const { return {Rational(-low.assumed()), high.assumed()}; }
};

class LineRanges : public Candidate {
 public:
  LineRanges(Workspace& workspace, const Region& region, std::vector<AssumedLine> lines)
      : workspace_(workspace), store_(workspace.store), region_(region), lines_(std::move(lines)) {}

  void assume() override {
    std::set<Var> elements;
    for (const AssumedLine& each : lines_) {
      elements.insert(each.line.variables.begin(), each.line.variables.end());
      for_each_end(each,
                   [&](LocationId, ConstraintId id, const Rational& end) { store_.set_bound(id, end); });
      for (const auto& [id, carriers] : each.line.carriers) {
        store_.edit(id, [&, id = id, &carriers = carriers](proof::TransitionProof& own) {
          for (const auto& [index, sign] : carriers)
            own.enclosures[index] =
                carried(store_.graph().transitions[id].locals[index], sign * each.range());
        });
      }
    }
    store_.set_delay_elements(std::move(elements));
  }

  Verdict validate() override {
    const bool may_shrink = ++attempts_ < tuning::most_line_attempts - 4 && workspace_.parent == nullptr;
    bool has_moved = false;
    std::vector<AssumedLine> kept;
    for (AssumedLine& each : lines_) {
      const Range needed = hull(prove_carriers(each), prove_variables(each));
      if (!needed.bounded()) continue;
      const double width = 2 * to_double(hull(needed, each.range()).half_width());
      const bool is_integer = store_.graph().variables[each.line.variables.front()].integer;
      has_moved = each.low.move(-*needed.low, width, is_integer, may_shrink) || has_moved;
      has_moved = each.high.move(*needed.high, width, is_integer, may_shrink) || has_moved;
      if (!each.low.diverges() && !each.high.diverges()) kept.push_back(each);
    }
    if (!has_moved && kept.size() == lines_.size()) return Verdict::Holds;
    lines_ = std::move(kept);
    store_.set_delay_elements({});
    const bool goes_on =
        !lines_.empty() && attempts_ < tuning::most_line_attempts && !store_.budget().exhausted();
    return goes_on ? Verdict::Revised : Verdict::Refuted;
  }

 private:
  static proof::Enclosure carried(const cfg::Local& local, const Range& range) {
    proof::Enclosure enclosure{{}, {range, range}, {}, range, range};
    enclosure.arguments.resize(local.arguments.size());
    enclosure.proofs.resize(local.arguments.size());
    return enclosure;
  }

  template <class Visit>
  void for_each_end(const AssumedLine& each, const Visit& visit) {
    for (const LocationId location : region_.locations) {
      for (const Var var : each.line.variables) {
        if (!store_.at(location).has_in_scope(var)) continue;
        visit(location, store_.declare(location, SparseVector::unit(var)), each.high.assumed());
        visit(location, store_.declare(location, SparseVector::unit(var, -1)), each.low.assumed());
      }
    }
  }

  void refine(TransitionId id, const LinearForm& form) {
    if (const SparseVector state = state_part(form.terms); state.size() > 1)
      workspace_.refiner.refine_both_ways(store_.transition(id).from, state);
  }

  /// Proves what is folded into an array's bounds, and gives its range.
  Range prove_carriers(const AssumedLine& each) {
    Range needed = each.line.on_entry;
    for (const auto& [id, carriers] : each.line.carriers) {
      if (!store_.at(store_.transition(id).from).reached) continue;
      for (const auto& [index, sign] : carriers) {
        const LinearForm stored = store_.transition(id).locals[index].arguments[1];
        if (each.line.sign_of(id, stored) == sign) continue;
        refine(id, stored);
        // The proof for a term may use only the enclosures before it.
        certify::TransitionContext context(store_.transition(id), store_.proof(), id,
                                           store_.at(store_.transition(id).from).box);
        for (const auto& [earlier, enclosure] : store_.proof().transitions[id].enclosures) {
          if (earlier < index) context.admit_enclosure(earlier);
        }
        ProvedRange proved = Prover(store_, context, index).range(stored);
        const bool is_dead = !store_.is_live(id);
        if (!is_dead) needed = hull(needed, sign * proved.range);
        store_.edit(id, [&, index = index](proof::TransitionProof& own) {
          proof::Enclosure& enclosure = own.enclosures[index];
          if (is_dead && !enclosure.value.contains(proved.range)) {
            enclosure = {{}, {{}, {}}, {{}, {}}};
          } else {
            enclosure.proofs[1] = std::move(proved.proof);
          }
        });
      }
    }
    return needed;
  }

  /// Gives each assumed end its reason, and returns the range of all that is stored in the variables
  /// directly.
  Range prove_variables(const AssumedLine& each) {
    Range needed = each.line.on_entry;
    for_each_end(each, [&](LocationId location, ConstraintId goal, const Rational& end) {
      const SparseVector form = store_.constraint(goal).form;
      proof::ByInduction reason;
      for (const TransitionId id : store_.at(location).into) {
        const LinearForm after = store_.transition(id).after({form, 0});
        const bool is_inside = region_.contains(store_.transition(id).from);
        if (!store_.is_live(id) || (is_inside && each.line.sign_of(id, after) == form.front().value))
          continue;
        if (is_inside) refine(id, after);
        ProvedRange proved = Prover(store_, id).range(after);
        needed = hull(needed, form.front().value * proved.range);
        reason.transitions[id] = std::move(proved.proof.high);
      }
      if (store_.constraint(goal).bound < end) return;  // some pass has proved better
      store_.set_bound(goal, std::nullopt);
      store_.improve(goal, end, std::move(reason));
    });
    return needed;
  }

  Workspace& workspace_;
  Store& store_;
  const Region& region_;
  std::vector<AssumedLine> lines_;
  int attempts_ = 0;
};

std::unique_ptr<Candidate> guess_line_ranges(Workspace& workspace, const Region& region) {
  workspace.store.set_delay_elements({});
  std::vector<AssumedLine> lines;
  for (DelayLine& line : delay_lines_of(workspace.store, region)) {
    Range first = line.on_entry;
    // A lemma starts from what the main proof found.
    if (const Parent* parent = workspace.parent) {
      for (const Var var : line.variables)
        first = hull(first, parent->plan.range(region.locations.front(), var));
    }
    if (first.bounded()) lines.push_back({std::move(line), LineEnd(-*first.low), LineEnd(*first.high)});
  }
  if (lines.empty()) return nullptr;
  return std::make_unique<LineRanges>(workspace, region, std::move(lines));
}

}  // namespace

const CandidatePass passes::delay_lines{"delay-lines", guess_line_ranges};

}  // namespace ellcone::engine
