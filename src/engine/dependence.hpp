// What the forms of a transition depend on, through the arguments of its locals.
#pragma once

#include <set>

#include "engine/store.hpp"

namespace ellcone::engine {

bool is_of_kind(const cfg::Transition& transition, Var var, cfg::Local::Kind kind);
/// Whether it is a continuous function that is not affine: no input, rounding or operation on integers.
bool is_curved(const cfg::Local& local);

/// The inputs and variables that a form depends on. Rounding errors count only if asked for.
std::set<Var> roots_of(const cfg::Transition& transition, const LinearForm& form,
                       bool through_errors = false);
/// Those that it depends on through a curved term.
std::set<Var> curved_roots_of(const cfg::Transition& transition, const LinearForm& form);

/// The width against the magnitude; zero if there is no bound.
double relative_width(const Range& range);

/// The point at this share of the way through a range. One that keeps its sign is divided by equal ratios.
double spaced(double low, double high, double share);

/// The variables whose updates are far from affine on the transition's ranges. A product with a coefficient
/// that is known to a few roundings is not.
std::set<Var> bent_updates(const Store& store, TransitionId id);
/// The same for all those of some transitions that are live.
std::set<Var> bent_by(const Store& store, const std::vector<TransitionId>& transitions);

}  // namespace ellcone::engine
