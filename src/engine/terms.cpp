#include "engine/terms.hpp"

#include <algorithm>

#include "engine/dependence.hpp"
#include "engine/integer_terms.hpp"
#include "engine/linearisation.hpp"
#include "engine/long_paths.hpp"
#include "engine/rounding_errors.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// Each division splits a path by its divisor's sign, so most of the paths through a design are dead, and the
/// terms that follow on those need no enclosures.
bool refute_by_ranges(Store& store, TransitionId id) {
  for (std::uint32_t k = 0; k < store.transition(id).guards.size(); ++k) {
    proof::LinearProof guard{{{proof::Hypothesis::Kind::Guard, k}, 1}};
    if (!store.context(id).is_refuted_by(guard)) continue;
    store.set_refutation(id, std::move(guard));
    return true;
  }
  return false;
}

}  // namespace
namespace {

bool has_level_cone(const Store& store, LocationId location) {
  return std::ranges::any_of(store.at(location).cones, [&](ConeId id) {
    const proof::ConeClaim& cone = store.proof().cones[id];
    return cone.variables.size() > 1 && cone.radius.is_constant();
  });
}

}  // namespace

void refine_arguments(Workspace& workspace, TransitionId id, std::uint32_t local, bool even_errors) {
  const certify::LinearTransition& transition = workspace.store.transition(id);
  const bool is_error = transition.locals[local].kind == cfg::Local::Kind::Error;
  if (is_error && !(even_errors && has_level_cone(workspace.store, transition.from))) return;
  for (const LinearForm& argument : transition.locals[local].arguments) {
    const SparseVector form = state_part(argument.terms);
    const auto may_cancel = [&](const Entry& term) { return sgn(term.value) != sgn(form.front().value); };
    if (form.size() > 1 && (!is_error || std::ranges::any_of(form, may_cancel)))
      workspace.refiner.refine_both_ways(transition.from, form);
  }
}

void enclose_terms(Workspace& workspace, TransitionId id) {
  if (enclose_long_path(workspace, id)) return;
  Store& store = workspace.store;
  const std::vector<cfg::Local>& locals = store.graph().transitions[id].locals;
  for (std::uint32_t index = 0; index < locals.size() && !store.budget().exhausted(); ++index) {
    const cfg::Local& term = locals[index];
    if (term.kind == cfg::Local::Kind::Input ||
        (term.kind == cfg::Local::Kind::Norm && term.arguments.size() > tuning::widest_enclosed_norm))
      continue;
    if (is_stepwise(term)) {
      enclose_stepwise(workspace, id, index);
      continue;
    }
    if (is_curved(term) && refute_by_ranges(store, id)) return;
    refine_arguments(workspace, id, index);
    Prover prover(store, store.context(id), index);
    std::vector<Range> ranges;
    std::vector<proof::RangeProof> proofs;
    for (const LinearForm& argument : store.transition(id).locals[index].arguments) {
      ProvedRange proved = prover.range(argument);
      ranges.push_back(proved.range.empty() ? Range::point(*proved.range.high)
                                            : shortened(proved.range, tuning::enclosure_digits));
      proofs.push_back(std::move(proved.proof));
    }
    proof::Enclosure enclosure = linearised(term, std::move(ranges));
    enclosure.proofs = std::move(proofs);
    add_order(term, enclosure, KeptEnds::Exact);
    store.edit(id, [&](proof::TransitionProof& own) { own.enclosures[index] = std::move(enclosure); });
  }
}

}  // namespace ellcone::engine
