// Rewriting the forms and locals of one transition. Nothing here changes the relation that it stands for.
#pragma once

#include "refinement/meter.hpp"

namespace ellcone::refinement {

using Substitution = std::map<Var, LinearForm>;

/// Replaces the variables and locals that have a value, all at once.
LinearForm substituted(const LinearForm& form, const Substitution& values, Meter& meter);

/// Visits the locals' arguments, the guards and the updates.
template <class Visit>
void for_each_form(cfg::Transition& transition, const Visit& visit) {
  for (cfg::Local& local : transition.locals) {
    for (LinearForm& argument : local.arguments) visit(argument);
  }
  for (cfg::Guard& guard : transition.guards) visit(guard.form);
  for (auto& [var, form] : transition.updates) visit(form);
}

/// For each local, whether an update depends on it, or else a guard if those count.
std::vector<bool> needed_locals(const cfg::Transition& transition, bool guards_count);
/// Keeps the listed locals, in the list's order. Each must come after those that it reads.
void reorder_locals(cfg::Transition& transition, const std::vector<Index>& order);
void drop_unused_locals(cfg::Transition& transition);

/// Demands kept integer variables in increasing order, and a whole modulus above one.
void check_modular(const RefinedGraph& source, const std::vector<Var>& variables, const Rational& modulus,
                   Meter& meter);
void check_thresholds(const std::vector<Rational>& thresholds, Meter& meter);
/// The guards for the form to lie in one of the intervals that the thresholds make, counted from the lowest.
std::vector<cfg::Guard> condition_of(const SparseVector& form, const std::vector<Rational>& thresholds,
                                     Index interval);

/// Over integers alone, scales the coefficients to coprime integers and rounds the constant.
void tighten(cfg::Guard& guard, const std::vector<cfg::Variable>& variables,
             const std::vector<cfg::Local>& locals, Meter& meter);

}  // namespace ellcone::refinement
