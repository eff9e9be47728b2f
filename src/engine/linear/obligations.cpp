#include "engine/linear/obligations.hpp"

#include <algorithm>

namespace ellcone::engine {

namespace {

/// Replaces the locals that only their ranges bound by their worst values, once instead of at each visit.
LinearForm with_inputs_folded(LinearForm form, const certify::TransitionContext& context,
                              const Prover& prover) {
  if (form.is_constant() || !cfg::is_local(form.terms.back().index)) return form;
  SparseVector terms;
  ProductSum constant(form.constant);
  for (const auto& [var, coefficient] : form.terms) {
    const Rational* end =
        cfg::is_local(var) && !prover.constrains(var) ? context.limit(var, coefficient > 0) : nullptr;
    if (end != nullptr) {
      constant.add(coefficient, *end);
    } else {
      terms.add(var, coefficient);
    }
  }
  return {std::move(terms), constant.total()};
}

/// Such a transition cannot be refuted, and its proofs name nothing but constraints once its inputs are
/// folded.
bool knows_only_its_source(const Store& store, TransitionId id) {
  const certify::LinearTransition& transition = store.transition(id);
  const auto is_bounded_input = [](const cfg::Local& local) {
    return local.kind == cfg::Local::Kind::Input && local.range.bounded();
  };
  return transition.guards.empty() && std::ranges::all_of(transition.locals, is_bounded_input);
}

}  // namespace

Obligations obligations_of(const Store& store, const Region& region, const std::vector<ConstraintId>& goals) {
  std::map<LocationId, std::vector<std::size_t>> by_location;
  std::multimap<std::pair<LocationId, Var>, std::size_t> by_variable;
  for (std::size_t goal = 0; goal < goals.size(); ++goal) {
    const proof::Constraint& constraint = store.constraint(goals[goal]);
    by_location[constraint.location].push_back(goal);
    for (const Entry& term : constraint.form) by_variable.insert({{constraint.location, term.index}, goal});
  }
  Obligations obligations;
  // Independent branches multiply the transitions, but not the ways in which one goal changes.
  std::map<std::tuple<LocationId, std::size_t, SparseVector>, Obligation*> firsts;
  for (const TransitionId id : region.transitions()) {
    const certify::LinearTransition& transition = store.transition(id);
    if (!store.is_live(id)) continue;
    std::set<std::size_t> owed;
    if (transition.from == transition.to ||
        store.graph().locations[transition.to].kind == cfg::Location::Kind::Sample) {
      for (const auto& [var, form] : transition.updates) {
        const auto [first, last] = by_variable.equal_range({transition.to, var});
        for (auto found = first; found != last; ++found) owed.insert(found->second);
      }
    } else {
      owed.insert(by_location[transition.to].begin(), by_location[transition.to].end());
    }
    std::vector<Obligation>& list = obligations[id];
    list.reserve(owed.size());  // `firsts` points into it
    const bool may_share = store.at(transition.to).into.size() > 2 && knows_only_its_source(store, id);
    const Prover prover(store, id);
    for (const std::size_t goal : owed) {
      LinearForm after = with_inputs_folded(transition.after({store.constraint(goals[goal]).form, 0}),
                                            store.context(id), prover);
      if (!may_share) {
        list.push_back({goal, std::move(after)});
        continue;
      }
      Obligation*& first = firsts[{transition.from, goal, after.terms}];
      if (first == nullptr) {
        first = &list.emplace_back(Obligation{goal, std::move(after)});
      } else {
        first->after.constant = std::max(first->after.constant, after.constant);
        first->twins.push_back(id);
      }
    }
    store.budget().spend(1000 * static_cast<double>(owed.size()));
  }
  return obligations;
}

std::vector<proof::ByInduction> reasons_of(const Store& store, const Obligations& obligations,
                                           std::size_t goals) {
  std::vector<proof::ByInduction> reasons(goals);
  for (const auto& [id, list] : obligations) {
    if (!store.is_live(id)) continue;
    for (const Obligation& obligation : list) {
      if (obligation.proof.empty()) continue;
      auto& transitions = reasons[obligation.goal].transitions;
      transitions.emplace(id, obligation.proof);
      for (const TransitionId twin : obligation.twins) transitions.emplace(twin, obligation.proof);
    }
  }
  return reasons;
}

}  // namespace ellcone::engine
