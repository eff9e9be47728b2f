// Guards on monomials that follow by algebra from a transition's own: products of inequalities, as in
// Handelman's theorem (1988), and the linear relations that equalities force on the monomials.
#pragma once

#include "refinement/polynomial.hpp"

namespace ellcone::refinement {

/// The monomials that hold their values at a location, with the variables that stand for them.
using Tracked = std::map<Monomial, Var>;

/// Nothing if a term of degree two or more is not tracked.
std::optional<LinearForm> linear_form(const Polynomial& polynomial, const Tracked& tracked);

/// Each relation that the guards' equalities force on the monomials, as two guards.
std::vector<cfg::Guard> implied_equalities(const cfg::Transition& transition, const Tracked& tracked,
                                           Meter& meter);

/// The signs of squares, the first products of guards, and the squares of guards on a norm.
std::vector<cfg::Guard> implied_inequalities(const cfg::Transition& transition, const Tracked& tracked,
                                             const std::vector<cfg::Variable>& variables, Meter& meter);

}  // namespace ellcone::refinement
