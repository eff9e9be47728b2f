// The small-gain argument for a long delay. All elements of a delay line are assumed to lie in one range,
// which makes what is read from the line a bounded input and cuts the feedback loop open. The candidate holds
// if what is written lies in that range too. Each attempt maps the assumed ends to needed ones, nearly
// affinely, so the secant method finds the least range in a few attempts, however long the line is.
#include <algorithm>
#include <cmath>

#include "engine/cases/lemma.hpp"
#include "engine/linear/prover.hpp"
#include "engine/linearisation.hpp"
#include "engine/lines.hpp"
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// The secant method for x = f(x).
class Secant {
 public:
  /// How far x should move. A step of less than `least` says more of the searches' gaps, and of rounding to
  /// integers, than of the gain.
  double step(double x, double image, double least) {
    if (last_ && std::abs(x - last_->first) > least) {
      const double gain = (image - last_->second) / (x - last_->first);
      const bool contracts = std::abs(gain) < tuning::highest_line_gain;
      growths_ = image > x && !contracts ? growths_ + 1 : 0;
      gain_ = contracts ? gain : 0.5;
      last_.reset();
    }
    if (!last_) last_ = {x, image};
    return (image - x) / (1 - gain_);
  }
  /// The last few steps all asked for more, by a gain of one or above.
  bool diverges() const { return growths_ >= tuning::most_line_growths; }

 private:
  std::optional<std::pair<double, double>> last_;
  double gain_ = 0;
  int growths_ = 0;
};

/// Through a linear loop, the middle of a range and its radius each map by a gain of their own.
struct AssumedLine {
  DelayLine line;
  Range range;
  Range last_needed;
  Secant middle;
  Secant radius;

  /// Returns whether the range has moved.
  bool move(const Range& needed, bool is_integer, bool may_shrink) {
    const double width = 2 * to_double(hull(needed, range).half_width());
    const double least = tuning::least_line_step * width;
    const double shift = middle.step(to_double(range.middle()), to_double(needed.middle()), least);
    const double growth = radius.step(to_double(range.half_width()), to_double(needed.half_width()), least);
    const double margin = tuning::line_margin * std::max(width, std::abs(growth)) + (is_integer ? 1 : 0);
    if (range.contains(needed) && (!may_shrink || -growth <= 3 * margin)) return false;
    const Rational outwards(growth + margin + std::abs(shift) * tuning::line_margin);
    Range next = rounded_out({Rational(range.low.value() + Rational(shift) - outwards),
                              Rational(range.high.value() + Rational(shift) + outwards)},
                             7);
    if (is_integer) next = {floor_of(next.low.value()), ceil_of(next.high.value())};
    // An end that does not depend on the assumed range is known exactly, and so may one be at the first
    // attempt.
    if (needed.low == last_needed.low || !last_needed.low) next.low = needed.low;
    if (needed.high == last_needed.high || !last_needed.high) next.high = needed.high;
    last_needed = needed;
    range = hull(next, line.on_entry);
    return true;
  }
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
            own.enclosures[index] = carried(store_.graph().transitions[id].locals[index], sign * each.range);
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
      if (!needed.bounded() || needed.magnitude().value() > widest_) continue;
      const bool is_integer = store_.graph().variables[each.line.variables.front()].integer;
      has_moved = each.move(needed, is_integer, may_shrink) || has_moved;
      if (each.range.bounded() && !each.radius.diverges()) kept.push_back(each);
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
        visit(location, store_.declare(location, SparseVector::unit(var)), each.range.high.value());
        visit(location, store_.declare(location, SparseVector::unit(var, -1)),
              Rational(-each.range.low.value()));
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
  Rational widest_ = power(10, 200);  ///< Beyond it, the secant method would overflow its doubles.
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
    if (first.bounded()) lines.push_back({std::move(line), first});
  }
  if (lines.empty()) return nullptr;
  return std::make_unique<LineRanges>(workspace, region, std::move(lines));
}

}  // namespace

const CandidatePass passes::delay_lines{"delay-lines", guess_line_ranges};

}  // namespace ellcone::engine
