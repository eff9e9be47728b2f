#include "query/causes.hpp"

#include <algorithm>

#include "certify/definite_blocks.hpp"
#include "engine/fixpoint/components.hpp"

namespace ellcone::query {
namespace {

using LocalKind = cfg::Local::Kind;

constexpr std::size_t most_modes_examined = 16;

/// The variables and locals that a form depends on, through the arguments of its locals too.
std::set<Var> reads_of(const cfg::Transition& transition, const SparseVector& form) {
  std::set<Var> seen;
  for (std::vector<const SparseVector*> pending{&form}; !pending.empty();) {
    const SparseVector& terms = *pending.back();
    pending.pop_back();
    for (const Entry& term : terms) {
      if (!seen.insert(term.index).second || !cfg::is_local(term.index)) continue;
      for (const LinearForm& argument : transition.locals[term.index - cfg::first_local].arguments)
        pending.push_back(&argument.terms);
    }
  }
  return seen;
}

SparseVector update_of(const cfg::Transition& transition, Var var) {
  const auto found = transition.updates.find(var);
  return found == transition.updates.end() ? SparseVector::unit(var) : found->second.terms;
}

/// What the transitions of a loop do to one pack.
struct Dynamics {
  std::set<SparseMatrix> modes;
  std::optional<LocalKind> term;  ///< The kind of a non-affine term that the pack feeds back through.
  bool rounds = false;

  void add(const cfg::Transition& transition, const std::vector<Var>& pack) {
    SparseMatrix mode;
    for (const Var var : pack) {
      const SparseVector update = update_of(transition, var);
      mode.push_back(certify::restricted(update, pack));
      for (const Var read : reads_of(transition, update)) {
        if (cfg::is_local(read)) add_local(transition, read, pack);
      }
    }
    if (modes.size() < most_modes_examined) modes.insert(std::move(mode));
  }

  void add_local(const cfg::Transition& transition, Var local, const std::vector<Var>& pack) {
    const LocalKind kind = transition.locals[local - cfg::first_local].kind;
    if (kind == LocalKind::Input || term || (kind == LocalKind::Error && rounds)) return;
    if (std::ranges::none_of(reads_of(transition, SparseVector::unit(local)),
                             [&](Var var) { return std::ranges::binary_search(pack, var); }))
      return;
    if (kind == LocalKind::Error) {
      rounds = true;
    } else {
      term = kind;
    }
  }
};

}  // namespace

Causes::Nest& Causes::nest_of(cfg::LocationId location) {
  if (!nests_.empty()) return nests_[nest_numbers_[location]];
  std::vector<cfg::TransitionId> live;
  engine::Dependencies sources;
  for (cfg::LocationId id = 0; id < graph_.locations.size(); ++id) sources[id];
  for (cfg::TransitionId id = 0; id < graph_.transitions.size(); ++id) {
    if (!certified_.reaches(graph_.transitions[id].from) || certified_.proof().transitions[id].refutation)
      continue;
    live.push_back(id);
    sources[graph_.transitions[id].to].push_back(graph_.transitions[id].from);
  }
  nest_numbers_.resize(graph_.locations.size());
  for (const std::vector<cfg::LocationId>& part : engine::components(sources)) {
    Nest& nest = nests_.emplace_back(Nest{graph_.locations[part.front()].position.line});
    for (const cfg::LocationId id : part) {
      nest_numbers_[id] = nests_.size() - 1;
      for (const cfg::Counter& counter : graph_.locations[id].counters) nest.counters.insert(counter.var);
    }
  }
  for (const cfg::TransitionId id : live) {
    const std::size_t number = nest_numbers_[graph_.transitions[id].to];
    (nest_numbers_[graph_.transitions[id].from] == number ? nests_[number].inside : nests_[number].entering)
        .push_back(id);
  }
  for (Nest& nest : nests_) {
    engine::Dependencies reads;
    for (const cfg::TransitionId id : nest.inside) {
      for (const auto& [var, form] : graph_.transitions[id].updates)
        std::ranges::copy(reads_of(graph_.transitions[id], form.terms), std::back_inserter(reads[var]));
    }
    nest.packs = engine::components(reads);
    for (std::size_t k = 0; k < nest.packs.size(); ++k) {
      for (const Var var : nest.packs[k]) nest.pack_of[var] = k;
    }
  }
  return nests_[nest_numbers_[location]];
}

bool Causes::is_bounded(cfg::LocationId location, Var var) const {
  const auto found = certified_.box(location).find(var);
  return found != certified_.box(location).end() && found->second.bounded();
}

/// Variables come first and then locals in their order, so an argument is blamed before its term.
std::optional<Causes::Lead> Causes::read(cfg::TransitionId id, const SparseVector& form, Var owner,
                                         const std::vector<Var>& ignored) const {
  const cfg::Transition& transition = graph_.transitions[id];
  const std::set<Var> reads = reads_of(transition, form);
  const auto is_ignored = [&](Var var) { return std::ranges::binary_search(ignored, var); };
  const auto is_guarded = [&](Var var, int side) {
    return std::ranges::any_of(transition.guards,
                               [&](const cfg::Guard& guard) { return sgn(guard.form.terms[var]) == side; });
  };
  for (const Var var : reads) {
    if (is_ignored(var) || (is_guarded(var, 1) && is_guarded(var, -1))) continue;
    if (!cfg::is_local(var)) {
      if (!is_bounded(transition.from, var)) return Place{transition.from, var};
      continue;
    }
    const std::uint32_t index = var - cfg::first_local;
    const cfg::Local& local = transition.locals[index];
    if (local.range.bounded() || local.kind == LocalKind::Error) continue;
    if (local.kind == LocalKind::Input) return Cause{Cause::Kind::FreeInput, owner};
    const auto& enclosures = certified_.proof().transitions[id].enclosures;
    const bool is_enclosed = enclosures.contains(index) && enclosures.at(index).value.bounded();
    if (!is_enclosed && local.kind == LocalKind::Quotient &&
        std::ranges::none_of(reads_of(transition, SparseVector::unit(var)), is_ignored))
      return Cause{.kind = Cause::Kind::Term, .var = owner, .term = local.kind};
  }
  return std::nullopt;
}

std::optional<Causes::Lead> Causes::read_updates(const std::vector<cfg::TransitionId>& transitions,
                                                 const std::vector<Var>& variables,
                                                 const std::vector<Var>& ignored) const {
  for (const cfg::TransitionId id : transitions) {
    const cfg::Transition& transition = graph_.transitions[id];
    const bool is_sample = graph_.locations[transition.to].kind == cfg::Location::Kind::Sample;
    const std::vector<Var>& scope = graph_.locations[transition.to].scope;
    for (const Var var : variables) {
      // A variable that is declared further on has no value yet, and needs none.
      if (!transition.updates.contains(var) && (is_sample || std::ranges::count(scope, var) == 0)) continue;
      if (auto lead = read(id, update_of(transition, var), var, ignored)) return lead;
    }
  }
  return std::nullopt;
}

Cause Causes::own_cause(const Nest& nest, const std::vector<Var>& pack) const {
  using enum Cause::Kind;
  using Trend = shape::Stability::Kind;
  Cause cause{Other, pack.front(), nest.line};
  const auto with = [&](Cause::Kind kind) {
    cause.kind = kind;
    return cause;
  };
  if (nest.counters.contains(pack.front())) return with(Counter);
  Dynamics dynamics;
  bool is_steered = false;  // whether anything but a count decides which transitions are taken
  for (const cfg::TransitionId id : nest.inside) {
    const cfg::Transition& transition = graph_.transitions[id];
    dynamics.add(transition, pack);
    for (const cfg::Guard& guard : transition.guards) {
      is_steered = is_steered || std::ranges::any_of(reads_of(transition, guard.form.terms), [&](Var var) {
                     return nest.pack_of.contains(var) && !nest.counters.contains(var);
                   });
    }
  }
  if (dynamics.term) {
    cause.term = *dynamics.term;
    return with(Term);
  }
  if (dynamics.modes.size() > 1) dynamics.modes.erase(identity_matrix(pack.size()));
  shape::Stability worst{Trend::Stable};
  for (const SparseMatrix& mode : dynamics.modes) {
    const shape::Stability own = shape::stability_of(mode);
    if (std::pair(own.kind, own.spectral_radius) > std::pair(worst.kind, worst.spectral_radius)) worst = own;
  }
  cause.modulus = worst.spectral_radius;
  if (worst.kind == Trend::Unknown) return cause;
  if (is_steered || dynamics.modes.size() > 1) {
    if (worst.kind == Trend::Unstable) return with(UnstableBranch);
    return with(dynamics.modes.size() > 1 ? Branches : Guards);
  }
  if (worst.kind == Trend::Unstable) return with(Unstable);
  if (worst.kind == Trend::Defective) return with(Polynomial);
  if (worst.kind == Trend::Marginal) return with(Accumulates);
  return with(dynamics.rounds ? Rounding : Other);
}

Causes::Lead Causes::next(const Place& place) {
  const auto [location, var] = place;
  if (location == cfg::entry) return Cause{Cause::Kind::NeverSet, var};
  Nest& nest = nest_of(location);
  const auto number = nest.pack_of.find(var);
  if (number == nest.pack_of.end())
    return read_updates(nest.entering, {var}, {}).value_or(Cause{Cause::Kind::Other, var});
  if (!nest.leads.contains(number->second)) {
    const std::vector<Var>& pack = nest.packs[number->second];
    std::optional<Lead> lead = read_updates(nest.entering, pack, {});
    if (!lead) lead = read_updates(nest.inside, pack, pack);
    nest.leads.emplace(number->second, lead ? *lead : own_cause(nest, pack));
  }
  Lead lead = nest.leads.at(number->second);
  // The variables of a pack share their own cause.
  if (auto* cause = std::get_if<Cause>(&lead); cause != nullptr && cause->line != 0) cause->var = var;
  return lead;
}

std::optional<Cause> Causes::at(cfg::LocationId location, Var var) {
  if (is_bounded(location, var)) return std::nullopt;
  // Each lead goes to an earlier nest or to an upstream pack, so the trail ends.
  std::vector<Place> trail;
  Lead lead = Place{location, var};
  while (const Place* place = std::get_if<Place>(&lead)) {
    const auto known = known_.find(*place);
    trail.push_back(*place);
    lead = known != known_.end() ? Lead(known->second) : next(trail.back());
  }
  for (const Place& place : trail) known_.emplace(place, std::get<Cause>(lead));
  return std::get<Cause>(lead);
}

std::optional<Cause> Causes::in(cfg::TransitionId id, const SparseVector& form) {
  const cfg::Transition& transition = graph_.transitions[id];
  for (const Var var : reads_of(transition, form)) {
    if (cfg::is_local(var)) break;
    const std::optional<Cause> cause = at(transition.from, var);
    if (cause && cause->kind != Cause::Kind::Counter) return cause;
  }
  return std::nullopt;
}

}  // namespace ellcone::query
