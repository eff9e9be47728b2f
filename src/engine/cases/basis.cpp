#include "engine/cases/basis.hpp"

#include <algorithm>

#include "engine/tuning.hpp"
#include "shape/balance.hpp"

namespace ellcone::engine {
namespace {

/// The way round the loop that mixes its variables most. With a clamp, that is the one where it does not act.
const certify::LinearTransition* fullest_iteration(const Plan& plan) {
  const certify::LinearTransition* fullest = nullptr;
  std::size_t most = 0;
  for (const TransitionId id : plan.inside()) {
    const std::vector<TransitionId>& path = plan.refined().paths[id];
    if (path.size() != 1 || !plan.store().is_live(path.front())) continue;
    const certify::LinearTransition& transition = plan.store().transition(path.front());
    std::size_t entries = 0;
    for (const auto& [var, form] : transition.updates) entries += state_part(form.terms).size();
    if (entries > most) {
      fullest = &transition;
      most = entries;
    }
  }
  return fullest;
}

SparseMatrix matrix_of(const certify::LinearTransition& transition, const std::vector<Var>& variables) {
  SparseMatrix matrix;
  for (const Var var : variables) {
    const LinearForm value = transition.after(LinearForm::variable(var));
    SparseVector& row = matrix.emplace_back();
    for (Index j = 0; j < variables.size(); ++j) row.add(j, value.terms[variables[j]]);
  }
  return matrix;
}

/// The kept variables that the iteration both sets and reads, but for counters and sums.
std::vector<Var> filter_state(const Plan& plan, const certify::LinearTransition& iteration) {
  std::set<Var> read;
  for (const auto& [var, form] : iteration.updates) {
    if (!plan.refined().keeps(SparseVector::unit(var))) continue;
    for (const auto& [source, coefficient] : state_part(form.terms)) {
      const LinearForm* update = iteration.update(source);
      if (update != nullptr && state_part(update->terms) != SparseVector::unit(source)) read.insert(source);
    }
  }
  return {read.begin(), read.end()};
}

/// Adds a generator for the transition's constants, and one for each input that it reads. Rounding errors and
/// remainders are left out, since their ranges may still be vast.
void add_generators(const Store& store, const certify::LinearTransition& transition,
                    const std::vector<Var>& state, bool is_iteration, shape::Mode& mode) {
  std::map<Var, SparseVector> columns;
  SparseVector constants;
  for (Index i = 0; i < state.size(); ++i) {
    const LinearForm value = transition.after(LinearForm::variable(state[i]));
    constants.add(i, value.constant);
    for (const auto& [var, coefficient] : value.terms) {
      if (!is_iteration || !std::ranges::binary_search(state, var)) columns[var].add(i, coefficient);
    }
  }
  if (!constants.empty()) mode.generators.push_back(std::move(constants));
  for (const auto& [var, column] : columns) {
    const cfg::Local* local = cfg::is_local(var) ? &transition.locals[var - cfg::first_local] : nullptr;
    if (local != nullptr && local->kind != cfg::Local::Kind::Input) continue;
    const Limit size = (local != nullptr ? local->range : store.at(transition.from).range(var)).magnitude();
    if (size != 0) mode.generators.push_back(size.value_or(1) * column);
  }
}

}  // namespace

bool may_be_ill_conditioned(const Store& store, const Region& loop) {
  return std::ranges::any_of(packs_of(store, loop), [&](const Pack& pack) {
    const auto grows = [&](TransitionId id) {
      return store.is_live(id) && shape::has_large_transient(matrix_of(store.transition(id), pack.variables));
    };
    return pack.variables.size() >= 2 && pack.variables.size() <= tuning::widest_basis &&
           loop.inside.size() <= tuning::most_paths_for_basis && std::ranges::any_of(loop.inside, grows);
  });
}

bool change_to_normal_basis(Plan& plan) {
  const certify::LinearTransition* iteration = fullest_iteration(plan);
  if (iteration == nullptr) return false;
  const std::vector<Var> state = filter_state(plan, *iteration);
  if (state.size() < 2 || state.size() > tuning::widest_basis) return false;
  shape::Mode mode{matrix_of(*iteration, state)};
  add_generators(plan.store(), *iteration, state, true, mode);
  for (const TransitionId id : plan.entering()) {
    const std::vector<TransitionId>& path = plan.refined().paths[id];
    add_generators(plan.store(), plan.store().transition(path.back()), state, false, mode);
  }
  std::optional<SparseMatrix> basis = shape::propose_input_normal_basis(mode);
  return basis && plan.make(refinement::ChangeBasis{state, std::move(*basis)});
}

}  // namespace ellcone::engine
