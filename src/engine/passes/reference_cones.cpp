// An ellipsoid for guarded modes that have no common shape. Each mode is tried as the reference, from which
// the others differ by forms that their guards bound, as a saturation or a dead band does. Those forms then
// become bounded inputs to one linear loop.
#include <algorithm>
#include <cmath>

#include "engine/cones/builder.hpp"
#include "engine/passes/passes.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

struct Reference {
  double log_volume;
  Flow flow;
  SparseMatrix shape;
};

std::optional<Reference> try_reference(Task& task, const std::vector<Var>& variables,
                                       const SparseMatrix& mode) {
  std::optional<Flow> flow = flow_of(task.store, task.region, variables, {.reference = &mode});
  const auto is_plain = [](const Transfer& transfer) { return transfer.bands.empty(); };
  if (!flow || std::ranges::all_of(flow->transfers, is_plain)) return std::nullopt;
  shape::Proposal proposal = propose_common(*flow);
  if (proposal.kind != shape::Proposal::Kind::Contracting) return std::nullopt;
  const auto fixpoint = ConeBuilder(task).solve(*flow, proposal.matrix, centres_of(*flow, std::nullopt));
  if (!fixpoint) return std::nullopt;
  const auto& [location, cone] = *fixpoint->cones.begin();
  double log_volume = 0;
  for (const SparseVector& axis : flow->claims.at(location).shape->axes)
    log_volume += std::log(to_double(dot(axis, axis) * cone.radius * cone.radius));
  return Reference{log_volume, std::move(*flow), std::move(proposal.matrix)};
}

void find_by_reference(Task& task, const std::vector<Var>& variables) {
  ConeBuilder builder(task);
  const std::optional<Flow> plain = builder.flow_for(variables, false, false);
  if (!plain) return;
  std::set<SparseMatrix> modes;
  for (const Transfer& transfer : plain->transfers) {
    const bool is_guarded =
        transfer.from == transfer.to && !task.store.transition(transfer.transition).guards.empty();
    if (is_guarded && transfer.matrix && modes.size() < tuning::most_references)
      modes.insert(*transfer.matrix);
  }
  if (modes.size() < 2) return;
  std::vector<Reference> references;
  for (const SparseMatrix& mode : modes) {
    if (auto reference = try_reference(task, variables, mode)) references.push_back(std::move(*reference));
  }
  // The first cone of a pack is the one that closes searches.
  std::ranges::stable_sort(references, {}, &Reference::log_volume);
  for (Reference& best : std::span(references).first(std::min<std::size_t>(references.size(), 2))) {
    if (!builder.install(best.flow, best.shape, centres_of(best.flow, std::nullopt))) continue;
    task.packs_with_cone.insert(variables);
    task.news |= Ellipsoids;
  }
}

void find_reference_cones(Task& task) {
  if (!has_guards(task.store, task.region.inside)) return;
  for (const Pack& pack : packs_of(task.store, task.region)) {
    if (pack.variables.size() > 1 && !task.held_by_polytopes.contains(pack.variables.front()) &&
        !task.packs_with_cone.contains(pack.variables))
      find_by_reference(task, pack.variables);
  }
}

}  // namespace

const Pass passes::reference_cones{"reference-cones", find_reference_cones};

}  // namespace ellcone::engine
