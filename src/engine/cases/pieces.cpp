#include "engine/cases/pieces.hpp"

#include <algorithm>
#include <cmath>

#include "engine/dependence.hpp"
#include "engine/linearisation.hpp"
#include "engine/tuning.hpp"
#include "witness/trials.hpp"

namespace ellcone::engine {
namespace {

using TermKind = cfg::Local::Kind;

/// Short numbers that cut a range into about equal parts, without its own ends.
std::vector<Rational> inner_ends(const Rational& low, const Rational& high, int count) {
  const double size = to_double(std::max(abs(low), abs(high)) / (high - low));
  const int digits = 2 + static_cast<int>(std::ceil(std::log10(size * count)));
  std::vector<Rational> ends;
  for (int k = 1; k < count; ++k)
    ends.push_back(round_decimal(low + (high - low) * k / count, digits, Rounding::Nearest));
  return ends;
}

/// The widest variable or local by which an update multiplies something that the loop changes.
std::optional<refinement::Cut> gain_of(const Plan& plan, TransitionId id, const std::set<Var>& changed) {
  const cfg::Transition& transition = plan.graph().transitions[id];
  std::set<Var> products;
  for (const auto& [var, form] : transition.updates) {
    for (const Entry& term : form.terms) {
      if (!plan.graph().variables[var].integer && is_of_kind(transition, term.index, TermKind::Product))
        products.insert(term.index);
    }
  }
  if (transition.updates.empty() && !transition.guards.empty()) {
    for (const Entry& term : transition.guards.back().form.terms) {
      if (is_of_kind(transition, term.index, TermKind::Product)) products.insert(term.index);
    }
  }
  if (products.empty()) return std::nullopt;
  const std::vector<Range> locals = plan.local_ranges(id);
  if (plan.is_plainly_dead(id, locals)) return std::nullopt;
  std::optional<refinement::Cut> best;
  double widest = tuning::narrowest_gain;
  for (const Var product : products) {
    const std::vector<LinearForm>& factors = transition.locals[product - cfg::first_local].arguments;
    for (const std::size_t k : {0, 1}) {
      const std::set<Var> others = roots_of(transition, factors[1 - k]);
      if (std::ranges::none_of(others, [&](Var var) { return changed.contains(var); })) continue;
      for (const Entry& term : factors[k].terms) {
        const Range range = plan.range(id, LinearForm::variable(term.index), locals);
        // A gain keeps its sign more often than a signal does.
        const double width = relative_width(range) / (range.contains(Rational(0)) ? 4 : 1);
        if (is_of_kind(transition, term.index, TermKind::Error) || others.contains(term.index) ||
            width <= widest)
          continue;
        widest = width;
        // The lemma must refute the values outside, and it rounds the enclosures of a computed gain anew.
        const bool is_computed =
            cfg::is_local(term.index) && !is_of_kind(transition, term.index, TermKind::Input);
        const Rational margin = is_computed ? Rational(range.half_width() / 1'000'000) : 0;
        const Range ends = is_computed
                               ? shortened(range + Range{Rational(-margin), margin}, tuning::enclosure_digits)
                               : range;
        best = {id, SparseVector::unit(term.index), {ends.low.value(), ends.high.value()}};
      }
    }
  }
  return best;
}

/// An argument without its constant and rounding errors, scaled to lead with one; nothing if it has a term.
std::optional<SparseVector> plain_direction(const cfg::Transition& transition, const LinearForm& argument) {
  SparseVector form;
  for (const auto& [var, value] : argument.terms) {
    if (is_of_kind(transition, var, TermKind::Error)) continue;
    if (cfg::is_local(var) && !is_of_kind(transition, var, TermKind::Input)) return std::nullopt;
    form.add(var, value);
  }
  if (form.empty()) return std::nullopt;
  form *= 1 / form.front().value;
  return form;
}

/// `seen` has the ranges that trial runs gave the arguments of each local.
std::optional<refinement::Cut> pieces_of(const Plan& plan, TransitionId id, int count,
                                         const std::set<Var>& changed,
                                         const witness::ArgumentRanges::value_type& seen) {
  const cfg::Transition& transition = plan.graph().transitions[id];
  if (std::ranges::none_of(transition.locals, is_curved)) return std::nullopt;
  const std::vector<Range> locals = plan.local_ranges(id);
  std::map<SparseVector, std::pair<double, Range>> directions;
  for (std::size_t k = 0; k < transition.locals.size(); ++k) {
    const cfg::Local& local = transition.locals[k];
    // A term that only scales by a parameter is affine in each of the parameter's cells.
    const auto is_parameter = [&](const LinearForm& argument) {
      return std::ranges::none_of(roots_of(transition, argument),
                                  [&](Var var) { return cfg::is_local(var) || changed.contains(var); });
    };
    if (plan.is_in_loop(transition.from) && std::ranges::any_of(local.arguments, is_parameter)) continue;
    for (std::size_t i = 0; is_curved(local) && i < local.arguments.size(); ++i) {
      const LinearForm& argument = local.arguments[i];
      const std::optional<SparseVector> form = plain_direction(transition, argument);
      if (!form) continue;
      Range range = plan.range(id, {*form, 0}, locals);
      if (k < seen.size() && i < seen[k].size() && plan.is_in_loop(transition.from) &&
          !state_part(*form).empty()) {
        const auto [low, high] = seen[k][i];
        const Rational margin = (Rational(high) - Rational(low)) / 8;
        const Range tried{Rational(low - margin - argument.constant),
                          Rational(high + margin - argument.constant)};
        range = meet(range, Rational(1 / argument.terms[form->front().index]) * tried);
      }
      // A product is affine once either factor is fixed, so it counts half for each.
      auto& [votes, known] = directions.try_emplace(*form, 0, range).first->second;
      votes += relative_width(range) / static_cast<double>(local.arguments.size());
      known = meet(known, range);
    }
  }
  const auto best =
      std::ranges::max_element(directions, {}, [](const auto& entry) { return entry.second.first; });
  if (best == directions.end() || relative_width(best->second.second) < tuning::narrowest_gain)
    return std::nullopt;
  const Range& range = best->second.second;
  return refinement::Cut{id, best->first, inner_ends(range.low.value(), range.high.value(), count)};
}

}  // namespace

bool split_at_corners(Plan& plan) {
  const std::set<Var> changed = plan.changed();
  for (int round = 0;; ++round) {
    refinement::Corners corners;
    for (TransitionId id = 0; id < plan.graph().transitions.size(); ++id) {
      if (!plan.is_in_loop(plan.graph().transitions[id].from)) continue;
      if (auto cut = gain_of(plan, id, changed)) corners.cuts.push_back(std::move(*cut));
    }
    if (round == tuning::most_gains || corners.cuts.empty() || !plan.make(std::move(corners)))
      return round > 0;
  }
}

bool split_into_pieces(Plan& plan, int count) {
  const auto has_curve = [](const cfg::Transition& each) {
    return std::ranges::any_of(each.locals, is_curved);
  };
  if (std::ranges::none_of(plan.graph().transitions, has_curve)) return false;
  const witness::Trials trials = witness::run_trials(witness::Model(plan.graph_for_runs()));
  const std::set<Var> changed = plan.changed();
  refinement::SplitTransitions split;
  for (TransitionId id = 0; id < plan.graph().transitions.size(); ++id) {
    if (auto cut = pieces_of(plan, id, count, changed, trials.arguments[id]))
      split.cuts.push_back(std::move(*cut));
  }
  return !split.cuts.empty() && split.cuts.size() * count <= tuning::most_branch_transitions &&
         plan.make(std::move(split));
}

std::optional<ParameterCells> ParameterCells::of(const Plan& plan) {
  const std::set<Var> changed = plan.changed();
  std::set<Var> parameters;
  for (const TransitionId id : plan.inside()) {
    const cfg::Transition& transition = plan.graph().transitions[id];
    for (const cfg::Local& local : transition.locals) {
      for (std::size_t i = 0; is_curved(local) && i < local.arguments.size(); ++i)
        parameters.merge(roots_of(transition, local.arguments[i]));
    }
  }
  std::erase_if(parameters, [&](Var var) { return cfg::is_local(var) || changed.contains(var); });
  if (parameters.empty()) return std::nullopt;
  ParameterCells cells;
  std::optional<Range> whole;
  for (const TransitionId id : plan.entering()) {
    const cfg::Transition& transition = plan.graph().transitions[id];
    const std::vector<Range> locals = plan.local_ranges(id);
    const auto range_of = [&](Var var) { return plan.range(id, LinearForm::variable(var), locals); };
    std::set<Var> roots;
    for (const Var var : parameters) {
      const auto update = transition.updates.find(var);
      roots.merge(roots_of(transition,
                           update == transition.updates.end() ? LinearForm::variable(var) : update->second));
    }
    const auto widest =
        std::ranges::max_element(roots, {}, [&](Var var) { return relative_width(range_of(var)); });
    if (widest == roots.end() || relative_width(range_of(*widest)) < tuning::narrowest_gain)
      return std::nullopt;
    cells.sources_[id] = *widest;
    whole = whole ? hull(*whole, range_of(*widest)) : range_of(*widest);
  }
  if (!whole) return std::nullopt;
  cells.ends_ = inner_ends(whole->low.value(), whole->high.value(), tuning::first_parameter_cells);
  cells.ends_.insert(cells.ends_.begin(), whole->low.value());
  cells.ends_.push_back(whole->high.value());
  return cells;
}

bool ParameterCells::split(Plan& plan) const {
  refinement::SplitTransitions pieces;
  for (const auto& [id, source] : sources_)
    pieces.cuts.push_back({id, SparseVector::unit(source), {ends_.begin() + 1, ends_.end() - 1}});
  if (!plan.make(std::move(pieces))) return false;
  refinement::Duplicate copies{plan.cells(), std::vector<std::uint32_t>(plan.entering().size())};
  for (std::size_t k = 0; k < copies.classes.size(); ++k)
    copies.classes[k] = static_cast<std::uint32_t>(k % (ends_.size() - 1));
  return plan.make(std::move(copies));
}

bool ParameterCells::divide(const Plan& plan, const std::set<LocationId>& loose) {
  // The copies of each location stand side by side, in the order of the cells.
  const std::size_t count = ends_.size() - 1;
  std::set<std::size_t> chosen;
  for (const LocationId cell : loose) {
    const std::vector<LocationId> copies = plan.refined().cells_of(plan.refined().places[cell].origin);
    if (!copies.empty()) chosen.insert((cell - copies.front()) % count);
  }
  const int parts = static_cast<int>(std::min<std::size_t>(
      4, 1 + (tuning::most_parameter_cells - count) / std::max<std::size_t>(chosen.size(), 1)));
  if (chosen.empty() || parts < 2) return false;
  std::vector<Rational> ends = ends_;
  for (const std::size_t k : chosen)
    std::ranges::move(inner_ends(ends_[k], ends_[k + 1], parts), std::back_inserter(ends));
  std::ranges::sort(ends);
  ends_ = std::move(ends);
  return true;
}

}  // namespace ellcone::engine
