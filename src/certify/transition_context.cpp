#include "certify/transition_context.hpp"

#include <algorithm>

namespace ellcone::certify {

void narrow(Box& box, const Entry& term, const Rational& bound) {
  Range& range = box[term.index];
  const Rational end = bound / term.value;
  if (term.value > 0) {
    if (!range.high || end < *range.high) range.high = end;
  } else if (!range.low || end > *range.low) {
    range.low = end;
  }
}

const LinearForm* LinearTransition::update(Var var) const {
  const auto found = updates.find(var);
  return found == updates.end() ? nullptr : &found->second;
}

LinearForm LinearTransition::after(const LinearForm& form) const {
  return substitute(form, [&](Var var) { return update(var); });
}

LinearForm LinearTransition::rewritten(const LinearForm& form) const {
  return substitute(
      form, [&](Var var) { return cfg::is_local(var) ? &values.at(var - cfg::first_local) : nullptr; });
}

LinearForm after(const cfg::Transition& transition, const LinearForm& form) {
  return substitute(form, [&](Var var) {
    const auto found = transition.updates.find(var);
    return found == transition.updates.end() ? nullptr : &found->second;
  });
}

LinearTransition linearise(const cfg::Graph& graph, const proof::Proof& proof, cfg::TransitionId id) {
  const cfg::Transition& original = graph.transitions.at(id);
  LinearTransition transition{original.from,   original.to,      original.locals, {},
                              original.guards, original.updates, &original};
  for (std::size_t k = 0; k < proof.ghosts.size(); ++k) {
    const auto found = proof.ghosts[k].updates.find(id);
    if (found == proof.ghosts[k].updates.end()) continue;
    transition.updates[static_cast<Var>(graph.variables.size() + k)] = found->second;
  }

  static const proof::Offsets no_offsets;
  const proof::Offsets& offsets = proof.offsets.contains(id) ? proof.offsets.at(id) : no_offsets;
  auto first_own_guard = transition.guards.begin();
  const auto keep_as_guard = [&](LinearForm form) {
    first_own_guard = transition.guards.insert(first_own_guard, {std::move(form)}) + 1;
  };

  bool any_slopes = false;
  const auto rewrite = [&](LinearForm& form) {
    if (!any_slopes) return;
    form = substitute(form, [&](Var var) {
      const bool has_value = cfg::is_local(var) && var - cfg::first_local < transition.values.size();
      return has_value ? &transition.values[var - cfg::first_local] : nullptr;
    });
  };
  const auto& enclosures = proof.transitions.at(id).enclosures;
  for (std::uint32_t k = 0; k < transition.locals.size(); ++k) {
    cfg::Local& local = transition.locals[k];
    std::ranges::for_each(local.arguments, rewrite);
    LinearForm value = LinearForm::variable(cfg::first_local + k);
    if (const auto found = enclosures.find(k); found != enclosures.end() && !found->second.slopes.empty()) {
      for (std::size_t i = 0; i < local.arguments.size(); ++i) {
        value.add_scaled(local.arguments[i], found->second.slopes.at(i));
      }
      local.range = {};
      any_slopes = true;
    }
    // One that breaks the rule is left out, so that whatever leans on it is refused.
    if (offsets.contains(k) && !enclosures.contains(k) && offsets.at(k).terms[cfg::first_local + k] == 0) {
      if (local.range.low) keep_as_guard(LinearForm::number(*local.range.low) - value);
      if (local.range.high) keep_as_guard(value - LinearForm::number(*local.range.high));
      LinearForm offset = offsets.at(k);
      rewrite(offset);
      value.add_scaled(offset, 1);
      local.range = {};
      any_slopes = true;
    }
    transition.values.push_back(std::move(value));
  }
  for (cfg::Guard& guard : transition.guards) rewrite(guard.form);
  for (auto& [var, form] : transition.updates) rewrite(form);
  return transition;
}

TransitionContext::TransitionContext(const LinearTransition& transition, const proof::Proof& proof,
                                     cfg::TransitionId id, const Box& source)
    : transition_(&transition), proof_(&proof), id_(id), source_(&source) {
  for (std::uint32_t k = 0; k < transition.locals.size(); ++k)
    narrowed_[cfg::first_local + k] = transition.locals[k].range;
  for (const cfg::Guard& guard : transition.guards) {
    if (guard.form.terms.size() == 1) narrow(narrowed_, guard.form.terms.front(), -guard.form.constant);
  }
}

const Rational* TransitionContext::limit(Var var, bool upper) const {
  const Rational* best = nullptr;
  for (const Box* box : {source_, &narrowed_}) {
    const auto found = box->find(var);
    if (found == box->end()) continue;
    const Limit& end = upper ? found->second.high : found->second.low;
    if (end && (best == nullptr || (upper ? *end < *best : *end > *best))) best = &*end;
  }
  return best;
}

Range TransitionContext::range(Var var) const {
  Range result;
  if (const Rational* low = limit(var, false)) result.low = *low;
  if (const Rational* high = limit(var, true)) result.high = *high;
  return result;
}

std::optional<cfg::Guard> TransitionContext::hypothesis(proof::Hypothesis name) const {
  using Kind = proof::Hypothesis::Kind;
  const proof::TransitionProof& own = proof_->transitions[id_];
  if (name.kind == Kind::Guard) return transition_->guards.at(name.index);
  if (name.kind == Kind::Constraint) {
    const proof::Constraint& constraint = proof_->constraints.at(name.index);
    if (constraint.location != transition_->from) return std::nullopt;
    return cfg::Guard{{constraint.form, -constraint.bound}};
  }
  if (name.kind == Kind::NormBound) {
    if (name.index >= norms_admitted_) return std::nullopt;
    const proof::NormBound& norm = own.norms.at(name.index);
    return cfg::Guard{transition_->values.at(norm.local) - norm.radius};
  }
  const auto found = own.enclosures.find(name.index);
  if (name.index >= enclosed_below_ || found == own.enclosures.end()) return std::nullopt;
  const bool upper =
      name.kind == Kind::ValueHigh || name.kind == Kind::ComputedHigh || name.kind == Kind::StepHigh;
  const bool is_value = name.kind == Kind::ValueLow || name.kind == Kind::ValueHigh;
  const bool is_step = name.kind == Kind::StepLow || name.kind == Kind::StepHigh;
  const Range& range = is_value ? found->second.value : is_step ? found->second.step : found->second.computed;
  const Limit& end = upper ? range.high : range.low;
  if (!end) return std::nullopt;
  LinearForm excess = transition_->values.at(name.index) - LinearForm::number(*end);
  if (!is_value) {
    const cfg::Local& error = transition_->locals[name.index];
    for (const cfg::Summand& term : is_step ? error.increments : error.summands)
      excess.add_scaled(error.arguments.at(term.argument), 1);
  }
  return cfg::Guard{upper ? std::move(excess) : -excess};
}

std::optional<UpperBound> TransitionContext::upper_bound(LinearForm form,
                                                         const proof::LinearProof& proof) const {
  bool strict = false;
  for (const auto& [name, weight] : proof) {
    const auto known = hypothesis(name);
    if (!known || weight <= 0) return std::nullopt;
    form.add_scaled(known->form, -weight);
    strict = strict || known->strict;
  }
  ProductSum sum(form.constant);
  for (const auto& [var, coefficient] : form.terms) {
    const Rational* end = limit(var, coefficient > 0);
    if (end == nullptr) return std::nullopt;
    sum.add(coefficient, *end);
  }
  return UpperBound{sum.total(), strict};
}

bool TransitionContext::proves_at_most(const LinearForm& form, const Rational& bound,
                                       const proof::LinearProof& proof) const {
  const auto found = upper_bound(form, proof);
  return found && found->value <= bound;
}

bool TransitionContext::is_refuted_by(const proof::LinearProof& proof) const {
  const auto zero = upper_bound({}, proof);
  return zero && (zero->value < 0 || (zero->value == 0 && zero->strict));
}

void TransitionContext::admit_enclosure(std::uint32_t local) {
  Range& known = narrowed_[cfg::first_local + local];
  known = meet(known, proof_->transitions[id_].enclosures.at(local).remainder);
  enclosed_below_ = local + 1;
}

void TransitionContext::admit_range(const proof::RangeLemma& lemma) {
  narrow(narrowed_, {lemma.var, lemma.upper ? 1 : -1}, lemma.bound);
}

bool is_integral(const cfg::Graph& graph, const SparseVector& form) {
  return std::ranges::all_of(form, [&](const Entry& term) {
    return term.index < graph.variables.size() && graph.variables[term.index].integer &&
           is_integer(term.value);
  });
}

Rational tighten(const cfg::Graph& graph, const SparseVector& form, const UpperBound& bound) {
  if (!is_integral(graph, form)) return bound.value;
  return bound.strict ? Rational(ceil_of(bound.value) - 1) : floor_of(bound.value);
}

}  // namespace ellcone::certify
