#include "engine/cones/cone_finder.hpp"

#include <algorithm>
#include <cmath>

#include "certify/norm.hpp"
#include "engine/linear/templates.hpp"

namespace ellcone::engine {
namespace {

/// Past this many, the variables of a walk share one cone and get none of their own.
constexpr std::size_t most_lone_walkers = 8;
constexpr std::size_t widest_for_intervals = 3;
constexpr std::size_t most_references = 9;
constexpr std::size_t most_assertion_shapes = 8;

Bases everywhere(const Flow& flow, const SparseMatrix& shape) {
  Bases bases;
  for (const auto& [location, claim] : flow.claims) bases[location] = shape;
  return bases;
}

/// One variable needs no solver.
shape::Proposal propose_for_scalar(const Flow& flow) {
  Rational worst;
  for (const Transfer& transfer : flow.transfers) {
    if (transfer.enters || transfer.from != transfer.to) continue;
    worst =
        std::max<Rational>(worst, transfer.matrix ? Rational(abs(transfer.matrix->front()[0])) : Rational(0));
  }
  if (worst <= 1) return {shape::Proposal::Kind::Contracting, identity_matrix(1)};
  return {};
}

}  // namespace

ConeFinder::ConeFinder(Store& store, const Region& region, Shapes& shapes, Refiner& refiner,
                       Findings& findings)
    : store_(store),
      region_(region),
      shapes_(shapes),
      refiner_(refiner),
      findings_(findings),
      counters_(counters_of(store.graph(), region)) {}

/// The variables that add up moves which differ from iteration to iteration.
std::vector<Var> ConeFinder::walkers() const {
  using Way = std::pair<LocationId, LocationId>;
  std::map<Way, std::size_t> ways;
  std::map<std::tuple<Var, Way, Rational>, std::size_t> fixed_moves;
  std::set<Var> erratic;
  for (const TransitionId id : region_.inside) {
    const certify::LinearTransition& transition = store_.transition(id);
    if (!store_.is_live(id)) continue;
    ++ways[{transition.from, transition.to}];
    for (const auto& [var, form] : transition.updates) {
      if (form.terms[var] == 0) continue;
      if (form.terms.size() > 1) erratic.insert(var);
      ++fixed_moves[{var, {transition.from, transition.to}, form.constant}];
    }
  }
  for (const auto& [move, count] : fixed_moves) {
    if (count < ways[std::get<Way>(move)]) erratic.insert(std::get<Var>(move));
  }
  std::vector<Var> result;
  for (const Pack& pack : packs_of(store_, region_)) {
    const Var var = pack.variables.front();
    if (pack.translates && erratic.contains(var) && !counters_.contains(var)) result.push_back(var);
  }
  std::ranges::sort(result);
  return result;
}

std::set<Var> ConeFinder::wide_walkers() const {
  const std::vector<Var> walk = walkers();
  if (walk.size() <= most_lone_walkers || has_guards(store_, region_.inside)) return {};
  // One that only ever rises, as a histogram's bins do, has a floor that no cone shows.
  std::set<Var> rising;
  std::set<Var> falling;
  for (const TransitionId id : region_.inside) {
    const certify::TransitionContext& context = store_.context(id);
    for (const auto& [var, form] : context.transition().updates) {
      if (form.terms[var] == 0) continue;
      const LinearForm change = form - LinearForm::variable(var);
      if (!context.proves_at_most(change, 0, {})) rising.insert(var);
      if (!context.proves_at_most(-change, 0, {})) falling.insert(var);
    }
  }
  std::set<Var> wide(walk.begin(), walk.end());
  std::erase_if(wide, [&](Var var) { return !rising.contains(var) || !falling.contains(var); });
  return wide;
}

std::set<Var> ConeFinder::wide_packs() const {
  std::set<Var> wide;
  for (const Pack& pack : packs_of(store_, region_)) {
    if (pack.variables.size() > widest_for_intervals)
      wide.insert(pack.variables.begin(), pack.variables.end());
  }
  return wide;
}

bool ConeFinder::find_bounded() {
  bool found = false;
  for (const Pack& pack : packs_of(store_, region_)) {
    if (!pack.accumulates) found = find(pack, false) || found;
  }
  return found;
}

bool ConeFinder::find_growing() {
  const std::vector<Var> walk = walkers();
  bool found = walk.size() > most_lone_walkers && find_for_walk(walk);
  const bool walks_together = walk.size() > most_lone_walkers && finished_.contains(walk);
  for (const Pack& pack : packs_of(store_, region_)) {
    if (!walks_together || !std::ranges::binary_search(walk, pack.variables.front()))
      found = find(pack, true) || found;
  }
  if (find_for_assertions()) return true;
  // Guards, not counters, are what hold a variable that has a bound in an endless loop.
  const auto is_bounded = [&](Var var) { return is_bounded_in(store_, region_, var); };
  std::vector<Var> free = walk;
  if (!std::ranges::all_of(counters_, is_bounded)) std::erase_if(free, is_bounded);
  return (free.size() > 1 && find_for_walk(free)) || found;
}

std::optional<Flow> ConeFinder::flow_for(const std::vector<Var>& variables, bool may_grow, bool continues) {
  if (store_.budget().exhausted()) return std::nullopt;
  FlowOptions options{continues};
  if (may_grow) {
    options.refine_input = [&](LocationId location, const SparseVector& form) {
      refiner_.refine_both_ways(location, form);
    };
  }
  return flow_of(store_, region_, variables, options);
}

bool ConeFinder::find(const Pack& pack, bool may_grow) {
  const std::vector<Var>& variables = pack.variables;
  if (finished_.contains(variables) || counters_.contains(variables.front())) return false;
  if (pack.translates && !pack.accumulates && is_bounded_in(store_, region_, variables.front())) return false;
  std::optional<Flow> flow = flow_for(variables, may_grow, false);
  if (!flow) return false;

  const shape::Proposal proposal = variables.size() == 1 ? propose_for_scalar(*flow) : propose_common(*flow);
  const bool preserves = proposal.kind == shape::Proposal::Kind::Preserving;
  if (preserves && !may_grow) return find_by_reference(*flow) && finished_.insert(variables).second;
  const bool has_centre = preserves || (flow->claims.size() == 1 && !proposal.centre.empty());
  const Centres centres = centres_of(*flow, has_centre ? std::optional(proposal.centre) : std::nullopt);
  if (proposal.kind != shape::Proposal::Kind::None && !may_grow)
    carry_in_if_smaller(*flow, proposal.matrix, centres);
  bool found = proposal.kind != shape::Proposal::Kind::None && install(*flow, proposal.matrix, centres);
  if (!found && variables.size() > 1 && flow->claims.size() > 1) {
    const std::optional<Bases> bases = propose_each(*flow);
    found = bases && install(*flow, *bases, centres);
  }
  found = found || (variables.size() > 1 && find_by_reference(*flow));
  if (found) {
    finished_.insert(variables);
  } else if (proposal.kind == shape::Proposal::Kind::None) {
    give_up(variables);
  }
  return found;
}

/// The corners of an earlier loop's ranges lie outside its cone, so starting from them would widen each loop
/// of a sequence by some factor.
void ConeFinder::carry_in_if_smaller(Flow& flow, const SparseMatrix& shape, const Centres& centres) {
  const auto is_earlier = [&](ConeId id) {
    const proof::ConeClaim& cone = store_.proof().cones[id];
    return cone.variables == flow.variables && axes_of(cone).empty();
  };
  const auto brings_cone = [&](TransitionId id) {
    return std::ranges::any_of(store_.cones_at(store_.transition(id).from), is_earlier);
  };
  if (flow.variables.size() < 2 || std::ranges::none_of(region_.entering, brings_cone)) return;
  std::optional<Flow> carried = flow_for(flow.variables, false, true);
  if (!carried) return;
  const auto with = rehearse(*carried, shape, centres);
  const auto without = rehearse(flow, shape, centres);
  if (!with || !without) return;
  const domain::Cone& cone = with->cones.begin()->second;
  const auto is_level = [](const domain::Axis& axis) { return axis.slope == 0 && axis.drift.empty(); };
  if (std::ranges::all_of(cone.axes, is_level) && cone.radius < without->cones.begin()->second.radius)
    flow = std::move(*carried);
}

/// Tries each mode of a guarded loop as the one that all the others only perturb.
bool ConeFinder::find_by_reference(const Flow& plain) {
  std::set<SparseMatrix> modes;
  for (const Transfer& transfer : plain.transfers) {
    const bool is_guarded_iteration =
        transfer.from == transfer.to && !store_.transition(transfer.transition).guards.empty();
    if (is_guarded_iteration && transfer.matrix && modes.size() < most_references)
      modes.insert(*transfer.matrix);
  }
  if (modes.size() < 2) return false;
  struct Candidate {
    double log_volume;
    Flow flow;
    SparseMatrix shape;
  };
  std::vector<Candidate> candidates;
  for (const SparseMatrix& mode : modes) {
    std::optional<Flow> flow = flow_of(store_, region_, plain.variables, {.reference = &mode});
    const auto is_plain = [](const Transfer& transfer) { return transfer.bands.empty(); };
    if (!flow || std::ranges::all_of(flow->transfers, is_plain)) continue;
    shape::Proposal proposal = propose_common(*flow);
    if (proposal.kind != shape::Proposal::Kind::Contracting) continue;
    const auto solution = rehearse(*flow, proposal.matrix, centres_of(*flow, std::nullopt));
    if (!solution) continue;
    const auto& [location, cone] = *solution->cones.begin();
    double log_volume = 0;
    for (const SparseVector& axis : flow->claims.at(location).shape->axes) {
      log_volume += std::log(to_double(dot(axis, axis) * cone.radius * cone.radius));
    }
    candidates.push_back({log_volume, std::move(*flow), std::move(proposal.matrix)});
  }
  // The first cone of a pack is the one that closes searches.
  std::ranges::stable_sort(candidates, {}, &Candidate::log_volume);
  bool found = false;
  for (Candidate& candidate : std::span(candidates).first(std::min<std::size_t>(candidates.size(), 2))) {
    found = install(candidate.flow, candidate.shape, centres_of(candidate.flow, std::nullopt)) || found;
  }
  return found;
}

bool ConeFinder::find_for_walk(const std::vector<Var>& variables) {
  if (finished_.contains(variables)) return false;
  std::optional<Flow> flow = flow_for(variables, true, true);
  if (!flow || !install(*flow, propose_from_moves(*flow), centres_of(*flow, std::nullopt))) return false;
  finished_.insert(variables);
  return true;
}

bool ConeFinder::find_for_assertions() {
  bool found = false;
  std::size_t tried = 0;
  for (const TransitionId id : checks_ahead(store_, region_)) {
    for (const cfg::Local& local : store_.transition(id).locals) {
      if (local.kind == cfg::Local::Kind::Norm && ++tried <= most_assertion_shapes) {
        found = find_for_norm(local, store_.transition(id).from) || found;
      }
    }
  }
  return found;
}

/// An assertion about a norm is easiest to prove with a cone of that very shape.
bool ConeFinder::find_for_norm(const cfg::Local& norm, LocationId source) {
  std::set<Var> changed = changed_by(store_, region_.inside);
  for (const ConeId id : store_.cones_at(region_.contains(source) ? source : region_.locations.front())) {
    const proof::ConeClaim& cone = store_.proof().cones[id];  // a plain counter has no spread to measure
    if (cone.variables.size() == 1 && cone.radius == LinearForm{}) changed.erase(cone.variables.front());
  }
  proof::ConeClaim pack;
  SparseMatrix columns;
  for (auto& [var, column] : certify::FormVector(norm.arguments).columns()) {
    if (!changed.contains(var) || counters_.contains(var)) continue;
    pack.variables.push_back(var);
    columns.push_back(std::move(column));
  }
  if (pack.variables.size() < 2 || pack.variables.size() > norm.arguments.size()) return false;
  const SparseMatrix shape = multiply(
      columns, multiply(certify::diagonal_shape(norm.weights), transpose(columns, norm.arguments.size())));
  if (installed_.contains({pack.variables, shape})) return false;
  std::optional<Flow> flow = flow_for(pack.variables, true, true);
  if (!flow || !install(*flow, shape, centres_of(*flow, SparseVector{}))) return false;
  if (flow->translates) finished_.insert(pack.variables);
  return true;
}

bool ConeFinder::install(Flow& flow, const SparseMatrix& shape, const Centres& centres) {
  if (!install(flow, everywhere(flow, shape), centres)) return false;
  installed_.emplace(flow.variables, shape);
  return true;
}

bool ConeFinder::install(Flow& flow, const Bases& bases, const Centres& centres) {
  const std::optional<Solution> solution = solve(flow, bases, centres);
  if (solution) add_claims(flow, solution->edges, solution->cones);
  return solution.has_value();
}

std::optional<ConeFinder::Solution> ConeFinder::solve(Flow& flow, const Bases& bases,
                                                      const Centres& centres) {
  for (auto& [location, claim] : flow.claims) {
    claim.shape = shapes_.intern(restricted(bases.at(location), flow, claim));
    if (!claim.shape) return std::nullopt;
  }
  std::optional<std::vector<Edge>> edges = Edge::of(store_, flow);
  const auto stretches = [](const Edge& edge) {
    return edge.transfer().from == edge.transfer().to && edge.gain() > 1;
  };
  if (!edges || std::ranges::any_of(*edges, stretches)) return std::nullopt;
  const std::size_t events = findings_.trace.size();
  auto cones = find_fixpoint(store_, flow, *edges, centres, events, findings_);
  if (cones && !cones->empty()) return Solution{std::move(*edges), std::move(*cones)};
  findings_.trace.resize(events);
  return std::nullopt;
}

std::optional<ConeFinder::Solution> ConeFinder::rehearse(Flow& flow, const SparseMatrix& shape,
                                                         const Centres& centres) {
  const std::size_t events = findings_.trace.size();
  std::optional<Solution> solution = solve(flow, everywhere(flow, shape), centres);
  findings_.trace.resize(events);
  return solution;
}

void ConeFinder::add_claims(const Flow& flow, const std::vector<Edge>& edges,
                            const std::map<LocationId, domain::Cone>& cones) {
  std::map<LocationId, proof::ConeClaim> claims;
  std::map<LocationId, ConeId> ids;
  for (const auto& [location, cone] : cones) {
    ids[location] = static_cast<ConeId>(store_.proof().cones.size() + claims.size());
    state_cone(cone, claims[location] = flow.claims.at(location));
  }
  for (const Edge& edge : edges) {
    const Transfer& transfer = edge.transfer();
    if (!cones.contains(transfer.to) || (!transfer.enters && !cones.contains(transfer.from))) continue;
    proof::ConeClaim& target = claims[transfer.to];
    target.transitions[transfer.transition] =
        transfer.enters ? edge.prove(store_, nullptr, nullptr, 0, target)
                        : edge.prove(store_, &cones.at(transfer.from), &claims[transfer.from],
                                     ids[transfer.from], target);
  }
  for (auto& [location, claim] : claims) {
    const auto size = static_cast<Index>(claim.variables.size());
    const ConeId id = store_.add_cone(std::move(claim));
    for (Index place = 0; place < size; ++place) {
      for (const int sign : {1, -1}) add_tangent(store_, id, SparseVector::unit(place, sign));
    }
  }
}

void ConeFinder::give_up(const std::vector<Var>& variables) {
  finished_.insert(variables);
  if (findings_.records_trace) {
    findings_.trace.push_back(
        {TraceStep::Kind::GaveUp, region_.locations.front(), findings_.trace.size(), variables});
  }
}

}  // namespace ellcone::engine
