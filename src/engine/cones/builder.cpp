#include "engine/cones/builder.hpp"

#include <algorithm>

#include "certify/norm.hpp"
#include "engine/cones/cycles.hpp"
#include "engine/cones/least_radius.hpp"
#include "engine/cones/level.hpp"

namespace ellcone::engine {
namespace {

Bases everywhere(const Flow& flow, const SparseMatrix& shape) {
  Bases bases;
  for (const auto& [location, claim] : flow.claims) bases[location] = shape;
  return bases;
}

void add_claims(Store& store, const Flow& flow, const ConeFixpoint& fixpoint) {
  std::map<LocationId, proof::ConeClaim> claims;
  std::map<LocationId, ConeId> ids;
  for (const auto& [location, cone] : fixpoint.cones) {
    ids[location] = static_cast<ConeId>(store.proof().cones.size() + claims.size());
    state_cone(cone, claims[location] = flow.claims.at(location));
  }
  for (const Edge& edge : fixpoint.edges) {
    const Transfer& transfer = edge.transfer();
    const auto image = fixpoint.images.find(transfer.transition);
    if (image == fixpoint.images.end()) continue;
    proof::ConeClaim& target = claims[transfer.to];
    target.transitions[transfer.transition] =
        transfer.enters
            ? edge.proof_of(store, image->second, nullptr, 0, target)
            : edge.proof_of(store, image->second, &claims[transfer.from], ids[transfer.from], target);
  }
  if (claims.size() == 1) lower_radius(store, claims.begin()->second, ids.begin()->second);
  for (auto& [location, claim] : claims) add_with_tangents(store, std::move(claim));
}

/// The paper's operations on counters assume that each loop has one head. A split loop has several, and its
/// growing cones do not always follow, so they are checked before anything is built on them.
bool growing_cones_hold(const Store& store, const Flow& flow, ConeId first) {
  certify::NormChecker checker(store.proof());
  return std::ranges::all_of(
      std::span(store.proof().cones).subspan(first), [&](const proof::ConeClaim& cone) {
        const auto holds_after = [&](TransitionId id) {
          const auto found = cone.transitions.find(id);
          return !store.is_live(id) || (found != cone.transitions.end() &&
                                        checker.checks_transition(store.context(id), cone, found->second));
        };
        return (!flow.translates && axes_of(cone).empty()) ||
               (checker.is_well_formed(cone) &&
                std::ranges::all_of(store.at(cone.location).into, holds_after));
      });
}

/// One variable needs no solver.
shape::Proposal propose_for_scalar(const Flow& flow) {
  const auto stretches = [](const Transfer& transfer) {
    return !transfer.enters && transfer.from == transfer.to && transfer.matrix &&
           abs(transfer.matrix->front()[0]) > 1;
  };
  if (std::ranges::any_of(flow.transfers, stretches)) return {};
  return {shape::Proposal::Kind::Contracting, identity_matrix(1)};
}

/// The corners of an earlier loop's ranges lie outside its cone, so starting from them would widen each loop
/// of a sequence by some factor.
void carry_in_if_smaller(Task& task, Flow& flow, const SparseMatrix& shape, const Centres& centres) {
  const Store& store = task.store;
  const auto is_earlier = [&](ConeId id) {
    const proof::ConeClaim& cone = store.proof().cones[id];
    return cone.variables == flow.variables && axes_of(cone).empty();
  };
  const auto brings_cone = [&](TransitionId id) {
    return std::ranges::any_of(store.at(store.transition(id).from).cones, is_earlier);
  };
  if (flow.variables.size() < 2 || std::ranges::none_of(task.region.entering, brings_cone)) return;
  const ConeBuilder builder(task);
  std::optional<Flow> carried = builder.flow_for(flow.variables, false, true);
  if (!carried) return;
  const auto with = builder.solve(*carried, shape, centres);
  const auto without = builder.solve(flow, shape, centres);
  if (!with || !without) return;
  const domain::Cone& cone = with->cones.begin()->second;
  const auto is_level = [](const domain::Axis& axis) { return axis.slope == 0 && axis.drift.empty(); };
  if (std::ranges::all_of(cone.axes, is_level) && cone.radius < without->cones.begin()->second.radius)
    flow = std::move(*carried);
}

/// Each mode gets a shape and a centre of its own.
bool install_by_mode(ConeBuilder& builder, Flow& flow) {
  const Centres centres = centres_by_location(flow);
  if (flow.variables.size() == 1) return builder.install(flow, identity_matrix(1), centres);
  const std::optional<Bases> bases = propose_each(flow, centres);
  return bases && builder.install(flow, *bases, centres);
}

void note_no_shape(Task& task, const std::vector<Var>& variables) {
  task.packs_without_shape.insert(variables);
  Findings& findings = task.workspace.findings;
  if (findings.records_trace)
    findings.trace.push_back(
        {TraceStep::Kind::GaveUp, task.region.locations.front(), findings.trace.size(), variables});
}

}  // namespace

std::optional<Flow> ConeBuilder::flow_for(const std::vector<Var>& variables, bool may_grow,
                                          bool continues) const {
  if (task_.store.budget().exhausted()) return std::nullopt;
  FlowOptions options{continues};
  if (may_grow) {
    options.refine_input = [&](LocationId location, const SparseVector& form) {
      task_.workspace.refiner.refine_both_ways(location, form);
    };
  }
  return flow_of(task_.store, task_.region, variables, options);
}

std::optional<ConeFixpoint> ConeBuilder::solve(Flow& flow, const Bases& bases, const Centres& centres) const {
  for (auto& [location, claim] : flow.claims) {
    claim.shape = task_.workspace.shapes.intern(restricted(bases.at(location), flow, claim));
    if (!claim.shape) return std::nullopt;
  }
  std::optional<std::vector<Edge>> edges = Edge::of(task_.store, flow);
  if (!edges) return std::nullopt;
  std::vector<GainArc> arcs;
  for (const Edge& edge : *edges) arcs.push_back({edge.transfer().from, edge.transfer().to, edge.gain()});
  if (has_stretching_cycle(arcs)) return std::nullopt;
  if (has_split_loop(task_.store.graph(), flow)) {
    if (auto level = find_level_fixpoint(task_.store, flow, *edges, centres)) return level;
  }
  return find_fixpoint(task_.store, flow, std::move(*edges), centres, task_.workspace.findings.records_trace);
}

std::optional<ConeFixpoint> ConeBuilder::solve(Flow& flow, const SparseMatrix& shape,
                                               const Centres& centres) const {
  return solve(flow, everywhere(flow, shape), centres);
}

bool ConeBuilder::install(Flow& flow, const Bases& bases, const Centres& centres) {
  std::optional<ConeFixpoint> fixpoint = solve(flow, bases, centres);
  if (!fixpoint) return false;
  Transaction attempt(task_.store);
  const auto first = static_cast<ConeId>(task_.store.proof().cones.size());
  add_claims(task_.store, flow, *fixpoint);
  if (task_.workspace.parent != nullptr && !growing_cones_hold(task_.store, flow, first)) return false;
  attempt.commit();
  std::vector<TraceEvent>& trace = task_.workspace.findings.trace;
  for (const std::size_t pack = trace.size(); TraceEvent & event : fixpoint->trace) {
    event.pack = pack;
    trace.push_back(std::move(event));
  }
  task_.news |= RetryTemplates;
  return true;
}

bool ConeBuilder::install(Flow& flow, const SparseMatrix& shape, const Centres& centres) {
  if (!install(flow, everywhere(flow, shape), centres)) return false;
  task_.shapes_in_use.emplace(flow.variables, shape);
  return true;
}

bool find_pack_cone(Task& task, const Pack& pack, bool may_grow) {
  const std::vector<Var>& variables = pack.variables;
  if (task.packs_with_cone.contains(variables) || task.packs_without_shape.contains(variables) ||
      is_counter(task.store.graph(), task.region, variables.front()))
    return false;
  if (pack.translates && !pack.accumulates && is_bounded_in(task.store, task.region, variables.front()))
    return false;
  ConeBuilder builder(task);
  std::optional<Flow> flow = builder.flow_for(variables, may_grow, false);
  if (!flow) return false;
  const bool is_split = !flow->translates && has_split_loop(task.store.graph(), *flow);
  if (is_split && !pack.accumulates && install_by_mode(builder, *flow)) {
    task.packs_with_cone.insert(variables);
    return true;
  }

  const shape::Proposal proposal = variables.size() == 1 ? propose_for_scalar(*flow) : propose_common(*flow);
  const bool has_shape = proposal.kind != shape::Proposal::Kind::None;
  const bool preserves = proposal.kind == shape::Proposal::Kind::Preserving;
  if (preserves && !may_grow) return false;
  const bool has_centre = preserves || (flow->claims.size() == 1 && !proposal.centre.empty());
  const Centres centres = centres_of(*flow, has_centre ? std::optional(proposal.centre) : std::nullopt);
  if (has_shape && !may_grow) carry_in_if_smaller(task, *flow, proposal.matrix, centres);
  bool found = has_shape && builder.install(*flow, proposal.matrix, centres);
  if (!found && !is_split && variables.size() > 1 && flow->claims.size() > 1) {
    const std::optional<Bases> bases = propose_each(*flow, centres);
    found = bases && builder.install(*flow, *bases, centres);
  }
  if (found) task.packs_with_cone.insert(variables);
  if (!found && !has_shape) note_no_shape(task, variables);
  return found;
}

bool find_walk_cone(Task& task, const std::vector<Var>& variables) {
  if (task.packs_with_cone.contains(variables)) return false;
  ConeBuilder builder(task);
  std::optional<Flow> flow = builder.flow_for(variables, true, true);
  if (!flow || !builder.install(*flow, propose_from_moves(*flow), centres_of(*flow, std::nullopt)))
    return false;
  task.packs_with_cone.insert(variables);
  return true;
}

}  // namespace ellcone::engine
