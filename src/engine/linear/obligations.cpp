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
    list.reserve(owed.size());
    const Prover prover(knowledge, id);
    for (const std::size_t goal : owed) {
      list.push_back({goal, with_inputs_folded(step.after({knowledge.fact(goals[goal]).form, 0}),
                                               knowledge.context(id), prover)});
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
      if (!obligation.proof.empty()) reasons[obligation.goal].steps.emplace(id, obligation.proof);
    }
  }
  return reasons;
}

}  // namespace ellcone::engine
