#include "engine/integer_terms.hpp"

#include <algorithm>

#include "certify/enclosure.hpp"
#include "cfg/integer_terms.hpp"
#include "engine/terms.hpp"
#include "numeric/arithmetic.hpp"

namespace ellcone::engine {
namespace {

/// Whether the local is made of inputs that nothing else reads. It is then as good as an input itself, and
/// its own range says all.
bool stands_alone(const cfg::Transition& transition, std::uint32_t local) {
  return std::ranges::all_of(transition.locals[local].arguments.front().terms, [&](const Entry& term) {
    if (!cfg::is_local(term.index) ||
        transition.locals[term.index - cfg::first_local].kind != cfg::Local::Kind::Input)
      return false;
    const auto reads = [&](const LinearForm& form) { return form.terms[term.index] != 0; };
    const auto is_reader = [&](const cfg::Local& each) { return std::ranges::any_of(each.arguments, reads); };
    return std::ranges::none_of(transition.guards, reads, &cfg::Guard::form) &&
           std::ranges::none_of(transition.updates,
                                [&](const auto& update) { return reads(update.second); }) &&
           std::ranges::count_if(transition.locals, is_reader) == 1;
  });
}

proof::Enclosure proved_enclosure(const Store& store, TransitionId id, std::uint32_t local) {
  std::vector<Range> ranges;
  std::vector<proof::RangeProof> proofs;
  for (ProvedRange& proved : prove_arguments(store, store.context(id), local)) {
    ranges.push_back(std::move(proved.range));
    proofs.push_back(std::move(proved.proof));
  }
  proof::Enclosure enclosure = stepwise_enclosure(store.graph().transitions[id], local, std::move(ranges));
  enclosure.proofs = std::move(proofs);
  return enclosure;
}

}  // namespace

bool is_stepwise(const cfg::Local& term) {
  return cfg::is_integer_term(term.kind) ||
         (term.kind == cfg::Local::Kind::Modulo && term.arguments.back().is_constant());
}

bool is_periodic(const cfg::Local& term) {
  return term.kind == cfg::Local::Kind::Wrap ||
         (term.kind == cfg::Local::Kind::Modulo && is_stepwise(term) && term.arguments.back().constant != 0);
}

Rational period_length(const cfg::Local& term) {
  return term.kind == cfg::Local::Kind::Wrap ? cfg::modulus_of(term) : abs(term.arguments.back().constant);
}

Range periods_of(const cfg::Local& term, const Range& argument) {
  if (term.kind == cfg::Local::Kind::Wrap) return cfg::wrap_counts(term, argument);
  return cfg::integer_range({.kind = cfg::Local::Kind::Trunc},
                            {Rational(1 / period_length(term)) * argument});
}

Range period(const cfg::Local& term, const Rational& number) {
  const Rational length = period_length(term);
  const Range remainders{number > 0 ? Rational(0) : Rational(1 - length),
                         number < 0 ? Rational(0) : Rational(length - 1)};
  return (term.kind == cfg::Local::Kind::Wrap ? term.range : remainders) + Range::point(number * length);
}

proof::Enclosure stepwise_enclosure(const cfg::Transition& transition, std::uint32_t local,
                                    std::vector<Range> arguments) {
  const cfg::Local& term = transition.locals[local];
  const Range value = certify::enclose(term, {}, arguments);
  proof::Enclosure enclosure{{}, std::move(arguments), {}, value, value};
  enclosure.proofs.resize(enclosure.arguments.size());
  if (is_one_value(value) || (value.bounded() && stands_alone(transition, local))) return enclosure;
  std::vector<Rational> slopes(enclosure.arguments.size());
  slopes.front() = 1;
  Range remainder = certify::enclose(term, slopes, enclosure.arguments);
  if (cfg::rounds_to_integer(term.kind) || is_one_value(remainder)) {
    enclosure.slopes = std::move(slopes);
    enclosure.remainder = std::move(remainder);
  }
  return enclosure;
}

std::vector<ProvedRange> prove_arguments(const Store& store, const certify::TransitionContext& context,
                                         std::uint32_t local) {
  Prover prover(store, context, local);
  std::vector<ProvedRange> ranges;
  for (const LinearForm& argument : context.transition().locals[local].arguments) {
    Range& range = ranges.emplace_back(prover.range(argument)).range;
    if (range.empty()) range = Range::point(*range.high);
  }
  return ranges;
}

void enclose_stepwise(Workspace& workspace, TransitionId id, std::uint32_t local) {
  Store& store = workspace.store;
  const cfg::Local& term = store.graph().transitions[id].locals[local];
  if (cfg::rounds_to_integer(term.kind) && term.range.bounded() &&
      stands_alone(store.graph().transitions[id], local))
    return;
  proof::Enclosure enclosure = proved_enclosure(store, id, local);
  if (term.kind == cfg::Local::Kind::Wrap && enclosure.slopes.empty() && enclosure.value == term.range) {
    refine_arguments(workspace, id, local);
    enclosure = proved_enclosure(store, id, local);
  }
  store.edit(id, [&](proof::TransitionProof& own) { own.enclosures[local] = std::move(enclosure); });
}

}  // namespace ellcone::engine
