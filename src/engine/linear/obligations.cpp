#include "engine/linear/obligations.hpp"

#include <algorithm>

namespace ellcone::engine {

namespace {

/// Replaces the locals that only their ranges bound by their worst values, once instead of at each visit.
LinearForm with_inputs_folded(LinearForm form, const certify::StepContext& context, const Prover& prover) {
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

/// Such a step cannot be refuted, and its proofs name nothing but facts once its inputs are folded.
bool knows_only_its_source(const Knowledge& knowledge, StepId id) {
  const certify::LinearStep& step = knowledge.step(id);
  const auto is_bounded_input = [](const cfg::Local& local) {
    return local.kind == cfg::Local::Kind::Input && local.range.bounded();
  };
  return step.guards.empty() && std::ranges::all_of(step.locals, is_bounded_input);
}

}  // namespace

Obligations obligations_of(const Knowledge& knowledge, const Region& region,
                           const std::vector<FactId>& goals) {
  std::map<LocationId, std::vector<std::size_t>> by_location;
  std::multimap<std::pair<LocationId, Var>, std::size_t> by_variable;
  for (std::size_t goal = 0; goal < goals.size(); ++goal) {
    const proof::Fact& fact = knowledge.fact(goals[goal]);
    by_location[fact.location].push_back(goal);
    for (const Entry& term : fact.form) by_variable.insert({{fact.location, term.index}, goal});
  }
  Obligations obligations;
  // Independent branches multiply the steps, but not the ways in which one goal changes.
  std::map<std::tuple<LocationId, std::size_t, SparseVector>, Obligation*> firsts;
  for (const StepId id : region.steps()) {
    const certify::LinearStep& step = knowledge.step(id);
    if (!knowledge.is_live(id)) continue;
    std::set<std::size_t> owed;
    if (step.from == step.to || knowledge.graph().locations[step.to].kind == cfg::Location::Kind::Sample) {
      for (const auto& [var, form] : step.updates) {
        const auto [first, last] = by_variable.equal_range({step.to, var});
        for (auto found = first; found != last; ++found) owed.insert(found->second);
      }
    } else {
      owed.insert(by_location[step.to].begin(), by_location[step.to].end());
    }
    std::vector<Obligation>& list = obligations[id];
    list.reserve(owed.size());  // `firsts` points into it
    const bool may_share = knowledge.steps_into(step.to).size() > 2 && knows_only_its_source(knowledge, id);
    const Prover prover(knowledge, id);
    for (const std::size_t goal : owed) {
      LinearForm after = with_inputs_folded(step.after({knowledge.fact(goals[goal]).form, 0}),
                                            knowledge.context(id), prover);
      if (!may_share) {
        list.push_back({goal, std::move(after)});
        continue;
      }
      Obligation*& first = firsts[{step.from, goal, after.terms}];
      if (first == nullptr) {
        first = &list.emplace_back(Obligation{goal, std::move(after)});
      } else {
        first->after.constant = std::max(first->after.constant, after.constant);
        first->twins.push_back(id);
      }
    }
    knowledge.budget().spend(1000 * static_cast<double>(owed.size()));
  }
  return obligations;
}

std::vector<proof::ByInduction> reasons_of(const Knowledge& knowledge, const Obligations& obligations,
                                           std::size_t goals) {
  std::vector<proof::ByInduction> reasons(goals);
  for (const auto& [id, list] : obligations) {
    if (!knowledge.is_live(id)) continue;
    for (const Obligation& obligation : list) {
      if (obligation.proof.empty()) continue;
      auto& steps = reasons[obligation.goal].steps;
      steps.emplace(id, obligation.proof);
      for (const StepId twin : obligation.twins) steps.emplace(twin, obligation.proof);
    }
  }
  return reasons;
}

}  // namespace ellcone::engine
