// An assertion about a norm is easiest to prove with a cone of that very shape, so each one is tried.
#include "certify/norm.hpp"
#include "engine/cones/builder.hpp"
#include "engine/linear/templates.hpp"
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

void try_norm_as_shape(Task& task, const cfg::Local& norm, LocationId source) {
  const Store& store = task.store;
  std::set<Var> changed = changed_by(store, task.region.inside);
  for (const ConeId id :
       store.at(task.region.contains(source) ? source : task.region.locations.front()).cones) {
    const proof::ConeClaim& cone = store.proof().cones[id];  // a plain counter has no spread to measure
    if (cone.variables.size() == 1 && cone.radius == LinearForm{}) changed.erase(cone.variables.front());
  }
  std::vector<Var> variables;
  SparseMatrix columns;
  for (auto& [var, column] : certify::FormVector(norm.arguments).columns()) {
    if (!changed.contains(var) || is_counter(store.graph(), task.region, var)) continue;
    variables.push_back(var);
    columns.push_back(std::move(column));
  }
  if (variables.size() < 2 || variables.size() > norm.arguments.size()) return;
  const SparseMatrix shape = multiply(
      columns, multiply(certify::diagonal_shape(norm.weights), transpose(columns, norm.arguments.size())));
  if (task.shapes_in_use.contains({variables, shape})) return;
  ConeBuilder builder(task);
  std::optional<Flow> flow = builder.flow_for(variables, true, true);
  if (!flow || !builder.install(*flow, shape, centres_of(*flow, SparseVector{}))) return;
  task.has_assertion_cone = true;
  if (flow->translates) task.packs_with_cone.insert(variables);
}

void find_assertion_cones(Task& task) {
  std::size_t tried = 0;
  for (const TransitionId id : checks_ahead(task.store, task.region)) {
    for (const cfg::Local& local : task.store.transition(id).locals) {
      if (local.kind == cfg::Local::Kind::Norm && ++tried <= tuning::most_assertion_shapes)
        try_norm_as_shape(task, local, task.store.transition(id).from);
    }
  }
}

}  // namespace

const Pass passes::assertion_cones{"assertion-cones", find_assertion_cones};

}  // namespace ellcone::engine
