#include "check/transition.hpp"

#include <algorithm>

#include "check/enclosure.hpp"
#include "check/rounding.hpp"

namespace ellcone::check {

using HypothesisKind = proof::Hypothesis::Kind;

Range half_line(const Rational& coefficient, const Rational& bound) {
  const Rational end = bound / coefficient;
  return coefficient > 0 ? Range{std::nullopt, end} : Range{end, std::nullopt};
}

Transition::Transition(const Setting& setting, cfg::TransitionId id, const Box& source)
    : setting_(setting), original_(setting.graph.transitions[id]), source_(source) {
  rewrite(id);
  const proof::TransitionProof& own = setting.proof.transitions[id];
  for (const auto& entry : own.enclosures) {
    within([&] { return "the enclosure of local " + std::to_string(entry.first); },
           [&] { check_enclosure(entry.first, entry.second); });
  }
  for (const proof::RangeLemma& lemma : own.ranges) {
    const LinearForm form = LinearForm::variable(lemma.var, lemma.upper ? 1 : -1);
    require_known(form.terms);
    within([&] { return "the range of " + setting.describe(form.terms); },
           [&] { setting.require_at_most(form.terms, upper_bound(form, lemma.proof), lemma.bound); });
    narrow(lemma.var, half_line(form.terms.front().value, lemma.bound));
  }
}

void Transition::add_offset(Index local, const LinearForm& offset, std::vector<cfg::Guard>& guards) {
  const Var var = cfg::first_local + local;
  require_known(offset.terms);
  require(offset.terms[var] == 0, "an offset reads its own local");
  const Range& own = original_.locals[local].range;
  if (own.low) guards.push_back({{SparseVector::unit(var, -1), *own.low}});
  if (own.high) guards.push_back({{SparseVector::unit(var), -*own.high}});
  sloped_[var] = rewritten(offset) + LinearForm::variable(var);
}

void Transition::rewrite(cfg::TransitionId id) {
  const auto& enclosures = setting_.proof.transitions[id].enclosures;
  const auto offsets = setting_.proof.offsets.find(id);
  require(enclosures.empty() || enclosures.rbegin()->first < original_.locals.size(),
          "an enclosure is of a local that the transition does not have");
  std::vector<cfg::Guard> guards;
  for (Index local = 0; local < original_.locals.size(); ++local) {
    if (offsets != setting_.proof.offsets.end() && offsets->second.contains(local)) {
      require(!enclosures.contains(local), "a local has both an offset and an enclosure");
      add_offset(local, offsets->second.at(local), guards);
    }
    if (!enclosures.contains(local) || enclosures.at(local).slopes.empty()) continue;
    const proof::Enclosure& enclosure = enclosures.at(local);
    const std::vector<LinearForm>& arguments = original_.locals[local].arguments;
    require(enclosure.slopes.size() == arguments.size(), "an enclosure has the wrong number of slopes");
    Sum value(setting_.work);
    for (std::size_t i = 0; i < arguments.size(); ++i)
      value.add(rewritten(arguments[i]), enclosure.slopes[i]);
    sloped_[cfg::first_local + local] = value.add(cfg::first_local + local, 1).form();
  }
  for (Index local = 0; local < original_.locals.size(); ++local) {
    const Var var = cfg::first_local + local;
    if (!sloped_.contains(var)) narrow(var, original_.locals[local].range);
  }
  guards.insert(guards.end(), original_.guards.begin(), original_.guards.end());
  for (Index k = 0; k < guards.size(); ++k) {
    const LinearForm form = rewritten(guards[k].form);
    if (form.terms.size() == 1)
      narrow(form.terms.front().index, half_line(form.terms.front().value, -form.constant));
    hypotheses_[{HypothesisKind::Guard, k}] = {form, guards[k].strict};
  }
  for (const auto& [var, form] : original_.updates) updates_[var] = rewritten(form);
  auto var = static_cast<Var>(setting_.graph.variables.size());
  setting_.work.charge(setting_.proof.ghosts.size(), 20);
  for (const proof::Ghost& ghost : setting_.proof.ghosts) {
    if (const auto update = ghost.updates.find(id); update != ghost.updates.end()) {
      require_known(update->second.terms);
      updates_[var] = rewritten(update->second);
    }
    ++var;
  }
}

void Transition::check_enclosure(Index local, const proof::Enclosure& enclosure) {
  const cfg::Local& term = original_.locals[local];
  require(
      enclosure.arguments.size() == term.arguments.size() && enclosure.proofs.size() == term.arguments.size(),
      "it has the wrong number of arguments");
  for (std::size_t i = 0; i < term.arguments.size(); ++i) {
    const LinearForm argument = rewritten(term.arguments[i]);
    const Range& claimed = enclosure.arguments[i];
    require(!claimed.empty(), "an argument's range is empty");
    if (claimed.low) require_at_most(-argument, -*claimed.low, enclosure.proofs[i].low);
    if (claimed.high) require_at_most(argument, *claimed.high, enclosure.proofs[i].high);
  }
  require(enclosure.value.contains(enclose(term, {}, enclosure.arguments, setting_.work)),
          "the range of its value is too narrow");
  require(enclosure.remainder.contains(enclose(term, enclosure.slopes, enclosure.arguments, setting_.work)),
          "the range of its remainder is too narrow");

  narrow(cfg::first_local + local, enclosure.remainder);
  add_ends(local, {}, enclosure.value, HypothesisKind::ValueLow, HypothesisKind::ValueHigh);
  if (enclosure.computed == Range{} && enclosure.step == Range{}) return;
  require(term.kind == cfg::Local::Kind::Error, "only a rounding error has a computed sum or a step");
  const RoundingRanges rounding = enclose_rounding(term, enclosure.arguments, setting_.work);
  require(enclosure.computed.contains(rounding.computed), "the range of its computed sum is too narrow");
  require(enclosure.step.contains(rounding.step), "the range of its step is too narrow");
  add_ends(local, term.summands, enclosure.computed, HypothesisKind::ComputedLow,
           HypothesisKind::ComputedHigh);
  add_ends(local, term.increments, enclosure.step, HypothesisKind::StepLow, HypothesisKind::StepHigh);
}

void Transition::add_ends(Index local, const std::vector<cfg::Summand>& summands, const Range& range,
                          HypothesisKind low, HypothesisKind high) {
  Sum sum(setting_.work);
  sum.add(cfg::first_local + local, 1);
  for (const cfg::Summand& summand : summands)
    sum.add(original_.locals[local].arguments[summand.argument], 1);
  const LinearForm value = rewritten(sum.form());
  if (range.low) hypotheses_[{low, local}] = {LinearForm::number(*range.low) - value};
  if (range.high) hypotheses_[{high, local}] = {value - LinearForm::number(*range.high)};
}

LinearForm Transition::substituted(const LinearForm& form, const std::map<Var, LinearForm>& values) const {
  setting_.work.charge(1 + form.terms.size(), 200);
  if (std::ranges::none_of(form.terms, [&](const Entry& term) { return values.contains(term.index); }))
    return form;
  Sum sum(setting_.work);
  for (const auto& [var, coefficient] : form.terms) {
    const auto value = values.find(var);
    value == values.end() ? sum.add(var, coefficient) : sum.add(value->second, coefficient);
  }
  return sum.add_constant(form.constant).form();
}

LinearForm Transition::after(const LinearForm& form) const {
  return substituted(form, updates_);
}

LinearForm Transition::rewritten(const LinearForm& form) const {
  return substituted(form, sloped_);
}

const Range& Transition::range(Var var) const {
  static const Range any;
  if (const auto found = narrowed_.find(var); found != narrowed_.end()) return found->second;
  const auto found = source_.find(var);
  return found == source_.end() ? any : found->second;
}

void Transition::narrow(Var var, const Range& range) {
  Range narrower = meet(this->range(var), range);
  setting_.work.charge_fractions(1, words(narrower));
  narrowed_[var] = std::move(narrower);
}

void Transition::require_known(const SparseVector& form) const {
  for (const auto& [var, coefficient] : form) {
    require(
        cfg::is_local(var) ? var - cfg::first_local < original_.locals.size() : var < setting_.state_size(),
        "a form has a variable that the transition does not have");
  }
}

cfg::Guard Transition::hypothesis(proof::Hypothesis name) const {
  if (name.kind == HypothesisKind::Constraint) {
    const std::vector<proof::Constraint>& constraints = setting_.proof.constraints;
    require(name.index < constraints.size() && constraints[name.index].location == original_.from,
            "a multiplier names a constraint that is not at the transition's source");
    return {{constraints[name.index].form, -constraints[name.index].bound}};
  }
  const auto found = hypotheses_.find(name);
  require(found != hypotheses_.end(),
          "a multiplier names a hypothesis that the transition does not have at that point");
  return found->second;
}

void Transition::add_norm_bound(LinearForm form) {
  hypotheses_[{HypothesisKind::NormBound, norm_bounds_++}] = {std::move(form)};
}

UpperBound Transition::upper_bound(const LinearForm& form, const proof::LinearProof& proof) const {
  Sum rest(setting_.work);
  rest.add(form, 1);
  bool strict = false;
  for (const auto& [name, weight] : proof) {
    require(weight > 0, "a multiplier is not positive");
    const cfg::Guard known = hypothesis(name);
    rest.add(known.form, -weight);
    strict = strict || known.strict;
  }
  for (const auto& [var, coefficient] : rest.vector()) {
    const Limit& end = coefficient > 0 ? range(var).high : range(var).low;
    if (!end)
      throw Refusal("nothing bounds " + setting_.describe(SparseVector::unit(var, sgn(coefficient))) +
                    " from above");
    rest.add_constant(coefficient * *end);
  }
  return {rest.constant(), strict};
}

void Transition::require_at_most(const LinearForm& form, const Rational& bound,
                                 const proof::LinearProof& proof) const {
  const UpperBound known = upper_bound(form, proof);
  if (known.value > bound) throw shortfall(known.value, bound);
}

}  // namespace ellcone::check
