#include "engine/cases/families.hpp"

#include <algorithm>
#include <cmath>

#include "certify/slopes.hpp"
#include "engine/dependence.hpp"
#include "engine/tuning.hpp"
#include "refinement/simplify.hpp"

namespace ellcone::engine {
namespace {

using Sample = std::map<Var, double>;

/// The variables and locals by which a transition multiplies something else. `is_gain` tells them by their
/// roots.
template <class Predicate>
std::set<Var> gains_of(const cfg::Transition& transition, const Predicate& is_gain) {
  std::set<Var> gains;
  for (const cfg::Local& local : transition.locals) {
    for (std::size_t k = 0; local.kind == cfg::Local::Kind::Product && k < 2; ++k) {
      if (!is_gain(roots_of(transition, local.arguments[k])) ||
          is_gain(roots_of(transition, local.arguments[1 - k])))
        continue;
      for (const Entry& term : local.arguments[k].terms) {
        if (!is_of_kind(transition, term.index, cfg::Local::Kind::Error)) gains.insert(term.index);
      }
    }
  }
  return gains;
}

/// The values of some forms as one root goes through its range, where the guards may hold. Other roots stay
/// whole, so the result is empty unless those are narrow.
std::vector<Sample> sampled(const Plan& plan, TransitionId id, const std::map<Var, LinearForm>& values,
                            Var root, const Range& range, std::size_t count) {
  const cfg::Transition& transition = plan.graph().transitions[id];
  std::vector<LinearForm> forms;
  std::vector<proof::Subdivision::Root> roots{{root, range}};
  std::set<Var> others;
  for (const auto& [var, form] : values) others.merge(roots_of(transition, forms.emplace_back(form), true));
  for (const cfg::Guard& guard : transition.guards) forms.push_back(guard.form);
  for (const Var var : others) {
    if (var != root && !cfg::is_local(var) && !plan.range(transition.from, var).empty())
      roots.push_back({var, plan.range(transition.from, var)});
  }
  certify::SlopeEvaluator evaluator(transition, forms, roots, 1);
  const certify::Interval ends = certify::Interval::around(range);
  std::vector<Sample> samples;
  for (std::size_t k = 0; k < count && std::isfinite(ends.width()); ++k) {
    const double at = spaced(ends.low, ends.high, static_cast<double>(k) / static_cast<double>(count - 1));
    evaluator.evaluate(std::array{certify::Interval::point(at)}, std::array{at});
    plan.store().budget().spend(evaluator.cost());
    Sample sample;
    std::size_t form = 0;
    bool is_usable = true;
    for (const auto& entry : values) {
      const certify::Interval value = evaluator.value(form++).range;
      sample[entry.first] = value.middle();
      is_usable = is_usable && std::isfinite(value.width());
    }
    for (; form < forms.size(); ++form) is_usable = is_usable && evaluator.value(form).range.low <= 0;
    if (is_usable) samples.push_back(std::move(sample));
  }
  return samples;
}

SparseVector chord_slopes(const Sample& first, const Sample& last, Var factor) {
  SparseVector slopes;
  for (const auto& [var, value] : first) {
    const double slope = (last.at(var) - value) / (last.at(factor) - first.at(factor));
    if (var != factor && std::isfinite(slope)) slopes.add(var, round_decimal(slope, 7, Rounding::Nearest));
  }
  return slopes;
}

struct Chord {
  Var factor = 0;
  Range range;
  SparseVector slopes;
};

/// Whether corners along the chord would change the update of one of these variables, or the guard of a
/// failed check.
bool multiplies_by(const cfg::Transition& transition, const Chord& chord, const std::set<Var>& variables) {
  const auto moves = [&](const LinearForm& argument) {
    return argument.terms[chord.factor] + dot(argument.terms, chord.slopes) != 0;
  };
  const auto has_product = [&](const LinearForm& form) {
    return std::ranges::any_of(form.terms, [&](const Entry& term) {
      return is_of_kind(transition, term.index, cfg::Local::Kind::Product) && chord.slopes[term.index] == 0 &&
             std::ranges::any_of(transition.locals[term.index - cfg::first_local].arguments, moves);
    });
  };
  if (transition.updates.empty())
    return !transition.guards.empty() && has_product(transition.guards.back().form);
  return std::ranges::any_of(transition.updates, [&](const auto& update) {
    return variables.contains(update.first) && has_product(update.second);
  });
}

Range guarded_range(const cfg::Transition& transition, Var var) {
  refinement::Meter meter(0);
  return refinement::GuardRanges(transition, meter).box_range(LinearForm::variable(var));
}

/// Each round takes the outermost products, so a coefficient that is used twice in a row needs two.
template <class ChordOf>
bool make_corners(Plan& plan, const ChordOf& chord_of) {
  std::set<Var> fed_back;
  for (const TransitionId id : plan.inside()) {
    const cfg::Transition& transition = plan.graph().transitions[id];
    for (const auto& [var, form] : transition.updates) fed_back.merge(roots_of(transition, form));
  }
  for (int round = 0;; ++round) {
    refinement::Corners corners;
    for (TransitionId id = 0; id < plan.graph().transitions.size() && round < tuning::most_gains; ++id) {
      const cfg::Transition& transition = plan.graph().transitions[id];
      const std::optional<Chord> chord = plan.is_in_loop(transition.from) ? chord_of(id) : std::nullopt;
      if (!chord || !multiplies_by(transition, *chord, fed_back)) continue;
      const Range inside = meet(chord->range, guarded_range(transition, chord->factor));
      if (!(inside.low < inside.high)) continue;
      corners.cuts.push_back(
          {id, SparseVector::unit(chord->factor), {chord->range.low.value(), chord->range.high.value()}});
      corners.slopes[id] = chord->slopes;
    }
    if (corners.cuts.empty() || !plan.make(std::move(corners))) return round > 0;
  }
}

/// The input that most gains are functions of, with those gains.
std::pair<Var, std::set<Var>> input_family(const cfg::Transition& transition) {
  std::pair<Var, std::set<Var>> best;
  for (Var var = cfg::first_local; var < cfg::first_local + transition.locals.size(); ++var) {
    if (!is_of_kind(transition, var, cfg::Local::Kind::Input)) continue;
    std::set<Var> gains =
        gains_of(transition, [&](const std::set<Var>& roots) { return roots == std::set{var}; });
    if (gains.size() > best.second.size()) best = {var, std::move(gains)};
  }
  return best;
}

}  // namespace

bool split_along_input(Plan& plan) {
  refinement::SplitTransitions pieces;
  bool has_family = false;
  for (TransitionId id = 0; id < plan.graph().transitions.size(); ++id) {
    const cfg::Transition& transition = plan.graph().transitions[id];
    const auto [input, gains] = input_family(transition);
    if (gains.size() < 2 || !plan.is_in_loop(transition.from) || !plan.is_in_loop(transition.to)) continue;
    const certify::Interval range =
        certify::Interval::around(transition.locals[input - cfg::first_local].range);
    if (!std::isfinite(range.width())) continue;
    has_family = true;
    refinement::Cut& cut = pieces.cuts.emplace_back(refinement::Cut{id, SparseVector::unit(input)});
    for (std::size_t k = 1; k < tuning::first_family_cells; ++k) {
      const double share = static_cast<double>(k) / tuning::first_family_cells;
      cut.thresholds.push_back(round_decimal(spaced(range.low, range.high, share), 7, Rounding::Nearest));
    }
  }
  return has_family && plan.make(std::move(pieces)) &&
         make_corners(plan, [&](TransitionId id) -> std::optional<Chord> {
           const cfg::Transition& transition = plan.graph().transitions[id];
           auto [input, gains] = input_family(transition);
           const Range range = gains.empty() ? Range{} : guarded_range(transition, input);
           if (!range.bounded() || range.empty()) return std::nullopt;
           std::map<Var, LinearForm> values{{input, LinearForm::variable(input)}};
           for (const Var gain : gains) values[gain] = LinearForm::variable(gain);
           const std::vector<Sample> ends = sampled(plan, id, values, input, range, 2);
           if (ends.size() < 2) return std::nullopt;
           return Chord{input, range, chord_slopes(ends.front(), ends.back(), input)};
         });
}

std::optional<FixedFamily> FixedFamily::of(const Plan& plan) {
  if (plan.cells().size() != 1) return std::nullopt;
  FixedFamily family;
  family.head_ = plan.cells().front();
  const std::set<Var> changed = plan.changed();
  const auto are_fixed = [&](const std::set<Var>& roots) {
    return std::ranges::none_of(roots, [&](Var var) { return cfg::is_local(var) || changed.contains(var); });
  };
  std::set<Var> gains;
  for (const cfg::Transition& transition : plan.graph().transitions) {
    if (transition.from != family.head_) continue;
    for (const Var gain : gains_of(transition, are_fixed))
      gains.merge(roots_of(transition, LinearForm::variable(gain)));
  }
  std::erase_if(
      gains, [&](Var var) { return relative_width(plan.range(family.head_, var)) < tuning::narrowest_gain; });
  if (gains.size() < 2) return std::nullopt;
  family.factor_ = *std::ranges::max_element(
      gains, {}, [&](Var var) { return plan.range(family.head_, var).half_width(); });
  for (const TransitionId id : plan.entering()) {
    const cfg::Transition& transition = plan.graph().transitions[id];
    const auto range_of = [&](Var var) {
      return cfg::is_local(var) ? guarded_range(transition, var) : plan.range(transition.from, var);
    };
    std::map<Var, LinearForm> values;
    std::set<Var> roots;
    for (const Var var : gains)
      roots.merge(roots_of(transition, values[var] = certify::after(transition, LinearForm::variable(var))));
    std::erase_if(roots, [&](Var var) { return relative_width(range_of(var)) < tuning::narrowest_gain; });
    if (roots.size() != 1) return std::nullopt;
    std::ranges::move(
        sampled(plan, id, values, *roots.begin(), range_of(*roots.begin()), tuning::family_samples),
        std::back_inserter(family.samples_));
  }
  if (family.samples_.size() <= tuning::most_family_cells) return std::nullopt;
  std::ranges::sort(family.samples_, {}, [&](const Sample& sample) { return sample.at(family.factor_); });
  for (std::size_t k = 0; k <= tuning::first_family_cells; ++k)
    family.ends_.insert((family.samples_.size() - 1) * k / tuning::first_family_cells);
  return family;
}

bool FixedFamily::split(Plan& plan) const {
  const std::vector<std::size_t> ends(ends_.begin(), ends_.end());
  std::vector<Rational> values;
  values.reserve(ends.size());
  for (const std::size_t end : ends)
    values.push_back(round_decimal(samples_[end].at(factor_), 9, Rounding::Nearest));
  if (!plan.make(refinement::SplitByCondition{
          head_, SparseVector::unit(factor_), {values.begin() + 1, values.end() - 1}}))
    return false;
  // The outer cells are open, and what is proved of them may reach a little past the samples.
  const Rational margin = (values.back() - values.front()) / 1000;
  values.front() -= margin;
  values.back() += margin;
  return make_corners(plan, [&](TransitionId id) {
    const std::size_t cell = plan.graph().transitions[id].from - head_;
    return std::optional(Chord{factor_,
                               {values.at(cell), values.at(cell + 1)},
                               chord_slopes(samples_[ends[cell]], samples_[ends[cell + 1]], factor_)});
  });
}

bool FixedFamily::divide(const std::set<LocationId>& cells) {
  const std::vector<std::size_t> ends(ends_.begin(), ends_.end());
  for (const LocationId cell : cells) {
    const std::size_t first = ends.at(cell - head_);
    const std::size_t length = ends.at(cell - head_ + 1) - first;
    ends_.insert({first + length / 3, first + 2 * length / 3});
  }
  return ends_.size() > ends.size() && ends_.size() <= tuning::most_family_cells + 1;
}

}  // namespace ellcone::engine
